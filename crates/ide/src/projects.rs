//! Mix projects, for whoever decides which files a host gets.

pub use mix::{EntryKind, FileSystem};
