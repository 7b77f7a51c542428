//! Languages that live inside strings.
