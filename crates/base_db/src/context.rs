//! What the analysis of an item may know of the world around it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use crate::annotations::{Annotations, annotations};
use crate::detect::{self, Detected};
use crate::item_tree::{ItemTree, ScopeId, Step};
use crate::resolve::Resolver;
use crate::scopes::Env;
use crate::{Db, File, FileKind};

/// Plain data, so that equal contexts give equal layers. Cheap to clone and to compare.
#[derive(Clone, Debug, Default)]
pub(crate) struct Context {
    facts: Arc<Facts>,
    scope: ScopeId,
    /// The language that flows back to the string which this item puts in an attribute or a variable.
    pub(crate) held: Option<Detected>,
}

/// What the contexts of a file share.
#[derive(Debug, Default)]
struct Facts {
    env: Arc<Env>,
    annotations: Arc<Annotations>,
    /// Stands for the other fields in comparisons, of which there is one per literal.
    fingerprint: u64,
}

impl PartialEq for Context {
    fn eq(&self, other: &Context) -> bool {
        (self.facts.fingerprint, self.scope, self.held) == (other.facts.fingerprint, other.scope, other.held)
    }
}

impl Eq for Context {}

impl Context {
    pub(crate) fn env(&self) -> Env {
        Env::inside(Arc::clone(&self.facts.env), self.scope.0)
    }

    pub(crate) fn annotations(&self) -> &Annotations {
        &self.facts.annotations
    }
}

/// One context per scope of the file. A template has one.
pub(crate) fn contexts(db: &dyn Db, file: File, tree: &ItemTree) -> Vec<Context> {
    let annotations = annotations(db);
    // Following a `use` or finding a template's module takes the index, which only annotations are worth.
    let mut resolver = (!annotations.is_empty()).then(|| Resolver::new(db, file));
    let (mut env, mut held) = (Env::default(), vec![None]);
    env.replay(tree, |env, step| {
        held.resize(env.now() as usize + 1, None);
        match (step, &mut resolver) {
            (Step::Directive(directive), Some(resolver)) => resolver.follow_use(env, directive),
            (Step::Flow(flow), _) => {
                let language = &mut held[flow.0.0 as usize];
                *language = language.or_else(|| flow.1.language(env, annotations));
            }
            _ => {}
        }
        true
    });
    let mut first = 0;
    if let Some(resolver) = resolver.as_mut().filter(|_| file.kind(db) != FileKind::Elixir)
        && let Some(owner) = resolver.template_owner()
    {
        env = resolver.env_at_end(owner);
        first = env.now();
    }
    env.prune(|name| detect::is_well_known(name) || annotations.has_module_under(name));
    let mut hasher = DefaultHasher::new();
    (&env, annotations.fingerprint).hash(&mut hasher);
    let facts =
        Facts { env: Arc::new(env), annotations: Arc::clone(annotations), fingerprint: hasher.finish() };
    let facts = Arc::new(facts);
    let context = |(scope, held)| Context { facts: Arc::clone(&facts), scope: ScopeId(scope), held };
    (first..).zip(held).map(context).collect()
}
