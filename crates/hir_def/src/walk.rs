//! Elixir's scoping rules: a walk over code in the order in which it is compiled, which knows at each name what is
//! in scope.
//!
//! It reports to a [`Listener`]. One builds the body of an item, and another follows strings to where they are passed.

mod calls;
mod listener;
mod macros;
mod patterns;
mod typespecs;
mod variables;

use std::rc::Rc;

use syntax::ast::{Alias, Attribute, Binary, Call, Clause, Expr, Map, Unary};
use syntax::{Element, SyntaxKind, TextRange, with_stack};

use crate::env::Env;
use crate::forms::{AttributeForm, is_compiler_variable};
use crate::module_path::ModulePath;
pub use listener::{Arguments, Callee, Listener, ModuleRole, Owner, Role};
use variables::FrameId;
pub use variables::{BindingId, Lookup, VariableScope, VariableScopeId, Variables};

pub struct Walker<'a, L> {
    pub listener: L,
    pub env: Env,
    pub variables: Variables<'a>,
    place: Place,
    owner_count: u32,
    /// What was in force at the start of the innermost scope.
    scope_start: ScopeStart,
}

/// Numbers the modules and quotes that the walk enters, as each has its own functions and attributes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct OwnerId(pub u32);

impl OwnerId {
    /// The module, or the top of the file, in which the walk starts.
    pub const OUTER: OwnerId = OwnerId(0);
}

/// Where the walk is, as far as that changes what a name means.
#[derive(Clone, Default)]
struct Place {
    frame: FrameId,
    owner: OwnerId,
    is_in_function: bool,
    /// Inside a `quote` whose `unquote`s are its own, and not those of the functions that it defines.
    is_in_unquoting_quote: bool,
    /// Where the code in `unquote` runs.
    unquoted: Option<Rc<(Place, Env)>>,
    /// Inside an Ecto query: the frame whose variables `^` reads.
    pinned: Option<FrameId>,
    /// How many things stand around the code that may keep it from being compiled as it is written.
    doubts: u32,
    /// In the pattern on the left of `<-`.
    is_in_generator: bool,
}

#[derive(Clone)]
struct ScopeStart {
    variables: usize,
    env: Env,
}

/// What the heads of clauses are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Heads {
    Patterns,
    /// As in `cond`, and in the `after` of `receive`.
    Expressions,
}

impl<'a, L: Listener<'a>> Walker<'a, L> {
    pub fn new(listener: L, env: Env) -> Self {
        let (variables, place) = (Variables::default(), Place::default());
        let scope_start = ScopeStart { variables: 0, env: env.clone() };
        Walker { listener, scope_start, env, variables, place, owner_count: 0 }
    }

    /// The module or the quote that a function or an attribute here belongs to.
    pub fn owner(&self) -> OwnerId {
        self.place.owner
    }

    /// Outside functions, a module cannot call its own functions yet.
    pub fn is_in_function(&self) -> bool {
        self.place.is_in_function
    }

    /// Whether the compiler is sure to take the code here as it is written. The arguments of most macros, a typespec
    /// and a branch of an `if` outside functions are not.
    pub fn is_plain_code(&self) -> bool {
        self.place.doubts == 0
    }

    /// Whether the code is a part of an Ecto query, and is not pinned.
    pub fn is_in_query(&self) -> bool {
        self.place.pinned.is_some()
    }

    pub fn is_in_generator(&self) -> bool {
        self.place.is_in_generator
    }

    /// Walks code that is not [plain](Walker::is_plain_code).
    fn in_doubt(&mut self, inside: impl FnOnce(&mut Self)) {
        self.place.doubts += 1;
        inside(self);
        self.place.doubts -= 1;
    }

    fn with_arguments(&mut self, arguments: Arguments, inside: impl FnOnce(&mut Self)) {
        match arguments {
            Arguments::Plain | Arguments::OfFunction => inside(self),
            Arguments::InDoubt => self.in_doubt(inside),
        }
    }

    pub fn variable(&self, name: &'a str) -> Lookup {
        self.variables.look_up(self.place.frame, name)
    }

    /// The variables that can be seen here.
    pub fn variable_scope(&self) -> Option<VariableScopeId> {
        self.variables.scope(self.place.frame)
    }

    /// What `inside` binds, aliases and imports ends with it.
    pub fn scope(&mut self, inside: impl FnOnce(&mut Self)) {
        let start = ScopeStart { variables: self.variables.mark(), env: self.env.clone() };
        let outer = std::mem::replace(&mut self.scope_start, start);
        inside(self);
        let start = std::mem::replace(&mut self.scope_start, outer);
        self.go_back_to(start);
    }

    fn go_back_to(&mut self, start: ScopeStart) {
        self.variables.undo(start.variables);
        self.env.leave_block(start.env);
    }

    /// A scope that sees no variables from outside, as the body of a function.
    pub fn function_scope(&mut self, inside: impl FnOnce(&mut Self)) {
        let outer = self.place.clone();
        // A function takes the `unquote`s in it, unless a quote around it has taken them already.
        let unquoted = match outer.is_in_unquoting_quote {
            true => outer.unquoted.clone(),
            false => Some(Rc::new((outer.clone(), self.env.clone()))),
        };
        let frame = self.variables.new_frame(None);
        self.at(Place { frame, is_in_function: true, unquoted, pinned: None, ..outer }, |it| {
            it.scope(inside)
        });
    }

    /// Walks code that is compiled apart from all that is around it, as that in `Code.eval_string` is.
    pub fn apart(&mut self, root: Element<'a>, inside: impl FnOnce(&mut Self)) {
        let outside = std::mem::take(&mut self.env);
        let (frame, owner) = (self.variables.new_frame(None), self.new_owner(Owner::Text(root)));
        self.at(Place { frame, owner, ..Place::default() }, |walker| walker.scope(inside));
        self.env = outside;
    }

    fn at(&mut self, place: Place, inside: impl FnOnce(&mut Self)) {
        let before = std::mem::replace(&mut self.place, place);
        inside(self);
        self.place = before;
    }

    fn new_owner(&mut self, owner: Owner<'a>) -> OwnerId {
        self.owner_count += 1;
        let id = OwnerId(self.owner_count);
        L::enter_owner(self, id, owner);
        id
    }

    /// Walks the expressions directly inside `node`, each of which sees what those before it bind.
    pub fn statements(&mut self, node: Element<'a>) {
        node.operands().for_each(|statement| self.expression(statement));
    }

    /// Walks expressions that stand side by side, as arguments do: none sees what another binds, but the code after
    /// them sees it all.
    fn side_by_side(&mut self, expressions: impl Iterator<Item = Element<'a>>) {
        let mut hidden = Vec::new();
        expressions.for_each(|expression| {
            let mark = self.variables.mark();
            self.expression(expression);
            self.variables.hide_since(mark, &mut hidden);
        });
        if !hidden.is_empty() {
            self.variables.reveal(hidden);
        }
    }

    pub fn expression(&mut self, element: Element<'a>) {
        if element.node().is_some() {
            with_stack(|| self.any_expression(element));
        } else {
            self.any_expression(element);
        }
    }

    fn any_expression(&mut self, element: Element<'a>) {
        match element.expr() {
            Expr::Variable("__MODULE__") => self.module_name(element, ModuleRole::Implied),
            Expr::Variable(name) if is_compiler_variable(name) || name == "_" => {}
            Expr::Variable(name) => self.read(name, element.range(), self.variable(name)),
            Expr::Alias(alias) => self.alias(element, alias, ModuleRole::Use),
            Expr::AliasGroup(group) => self.alias_group(group, ModuleRole::Use),
            Expr::Constant(_) => L::constant(self, element),
            Expr::Literal(literal) => self.literal(literal),
            Expr::Call(call) => self.call(element, call, None),
            Expr::Attribute(attribute) => self.attribute(element, attribute),
            Expr::Unary(unary) => self.unary(unary),
            Expr::Binary(binary) => self.binary(element, binary),
            Expr::Bitstring(segments) => self.bitstring(segments),
            Expr::Map(map) => self.map(map),
            Expr::Clause(clause) => self.clause(clause, Heads::Patterns),
            Expr::DoBlock(_) => self.scope(|walker| walker.statements(element)),
            Expr::Statements(_) if element.is_section_item() => self.go_back_to(self.scope_start.clone()),
            Expr::Statements(_) if matches!(element.kind(), SyntaxKind::ITEM | SyntaxKind::GROUP) => {
                if L::enters_item(self) {
                    self.statements(element);
                }
            }
            Expr::Statements(_) | Expr::Parens(_) | Expr::Lambda(_) | Expr::Broken(_) => {
                self.statements(element)
            }
            Expr::List(_) | Expr::Tuple(_) | Expr::Keywords(_) | Expr::Access(_) => {
                self.side_by_side(element.operands());
            }
            Expr::Pair(pair) if pair.key.text() == "after:" => self.timeout_clauses(element),
            Expr::Pair(_) | Expr::Association(_) => self.side_by_side(element.operands()),
            Expr::Atom(_)
            | Expr::Number(_)
            | Expr::NullaryOperator(_)
            | Expr::CaptureArgument
            | Expr::Other => {}
        }
    }

    /// `receive(after: (timeout -> …))` has no `do`, and so no body.
    fn timeout_clauses(&mut self, pair: Element<'a>) {
        for value in pair.operands() {
            match value.expr() {
                Expr::Parens(inside) => inside.elements().for_each(|element| match element.expr() {
                    Expr::Clause(clause) => self.clause(clause, Heads::Expressions),
                    _ => self.expression(element),
                }),
                _ => self.expression(value),
            }
        }
    }

    fn read(&mut self, name: &'a str, range: TextRange, found: Lookup) {
        L::variable(self, name, range, found);
    }

    fn alias(&mut self, element: Element<'a>, alias: Alias<'a>, role: ModuleRole) {
        if let Some(head) = alias.computed_head() {
            self.expression(head);
        }
        self.module_name(element, role);
    }

    fn module_name(&mut self, element: Element<'a>, role: ModuleRole) {
        L::module(self, element, role, |env| env.expand(&ModulePath::cast(element)?));
    }

    /// Walks what should be a module's name, and may be any expression.
    fn module_in_role(&mut self, element: Element<'a>, role: ModuleRole) {
        match element.expr() {
            Expr::Alias(alias) => self.alias(element, alias, role),
            Expr::AliasGroup(group) => self.alias_group(group, role),
            _ => self.expression(element),
        }
    }

    fn alias_group(&mut self, group: syntax::ast::AliasGroup<'a>, role: ModuleRole) {
        self.module_in_role(group.base, ModuleRole::GroupBase);
        let base = ModulePath::cast(group.base);
        for member in group.members.elements() {
            L::module(self, member, role, |env| {
                env.expand(&base.as_ref()?.child(&ModulePath::cast(member)?.segments)?)
            });
        }
    }

    fn literal(&mut self, literal: Element<'a>) {
        let mut arguments = Arguments::Plain;
        if literal.kind() == SyntaxKind::SIGIL
            && let Some(name) = literal.child(SyntaxKind::SIGIL_NAME)
        {
            arguments = L::call(self, &Callee { receiver: None, name, arity: 2, role: Role::Sigil });
        }
        self.with_arguments(arguments, |walker| {
            walker.side_by_side(literal.interpolations());
            L::literal(walker, literal);
        });
    }

    fn map(&mut self, map: Map<'a>) {
        self.side_by_side(map.struct_name().into_iter().chain(map.updated()).chain(map.entries()));
        L::keys(self, map);
        L::map(self, map);
    }

    fn binary(&mut self, element: Element<'a>, binary: Binary<'a>) {
        let Binary { left: Some(left), operator, right: Some(right) } = binary else {
            return self.statements(element);
        };
        match operator.text() {
            "=" => {
                self.expression(right);
                self.pattern_of_value(left, Some(right));
            }
            "<-" => {
                self.expression(right);
                self.at(Place { is_in_generator: true, ..self.place.clone() }, |walker| walker.pattern(left));
            }
            "|>" => match right.expr() {
                Expr::Call(call) => self.call(right, call, Some(left)),
                Expr::Variable(_) => self.call(right, Call::of_bare_name(right), Some(left)),
                // The value goes into some call in there, which then has one more argument than it shows.
                _ => {
                    self.expression(left);
                    self.in_doubt(|walker| walker.expression(right));
                }
            },
            // The right side may not run, so it binds nothing for the code after it.
            "&&" | "||" | "and" | "or" => {
                self.operator(operator, 2, |walker| {
                    walker.expression(left);
                    walker.scope(|walker| walker.expression(right));
                });
            }
            _ => self.operator(operator, 2, |walker| walker.side_by_side([left, right].into_iter())),
        }
    }

    fn operator(&mut self, name: Element<'a>, arity: u32, operands: impl FnOnce(&mut Self)) {
        let arguments = L::call(self, &Callee { receiver: None, name, arity, role: Role::Operator });
        self.with_arguments(arguments, operands);
    }

    fn unary(&mut self, unary: Unary<'a>) {
        let Some(operand) = unary.operand else { return };
        if let Some(function) = unary.captured_function() {
            let receiver = function.receiver;
            L::name(
                self,
                &Callee { receiver, name: function.name, arity: function.arity, role: Role::Capture },
            );
            if let Some(receiver) = function.receiver {
                self.expression(receiver);
            }
            return;
        }
        match unary.operator.text() {
            "^" => self.pin(operand),
            "&" => self.scope(|walker| walker.expression(operand)),
            _ => self.operator(unary.operator, 1, |walker| walker.expression(operand)),
        }
    }

    /// A pin reads a variable as it was before the pattern, or outside the query.
    fn pin(&mut self, operand: Element<'a>) {
        match (self.place.pinned, operand.expr()) {
            (Some(_), _) => self.outside_query(|walker| {
                // What is pinned is plain code again, though the query around it is not.
                walker.place.doubts = walker.place.doubts.saturating_sub(1);
                walker.expression(operand);
            }),
            (None, Expr::Variable(name)) => {
                self.read(
                    name,
                    operand.range(),
                    self.variables.look_up_before_pattern(self.place.frame, name),
                );
            }
            (None, _) => self.expression(operand),
        }
    }

    fn attribute(&mut self, element: Element<'a>, attribute: Attribute<'a>) {
        let name = attribute.name.text();
        let form = AttributeForm::of(name);
        match (form, attribute.value) {
            (AttributeForm::Type(_) | AttributeForm::Spec | AttributeForm::Callback, Some(value)) => {
                return self.in_doubt(|walker| walker.typespec(form, value));
            }
            (AttributeForm::OptionalCallbacks, Some(list)) => {
                self.function_list(list, None, Role::ListedCallback);
            }
            (AttributeForm::CompilerOptions, Some(options)) => self.compiler_options(options),
            (AttributeForm::Behaviour, Some(module)) => self.module_in_role(module, ModuleRole::Behaviour),
            (_, Some(value)) => self.expression(value),
            (_, None) => {}
        }
        if let (AttributeForm::Value, Some(value)) = (form, attribute.value) {
            let module = ModulePath::of_attribute_value(value).and_then(|path| self.env.expand(&path));
            self.env.set_attribute(name, module);
        }
        let range = TextRange::new(element.range().start(), attribute.name.range().end());
        L::attribute(self, attribute, range);
    }

    /// Finds the lists of functions in options such as `{:inline, size: 1}`.
    fn compiler_options(&mut self, options: Element<'a>) {
        self.function_list(options, None, Role::Listed);
        self.expression(options);
    }

    /// Reports each `name: arity` and `{:name, arity}` in `list`, at any depth.
    fn function_list(&mut self, list: Element<'a>, receiver: Option<Element<'a>>, role: Role) {
        for entry in list.descendants() {
            let (name, arity) = match entry.expr() {
                Expr::Pair(pair) => (Some(pair.key), pair.value),
                Expr::Tuple(parts) if parts.elements().count() == 2 => {
                    (parts.elements().next(), parts.elements().next_back())
                }
                _ => continue,
            };
            let name = name.filter(|name| matches!(name.kind(), SyntaxKind::KEY | SyntaxKind::ATOM));
            if let Some((name, arity)) = name.zip(arity.and_then(|arity| arity.text().parse().ok())) {
                L::name(self, &Callee { receiver, name, arity, role });
            }
        }
    }

    fn clause(&mut self, clause: Clause<'a>, heads: Heads) {
        self.scope(|walker| {
            match heads {
                Heads::Patterns => walker.patterns(clause.patterns()),
                Heads::Expressions => clause.patterns().for_each(|head| walker.expression(head)),
            }
            clause.guard().into_iter().chain(clause.statements()).for_each(|part| walker.expression(part));
        });
    }
}
