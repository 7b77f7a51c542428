//! End to end: every test runs the real binary.

mod commands;
mod configuration;
mod files;
mod formatting;
mod limits;
mod lsp;
mod mix_projects;
mod project;
mod semantic;
