//! Every kind of expression as one enum to `match` on, and the views of those that `ast` does not describe.

use super::{Attribute, Binary, Call};
use crate::SyntaxKind::*;
use crate::{Children, Element, TextRange};

/// What an element of the tree is, with its parts named.
#[derive(Clone, Copy, Debug)]
pub enum Expr<'a> {
    /// A name without arguments: a variable, or one such as `__MODULE__`.
    Variable(&'a str),
    Alias(Alias<'a>),
    AliasGroup(AliasGroup<'a>),
    /// A bare atom, without its colon.
    Atom(&'a str),
    /// `true`, `false` or `nil`.
    Constant(&'a str),
    /// An integer, a float or a character such as `?a`.
    Number(&'a str),
    /// A string, a charlist, a sigil, or a quoted atom, key or name. [`Element::literal`] reads it.
    Literal(Element<'a>),
    /// A call of any form, or a dot with a name and no arguments.
    Call(Call<'a>),
    Access(Access<'a>),
    Attribute(Attribute<'a>),
    Unary(Unary<'a>),
    Binary(Binary<'a>),
    /// `..` or `...` without operands.
    NullaryOperator(&'a str),
    /// `&1`.
    CaptureArgument,
    /// Statements or clauses between parentheses.
    Parens(Sequence<'a>),
    List(Sequence<'a>),
    Tuple(Sequence<'a>),
    Bitstring(Sequence<'a>),
    /// A map or a struct.
    Map(Map<'a>),
    /// `key => value`.
    Association(Pair<'a>),
    /// The pairs at the end of arguments or of a container.
    Keywords(Sequence<'a>),
    /// `key: value`.
    Pair(Pair<'a>),
    /// The clauses of `fn`.
    Lambda(Sequence<'a>),
    Clause(Clause<'a>),
    DoBlock(DoBlock<'a>),
    /// A file, an item, a group of items, or the code of an interpolation.
    Statements(Sequence<'a>),
    /// What the parser could not fit anywhere, with the expressions that it could read in it.
    Broken(Sequence<'a>),
    /// Punctuation, an operator, a key, trivia, or the node around a call's arguments.
    Other,
}

impl<'a> Element<'a> {
    /// The typed view of this element.
    #[inline]
    pub fn expr(self) -> Expr<'a> {
        let broken = Expr::Broken(Sequence(self));
        match self.kind() {
            IDENT => Expr::Variable(self.text()),
            ALIAS | ALIASES => Expr::Alias(Alias(self)),
            ATOM => Expr::Atom(&self.text()[1..]),
            CONSTANT => Expr::Constant(self.text()),
            INTEGER | FLOAT | CHAR => Expr::Number(self.text()),
            RANGE_OP | ELLIPSIS_OP => Expr::NullaryOperator(self.text()),
            CALL | DOT => match Call::cast(self) {
                Some(call) => Expr::Call(call),
                None => AliasGroup::cast(self).map_or(broken, Expr::AliasGroup),
            },
            ACCESS => Access::cast(self).map_or(broken, Expr::Access),
            UNARY => match Attribute::cast(self) {
                Some(attribute) => Expr::Attribute(attribute),
                None => Unary::cast(self).map_or(broken, Expr::Unary),
            },
            BINARY => Binary::cast(self).map_or(broken, Expr::Binary),
            CAPTURE_ARG => Expr::CaptureArgument,
            PARENS => Expr::Parens(Sequence(self)),
            LIST => Expr::List(Sequence(self)),
            TUPLE => Expr::Tuple(Sequence(self)),
            BITSTRING => Expr::Bitstring(Sequence(self)),
            MAP => Expr::Map(Map(self)),
            ASSOC => Pair::cast(self).map_or(broken, Expr::Association),
            KEYWORDS => Expr::Keywords(Sequence(self)),
            PAIR => Pair::cast(self).map_or(broken, Expr::Pair),
            LAMBDA => Expr::Lambda(Sequence(self)),
            CLAUSE => Expr::Clause(Clause(self)),
            DO_BLOCK => Expr::DoBlock(DoBlock(self)),
            SOURCE_FILE | ITEM | GROUP | INTERPOLATION => Expr::Statements(Sequence(self)),
            ERROR | MAP_UPDATE => broken,
            kind if kind.is_literal() => Expr::Literal(self),
            _ => Expr::Other,
        }
    }

    /// The expressions directly inside, in order. Unlike [`Element::expressions`], it gives items as they are.
    #[inline]
    pub fn operands(self) -> Operands<'a> {
        Operands(self.children())
    }

    /// Whether it is an item that holds only the `else` of a body which is kept item by item, as a module-level `if` is.
    /// [`DoBlock::sections`] gives such a body as one section, with this item among its elements.
    #[inline]
    pub fn is_section_item(self) -> bool {
        self.kind() == ITEM && self.code().next().is_some_and(|first| first.kind() == SECTION)
    }

    #[inline]
    fn is_operand(self) -> bool {
        self.is_expression() || matches!(self.kind(), ITEM | GROUP)
    }
}

/// What [`Element::operands`] gives. By default there are none.
#[derive(Clone, Debug, Default)]
pub struct Operands<'a>(Children<'a>);

impl<'a> Iterator for Operands<'a> {
    type Item = Element<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Element<'a>> {
        loop {
            let child = self.0.next()?;
            if child.is_operand() {
                return Some(child);
            }
        }
    }
}

impl<'a> DoubleEndedIterator for Operands<'a> {
    #[inline]
    fn next_back(&mut self) -> Option<Element<'a>> {
        self.0.rfind(|child| child.is_operand())
    }
}

/// A node that is a row of expressions.
#[derive(Clone, Copy, Debug)]
pub struct Sequence<'a>(Element<'a>);

impl<'a> Sequence<'a> {
    /// Trailing keywords are one element, and so is an item.
    #[inline]
    pub fn elements(self) -> impl DoubleEndedIterator<Item = Element<'a>> + Clone {
        self.0.operands()
    }
}

/// A module's name: `Cart`, `Shop.Cart`, or `__MODULE__.Cart`.
#[derive(Clone, Copy, Debug)]
pub struct Alias<'a>(Element<'a>);

impl<'a> Alias<'a> {
    /// What stands before the first dot, if that is no segment: `__MODULE__`, `@for` or `unquote(base)`.
    pub fn computed_head(self) -> Option<Element<'a>> {
        self.0.code().next().filter(|head| head.kind() != ALIAS)
    }

    /// The capitalized segments, after the computed head if there is one.
    pub fn segments(self) -> impl DoubleEndedIterator<Item = Element<'a>> {
        let alone = Some(self.0).filter(|alias| alias.kind() == ALIAS);
        alone.into_iter().chain(self.0.children().filter(|part| part.kind() == ALIAS))
    }
}

/// `Shop.{Cart, Till}`.
#[derive(Clone, Copy, Debug)]
pub struct AliasGroup<'a> {
    pub base: Element<'a>,
    pub members: Sequence<'a>,
}

impl<'a> AliasGroup<'a> {
    fn cast(element: Element<'a>) -> Option<AliasGroup<'a>> {
        let mut parts = element.code();
        let base = parts.next()?;
        let braces = parts.next_back().filter(|last| last.kind() == TUPLE)?;
        Some(AliasGroup { base, members: Sequence(braces) })
    }
}

/// `target[key]`.
#[derive(Clone, Copy, Debug)]
pub struct Access<'a> {
    pub target: Element<'a>,
    /// The `LIST` of the brackets and the key.
    pub brackets: Element<'a>,
}

impl<'a> Access<'a> {
    fn cast(element: Element<'a>) -> Option<Access<'a>> {
        let mut parts = element.code();
        Some(Access { target: parts.next()?, brackets: parts.next_back()? })
    }
}

/// A prefix operator and its operand.
#[derive(Clone, Copy, Debug)]
pub struct Unary<'a> {
    pub operator: Element<'a>,
    pub operand: Option<Element<'a>>,
}

impl<'a> Unary<'a> {
    pub fn cast(element: Element<'a>) -> Option<Unary<'a>> {
        if element.kind() != UNARY {
            return None;
        }
        let mut parts = element.parts();
        Some(Unary { operator: parts.next()?, operand: parts.next().filter(|it| it.is_expression()) })
    }

    /// Only if the operator is written `operator`.
    pub fn of(element: Element<'a>, operator: &str) -> Option<Unary<'a>> {
        Unary::cast(element).filter(|unary| unary.operator.text() == operator)
    }

    /// The function of `&name/1` or `&Module.name/1`.
    pub fn captured_function(self) -> Option<CapturedFunction<'a>> {
        let operand = self.operand.filter(|_| self.operator.kind() == CAPTURE_OP)?;
        let slash = Binary::of(operand.without_parens(), "/")?;
        let arity = slash.right?.text().parse().ok()?;
        let function = slash.left?;
        let (receiver, name) = match function.kind() {
            IDENT => (None, function),
            DOT => Call::cast(function).and_then(|call| Some((call.receiver, call.name?)))?,
            _ => return None,
        };
        // In `&(&1.size / 2)` the slash divides.
        let divides = receiver.is_some_and(|receiver| matches!(receiver.kind(), CAPTURE_ARG | DOT));
        (!divides).then_some(CapturedFunction { receiver, name, arity })
    }
}

/// What `&Module.name/1` names.
#[derive(Clone, Copy, Debug)]
pub struct CapturedFunction<'a> {
    pub receiver: Option<Element<'a>>,
    pub name: Element<'a>,
    pub arity: u32,
}

/// `%{…}`, `%Name{…}` or `%{old | …}`.
#[derive(Clone, Copy, Debug)]
pub struct Map<'a>(Element<'a>);

impl<'a> Map<'a> {
    /// What stands between `%` and `{`.
    pub fn struct_name(self) -> Option<Element<'a>> {
        self.0.code().nth(1).filter(|name| name.is_expression())
    }

    /// What stands before the `|`.
    pub fn updated(self) -> Option<Element<'a>> {
        self.0.child(MAP_UPDATE)?.operands().next()
    }

    /// The associations, and the keywords as one element.
    pub fn entries(self) -> impl Iterator<Item = Element<'a>> + Clone {
        let name = self.struct_name();
        let after_update = self.0.child(MAP_UPDATE).into_iter().flat_map(|update| update.operands().skip(1));
        let own = self.0.operands().filter(move |entry| entry.kind() != MAP_UPDATE && Some(*entry) != name);
        after_update.chain(own)
    }

    /// The entries that are written `key: value`.
    pub fn keywords(self) -> Option<Element<'a>> {
        self.entries().find(|entry| entry.kind() == KEYWORDS)
    }
}

/// `key: value` or `key => value`.
#[derive(Clone, Copy, Debug)]
pub struct Pair<'a> {
    pub key: Element<'a>,
    pub value: Option<Element<'a>>,
}

impl<'a> Pair<'a> {
    fn cast(element: Element<'a>) -> Option<Pair<'a>> {
        let mut parts = element.parts();
        Some(Pair { key: parts.next()?, value: parts.last().filter(|value| value.is_expression()) })
    }
}

/// Patterns, perhaps a guard, `->` and statements.
#[derive(Clone, Copy, Debug)]
pub struct Clause<'a>(Element<'a>);

impl<'a> Clause<'a> {
    /// Unless they stand in parentheses, the last one holds the guard, as the right side of its `when`.
    pub fn patterns(self) -> impl Iterator<Item = Element<'a>> + Clone {
        self.0.child(ARGS).map(Element::operands).unwrap_or_default()
    }

    /// The guard after patterns in parentheses, as in `(a, b) when a > b ->`.
    pub fn guard(self) -> Option<Element<'a>> {
        let mut head = self.0.code().take_while(|part| part.kind() != STAB_OP);
        head.find(|part| part.kind() == WHEN_OP)?;
        head.find(|part| part.is_expression())
    }

    pub fn statements(self) -> impl Iterator<Item = Element<'a>> + Clone {
        self.0.code().skip_while(|part| part.kind() != STAB_OP).filter(|part| part.is_expression())
    }
}

/// `do … end`.
#[derive(Clone, Copy, Debug)]
pub struct DoBlock<'a>(Element<'a>);

impl<'a> DoBlock<'a> {
    /// The `do` part, then each `else`, `rescue`, `catch` or `after`.
    pub fn sections(self) -> impl Iterator<Item = Section<'a>> + Clone {
        let mut rest = self.0.children();
        std::iter::from_fn(move || {
            let keyword = rest.find(|part| matches!(part.kind(), DO | SECTION))?;
            Some(Section { keyword, rest: rest.clone() })
        })
    }
}

/// One part of a `do` block.
#[derive(Clone, Debug)]
pub struct Section<'a> {
    pub keyword: Element<'a>,
    /// The block's children after the keyword.
    rest: Children<'a>,
}

impl<'a> Section<'a> {
    /// Its statements or its clauses. An item is one element.
    pub fn elements(&self) -> impl Iterator<Item = Element<'a>> + Clone + use<'a> {
        self.rest.clone().take_while(|part| part.kind() != SECTION).filter(|part| part.is_operand())
    }
}

/// The range of a bare key without its colon.
pub fn key_name_range(key: Element<'_>) -> TextRange {
    let colon = crate::TextSize::new(u32::from(key.kind() == KEY));
    TextRange::new(key.range().start(), key.range().end() - colon)
}
