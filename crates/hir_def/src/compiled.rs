//! The modules that are known from their compiled files.
