//! What is known of a document's flat layout as soon as it is built, so that most groups are judged without a walk.

use super::Fit;

/// It has a new line or a forced break, so its widths say nothing.
const NEEDS_WALK: u8 = 1;
/// It has a break.
const HAS_BREAK: u8 = 1 << 1;
/// It has a break that is in no group, or only in pessimistic ones. What follows must then stay within the line.
const HAS_OPEN_BREAK: u8 = 1 << 2;
/// It has an optimistic group that is in no pessimistic one.
const HAS_OPTIMIST: u8 = 1 << 3;
/// It has an optimistic group that a pessimistic one around it does not disable.
const HAS_SHIELDED_OPTIMIST: u8 = 1 << 4;
/// Measuring it flat is sure to meet a forced break.
const IS_FORCED: u8 = 1 << 5;

#[derive(Clone, Copy, Debug)]
pub(super) struct Measure {
    /// The width with every break flat.
    pub(super) width: u32,
    /// How much of that width must be within the line. Text that no break could move may run past its end.
    pub(super) bound_width: u32,
    flags: u8,
}

impl Measure {
    pub(super) const LINE: Measure = Measure { width: 0, bound_width: 0, flags: NEEDS_WALK };
    pub(super) const FORCED: Measure = Measure { width: 0, bound_width: 0, flags: NEEDS_WALK | IS_FORCED };

    #[inline]
    pub(super) fn text(width: u32) -> Measure {
        Measure { width, bound_width: 0, flags: 0 }
    }

    /// A break that is `width` wide when flat.
    pub(super) fn gap(width: u32) -> Measure {
        Measure { width, bound_width: width, flags: HAS_BREAK | HAS_OPEN_BREAK }
    }

    /// The measure of a concatenation.
    #[inline]
    pub(super) fn then(self, next: Measure) -> Measure {
        let width = self.width.saturating_add(next.width);
        let bound_width = if self.has_open_break() {
            width
        } else if next.has_break() {
            self.width.saturating_add(next.bound_width)
        } else {
            self.bound_width
        };
        // An optimistic group may end the measuring before a forced break is met.
        let unreached = if self.has(HAS_OPTIMIST | HAS_SHIELDED_OPTIMIST) { IS_FORCED } else { 0 };
        Measure { width, bound_width, flags: self.flags | (next.flags & !unreached) }
    }

    #[inline]
    pub(super) fn grouped(self, fit: Fit) -> Measure {
        match fit {
            Fit::Normal => Measure { flags: self.flags & !HAS_OPEN_BREAK, ..self },
            Fit::Optimistic => Measure { flags: (self.flags | HAS_OPTIMIST) & !IS_FORCED, ..self },
            Fit::Pessimistic => {
                let open = if self.has_break() { HAS_OPEN_BREAK } else { 0 };
                Measure {
                    width: self.width,
                    bound_width: self.width,
                    flags: (self.flags | open) & !HAS_OPTIMIST,
                }
            }
        }
    }

    pub(super) fn without_limit(self) -> Measure {
        let flags = if self.has(HAS_OPTIMIST) {
            self.flags | NEEDS_WALK | HAS_SHIELDED_OPTIMIST
        } else if self.has_open_break() {
            self.flags
        } else {
            self.flags & !HAS_BREAK
        };
        Measure { width: self.width, bound_width: self.width, flags }
    }

    #[inline]
    fn has(self, flags: u8) -> bool {
        self.flags & flags != 0
    }

    #[inline]
    pub(super) fn is_one_line(self) -> bool {
        !self.has(NEEDS_WALK)
    }

    #[inline]
    pub(super) fn has_break(self) -> bool {
        self.has(HAS_BREAK)
    }

    #[inline]
    pub(super) fn has_open_break(self) -> bool {
        self.has(HAS_OPEN_BREAK)
    }

    #[inline]
    pub(super) fn has_optimist(self) -> bool {
        self.has(HAS_OPTIMIST)
    }

    #[inline]
    pub(super) fn is_forced(self) -> bool {
        self.has(IS_FORCED)
    }
}
