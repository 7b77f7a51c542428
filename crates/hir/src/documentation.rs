//! The heads, specs and docs of definitions.
