//! Reads a definition's head, specs and doc from its source.

use base_db::{Db, File};
use hir_def::forms::{AttributeForm, BodyPart, Form, MemberKind, ModuleKind, Typespec};
use syntax::ast::{Attribute, Call, Expr, Head};
use syntax::{Element, HOLE, SyntaxKind, TextLen, TextRange};

use super::{Documentation, Signature};
use crate::definition::{Member, Module, Place};

/// An attribute's value is cut after this many lines, as it may be a whole table and a hover has little room.
const MAX_VALUE_LINES: usize = 30;
/// It is also cut after this many bytes, as a generated value may stand on one line.
const MAX_VALUE_BYTES: usize = 2000;

/// The text of a file, and the elements from its root down to a name.
struct Site<'a> {
    text: &'a str,
    path: Vec<Element<'a>>,
}

impl<'a> Site<'a> {
    fn at(db: &'a dyn Db, place: Place) -> Option<Site<'a>> {
        let root = Element::root(base_db::parse(db, place.file)?.green());
        Some(Site { text: base_db::source(db, place.file).text(), path: root.path_to(place.range.start()) })
    }

    /// The element as it is written, without the indentation of the line that it starts on.
    fn written(&self, element: Element<'_>) -> String {
        let before = &self.text[..element.range().start().into()];
        let line = &before[before.rfind('\n').map_or(0, |at| at + 1)..];
        let indentation = &line[..line.len() - line.trim_start().len()];
        let lines = self.text[element.range()].lines();
        let lines: Vec<_> = lines.map(|line| line.strip_prefix(indentation).unwrap_or(line)).collect();
        lines.join("\n")
    }

    /// The innermost element on the path that `cast` accepts, and the part of the path that leads to it.
    fn innermost<T>(&self, cast: impl Fn(Element<'a>) -> Option<T>) -> Option<(T, &[Element<'a>])> {
        (0..self.path.len()).rev().find_map(|depth| Some((cast(self.path[depth])?, &self.path[..=depth])))
    }
}

pub(super) fn module(db: &dyn Db, module: &Module) -> Option<Documentation> {
    let keyword = match module.kind {
        ModuleKind::Protocol => "defprotocol",
        ModuleKind::Module | ModuleKind::Implementation => "defmodule",
    };
    let mut found = Documentation { head: format!("{keyword} {}", module.name), ..Documentation::default() };
    let site = Site::at(db, module.place)?;
    let as_module = |element| Call::cast(element).filter(|call| matches!(Form::of(call), Form::Module(_)));
    if let Some((call, _)) = site.innermost(as_module) {
        let attributes = statements_of(&call).into_iter().filter_map(Attribute::cast);
        for attribute in attributes.filter(|it| AttributeForm::of(it.name.text()) == AttributeForm::ModuleDoc)
        {
            read_doc(&site, attribute, &mut found);
        }
    }
    Some(found)
}

pub(super) fn attribute(db: &dyn Db, set_at: Place) -> Option<Documentation> {
    let site = Site::at(db, set_at)?;
    let (whole, _) = site.innermost(|it| Attribute::cast(it)?.value.map(|_| it))?;
    let written = site.written(whole);
    let lines_end = written.match_indices('\n').nth(MAX_VALUE_LINES - 1).map_or(written.len(), |(at, _)| at);
    let shown = &written[..written.floor_char_boundary(lines_end.min(MAX_VALUE_BYTES))];
    let head = if shown.len() < written.len() { format!("{shown}\n# …") } else { written };
    Some(Documentation { head, ..Documentation::default() })
}

pub(super) fn member(db: &dyn Db, member: &Member) -> Option<Documentation> {
    let Some(site) = Site::at(db, member.place) else { return Some(template(member)) };
    let mut found = match member.kind {
        MemberKind::Type | MemberKind::Callback => typespec(&site, member)?,
        _ => function(&site, member)?,
    };
    found.module = module_around(db, member.place.file, member.place.range);
    Some(found)
}

/// A component that is made from a template file.
fn template(member: &Member) -> Documentation {
    let signature = Signature::new(&member.name, ["assigns".to_owned()]);
    Documentation {
        head: format!("def {}", signature.label),
        signature: Some(signature),
        ..Default::default()
    }
}

fn module_around(db: &dyn Db, file: File, range: TextRange) -> Option<String> {
    let map = hir_def::source_map(db, file)?;
    let mut modules = hir_def::item_tree(db, file).modules.iter();
    let (_, innermost) =
        modules.rfind(|(id, _)| map.module(*id).is_some_and(|it| it.whole.contains_range(range)))?;
    Some(innermost.name.as_ref()?.to_string())
}

fn typespec(site: &Site<'_>, member: &Member) -> Option<Documentation> {
    let declares = |it: &Attribute<'_>| AttributeForm::of(it.name.text()).declares().is_some();
    let (whole, path) = site.innermost(|it| Attribute::cast(it).filter(declares).map(|_| it))?;
    let mut found = Documentation { head: site.written(whole), ..Documentation::default() };
    let doc_form = match member.kind {
        MemberKind::Type => AttributeForm::TypeDoc,
        _ => AttributeForm::FunctionDoc,
    };
    read_notes(site, path, doc_form, &mut found);
    Some(found)
}

fn function(site: &Site<'_>, member: &Member) -> Option<Documentation> {
    let ((call, head), path) = site.innermost(|element| {
        let call = Call::cast(element).filter(|call| matches!(Form::of(call), Form::Function(_)))?;
        let head = Head::cast(call.arguments().next()?)?;
        (head.name.range().start() == member.place.range.start()).then_some((call, head))
    })?;
    let signature = Signature::new(&member.name, head.parameters().map(on_one_line));
    let written_head = site.written(call.arguments().next()?);
    let mut found = Documentation {
        head: format!("{} {written_head}", call.local_name()?),
        signature: Some(signature),
        specs: specs(site, path, member),
        ..Documentation::default()
    };
    read_notes(site, path, AttributeForm::FunctionDoc, &mut found);
    Some(found)
}

/// Drops the comments and the line breaks of a parameter.
fn on_one_line(parameter: Element<'_>) -> String {
    let (mut line, mut gap) = (String::new(), String::new());
    for token in parameter.descendants().filter(|it| it.node().is_none()) {
        if token.kind().is_trivia() || token.text().trim().is_empty() && token.text().contains('\n') {
            gap.push_str(token.text());
            continue;
        }
        let hugs = line.ends_with(['(', '[', '{']) || token.text().starts_with([')', ']', '}']);
        if !(gap.is_empty() || gap.contains('\n') && hugs) {
            line.push(' ');
        }
        gap.clear();
        line.push_str(token.text());
    }
    line
}

/// The statements of a call's body, with items dissolved.
fn statements_of<'a>(call: &Call<'a>) -> Vec<Element<'a>> {
    let mut statements = Vec::new();
    for element in BodyPart::all_of(call).flat_map(|part| part.elements()) {
        match element.expr() {
            Expr::Statements(_) => statements.extend(element.expressions()),
            _ => statements.push(element),
        }
    }
    statements
}

/// The lists of statements around the end of `path`, from the innermost out to the body of its module or quote.
fn bodies_around<'a>(path: &[Element<'a>]) -> Vec<Element<'a>> {
    let mut bodies = Vec::new();
    for outer in path.iter().rev().skip(1) {
        match outer.expr() {
            Expr::Call(call) if matches!(Form::of(&call), Form::Module(_) | Form::Quote) => break,
            Expr::DoBlock(_) | Expr::Clause(_) | Expr::Parens(_) => bodies.push(*outer),
            _ if outer.kind() == SyntaxKind::SOURCE_FILE => bodies.push(*outer),
            _ => {}
        }
    }
    bodies
}

/// A spec may stand anywhere in its module.
fn specs(site: &Site<'_>, path: &[Element<'_>], member: &Member) -> Vec<String> {
    let arities = usize::from(member.arity - member.defaults)..=usize::from(member.arity);
    let is_its_spec = |statement: &Element<'_>| {
        let spec =
            Attribute::cast(*statement).filter(|it| AttributeForm::of(it.name.text()) == AttributeForm::Spec);
        let head = spec.and_then(|spec| Typespec::of(spec.value?).named_head());
        head.is_some_and(|head| {
            head.name.text() == member.name && arities.contains(&head.parameters().count())
        })
    };
    let statements = bodies_around(path).into_iter().flat_map(Element::expressions);
    statements.filter(is_its_spec).map(|spec| site.written(spec)).collect()
}

/// Reads the doc and the deprecation that stand before the definition at the end of `path`.
fn read_notes(site: &Site<'_>, path: &[Element<'_>], doc_form: AttributeForm, found: &mut Documentation) {
    let Some(start) = path.last().map(|definition| definition.range().start()) else { return };
    let before = bodies_around(path).into_iter().flat_map(|body| {
        let earlier: Vec<_> = body.expressions().take_while(|it| it.range().end() <= start).collect();
        earlier.into_iter().rev()
    });
    let notes: Vec<_> =
        before.take_while(|it| !takes_doc(*it, doc_form)).filter_map(Attribute::cast).collect();
    for note in notes.into_iter().rev() {
        if AttributeForm::of(note.name.text()) == doc_form {
            read_doc(site, note, found);
        } else if note.name.text() == "deprecated" && doc_form == AttributeForm::FunctionDoc {
            found.deprecation = note.value.map(|reason| text_of(site, reason).unwrap_or_default());
        }
    }
}

/// Whether a doc that stands before this statement may be the statement's own, and so no later one's.
fn takes_doc(statement: Element<'_>, doc_form: AttributeForm) -> bool {
    let is_for_type = doc_form == AttributeForm::TypeDoc;
    match statement.expr() {
        Expr::Attribute(attribute) => match AttributeForm::of(attribute.name.text()) {
            AttributeForm::Type(_) => is_for_type,
            AttributeForm::Callback => !is_for_type,
            _ => false,
        },
        Expr::Call(call) => match Form::of(&call) {
            Form::Directive(_) | Form::Module(_) | Form::Overridable => false,
            // The declarations of a component stand between its doc and its head.
            Form::Call => !is_for_type && !matches!(call.local_name(), Some("attr" | "slot")),
            _ => !is_for_type,
        },
        _ => false,
    }
}

/// A doc attribute holds a text, `false`, or keywords such as `deprecated:`.
fn read_doc(site: &Site<'_>, attribute: Attribute<'_>, found: &mut Documentation) {
    let Some(value) = attribute.value else { return };
    match value.expr() {
        Expr::Keywords(_) | Expr::List(_) => {
            if let Some(reason) = value.keyword("deprecated") {
                found.deprecation = Some(text_of(site, reason).unwrap_or_default());
            }
        }
        _ => found.doc = text_of(site, value).filter(|text| !text.trim().is_empty()),
    }
}

/// The text of a string. An interpolation stays as it is written.
fn text_of(site: &Site<'_>, value: Element<'_>) -> Option<String> {
    let chars = value.literal().filter(|literal| literal.is_string())?.chars()?;
    let mut text = String::new();
    for (index, char) in chars.text().char_indices() {
        if char == HOLE {
            let source = chars.source_range(TextRange::at((index as u32).into(), char.text_len()));
            text.push_str(site.text.get(std::ops::Range::from(source + value.range().start()))?);
        } else {
            text.push(char);
        }
    }
    Some(text)
}
