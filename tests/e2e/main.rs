//! End to end: every test runs the real binary.

mod commands;
mod files;
mod lsp;
mod mix_projects;
mod project;
