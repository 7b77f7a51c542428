//! Formats a document or a range of it.
