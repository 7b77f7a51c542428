//! What could be written at a place.
