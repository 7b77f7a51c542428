//! Highlighting, diagnostics, typing assists and navigation for Elixir and HEEx, to embed in an editor server.
//!
//! An [`AnalysisHost`] owns the files. An [`Analysis`] is a snapshot of it that any thread can ask, and that
//! the next change cancels. Answers are plain data, and every offset counts bytes of UTF-8.
//!
//! ```
#![doc = include_str!("../examples/embed.rs")]
//! ```
#![warn(missing_docs)]

mod analysis;
mod completion;
mod diagnostics;
mod folding;
mod formatting;
mod help;
mod highlight;
mod host;
mod injections;
mod languages;
mod navigation;
mod outline;
mod pairs;
mod projects;
mod references;
mod selection;
mod settings;
mod stats;
mod suggestions;
mod typing;

pub use analysis::{Analysis, Cancellable, Cancelled};
pub use base_db::{EditError, FileId, FileKind, FileReader, HeldFile, Hold, Origin, Source};
pub use completion::COMPLETION_KEYS;
pub use diagnostics::diagnostic_codes;
pub use folding::{Fold, FoldKind};
pub use formatting::*;
pub use help::*;
pub use highlight::HighlightVersion;
pub use host::{AnalysisHost, QueryMemory};
pub use injections::InjectedRange;
pub use languages::*;
pub use navigation::{Location, ResolutionStats, Share, SymbolMatch};
pub use outline::{Symbol, SymbolKind};
pub use projects::*;
pub use references::*;
pub use settings::{Assist, Settings};
pub use stats::FileStats;
pub use suggestions::*;
pub use syntax::{
    Completion, Diagnostic, DiagnosticTag, Fix, Highlight, HighlightKind, Related, Severity, Term, TextEdit,
    TextRange, TextSize,
};
pub use typing::*;
