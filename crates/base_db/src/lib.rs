//! The incremental database.
