//! The salsa database: files, edits, and every memoized query over the parsers.
//!
//! Features read a file through its [`Layer`], which is plain data. Nothing here touches a disk:
//! closed files come through a [`FileReader`].

pub mod codes;
mod context;
mod db;
mod detect;
mod host;
mod inputs;
mod item_tree;
mod layer;
mod queries;
mod source;
mod spelling;

pub use db::{Database, Db, FileReader, check_cancelled};
pub use host::{EditError, Host};
pub use inputs::{File, FileId, FileKind, Origin};
pub use layer::{Embed, Layer, Level, Levels, Tree};
pub use queries::{diagnostics, layer, parse, skeleton, source, tokens};
pub use salsa::Cancelled;
pub use source::Source;
pub use spelling::Spelling;
