//! The places that hold a module's full name without referring to the module: the names of its protocols'
//! implementations, the exceptions that doctests expect, and strings.

use base_db::Origin;
use hir::{Occurrence, ReferenceKind};
use hir_def::walk::ModuleRole;
use hir_def::{ModuleFinder, Reach};

use super::{Renaming, segments, split_last};
use crate::references::rename::{FileChanges, Refusable, moves};

impl Renaming<'_> {
    pub(super) fn rename_inner_mentions(&self, file: &mut FileChanges<'_>) -> Refusable<()> {
        let after_protocol = format!(".{}", self.old);
        let may_be_implementation = |it: &hir::Reference| {
            it.kind != ReferenceKind::Module(ModuleRole::Implied) && it.name.contains(&after_protocol)
        };
        for name in file.semantics.modules_near(&[split_last(self.old).1], may_be_implementation) {
            self.rename_type_of_implementation(file, &name)?;
        }
        self.rename_raised_in_doctests(file);
        self.review_strings(file);
        Ok(())
    }

    /// What follows the old name in `module`. None unless that is under the prefix, and is no dependency's.
    fn rest_if_it_moves<'n>(&self, file: &FileChanges<'_>, module: &'n str) -> Option<&'n str> {
        let rest = moves::under(module, self.old)?;
        let definers =
            ModuleFinder::new(file.db, file.semantics.file(), Reach::Workspace).modules_named(module);
        definers.iter().all(|it| it.file.origin(file.db) == Origin::Project).then_some(rest)
    }

    /// A doctest expects an exception by its full name, as in `** (Shop.SoldOut) no more`. That line is no code.
    fn rename_raised_in_doctests(&self, file: &mut FileChanges<'_>) {
        for (mark_start, mark) in file.text().match_indices("** (") {
            let start = mark_start + mark.len();
            let is_in_name = |char: char| char.is_ascii_alphanumeric() || matches!(char, '_' | '.');
            let raised = file.text()[start..].split(|char| !is_in_name(char)).next().unwrap_or_default();
            let range = syntax::span(start, start + self.old.len());
            if self.rest_if_it_moves(file, raised).is_some() && file.semantics.is_in_doc(range.start()) {
                file.replace(range, self.new);
            }
        }
    }

    /// When `Shop.Cart` is renamed, so is that part of `Inspect.Shop.Cart`.
    fn rename_type_of_implementation(&self, file: &mut FileChanges<'_>, name: &Occurrence) -> Refusable<()> {
        let (here, full_name) = (file.semantics.file(), &name.reference.name);
        let Some(its_type) = hir::usages::implemented_type(file.db, here, full_name) else { return Ok(()) };
        let Some(rest) = self.rest_if_it_moves(file, its_type) else { return Ok(()) };

        let written = segments(file.text(), name.range());
        let (in_type, in_rest) = (its_type.split('.').count(), rest.matches('.').count());
        if written.len() <= in_rest {
            return Ok(());
        }
        let gives_alias =
            rest.is_empty() && name.reference.kind == ReferenceKind::Module(ModuleRole::Aliased);
        if written.len() <= in_type || gives_alias {
            let reason = format!("the implementation `{full_name}` would get another name, and has an alias");
            return file.refuse_at(name.range(), &reason);
        }
        let (first, last) = (written[written.len() - in_type].1, written[written.len() - in_rest - 1].1);
        file.replace(first.cover(last), self.new);
        Ok(())
    }

    /// A string may become the module when the program runs, or be the message that a test expects.
    fn review_strings(&self, file: &mut FileChanges<'_>) {
        let is_in_word = |char: char| char.is_alphanumeric() || char == '_';
        for (start, _) in file.text().match_indices(self.old) {
            let (before, after) = (&file.text()[..start], &file.text()[start + self.old.len()..]);
            // One segment by itself is mostly a plain word.
            let is_full_name = before.ends_with("Elixir.")
                || self.old.contains('.') && !before.ends_with(|last| is_in_word(last) || last == '.');
            let range = syntax::span(start, start + self.old.len());
            if is_full_name
                && !after.starts_with(is_in_word)
                && file.semantics.is_in_plain_text(range.start())
            {
                file.review(range);
            }
        }
    }
}
