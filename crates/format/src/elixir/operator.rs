//! Elixir's operators, and the facts about them that decide parentheses and line breaks.

use syntax::SyntaxKind;
use syntax::ast::precedence;
pub(super) use syntax::ast::precedence::Associativity as Side;

/// How an infix operator stands between its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spacing {
    /// `1..2`: no space, and no break.
    Tight,
    /// `a in b`: spaces, but no break.
    Unbroken,
    /// `a |> b`: a chain to the left, with a break before each operator.
    Pipeline,
    /// `a | b`: a chain to the right, with a break before each operator.
    Alternatives,
    /// `a + b`: a break after the operator.
    Ordinary,
}

macro_rules! infix_operators {
    ($($name:ident $text:literal $kind:ident $spacing:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Infix {
            $($name,)*
        }

        impl Infix {
            pub(super) fn from_text(text: &str) -> Option<Infix> {
                match text {
                    $($text => Some(Infix::$name),)*
                    _ => None,
                }
            }

            pub(super) fn text(self) -> &'static str {
                match self {
                    $(Infix::$name => $text,)*
                }
            }

            /// The text with a space on each side.
            pub(super) fn spaced_text(self) -> &'static str {
                match self {
                    $(Infix::$name => concat!(" ", $text, " "),)*
                }
            }

            /// The precedence and the associativity that the parser gives it.
            fn binding(self) -> (u16, Side) {
                match self {
                    $(Infix::$name => const { precedence::infix(SyntaxKind::$kind).unwrap() },)*
                }
            }

            pub(super) fn spacing(self) -> Spacing {
                match self {
                    $(Infix::$name => Spacing::$spacing,)*
                }
            }
        }
    };
}

infix_operators! {
    Generator "<-" IN_MATCH_OP Ordinary,
    Default "\\\\" IN_MATCH_OP Unbroken,
    When "when" WHEN_OP Alternatives,
    Type "::" TYPE_OP Ordinary,
    Bar "|" BAR_OP Alternatives,
    Match "=" MATCH_OP Ordinary,
    RelaxedOr "||" OR_OP Ordinary,
    BitOr "|||" OR_OP Ordinary,
    Or "or" OR_OP Ordinary,
    RelaxedAnd "&&" AND_OP Ordinary,
    BitAnd "&&&" AND_OP Ordinary,
    And "and" AND_OP Ordinary,
    Equal "==" COMPARE_OP Ordinary,
    NotEqual "!=" COMPARE_OP Ordinary,
    Matches "=~" COMPARE_OP Ordinary,
    StrictlyEqual "===" COMPARE_OP Ordinary,
    StrictlyNotEqual "!==" COMPARE_OP Ordinary,
    Less "<" RELATION_OP Ordinary,
    AtMost "<=" RELATION_OP Ordinary,
    AtLeast ">=" RELATION_OP Ordinary,
    Greater ">" RELATION_OP Ordinary,
    Pipe "|>" ARROW_OP Pipeline,
    ShiftLeft "<<<" ARROW_OP Ordinary,
    ShiftRight ">>>" ARROW_OP Ordinary,
    WaveLeft "<~" ARROW_OP Pipeline,
    WaveRight "~>" ARROW_OP Pipeline,
    DoubleWaveLeft "<<~" ARROW_OP Pipeline,
    DoubleWaveRight "~>>" ARROW_OP Pipeline,
    WaveBoth "<~>" ARROW_OP Pipeline,
    BarBoth "<|>" ARROW_OP Pipeline,
    In "in" IN_OP Unbroken,
    BitXor "^^^" XOR_OP Ordinary,
    Step "//" STEP_OP Tight,
    Append "++" CONCAT_OP Ordinary,
    Remove "--" CONCAT_OP Ordinary,
    Range ".." RANGE_OP Tight,
    Concat "<>" CONCAT_OP Ordinary,
    TriplePlus "+++" CONCAT_OP Ordinary,
    TripleMinus "---" CONCAT_OP Ordinary,
    Plus "+" DUAL_OP Ordinary,
    Minus "-" DUAL_OP Ordinary,
    Times "*" MULTIPLY_OP Ordinary,
    Divide "/" MULTIPLY_OP Ordinary,
    Power "**" POWER_OP Ordinary,
}

impl Infix {
    pub(super) fn precedence(self) -> u16 {
        self.binding().0
    }

    /// The side on which a chain of this operator needs no parentheses.
    pub(super) fn associativity(self) -> Side {
        self.binding().1
    }

    fn is_logical(self) -> bool {
        (Infix::RelaxedOr.precedence()..=Infix::And.precedence()).contains(&self.precedence())
    }

    /// Whether readers are not expected to know its precedence: it is above the comparisons and below arithmetic.
    fn is_obscure(self) -> bool {
        (Infix::Pipe.precedence()..=Infix::Append.precedence()).contains(&self.precedence())
    }

    /// Whether a list, a map or the like to its right opens on the operator's line.
    pub(super) fn hugs_right_operand(self) -> bool {
        let is_comparison =
            (Infix::Equal.precedence()..=Infix::Less.precedence()).contains(&self.precedence());
        is_comparison || matches!(self, Infix::Generator | Infix::Match | Infix::Type)
    }

    /// Whether `operand` on that `side` goes on with a chain of this operator.
    pub(super) fn chains_with(self, operand: Infix, side: Side) -> bool {
        self == operand && self.associativity() == side && !matches!(self, Infix::Remove | Infix::TripleMinus)
    }

    /// Whether an `operand` that is no part of a chain gets parentheses.
    pub(super) fn parenthesizes(self, operand: Infix, side: Side) -> bool {
        let is_unclear = (self.is_obscure() && operand.spacing() != Spacing::Tight)
            || (self.is_logical() && operand.is_logical());
        let binds_first = self.precedence() > operand.precedence()
            || (self.precedence() == operand.precedence() && self.associativity() != side);
        is_unclear || binds_first
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Prefix {
    Attribute,
    Capture,
    Ellipsis,
    Bang,
    Not,
    Pin,
    Plus,
    Minus,
    BitNot,
}

impl Prefix {
    pub(super) fn from_text(text: &str) -> Option<Prefix> {
        Some(match text {
            "@" => Prefix::Attribute,
            "&" => Prefix::Capture,
            "..." => Prefix::Ellipsis,
            "!" => Prefix::Bang,
            "not" => Prefix::Not,
            "^" => Prefix::Pin,
            "+" => Prefix::Plus,
            "-" => Prefix::Minus,
            "~~~" => Prefix::BitNot,
            _ => return None,
        })
    }

    /// What is written before the operand.
    pub(super) fn text(self) -> &'static str {
        match self {
            Prefix::Attribute => "@",
            Prefix::Capture => "&",
            Prefix::Ellipsis => "...",
            Prefix::Bang => "!",
            Prefix::Not => "not ",
            Prefix::Pin => "^",
            Prefix::Plus => "+",
            Prefix::Minus => "-",
            Prefix::BitNot => "~~~",
        }
    }

    pub(super) fn is_negation(self) -> bool {
        matches!(self, Prefix::Bang | Prefix::Not)
    }
}
