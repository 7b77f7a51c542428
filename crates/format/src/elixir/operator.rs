//! Elixir's operators, and the facts about them that decide parentheses and line breaks.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Right,
}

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
    ($($name:ident $text:literal $precedence:literal $side:ident $spacing:ident,)*) => {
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

            pub(super) fn precedence(self) -> u16 {
                match self {
                    $(Infix::$name => $precedence,)*
                }
            }

            /// The side on which a chain of this operator needs no parentheses.
            pub(super) fn associativity(self) -> Side {
                match self {
                    $(Infix::$name => Side::$side,)*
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
    Generator "<-" 40 Left Ordinary,
    Default "\\\\" 40 Left Unbroken,
    When "when" 50 Right Alternatives,
    Type "::" 60 Right Ordinary,
    Bar "|" 70 Right Alternatives,
    Match "=" 100 Right Ordinary,
    RelaxedOr "||" 120 Left Ordinary,
    BitOr "|||" 120 Left Ordinary,
    Or "or" 120 Left Ordinary,
    RelaxedAnd "&&" 130 Left Ordinary,
    BitAnd "&&&" 130 Left Ordinary,
    And "and" 130 Left Ordinary,
    Equal "==" 140 Left Ordinary,
    NotEqual "!=" 140 Left Ordinary,
    Matches "=~" 140 Left Ordinary,
    StrictlyEqual "===" 140 Left Ordinary,
    StrictlyNotEqual "!==" 140 Left Ordinary,
    Less "<" 150 Left Ordinary,
    AtMost "<=" 150 Left Ordinary,
    AtLeast ">=" 150 Left Ordinary,
    Greater ">" 150 Left Ordinary,
    Pipe "|>" 160 Left Pipeline,
    ShiftLeft "<<<" 160 Left Ordinary,
    ShiftRight ">>>" 160 Left Ordinary,
    WaveLeft "<~" 160 Left Pipeline,
    WaveRight "~>" 160 Left Pipeline,
    DoubleWaveLeft "<<~" 160 Left Pipeline,
    DoubleWaveRight "~>>" 160 Left Pipeline,
    WaveBoth "<~>" 160 Left Pipeline,
    BarBoth "<|>" 160 Left Pipeline,
    In "in" 170 Left Unbroken,
    BitXor "^^^" 180 Left Ordinary,
    Step "//" 190 Right Tight,
    Append "++" 200 Right Ordinary,
    Remove "--" 200 Right Ordinary,
    Range ".." 200 Right Tight,
    Concat "<>" 200 Right Ordinary,
    TriplePlus "+++" 200 Right Ordinary,
    TripleMinus "---" 200 Right Ordinary,
    Plus "+" 210 Left Ordinary,
    Minus "-" 210 Left Ordinary,
    Times "*" 220 Left Ordinary,
    Divide "/" 220 Left Ordinary,
    Power "**" 230 Left Ordinary,
}

/// The precedence of `&`.
pub(super) const CAPTURE_PRECEDENCE: u16 = 90;

impl Infix {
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
