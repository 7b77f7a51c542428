//! The code that lands in a module from other texts: its templates, and the quotes of the macros that it calls.
//!
//! That code is not resolved. Any word in it counts as a use of the module's name that is spelled so.

use std::borrow::Cow;

use base_db::{Db, File};
use hir_def::ModuleRef;
use hir_def::forms::Form;
use memchr::memmem;
use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use syntax::ast::Call;
use syntax::{Element, TextSize};

use super::finding::words;

/// `quoting` are the files of the macros that the module calls.
pub(super) fn words_landing_in(
    db: &dyn Db,
    module: ModuleRef,
    quoting: impl Iterator<Item = File>,
) -> FxHashSet<SmolStr> {
    let mut found = FxHashSet::default();
    for template in module.template_files(db) {
        found.extend(template_words(db, template).iter().cloned());
    }
    for file in quoting {
        found.extend(quoted_words(db, file).iter().cloned());
    }
    found
}

/// The words of a template. Only the latest sets are kept, so that a check of the whole workspace does not hold them
/// all.
#[salsa::tracked(returns(ref), lru = 64)]
fn template_words(db: &dyn Db, template: File) -> FxHashSet<SmolStr> {
    names_in(base_db::source(db, template).text()).map(SmolStr::from).collect()
}

/// The words of each function that holds a quote. Only the latest sets are kept, for the same reason.
#[salsa::tracked(returns(ref), lru = 64)]
fn quoted_words(db: &dyn Db, file: File) -> FxHashSet<SmolStr> {
    let mut found = FxHashSet::default();
    let Some(parse) = base_db::parse(db, file) else { return found };
    let (text, root) = (base_db::source(db, file).analysed_text(), Element::root(parse.green()));
    let is_function =
        |it: &Element<'_>| Call::cast(*it).is_some_and(|call| Form::of(&call).has_function_body());
    let mut read_up_to = TextSize::new(0);
    for offset in memmem::find_iter(text.as_bytes(), "quote").map(|at| TextSize::new(at as u32)) {
        if offset >= read_up_to
            && let Some(function) = root.path_to(offset).into_iter().find(is_function)
        {
            found.extend(names_in(&text[function.range()]).map(SmolStr::from));
            read_up_to = function.range().end();
        }
    }
    found
}

/// The words of some code, and the functions of its sigils.
pub(super) fn names_in(code: &str) -> impl Iterator<Item = Cow<'_, str>> {
    let sigils = code.split('~').skip(1).filter_map(|after_tilde| words(after_tilde).next());
    words(code).map(Cow::Borrowed).chain(sigils.map(|letters| format!("sigil_{letters}").into()))
}
