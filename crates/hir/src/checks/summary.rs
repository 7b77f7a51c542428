//! What an item declares and uses, without positions. Most keystrokes leave it equal.

use std::sync::Arc;

use base_db::File;
use hir_def::ModuleName;
use hir_def::item_tree::{MemberId, ModuleId};
use smol_str::SmolStr;

use crate::body::constructs::UnseenCode;

/// An item, with the items inside it.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Summary {
    pub(super) own: Usage,
    pub(super) inner: Vec<Arc<Summary>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Usage {
    /// The module that the item stands in.
    pub(super) module: Option<ModuleId>,
    /// It only holds a part of a long list of items, and is no scope.
    pub(super) is_group: bool,
    pub(super) has_doubtful_items: bool,
    /// The private function that the item is a clause of. What it uses counts only if that is used.
    pub(super) clause_of: Option<MemberId>,
    pub(super) claims: Vec<Claim>,
    /// Sorted.
    pub(super) uses: Vec<Name>,
    /// The attributes and variables that it may set, sorted.
    pub(super) sets: Vec<Name>,
    pub(super) unseen_code: UnseenCode,
    pub(super) macro_files: Vec<File>,
}

/// What must hold, or else the item gets a finding.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(clippy::enum_variant_names, reason = "`Claim::Used` would read as a fact, and not as a demand")]
pub(super) enum Claim {
    MustBeUsed(Name),
    /// The item itself must use it, as a function must use an alias that stands in it.
    MustBeUsedHere(Name),
    MustBeSet(Name),
}

/// What one item may declare and another use.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Name {
    PrivateFunction(MemberId),
    Attribute(SmolStr),
    /// By its short name.
    Alias(SmolStr),
    Import(ModuleName),
    /// A variable of a module's body.
    Variable(SmolStr),
}
