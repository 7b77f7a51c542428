//! The facade, as an embedder uses it.

mod budget;
mod detection;
mod diagnostics;
mod files;
mod fixture;
mod highlight;
mod incremental;
mod limits;
mod navigation;
mod project;
mod queries;
mod search;
mod structure;
mod workspace_queries;
