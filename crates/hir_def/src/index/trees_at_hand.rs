//! Keeps the item trees that one finder has lately used.
//!
//! Resolving a name needs a tree several times, and asking salsa each time would be the largest part of its cost.

use std::cell::RefCell;
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use base_db::{Db, File};
use salsa::plumbing::AsId;

use crate::file_items::{disk_tree, open_tree};
use crate::item_tree::ItemTree;

/// A fixed number of slots needs no allocation and no search. A file seldom calls into more files than this.
const SLOTS: usize = 32;

/// The `Rc` spares each use an atomic count, which all threads would write to.
type DiskTree = Rc<Arc<ItemTree>>;

/// Each file has one slot, which it shares with others.
#[derive(Default)]
pub(super) struct TreesAtHand(RefCell<[Option<(File, DiskTree)>; SLOTS]>);

/// The item tree of a file.
pub enum TreeAtHand<'db> {
    Open(&'db ItemTree),
    Disk(DiskTree),
}

impl TreesAtHand {
    #[inline]
    pub(super) fn get<'db>(&self, db: &'db dyn Db, file: File) -> TreeAtHand<'db> {
        let slot = file.as_id().index() as usize % SLOTS;
        if let Some((_, tree)) = self.0.borrow()[slot].as_ref().filter(|(held, _)| *held == file) {
            return TreeAtHand::Disk(Rc::clone(tree));
        }
        self.look_up(db, file, slot)
    }

    fn look_up<'db>(&self, db: &'db dyn Db, file: File, slot: usize) -> TreeAtHand<'db> {
        if let Some(tree) = open_tree(db, file) {
            return TreeAtHand::Open(tree);
        }
        let tree = Rc::new(Arc::clone(disk_tree(db, file)));
        self.0.borrow_mut()[slot] = Some((file, Rc::clone(&tree)));
        TreeAtHand::Disk(tree)
    }
}

impl Deref for TreeAtHand<'_> {
    type Target = ItemTree;

    #[inline]
    fn deref(&self) -> &ItemTree {
        match self {
            TreeAtHand::Open(tree) => tree,
            TreeAtHand::Disk(tree) => tree,
        }
    }
}
