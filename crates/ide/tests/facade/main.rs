//! The facade, as an embedder uses it.

mod budget;
mod caches;
mod checks;
mod closed_files;
mod detection;
mod diagnostics;
mod files;
mod fixture;
mod highlight;
mod incremental;
mod limits;
mod mix_projects;
mod navigation;
mod project;
mod queries;
mod scoping;
mod search;
mod start_up;
mod structure;
mod workspace_queries;
