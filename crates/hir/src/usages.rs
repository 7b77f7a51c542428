//! Finds the uses of a definition in the whole workspace.
