//! Commands and the language server.
