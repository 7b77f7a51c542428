//! The outline of a file: its definitions, or a template's elements.

use heex::{ElementKind, StructureNode, Template};
use hir_def::forms::{self, AttributeForm, Form, MemberKind, ModuleKind, Typespec};
use layers::Tree;
use rustc_hash::FxHashMap;
use syntax::SyntaxKind::{COMMENT, KEYWORDS, WHITESPACE};
use syntax::ast::{Attribute, Call, Expr, Head};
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
    Function "function" "`def`, `defp`, or a library's definer such as `defn`.",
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

impl SymbolKind {
    pub(crate) fn of_module(kind: ModuleKind) -> SymbolKind {
        match kind {
            ModuleKind::Module => SymbolKind::Module,
            ModuleKind::Protocol => SymbolKind::Protocol,
            ModuleKind::Implementation => SymbolKind::Implementation,
        }
    }

    pub(crate) fn of_member(kind: MemberKind) -> SymbolKind {
        match kind {
            MemberKind::Function => SymbolKind::Function,
            MemberKind::Macro => SymbolKind::Macro,
            MemberKind::Guard => SymbolKind::Guard,
            MemberKind::Delegate => SymbolKind::Delegate,
            MemberKind::Type => SymbolKind::Type,
            MemberKind::Callback => SymbolKind::Callback,
        }
    }
}

pub(crate) fn outline(document: Document<'_>) -> Vec<Symbol> {
    if let Some(item) = base_db::skeleton(document.db, document.file) {
        return symbols_in(Element::root(item.green()), None);
    }
    // A layer would also parse the code in the template, and wait for what the workspace says of languages.
    if let Some(dialect) = layers::dialect(document.file.kind(document.db).language())
        && !base_db::is_open(document.db, document.file)
    {
        return elements(Template::parse(document.source.analysed_text(), dialect).structure());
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
        match statement.expr() {
            Expr::Attribute(attribute) => self.attribute(statement, attribute),
            Expr::Call(call) => self.call(statement, call),
            _ => self.nested(statement),
        }
    }

    fn nested(&mut self, statement: Element<'a>) {
        with_stack(|| forms::each_nested_statement(statement, |inner| self.statement(inner)));
    }

    fn call(&mut self, statement: Element<'a>, call: Call<'a>) {
        match (Form::of(&call), call.arguments().next()) {
            (Form::Module(kind), Some(name)) => {
                self.module(statement, SymbolKind::of_module(kind), name, call)
            }
            (Form::Describe, Some(title)) => self.test(statement, SymbolKind::Describe, title, call),
            (Form::Test, Some(title)) => self.test(statement, SymbolKind::Test, title, call),
            (Form::Function(definer), head) => {
                self.member(statement, definer.kind, head.and_then(Head::cast))
            }
            (Form::Quote, _) => {}
            _ => self.nested(statement),
        }
    }

    fn attribute(&mut self, statement: Element<'a>, attribute: Attribute<'a>) {
        if let Some(((kind, _), spec)) =
            AttributeForm::of(attribute.name.text()).declares().zip(attribute.value)
        {
            self.member(statement, kind, Typespec::of(spec).named_head());
        }
    }

    /// `head` is none if the name is computed.
    fn member(&mut self, statement: Element<'a>, kind: MemberKind, head: Option<Head<'a>>) {
        let (Some(head), kind) = (head, SymbolKind::of_member(kind)) else { return };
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
            || {
                let written = one_line(title);
                if title.kind().is_literal() { written.trim_matches('"').to_owned() } else { written }
            },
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
