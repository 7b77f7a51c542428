//! The assists, key by key.
