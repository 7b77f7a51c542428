//! What the macros of an open file quote.
//!
//! Nearly every keystroke in a macro changes that, and only code that calls the macro can tell. So the quotes are kept
//! apart from the file's item tree, and are found again only when a query asks for them.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use syntax::Item;

use crate::item_tree::{self, Purpose, QuotingFunction};

pub(super) struct OpenQuotes {
    /// A version of the file that has these quotes.
    file: Item,
    functions: OnceLock<Vec<QuotingFunction>>,
    /// Whether any memo may depend on them.
    was_read: AtomicBool,
}

impl OpenQuotes {
    /// `functions` are the quotes of `file`, if they have been found already.
    pub(super) fn new(file: &Item, functions: Option<Vec<QuotingFunction>>) -> OpenQuotes {
        let functions = functions.map_or_else(OnceLock::new, OnceLock::from);
        OpenQuotes { file: file.clone(), functions, was_read: AtomicBool::new(false) }
    }

    pub(super) fn read(&self) -> &[QuotingFunction] {
        self.was_read.store(true, Relaxed);
        self.functions.get_or_init(|| item_tree::lower_file(&self.file, Purpose::Index).0.quotes)
    }

    /// Puts `new` in the place of these quotes. Says whether the queries that have read them must run again.
    pub(super) fn replace(&mut self, new: OpenQuotes) -> bool {
        let is_known_to_be_same = new.functions.get().is_some() && new.functions == self.functions;
        !is_known_to_be_same && std::mem::replace(self, new).was_read.into_inner()
    }
}
