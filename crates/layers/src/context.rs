//! What the analysis of an item may know of the world around it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use base_db::{Db, File, FileKind};
use hir_def::item_tree::ItemTree;
use hir_def::{Env, ModuleFinder, Reach, Scopes};

use crate::annotations::{Annotations, annotations};
use crate::declarations::{SIGILS, is_named_like_repo};
use crate::sigils;
use crate::sinks::{self, Detected};

/// Which parts of a text get memos of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Memos {
    All,
    /// The literals, but not the code around them: that of a large template is kept with the template's pieces.
    Literals,
    /// None, as in a batch run.
    None,
}

/// Plain data, so that equal contexts give equal layers. It is cheap to clone and to compare.
#[derive(Clone, Debug, Default)]
pub(crate) struct Context {
    pub(crate) env: Env,
    pub(crate) annotations: Arc<Annotations>,
    /// The language that flows back to the string which this item puts in an attribute or a variable.
    pub(crate) held: Option<Detected>,
    /// Stands for the annotations, and for all in `env` that bears on a language. So an alias that has nothing to
    /// do with any leaves every layer as it is.
    fingerprint: Option<u64>,
}

impl PartialEq for Context {
    fn eq(&self, other: &Context) -> bool {
        let is_same_world = match self.fingerprint {
            Some(_) => self.fingerprint == other.fingerprint,
            None => self.env.is_same(&other.env) && Arc::ptr_eq(&self.annotations, &other.annotations),
        };
        is_same_world && self.held == other.held
    }
}

impl Eq for Context {}

/// One context for each scope of the file. A template has one.
pub(crate) fn contexts(db: &dyn Db, file: File, tree: &ItemTree, memos: Memos) -> Vec<Context> {
    let annotations = annotations(db);
    // Following a `use` or finding a template's module takes the index, which few workspaces need.
    let reach = if annotations.needs_index() { Reach::Workspace } else { Reach::File };
    let has_owner = reach == Reach::Workspace && file.kind(db) != FileKind::Elixir;
    let env = match has_owner.then(|| hir_def::owner_of_template(db, file)).flatten() {
        Some(owner) => hir_def::scopes_of(db, owner.file, reach).env_of_templates(owner.id),
        None => Env::default(),
    };
    let scopes = Scopes::new(&mut ModuleFinder::new(db, file, reach), tree, env);

    let mut contexts: Vec<Context> = Vec::with_capacity(scopes.all().len());
    for scope in scopes.all() {
        let fingerprint = match contexts.last() {
            _ if memos == Memos::None => None,
            Some(previous) if previous.env.is_same(&scope.env) => previous.fingerprint,
            _ => fingerprint(&scope.env, annotations),
        };
        contexts.push(Context {
            env: scope.env.clone(),
            annotations: Arc::clone(annotations),
            held: None,
            fingerprint,
        });
    }
    for flow in &tree.constant_flows {
        let held = &mut contexts[flow.constant.index()].held;
        *held = held.or_else(|| sinks::language(&flow.sink, &scopes.get(flow.scope).env, annotations));
    }
    contexts
}

fn fingerprint(env: &Env, annotations: &Annotations) -> Option<u64> {
    let matters = |name: &str| {
        sinks::is_well_known(name) || annotations.has_module_under(name) || is_named_like_repo(name)
    };
    let names = env.fingerprint(matters)?;
    let own_sigils = SIGILS.map(|name| sigils::is_redefined(name, env, annotations));
    let mut hasher = DefaultHasher::new();
    (names, own_sigils, sinks::may_import_queries(env), annotations.fingerprint).hash(&mut hasher);
    Some(hasher.finish())
}
