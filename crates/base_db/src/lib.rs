//! The salsa database: files, edits, and every memoized query over the parsers.
//!
//! Features read a file through its [`Layer`], which is plain data. Nothing here touches a disk:
//! closed files come through a [`FileReader`].

mod annotations;
pub mod codes;
mod context;
mod db;
mod detect;
mod host;
mod index;
mod inputs;
mod item_tree;
mod layer;
mod queries;
mod references;
mod resolve;
mod scopes;
mod source;
mod spelling;

pub use db::{Database, Db, FileReader, check_cancelled};
pub use host::{EditError, Host};
pub use index::{Match, build_index, index_file, search};
pub use inputs::{File, FileId, FileKind, Origin};
pub use item_tree::{DefinitionKind, Extent};
pub use layer::{Embed, Layer, Level, Levels, Tree};
pub use queries::{diagnostics, layer, parse, skeleton, source, tokens};
pub use references::{ReferenceKind, definitions, references, uses};
pub use salsa::Cancelled;
pub use source::Source;
pub use spelling::Spelling;
