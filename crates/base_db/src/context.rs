//! What the analysis of an item may know of the world around it.

use crate::item_tree::ItemTree;
use crate::{Db, File};

/// Plain data, so that equal contexts give equal layers. Cheap to clone and to compare.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Context {}

/// One context per scope of the file. A template has one.
pub(crate) fn contexts(_db: &dyn Db, _file: File, _tree: &ItemTree) -> Vec<Context> {
    vec![Context {}]
}
