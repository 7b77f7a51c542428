//! Reads compiled modules as data: Elixir's and Erlang's `.beam` files, and Erlang's `.chunk` files of docs.
//!
//! No bytes can make it panic, and what it unpacks is bounded. It runs no code and touches no disk.

mod container;
mod docs;
mod error;
mod html;
mod module;
mod specs;
mod term;
#[cfg(test)]
mod tests;

pub use container::MAX_FILE_BYTES;
pub use docs::Kind;
pub use error::Error;
pub use module::{Details, Member, Module};
