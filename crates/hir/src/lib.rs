//! What a name means, in every layer of a file.
//!
//! Each item has a memoized `body`: its variables, and the names that it mentions, resolved. [`Semantics`] puts the
//! bodies of a file together, and answers in [`Definition`]s. The [`Host`] keeps all inputs in step.

mod body;
pub mod candidates;
pub mod checks;
mod declarations;
mod definition;
pub mod documentation;
mod host;
mod items;
mod semantics;
#[cfg(test)]
mod tests;
pub mod usages;

pub use body::{Receiver, Reference, ReferenceKind, Surroundings, Usage};
pub use definition::{Compiled, Definition, Member, Module, Place};
pub use host::{Host, build_index, index_file};
pub use semantics::{Occurrence, Semantics};
