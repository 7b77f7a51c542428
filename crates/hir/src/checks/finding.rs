//! A finding on its way from an item to the user, and what the checks can ask on that way.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use base_db::{Db, File, Nearness, Source, Viewpoint};
use hir_def::forms::Form;
use hir_def::{Generated, ModuleFinder, ModuleName, ModuleRef, Reach, Resolver};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use syntax::ast::{Call, Expr};
use syntax::{Diagnostic, Element, Item, SyntaxKind, TextRange, TextSize, with_stack};

use crate::body::Body;
use crate::items::FileItems;

/// The last step of a check. It gets the diagnostic with its ranges in the file, and gives none to drop it.
type LastStep = dyn Fn(&FileCheck<'_>, Diagnostic) -> Option<Diagnostic> + Send + Sync;

/// A diagnostic that may still be dropped, or given fixes.
///
/// What depends on a whole text is put off until now, as an item's memo would otherwise depend on every keystroke.
#[derive(Clone)]
pub(super) struct Finding {
    pub(super) diagnostic: Diagnostic,
    /// The files that it takes to lack a name, with that name.
    lacks: Vec<(File, SmolStr)>,
    last_step: Option<Arc<LastStep>>,
}

impl Finding {
    pub(super) fn new(diagnostic: Diagnostic) -> Finding {
        Finding { diagnostic, lacks: Vec::new(), last_step: None }
    }

    /// Says that the finding rests on what `file` declares about `name`.
    pub(super) fn resting_on(mut self, file: File, name: &str) -> Finding {
        self.lacks.push((file, name.into()));
        self
    }

    pub(super) fn then(
        mut self,
        last_step: impl Fn(&FileCheck<'_>, Diagnostic) -> Option<Diagnostic> + Send + Sync + 'static,
    ) -> Finding {
        self.last_step = Some(Arc::new(last_step));
        self
    }

    pub(super) fn with_ranges(self, map: impl Fn(TextRange) -> TextRange) -> Finding {
        Finding { diagnostic: self.diagnostic.map_ranges(map), ..self }
    }

    pub(super) fn shifted(&self, by: TextSize) -> Finding {
        let shifted = self.clone();
        Finding { diagnostic: shifted.diagnostic.shifted(by), ..shifted }
    }

    pub(super) fn finish(self, check: &FileCheck<'_>) -> Option<Diagnostic> {
        if check.own_damage.hides_everything
            || self.lacks.iter().any(|(file, name)| !check.can_trust(*file, name))
        {
            return None;
        }
        match self.last_step {
            Some(last_step) => last_step(check, self.diagnostic),
            None => Some(self.diagnostic),
        }
    }
}

/// One item, as the checks see it. The ranges of its findings count from its start.
pub(super) struct ItemCheck<'a> {
    pub(super) db: &'a dyn Db,
    pub(super) file: File,
    pub(super) body: &'a Body,
    pub(super) resolver: Resolver<'a>,
    pub(super) findings: Vec<Finding>,
}

impl<'a> ItemCheck<'a> {
    pub(super) fn new(resolver: Resolver<'a>, body: &'a Body) -> ItemCheck<'a> {
        let ModuleFinder { db, file, .. } = resolver.finder;
        ItemCheck { db, file, body, resolver, findings: Vec::new() }
    }

    /// The module of this name, unless no source or several define it.
    pub(super) fn only_module(&mut self, name: &str) -> Option<ModuleRef> {
        match *self.resolver.finder.modules_named(name) {
            [module] => Some(module),
            _ => None,
        }
    }

    /// Whether a macro in the module's body may have made an alias or a `require` that we do not see.
    pub(super) fn may_have_unseen_directives(&self) -> bool {
        let is_unsure =
            |module: ModuleRef| generated_in(self.db, module).calls_unknown_macros(module.data(self.db));
        self.body.constructs.module.is_some_and(is_unsure)
    }
}

pub(super) fn resolver(db: &dyn Db, file: File) -> Resolver<'_> {
    Resolver::new(ModuleFinder::new(db, file, Reach::Workspace))
}

pub(super) fn generated_in(db: &dyn Db, module: ModuleRef) -> &Generated {
    hir_def::scopes_of(db, module.file, Reach::Workspace).generated_in(module.id)
}

/// The whole file, as the last step of a check sees it.
///
/// The last steps run at every keystroke. So what they look up in the text is found once for all findings.
pub(super) struct FileCheck<'a> {
    pub(super) db: &'a dyn Db,
    pub(super) file: File,
    source: &'a Source,
    pub(super) text: &'a str,
    /// None for a template file.
    pub(super) tree: Option<Element<'a>>,
    pub(super) viewpoint: Viewpoint<'a>,
    own_damage: Damage,
    /// The compiler options of the file and its project that list what may be undefined.
    tolerances: OnceCell<Vec<Element<'a>>>,
    module_heads: OnceCell<Vec<&'a str>>,
    installs_packages: OnceCell<bool>,
    /// For each module that the index lacks, whether it may exist all the same. Many findings name the same few.
    pub(super) unindexed_modules: RefCell<FxHashMap<ModuleName, bool>>,
}

impl<'a> FileCheck<'a> {
    pub(super) fn new(db: &'a dyn Db, file: File, items: &'a FileItems<'a>) -> FileCheck<'a> {
        FileCheck {
            db,
            file,
            source: items.source(),
            text: items.source().analysed_text(),
            tree: items.tree(),
            viewpoint: Viewpoint::of(db, file),
            own_damage: items.root().syntax().map(Damage::of).unwrap_or_default(),
            tolerances: OnceCell::new(),
            module_heads: OnceCell::new(),
            installs_packages: OnceCell::new(),
            unindexed_modules: RefCell::default(),
        }
    }

    /// What follows each `defmodule` and `defprotocol` on its line, also in a test, a quote or a string.
    pub(super) fn module_heads(&self) -> &[&'a str] {
        self.module_heads.get_or_init(|| {
            let after = |word: &'static str| {
                let places = self.source.places_of(word).into_iter();
                places.filter_map(move |offset| self.text[offset + word.len()..].lines().next())
            };
            after("defmodule ").chain(after("defprotocol ")).collect()
        })
    }

    /// Whether the file is a script that fetches its own dependencies.
    pub(super) fn installs_packages(&self) -> bool {
        *self.installs_packages.get_or_init(|| !self.source.places_of("Mix.install").is_empty())
    }

    /// Whether the file is compiled with this one, and no syntax error in it may hide a declaration of the name.
    fn can_trust(&self, file: File, name: &str) -> bool {
        if file == self.file {
            return !self.own_damage.may_hide(name);
        }
        // A fixture or another project may define a module whose true source is not here.
        self.viewpoint.nearness(self.db, file) <= Nearness::Library && !damage(self.db, file).may_hide(name)
    }

    /// The `defmodule` or its kin whose body holds the offset.
    pub(super) fn module_around(&self, offset: TextSize) -> Option<Call<'a>> {
        let calls = self.tree?.path_to(offset).into_iter().rev().filter_map(Call::cast);
        calls.filter(|call| call.do_block.is_some()).find(|call| matches!(Form::of(call), Form::Module(_)))
    }

    /// Whether a compiler option of the file or of its project may switch off the warning that a module, or a
    /// function of it, is undefined.
    pub(super) fn tolerates_undefined(&self, module: &str) -> bool {
        let settings = self.tolerances.get_or_init(|| {
            let mut settings = Vec::new();
            if let Some(tree) = self.tree {
                settings.extend(settings_of(tree, self.source, "no_warn_undefined"));
            }
            if let Some(mix_file) = self.viewpoint.mix_file()
                && let Some(parse) = base_db::parse(self.db, mix_file)
            {
                let source = base_db::source(self.db, mix_file);
                for option in ["no_warn_undefined", "xref"] {
                    settings.extend(settings_of(Element::root(parse.green()), source, option));
                }
            }
            settings
        });
        settings.iter().any(|setting| may_list(*setting, module))
    }
}

/// The pairs and tuples that give the option a value.
fn settings_of<'a>(
    tree: Element<'a>,
    source: &Source,
    option: &'static str,
) -> impl Iterator<Item = Element<'a>> {
    source.places_of(option).into_iter().filter_map(move |offset| {
        let path = tree.path_to(TextSize::new(offset as u32));
        let [.., setting, name] = path[..] else { return None };
        matches!(name.kind(), SyntaxKind::KEY | SyntaxKind::ATOM).then_some(setting)
    })
}

/// Whether the value of the setting has the module, or is computed.
fn may_list(setting: Element<'_>, module: &str) -> bool {
    let short_name = module.rsplit(['.', ':']).next().unwrap_or(module);
    // The segments of a name are visited too, which can only make it tolerate more.
    setting.descendants().any(|part| match part.expr() {
        Expr::Alias(alias) => alias.segments().next_back().is_some_and(|last| last.text() == short_name),
        Expr::Atom(name) => name == "all" || name == short_name,
        Expr::Call(_) | Expr::Attribute(_) | Expr::Variable(_) => true,
        _ => false,
    })
}

/// What the syntax errors of a file may hide.
#[derive(Default, PartialEq, Eq)]
struct Damage {
    /// A module, or a directive that brings names without spelling them, is broken.
    hides_everything: bool,
    /// The words of the broken items.
    words: FxHashSet<SmolStr>,
}

/// Only that of the latest files is kept, so that memory does not grow with the workspace.
#[salsa::tracked(returns(ref), lru = 64)]
fn damage(db: &dyn Db, file: File) -> Damage {
    base_db::skeleton(db, file).as_ref().map(Damage::of).unwrap_or_default()
}

impl Damage {
    fn of(root: &Item) -> Damage {
        let mut damage = Damage::default();
        damage.add(root);
        damage
    }

    fn add(&mut self, item: &Item) {
        if !item.is_broken() {
            return;
        }
        if item.quote_frame().is_some() {
            return item.inner_items().iter().for_each(|(_, quoted)| self.add_quoted(quoted));
        } else if item.own_errors().iter().any(|error| error.severity == syntax::Severity::Error) {
            let root = Element::root(item.green());
            let first = root.descendants().find(|part| part.kind() == SyntaxKind::IDENT);
            let brings_names = |word: &str| matches!(word, "use" | "import" | "require" | "defmodule");
            self.hides_everything |=
                !item.children().is_empty() || first.is_some_and(|it| brings_names(it.text()));
            if !self.hides_everything {
                self.words.extend(words(&root.source()).map(SmolStr::new));
            }
        }
        item.children().iter().for_each(|(_, child)| with_stack(|| self.add(child)));
    }

    /// A directive in a quote brings nothing to this file, so a broken statement there hides only what it spells.
    fn add_quoted(&mut self, item: &Item) {
        if !item.own_errors().is_empty() {
            self.words.extend(words(&Element::root(item.green()).source()).map(SmolStr::new));
        }
        let broken = item.children().iter().filter(|(_, child)| child.is_broken());
        broken.for_each(|(_, child)| self.add_quoted(child));
    }

    fn may_hide(&self, name: &str) -> bool {
        self.hides_everything || self.words.contains(name)
    }
}

/// The runs of characters that could be a name.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = &rest[run_of(rest, |letter| !letter.is_alphanumeric() && letter != '_')..];
        let length = run_of(rest, |letter| letter.is_alphanumeric() || matches!(letter, '_' | '?' | '!'));
        let word;
        (word, rest) = rest.split_at(length);
        (!word.is_empty()).then_some(word)
    })
}

/// How many bytes at the start of `text` are of characters that belong. ASCII needs no decoding, and most text is that.
#[inline(always)]
fn run_of(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    for (at, byte) in text.bytes().enumerate() {
        if !byte.is_ascii() {
            return text[at..].find(|letter| !belongs(letter)).map_or(text.len(), |length| at + length);
        } else if !belongs(char::from(byte)) {
            return at;
        }
    }
    text.len()
}
