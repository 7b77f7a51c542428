//! The head of a member as a value that can be compared, for the facts of statements and of quotes alike.

use syntax::Element;
use syntax::ast::{Call, Head};

use crate::forms::{Definer, MemberKind, Visibility};

/// A part of the syntax that is read only when it is needed, and is equal to another of the same text.
#[derive(Clone, Copy)]
pub(super) struct Verbatim<'a>(pub(super) Element<'a>);

impl PartialEq for Verbatim<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.node() == other.0.node() && self.0.text() == other.0.text()
    }
}

/// The head of a clause, a type or a callback.
#[derive(Clone, Copy)]
pub(super) struct MemberHead<'a> {
    pub(super) kind: MemberKind,
    pub(super) visibility: Visibility,
    pub(super) head: Head<'a>,
}

impl PartialEq for MemberHead<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.head.name.text() == other.head.name.text() && self.is_same_but_for_name(other)
    }
}

impl<'a> MemberHead<'a> {
    /// The guard does not count. The parameters count with the comments between them, which may name a language.
    pub(super) fn is_same_but_for_name(&self, other: &MemberHead<'a>) -> bool {
        (self.kind, self.visibility) == (other.kind, other.visibility)
            && self.head.children().map(Verbatim).eq(other.head.children().map(Verbatim))
    }

    /// None if the name is computed.
    pub(super) fn of_function(definer: Definer, call: &Call<'a>) -> Option<MemberHead<'a>> {
        let head = Head::cast(call.arguments().next()?)?;
        Some(MemberHead { kind: definer.kind, visibility: definer.visibility, head })
    }
}
