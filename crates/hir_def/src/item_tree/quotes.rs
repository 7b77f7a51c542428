//! Reads what `use` brings from the body of `__using__` and of its helpers.

use smol_str::SmolStr;
use syntax::ast::{Attribute, Binary, Call, Expr};
use syntax::{Element, SyntaxKind, with_stack};

use super::head::MemberHead;
use super::{Extent, QuotePart, SelectedPart};
use crate::directive::{Directive, atom_name};
use crate::forms::{AttributeForm, BodyPart, Form};
use crate::libraries::uses::defines_nothing;
use crate::module_path::ModulePath;

pub(super) type QuotedParts<'a> = Vec<SelectedPart<QuotedMember<'a>>>;

/// A function that a quote defines. Where it stands takes no part in comparisons.
pub(super) struct QuotedMember<'a> {
    pub(super) head: MemberHead<'a>,
    /// The branch of an `if` or a `case` that it stands in, numbered from 1 through the function.
    pub(super) branch: Option<u16>,
    pub(super) extent: Extent,
}

impl PartialEq for QuotedMember<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.head == other.head && self.branch == other.branch
    }
}

fn is_quote(element: Element<'_>) -> bool {
    element.children().next().is_some_and(|name| name.text() == "quote") && Call::cast(element).is_some()
}

/// Whether a statement is a `quote`, a list with one, or binds one to a variable.
///
/// It looks no deeper, as it runs for each statement of each function.
pub(super) fn holds_quote(statement: Element<'_>) -> bool {
    match statement.kind() {
        SyntaxKind::CALL => is_quote(statement),
        SyntaxKind::LIST => statement.operands().any(is_quote),
        SyntaxKind::BINARY => {
            statement.children().next_back().is_some_and(is_quote) && Binary::of(statement, "=").is_some()
        }
        _ => false,
    }
}

/// Whether the body of a macro is one quote, into which only variables are unquoted.
pub(super) fn gives_only_a_quote(definition: &Call<'_>) -> bool {
    let mut statements = BodyPart::all_of(definition).flat_map(|part| part.elements());
    let (Some(only), None) = (statements.next(), statements.next()) else {
        return definition.body().is_none();
    };
    let unquotes = only.descendants().filter_map(Call::cast).filter(|call| Form::of(call) == Form::Unquote);
    is_quote(only)
        && unquotes.flat_map(|call| call.arguments()).all(|it| matches!(it.expr(), Expr::Variable(_)))
}

/// What a function with this first parameter and these statements brings to the module that says `use`.
pub(super) fn parts<'a>(parameter: Option<Element<'a>>, statements: &[Element<'a>]) -> QuotedParts<'a> {
    let argument = parameter.map_or("", Element::text);
    let mut reader = Reader {
        argument,
        selector: None,
        branch: None,
        branch_count: 0,
        quoted_variables: Vec::new(),
        parts: Vec::new(),
    };
    reader.statements(statements.iter().copied(), Fate::Spliced);
    reader.parts
}

/// What becomes of the value of some code that runs when the macro expands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    /// It lands in the module that says `use`. If we cannot tell what it is, that module is open.
    Spliced,
    /// It is kept or dropped.
    Other,
}

struct Reader<'a> {
    /// The name of the parameter that holds the argument of `use`.
    argument: &'a str,
    selector: Option<SmolStr>,
    branch: Option<u16>,
    branch_count: u16,
    /// The variables that are bound to a quote which has been read.
    quoted_variables: Vec<&'a str>,
    parts: QuotedParts<'a>,
}

impl<'a> Reader<'a> {
    fn push(&mut self, part: QuotePart<QuotedMember<'a>>) {
        self.parts.push(SelectedPart { selector: self.selector.clone(), part });
    }

    fn statements(&mut self, statements: impl Iterator<Item = Element<'a>>, fate: Fate) {
        let mut statements = statements.peekable();
        while let Some(statement) = statements.next() {
            self.expanding(statement, if statements.peek().is_none() { fate } else { Fate::Other });
        }
    }

    /// Code that runs when the macro expands.
    fn expanding(&mut self, element: Element<'a>, fate: Fate) {
        with_stack(|| match element.expr() {
            Expr::Call(call) => self.expanding_call(&call, fate),
            Expr::List(elements) => elements.elements().for_each(|inner| self.expanding(inner, fate)),
            Expr::Parens(inner) => self.statements(inner.elements(), fate),
            Expr::Clause(clause) => self.statements(clause.statements(), fate),
            Expr::Binary(Binary { left: Some(name), operator, right: Some(value) })
                if operator.text() == "=" && is_quote(value) =>
            {
                self.quoted_variables.push(name.text());
                self.expanding(value, fate);
            }
            Expr::Variable(name) if self.quoted_variables.contains(&name) => {}
            Expr::Constant(_) | Expr::Atom(_) => {}
            _ => {
                if fate == Fate::Spliced {
                    self.push(QuotePart::Unknown);
                }
                element.operands().for_each(|inner| self.expanding(inner, Fate::Other));
            }
        });
    }

    fn expanding_call(&mut self, call: &Call<'a>, fate: Fate) {
        let first = call.arguments().next().map(Element::text);
        match (Form::of(call), call.local_name()) {
            (Form::Quote, _) => {
                return BodyPart::all_of(call)
                    .flat_map(|part| part.elements())
                    .for_each(|it| self.quoted(it));
            }
            (_, Some("case")) if !self.argument.is_empty() && first == Some(self.argument) => {
                return self.selected_clauses(call, fate);
            }
            (Form::Conditional | Form::Cond, _) => {}
            (_, Some("raise")) => return,
            (_, Some("apply")) if first == Some("__MODULE__") => self.push(QuotePart::Dispatch),
            _ => self.helper(call, fate),
        }
        crate::forms::arguments_outside_body(call).for_each(|argument| self.expanding(argument, Fate::Other));
        for part in BodyPart::all_of(call) {
            if part.elements().all(|element| matches!(element.expr(), Expr::Clause(_))) {
                part.elements().for_each(|clause| self.expanding(clause, fate));
            } else {
                self.statements(part.elements(), fate);
            }
        }
    }

    /// `case which do :view -> … end`.
    fn selected_clauses(&mut self, call: &Call<'a>, fate: Fate) {
        let outer = self.selector.take();
        for element in BodyPart::all_of(call).flat_map(|part| part.elements()) {
            if let Expr::Clause(clause) = element.expr() {
                self.selector = clause.patterns().next().and_then(atom_name);
                self.expanding(element, fate);
            }
        }
        self.selector = outer;
    }

    fn helper(&mut self, call: &Call<'a>, fate: Fate) {
        // A function that gets the caller's environment can define in it whatever it likes.
        let gets_caller = call.arguments().any(|argument| {
            Call::cast(argument).and_then(|field| field.receiver).unwrap_or(argument).text() == "__CALLER__"
        });
        let module = call.receiver.and_then(ModulePath::cast);
        let has_known_module = call.receiver.is_none() || module.is_some();
        let name = call.name.filter(|_| has_known_module && call.do_block.is_none());
        let is_spliced = fate == Fate::Spliced;
        if gets_caller || is_spliced && name.is_none() {
            self.push(QuotePart::Unknown);
        }
        if let Some(name) = name {
            self.push(QuotePart::Helper { module, name: name.text().into(), is_spliced });
        }
    }

    /// A statement that lands in the module that says `use`.
    fn quoted(&mut self, statement: Element<'a>) {
        with_stack(|| match statement.expr() {
            Expr::Call(call) => self.quoted_call(statement, &call),
            Expr::Attribute(Attribute { name, value: Some(value) }) => match AttributeForm::of(name.text()) {
                AttributeForm::Behaviour => {
                    ModulePath::cast(value).into_iter().for_each(|it| self.push(QuotePart::Behaviour(it)))
                }
                AttributeForm::Hook | AttributeForm::Type(_) | AttributeForm::Callback => {
                    self.push(QuotePart::Unknown)
                }
                _ => {}
            },
            Expr::Parens(inner) => inner.elements().for_each(|inner| self.quoted(inner)),
            Expr::Clause(clause) => self.quoted_branch(clause.statements()),
            Expr::Binary(Binary { operator, .. }) if operator.text() == "|>" => self.push(QuotePart::Unknown),
            _ => {}
        });
    }

    fn quoted_branch(&mut self, statements: impl Iterator<Item = Element<'a>>) {
        self.branch_count = self.branch_count.saturating_add(1);
        let outer = self.branch.replace(self.branch_count);
        statements.for_each(|statement| self.quoted(statement));
        self.branch = outer;
    }

    fn quoted_call(&mut self, statement: Element<'a>, call: &Call<'a>) {
        match Form::of(call) {
            Form::Unquote => call.arguments().for_each(|code| self.expanding(code, Fate::Spliced)),
            Form::Function(definer) => match MemberHead::of_function(definer, call) {
                Some(head) => {
                    let extent = Extent { whole: statement.range(), name: head.head.name.range() };
                    self.push(QuotePart::Member(QuotedMember { head, branch: self.branch, extent }));
                }
                None => self.push(QuotePart::Unknown),
            },
            Form::Directive(keyword) => {
                if let Some(directive) = Directive::cast(keyword, call) {
                    self.push(QuotePart::Directive(directive));
                }
            }
            Form::Conditional | Form::Cond | Form::Comprehension => {
                let start = self.parts.len();
                BodyPart::all_of(call).for_each(|part| self.quoted_branch(part.elements()));
                // The aliases and imports of a branch end with it, but a `use` there may define functions.
                for selected in &mut self.parts[start..] {
                    if matches!(selected.part, QuotePart::Directive(_) | QuotePart::Helper { .. }) {
                        selected.part = QuotePart::Unknown;
                    }
                }
            }
            Form::Overridable | Form::Setup | Form::Test | Form::Control => {}
            Form::Call => match (call.receiver, call.name) {
                (None, Some(name)) => self.push(QuotePart::MacroCall(name.text().into())),
                (Some(module), Some(name)) if defines_nothing(module.text(), name.text()) => {}
                _ => self.push(QuotePart::Unknown),
            },
            _ => self.push(QuotePart::Unknown),
        }
    }
}
