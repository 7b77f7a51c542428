//! The three answers to what a name means.

/// What a name leads to. That is one thing, unless equally near files define its module.
pub type Targets<T> = smallvec::SmallVec<[T; 1]>;

/// Only [`Resolution::Missing`] may be reported to the user, and nothing is guessed for [`Resolution::Unknown`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Resolution<T> {
    Found(T),
    /// It certainly does not exist.
    Missing,
    /// A macro, or code that is not in the workspace, may define it.
    Unknown,
}

impl<T> Resolution<T> {
    pub fn found(self) -> Option<T> {
        match self {
            Resolution::Found(value) => Some(value),
            Resolution::Missing | Resolution::Unknown => None,
        }
    }

    pub fn as_ref(&self) -> Resolution<&T> {
        match self {
            Resolution::Found(value) => Resolution::Found(value),
            Resolution::Missing => Resolution::Missing,
            Resolution::Unknown => Resolution::Unknown,
        }
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Resolution<U> {
        match self {
            Resolution::Found(value) => Resolution::Found(change(value)),
            Resolution::Missing => Resolution::Missing,
            Resolution::Unknown => Resolution::Unknown,
        }
    }

    /// Looks in a second place if the first does not have it. It is missing only if both are certain of that.
    pub fn or_else(self, look_further: impl FnOnce() -> Resolution<T>) -> Resolution<T> {
        match self {
            Resolution::Found(_) => self,
            Resolution::Missing => look_further(),
            Resolution::Unknown => look_further().or_unknown(),
        }
    }

    /// The same answer, without the certainty that the name is missing.
    pub fn or_unknown(self) -> Resolution<T> {
        self.found().map_or(Resolution::Unknown, Resolution::Found)
    }
}
