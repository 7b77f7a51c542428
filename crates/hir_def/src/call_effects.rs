//! Tells whether a call may be a macro, and what that macro may do.

use crate::compiled;
use crate::directive::Admission;
use crate::env::Env;
use crate::forms::MemberKind;
use crate::libraries::effects::{CallEffect, are_all_macros_listed, effect_of_macro, listed_macro};
use crate::resolution::Resolution;
use crate::resolver::{Declared, Resolver, Wanted};

impl Resolver<'_> {
    /// The effect of a call that was resolved.
    pub fn effect_of(&self, called: Declared, wanted: Wanted<'_>) -> CallEffect {
        // A guard can only test its arguments.
        if self.kind_of(called) != Some(MemberKind::Macro) {
            return CallEffect::Plain;
        }
        effect_of_macro(&self.module_of(called).unwrap_or_default(), wanted.name, wanted.arity)
    }

    /// The effect of a remote call that was not resolved. It can be a macro only if its module is required.
    pub fn effect_of_unresolved_remote(&self, env: &Env, module: &str, name: &str) -> CallEffect {
        let has_no_unlisted_macros = || are_all_macros_listed(module) || compiled::is_standard(module);
        match listed_macro(module, name) {
            Some(effect) => effect,
            None if !env.requires(module) && !env.has_unknown_imports() => CallEffect::Plain,
            None if has_no_unlisted_macros() => CallEffect::Plain,
            None => CallEffect::Unknown,
        }
    }

    /// The effect of a local call that was not resolved, if it is a listed macro of a library that is imported.
    pub fn effect_of_listed_import(&self, env: &Env, wanted: Wanted<'_>) -> Option<CallEffect> {
        let mut admitting = env
            .imports()
            .filter(|(_, import)| import.admits(wanted.name, wanted.arity, None) != Admission::No);
        admitting.find_map(|(module, _)| listed_macro(module, wanted.name))
    }

    /// Whether an import may bring a macro of this name that we know nothing of.
    pub fn may_import_unknown_macro(&mut self, env: &Env, wanted: Wanted<'_>) -> bool {
        env.has_unknown_imports()
            || env.imports().any(|(module, import)| {
                import.admits(wanted.name, wanted.arity, None) != Admission::No
                    && !are_all_macros_listed(module)
                    && !compiled::is_standard(module)
                    && self.remote(module, wanted) != Resolution::Missing
            })
    }
}
