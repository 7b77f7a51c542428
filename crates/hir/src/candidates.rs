//! What could be written at a place.
//!
//! What libraries declare is read from the defining file when it is asked for, so that the index stays small. It is
//! plain data that says whether it is known to be whole.

pub mod components;
mod libraries;
pub mod routes;
mod statements;
pub mod structs;
