//! The facade, as an embedder uses it.

mod budget;
mod diagnostics;
mod files;
mod fixture;
mod highlight;
mod incremental;
mod limits;
mod queries;
mod structure;
