//! The colours of Elixir, from its tree alone.

use hir_def::forms::{self, AttributeForm, Form};
use rowan::GreenNodeData;
use syntax::SyntaxKind::*;
use syntax::ast::{Binary, Call, Unary};
use syntax::{Element, with_stack};

use crate::{Highlight, HighlightKind as Colour, TextRange};

/// What the place of an expression says of the names in it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Value,
    /// The name of a function: being piped into, or captured.
    Callee,
    /// The head of a definition.
    Head,
    Parameter,
    /// The operand of `@`.
    Attribute,
    /// The value of `@spec` or `@callback`, up to the function's name.
    Spec,
    Type,
    /// An element of a bitstring.
    Segment,
    /// The same in the head of a definition.
    ParameterSegment,
    /// What follows the `::` of such an element.
    SegmentType,
}

pub(super) fn highlight(root: &GreenNodeData, range: TextRange, out: &mut Vec<Highlight>) {
    let mut painter = Painter { range, out, depth: 0, is_in_function: false };
    painter.children(Element::root(root), Role::Value, Role::Value);
}

struct Painter<'a> {
    range: TextRange,
    out: &'a mut Vec<Highlight>,
    depth: u32,
    /// Inside a function, and not in a quote there.
    is_in_function: bool,
}

impl Painter<'_> {
    #[inline]
    fn push(&mut self, token: Element<'_>, colour: Colour) {
        self.out.push(Highlight::new(token.range(), colour));
    }

    /// Paints the first child in one role, and the rest in another.
    fn children(&mut self, node: Element<'_>, mut role: Role, rest: Role) {
        // Only a long list or block has children left out, and those all have one role.
        for child in node.children_near(self.range) {
            self.element(child, role);
            role = rest;
        }
    }

    /// Half of all elements have no colour, and are passed over without a call.
    #[inline(always)]
    fn element(&mut self, element: Element<'_>, role: Role) {
        let kind = element.kind();
        if kind != WHITESPACE && !(L_PAREN..=PERIOD).contains(&kind) {
            self.paint(element, role);
        }
    }

    fn paint(&mut self, element: Element<'_>, role: Role) {
        let colour = match element.kind() {
            _ if element.range().end() < self.range.start() || element.range().start() > self.range.end() => {
                return;
            }
            IDENT => name(element.text(), role),
            ALIAS => Colour::Namespace,
            ATOM | KEY => Colour::Atom,
            INTEGER | FLOAT | CHAR => Colour::Number,
            COMMENT => Colour::Comment,
            DO | FN | END | SECTION | CONSTANT => Colour::Keyword,
            STRAY if element.text() == "end" => Colour::Keyword,
            STRING_BEGIN | TEXT | STRING_END => Colour::String,
            SIGIL_NAME | SIGIL_MODIFIERS => Colour::Macro,
            ESCAPE => Colour::Escape,
            INVALID_CHARACTER_ESCAPE | INVALID_UNICODE_ESCAPE => Colour::InvalidEscape,
            INTERPOLATION_START | INTERPOLATION_END => Colour::Interpolation,
            AT_OP => Colour::Decorator,
            kind if kind.is_operator() && element.text().as_bytes()[0].is_ascii_alphabetic() => {
                Colour::Keyword
            }
            kind if kind.is_operator() => Colour::Operator,
            _ if element.node().is_some() => return self.nested(element, role),
            _ => return,
        };
        self.push(element, colour);
    }

    #[inline(always)]
    fn nested(&mut self, node: Element<'_>, role: Role) {
        self.depth += 1;
        // Checking the stack costs time at each node, and a few levels fit in the room that one check leaves.
        if self.depth.is_multiple_of(16) {
            with_stack(|| self.node(node, role))
        } else {
            self.node(node, role)
        }
        self.depth -= 1;
    }

    fn node(&mut self, node: Element<'_>, role: Role) {
        let inside = match role {
            Role::Parameter | Role::ParameterSegment | Role::Head => Role::Parameter,
            Role::Type | Role::Spec => Role::Type,
            _ => Role::Value,
        };
        match node.kind() {
            CALL => self.call(node, role, inside),
            DOT => self.dot(
                node,
                if role == Role::Callee { Colour::Function } else { member(node, inside) },
                inside,
            ),
            BINARY => self.binary(node, role, inside),
            UNARY => {
                let operand = match node.children().next().map(Element::kind) {
                    Some(AT_OP) => Role::Attribute,
                    Some(CAPTURE_OP) if Unary::cast(node).and_then(Unary::captured_function).is_some() => {
                        Role::Callee
                    }
                    _ => inside,
                };
                self.children(node, operand, operand);
            }
            BITSTRING if inside != Role::Type => {
                let segment = if inside == Role::Parameter { Role::ParameterSegment } else { Role::Segment };
                self.children(node, segment, segment);
            }
            PARENS if matches!(role, Role::Callee | Role::Segment | Role::ParameterSegment) => {
                self.children(node, role, role)
            }
            CAPTURE_ARG => self.push(node, Colour::Parameter),
            QUOTED_ATOM | QUOTED_KEY => self.quoted(node, Colour::Atom),
            DO_BLOCK | INTERPOLATION => self.children(node, Role::Value, Role::Value),
            _ => self.children(node, inside, inside),
        }
    }

    fn call(&mut self, node: Element<'_>, role: Role, inside: Role) {
        let mut children = node.children();
        let Some(callee) = children.next() else { return };
        let colour = if role == Role::Type { Colour::Type } else { Colour::Function };
        let (mut first, mut rest) = (inside, inside);
        let was_in_function = self.is_in_function;
        match (callee.kind(), callee.text()) {
            (IDENT, attribute) if role == Role::Attribute => {
                self.push(callee, Colour::Decorator);
                match AttributeForm::of(attribute) {
                    AttributeForm::Spec | AttributeForm::Callback => (first, rest) = (Role::Spec, Role::Type),
                    AttributeForm::Type(_) => (first, rest) = (Role::Type, Role::Type),
                    _ => {}
                }
            }
            // The argument of `size(…)` is code.
            (IDENT, _) if role == Role::SegmentType => self.push(callee, Colour::Type),
            (IDENT, _)
                if !matches!(role, Role::Head | Role::Spec)
                    && let Some(form) = self.form(node) =>
            {
                self.is_in_function = match form {
                    Form::Quote | Form::Module(_) => false,
                    _ => self.is_in_function || form.has_function_body(),
                };
                self.push(callee, if form.is_keyword() { Colour::Keyword } else { colour });
                if form.is_keyword() {
                    first = if matches!(form, Form::Function(_)) { Role::Head } else { Role::Value };
                    rest = Role::Value;
                }
            }
            (IDENT, _) => self.push(callee, colour),
            (DOT, _) => self.dot(callee, colour, inside),
            _ => self.element(callee, Role::Value),
        }
        for child in children {
            if child.kind() != ARGS {
                self.element(child, Role::Value);
                continue;
            }
            for argument in child.children() {
                self.element(argument, first);
                if argument.is_expression() {
                    first = rest;
                }
            }
        }
        self.is_in_function = was_in_function;
    }

    #[inline]
    fn form(&self, node: Element<'_>) -> Option<Form> {
        let form = Form::of(&Call::cast(node)?);
        Some(if self.is_in_function { form.inside_function() } else { form })
    }

    fn dot(&mut self, node: Element<'_>, colour: Colour, inside: Role) {
        for (index, child) in node.children().enumerate() {
            match child.kind() {
                IDENT if index > 0 => self.push(child, colour),
                QUOTED_NAME => self.quoted(child, colour),
                _ => self.element(child, if inside == Role::Type { inside } else { Role::Value }),
            }
        }
    }

    fn binary(&mut self, node: Element<'_>, role: Role, inside: Role) {
        let (left, right) = match (Binary::cast(node).map_or("", |binary| binary.operator.text()), role) {
            ("when", Role::Head) | ("\\\\", Role::Parameter) => (role, Role::Value),
            ("when" | "::", Role::Spec) => (role, Role::Type),
            ("/", Role::Callee) => (role, Role::Value),
            ("::", Role::Segment | Role::ParameterSegment) => (inside, Role::SegmentType),
            ("<-", Role::Segment) | ("-" | "*", Role::SegmentType) => {
                (role, if role == Role::Segment { inside } else { role })
            }
            ("::", _) => (inside, Role::Type),
            ("|>", _) => (inside, Role::Callee),
            _ => (inside, inside),
        };
        self.children(node, left, right);
    }

    /// A literal whose text has the colour of what it names.
    fn quoted(&mut self, node: Element<'_>, colour: Colour) {
        for child in node.children() {
            match child.kind() {
                STRING_BEGIN | TEXT | STRING_END => self.push(child, colour),
                _ => self.element(child, Role::Value),
            }
        }
    }
}

fn name(text: &str, role: Role) -> Colour {
    match role {
        _ if forms::is_compiler_variable(text) => Colour::Macro,
        Role::Value => Colour::Variable,
        Role::Callee | Role::Head | Role::Spec => Colour::Function,
        Role::Parameter => Colour::Parameter,
        Role::Attribute => Colour::Decorator,
        Role::Type => Colour::Type,
        Role::SegmentType if forms::is_segment_type(text) => Colour::Type,
        Role::SegmentType | Role::Segment => Colour::Variable,
        Role::ParameterSegment => Colour::Parameter,
    }
}

/// What `receiver.name` is without arguments.
fn member(dot: Element<'_>, inside: Role) -> Colour {
    match dot.children().next() {
        _ if inside == Role::Type => Colour::Type,
        Some(receiver)
            if matches!(receiver.kind(), ALIAS | ALIASES | ATOM) || receiver.text() == "__MODULE__" =>
        {
            Colour::Function
        }
        _ => Colour::Property,
    }
}
