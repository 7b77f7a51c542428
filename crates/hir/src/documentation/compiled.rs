//! The head, the specs and the doc of what is known without its source.

use base_db::Db;
use hir_def::compiled::CompiledRef;
use hir_def::forms::{MemberKind, Namespace};
use syntax::Element;
use syntax::ast::Head;

use super::{Documentation, Signature};

pub fn of_compiled(db: &dyn Db, compiled: CompiledRef) -> Documentation {
    let module = compiled.module.name(db);
    let beam::Details { signature, mut specs, doc, deprecation, .. } = compiled.details(db);
    let found = Documentation { doc, deprecation, ..Documentation::default() };
    let Some(member) = compiled.member_data(db) else {
        return Documentation { head: format!("defmodule {module}"), ..found };
    };
    let found = Documentation { module: Some(module.to_owned()), ..found };
    let by_arity = format!("{}/{}", member.name, member.arity);
    if member.kind.namespace() != Namespace::Functions {
        return Documentation { head: specs.pop().unwrap_or(by_arity), specs, ..found };
    }
    let keyword = if member.kind == MemberKind::Macro { "defmacro" } else { "def" };
    let head = signature.as_ref().map_or(by_arity, |signature| format!("{keyword} {signature}"));
    let signature = signature.and_then(|signature| split_signature(&signature, &member.name));
    let signature = signature.filter(|it| it.parameters.len() == usize::from(member.arity));
    Documentation { head, signature, specs, ..found }
}

fn split_signature(text: &str, name: &str) -> Option<Signature> {
    // The name of an Erlang function may be a reserved word of Elixir, so another stands in for it.
    let text = text
        .strip_prefix(name)
        .filter(|rest| rest.starts_with('('))
        .map_or(text.to_owned(), |it| format!("f{it}"));
    let parse = syntax::parse(&text);
    let head = Head::cast(Element::root(parse.green()).expressions().next()?)?;
    Some(Signature::new(name, head.parameters().map(Element::source)))
}
