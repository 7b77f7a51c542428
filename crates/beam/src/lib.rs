//! Reads compiled modules as data.
