//! The outline of a file: its definitions, or a template's elements.

use base_db::Tree;
use heex::{ElementKind, StructureNode};
use rustc_hash::FxHashMap;
use syntax::SyntaxKind::*;
use syntax::ast::{self, Attribute, Binary, Call, Head};
use syntax::{Element, with_stack};

use crate::TextRange;
use crate::analysis::Document;

/// An entry of an outline.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    /// Never empty, and without arity. That of a nested module is as it is written.
    pub name: String,
    /// Of a function, macro, guard, delegate, type or callback.
    pub arity: Option<u32>,
    /// What it is.
    pub kind: SymbolKind,
    /// The full name of the module that holds it.
    pub container: Option<String>,
    /// All of it, with the clauses that follow the first.
    pub range: TextRange,
    /// Its name, inside `range`.
    pub name_range: TextRange,
    /// What it holds, in order.
    pub children: Vec<Symbol>,
}

impl Symbol {
    /// `name/arity`, or the name.
    pub fn label(&self) -> String {
        self.arity.map_or_else(|| self.name.clone(), |arity| format!("{}/{arity}", self.name))
    }
}

macro_rules! symbol_kinds {
    ($($kind:ident $name:literal $doc:literal,)*) => {
        /// What a symbol is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum SymbolKind {
            $(#[doc = $doc] $kind,)*
        }

        impl SymbolKind {
            /// The stable name, in lower case.
            pub fn name(self) -> &'static str {
                match self {
                    $(SymbolKind::$kind => $name,)*
                }
            }
        }
    };
}

symbol_kinds! {
    Module "module" "`defmodule`.",
    Protocol "protocol" "`defprotocol`.",
    Implementation "implementation" "`defimpl`.",
    Function "function" "`def` or `defp`.",
    Macro "macro" "`defmacro` or `defmacrop`.",
    Guard "guard" "`defguard` or `defguardp`.",
    Delegate "delegate" "`defdelegate`.",
    Type "type" "`@type`, `@typep` or `@opaque`.",
    Callback "callback" "`@callback` or `@macrocallback`.",
    Describe "describe" "ExUnit's `describe`.",
    Test "test" "ExUnit's `test`.",
    Element "element" "An HTML element.",
    Component "component" "A function component's tag.",
    Slot "slot" "A slot's tag.",
}

pub(crate) fn outline(document: Document<'_>) -> Vec<Symbol> {
    if let Some(item) = base_db::skeleton(document.db, document.file) {
        return symbols_in(Element::root(item.green()), None);
    }
    match document.layer().tree() {
        Tree::Template(template) => elements(template.structure()),
        _ => Vec::new(),
    }
}

fn elements(nodes: Vec<StructureNode>) -> Vec<Symbol> {
    let symbol = |node: StructureNode| {
        let kind = match node.kind {
            ElementKind::Component => SymbolKind::Component,
            ElementKind::Slot => SymbolKind::Slot,
            ElementKind::Element => SymbolKind::Element,
        };
        let children = with_stack(|| elements(node.children));
        Symbol {
            name: node.name,
            arity: None,
            kind,
            container: None,
            range: node.range,
            name_range: node.name_range,
            children,
        }
    };
    nodes.into_iter().filter(|node| !node.name.is_empty()).map(symbol).collect()
}

fn symbols_in(body: Element<'_>, module: Option<&str>) -> Vec<Symbol> {
    let mut collector = Collector { module, symbols: Vec::new(), by_name: FxHashMap::default() };
    collector.statement(body);
    collector.symbols
}

/// Gathers the symbols of one body.
struct Collector<'a, 'm> {
    module: Option<&'m str>,
    symbols: Vec<Symbol>,
    by_name: FxHashMap<(&'a str, u32, SymbolKind), usize>,
}

impl<'a> Collector<'a, '_> {
    fn statement(&mut self, statement: Element<'a>) {
        if let Some(attribute) = Attribute::cast(statement) {
            return self.attribute(statement, attribute);
        }
        let Some(call) = Call::cast(statement) else {
            let holds_statements = matches!(
                statement.kind(),
                SOURCE_FILE | DO_BLOCK | PARENS | ERROR | CLAUSE | BINARY | LAMBDA
            );
            return with_stack(|| {
                statement.expressions().filter(|_| holds_statements).for_each(|inner| self.statement(inner))
            });
        };
        let first = call.arguments().next();
        match (call.local_name().unwrap_or_default(), first) {
            ("defmodule", Some(name)) => self.module(statement, SymbolKind::Module, name, call),
            ("defprotocol", Some(name)) => self.module(statement, SymbolKind::Protocol, name, call),
            ("defimpl", Some(name)) => self.module(statement, SymbolKind::Implementation, name, call),
            ("describe", Some(title)) if title.kind().is_literal() => {
                self.test(statement, SymbolKind::Describe, title, call)
            }
            ("test", Some(title)) if title.kind().is_literal() => {
                self.test(statement, SymbolKind::Test, title, call)
            }
            ("defmacro" | "defmacrop", _) => self.function(statement, SymbolKind::Macro, first),
            ("defguard" | "defguardp", _) => self.function(statement, SymbolKind::Guard, first),
            ("defdelegate", _) => self.function(statement, SymbolKind::Delegate, first),
            (name, _) if ast::defines_function(name) => self.function(statement, SymbolKind::Function, first),
            ("quote", _) => {}
            // Definitions may stand under `if`, `for` or `Enum.each`.
            _ => call
                .arguments()
                .filter(|argument| argument.kind() == LAMBDA)
                .chain(call.body())
                .for_each(|body| with_stack(|| self.statement(body))),
        }
    }

    fn attribute(&mut self, statement: Element<'a>, attribute: Attribute<'a>) {
        let kind = match attribute.name.text() {
            "type" | "typep" | "opaque" => SymbolKind::Type,
            "callback" | "macrocallback" => SymbolKind::Callback,
            _ => return,
        };
        let left_of = |spec: Element<'a>, operator| {
            Binary::of(spec, operator).and_then(|binary| binary.left).unwrap_or(spec)
        };
        self.function(statement, kind, attribute.value.map(|spec| left_of(left_of(spec, "when"), "::")));
    }

    fn function(&mut self, statement: Element<'a>, kind: SymbolKind, head: Option<Element<'a>>) {
        let Some(head) = head.and_then(Head::cast) else { return };
        let (name, arity, next) = (head.name.text(), head.parameters().count() as u32, self.symbols.len());
        match *self.by_name.entry((name, arity, kind)).or_insert(next) {
            at if at == next => self.push(statement, kind, name.to_owned(), head.name).arity = Some(arity),
            // A clause that stands apart from its first would make ranges overlap.
            at if at + 1 == next => self.symbols[at].range = self.symbols[at].range.cover(statement.range()),
            _ => {}
        }
    }

    fn module(&mut self, statement: Element<'a>, kind: SymbolKind, name: Element<'a>, call: Call<'a>) {
        if name.kind() == KEYWORDS {
            return;
        }
        let outer = self.module;
        let absolute = |written: String| match outer.zip(written.strip_prefix("__MODULE__")) {
            Some((outer, rest)) => format!("{outer}{rest}"),
            None => written,
        };
        let mut written = one_line(name);
        let full = if kind == SymbolKind::Implementation {
            let target = call
                .args
                .and_then(|args| args.keyword("for"))
                .map_or_else(|| outer.map(str::to_owned), |target| Some(absolute(one_line(target))));
            written.extend(target.map(|target| format!(".{target}")));
            written.clone()
        } else {
            let is_relative = written.starts_with(char::is_uppercase) && !written.starts_with("Elixir.");
            outer
                .filter(|_| is_relative)
                .map_or_else(|| absolute(written.clone()), |outer| format!("{outer}.{written}"))
        };
        let children = call.body().map_or_else(Vec::new, |body| with_stack(|| symbols_in(body, Some(&full))));
        self.push(statement, kind, written, name).children = children;
    }

    fn test(&mut self, statement: Element<'a>, kind: SymbolKind, title: Element<'a>, call: Call<'a>) {
        let text = title.literal().filter(|_| !title.is_interpolated()).and_then(|literal| literal.chars());
        let name = text.map_or_else(
            || one_line(title).trim_matches('"').to_owned(),
            |text| text.text().trim().replace(['\r', '\n'], " "),
        );
        let children = call
            .do_block
            .filter(|_| kind == SymbolKind::Describe)
            .map_or_else(Vec::new, |body| with_stack(|| symbols_in(body, self.module)));
        self.push(statement, kind, if name.trim().is_empty() { one_line(title) } else { name }, title)
            .children = children;
    }

    fn push(
        &mut self,
        statement: Element<'_>,
        kind: SymbolKind,
        name: String,
        name_at: Element<'_>,
    ) -> &mut Symbol {
        let container = self.module.map(str::to_owned);
        self.symbols.push_mut(Symbol {
            name,
            arity: None,
            kind,
            container,
            range: statement.range(),
            name_range: name_at.range(),
            children: Vec::new(),
        })
    }
}

/// The source of an expression, without its comments and line breaks.
fn one_line(element: Element<'_>) -> String {
    let tokens = element
        .descendants()
        .filter(|part| part.kind() != COMMENT && !(part.kind() == WHITESPACE && part.text().contains('\n')));
    tokens.map(Element::text).collect::<String>().replace(['\r', '\n'], " ")
}
