//! The salsa database: files, edits, the memoized queries over the parsers, and the graph of Mix projects.
//!
//! Nothing here touches a disk: closed files come through a [`FileReader`].

pub mod codes;
mod compiled;
mod db;
mod disk_copy;
mod files;
mod held;
mod inputs;
mod library_sources;
mod literals;
mod nested;
mod projects;
mod recent;
mod source;
mod text;
mod untracked;

pub use compiled::{
    BeamFile, BeamModule, CompiledFile, beam_file, beam_modules, library_source, pass_over, read_library_file,
};
pub use db::{Database, Db, FileReader, check_cancelled};
pub use files::{EditError, Edited, Files};
pub use held::{HeldFile, Hold, hold};
pub use inputs::{File, FileId, FileKind, OpenItem, Origin, ScopeId, Workspace};
pub use literals::{StringLiteral, escape_diagnostics, virtual_chars};
pub use nested::{NestedCode, TemplateText, injection_ranges, parse_nested};
pub use projects::{Nearness, Viewpoint};
pub use recent::{Earlier, RecentTexts, is_long_text};
pub use salsa::Cancelled;
pub use source::Source;
pub use text::{
    WithText, is_open, open_item, parse, parse_of_text, read_disk, skeleton, skeleton_of_text, source, tokens,
};
pub use untracked::Untracked;
