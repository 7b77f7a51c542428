//! How tightly each operator binds. The numbers are the precedences of `elixir_parser.yrl`.

use crate::SyntaxKind::{self, *};

/// That of `|`.
pub const BAR: u16 = 70;
/// That of the prefix `&`.
pub const CAPTURE: u16 = 90;
/// That of `!`, `^`, `not`, and of `+` and `-` as prefixes.
pub const PREFIX: u16 = 300;

/// Which of two equal operators takes the operand between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
}

/// The precedence of an infix operator, of which the higher binds more tightly. None for any other token.
#[inline]
pub const fn infix(operator: SyntaxKind) -> Option<(u16, Associativity)> {
    use Associativity::{Left, Right};
    Some(match operator {
        IN_MATCH_OP => (40, Left),
        WHEN_OP => (50, Right),
        TYPE_OP => (60, Right),
        BAR_OP => (BAR, Right),
        MATCH_OP => (100, Right),
        OR_OP => (120, Left),
        AND_OP => (130, Left),
        COMPARE_OP => (140, Left),
        RELATION_OP => (150, Left),
        ARROW_OP => (160, Left),
        IN_OP | NOT_IN_OP => (170, Left),
        XOR_OP => (180, Left),
        STEP_OP => (190, Right),
        CONCAT_OP | RANGE_OP => (200, Right),
        DUAL_OP => (210, Left),
        MULTIPLY_OP => (220, Left),
        POWER_OP => (230, Left),
        _ => return None,
    })
}
