//! Rename. It gives every edit that the new name needs, or else a reason and none.

mod locals;
mod members;
mod modules;
mod moves;
mod names;

use std::fmt;
use std::path::{Path, PathBuf};

use base_db::{Database, File, Origin};
use hir::{Definition, Occurrence, ReferenceKind, Semantics};
use hir_def::walk::ModuleRole;

use super::search::Search;
use super::{SearchControl, name_at};
use crate::analysis::Document;
use crate::{Analysis, Cancellable, FileId, Location, TextEdit, TextRange, TextSize};

/// What a rename changes. Apply the edits first, and then the moves.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rename {
    /// By path.
    pub edits: Vec<FileEdits>,
    /// The files and folders that get another path.
    pub moves: Vec<FileMove>,
    /// The places that may name it too, such as `module.name()`. They are left as they are, for the user to look at.
    pub to_review: Vec<Location>,
}

/// The edits of one file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileEdits {
    /// The file.
    pub file: FileId,
    /// The [`content_hash`](crate::Source::content_hash) of the text that they are for.
    pub content_hash: u64,
    /// In order, and not overlapping.
    pub edits: Vec<TextEdit>,
}

/// A file or a folder gets another path.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileMove {
    /// The path now.
    pub from: PathBuf,
    /// The path afterwards. The folders that lead to it may not exist yet.
    pub to: PathBuf,
}

/// Whether the caller can move files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileMoves {
    /// Files follow their modules, and a template follows its component.
    Allowed,
    /// A module's files stay where they are, and a component that is a template file keeps its name.
    Unavailable,
}

/// Why nothing is renamed. It displays as a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RenameRefusal(String);

impl fmt::Display for RenameRefusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for RenameRefusal {}

type Refusable<T> = Result<T, RenameRefusal>;

fn refuse<T>(reason: impl Into<String>) -> Refusable<T> {
    Err(RenameRefusal(reason.into()))
}

const NO_NAME: &str = "there is no variable, attribute, function, type or module here to rename";

impl Analysis {
    /// The text at the caret that a new name would replace. Of a module, that is its last segment.
    pub fn prepare_rename(
        &self,
        file: FileId,
        caret: TextSize,
    ) -> Cancellable<Result<TextRange, RenameRefusal>> {
        let prepared = self.with(file, |it| {
            Some(subject(it, caret).and_then(|(range, definition)| {
                if let Definition::Member(member) = &definition {
                    members::check_renamable(it.db, member)?;
                }
                Ok(range)
            }))
        })?;
        Ok(prepared.unwrap_or_else(|| refuse(NO_NAME)))
    }

    /// Renames what the name at the caret means. A module's `new_name` without a dot replaces its last segment.
    pub fn rename(
        &self,
        file: FileId,
        caret: TextSize,
        new_name: &str,
        moves: FileMoves,
        control: &SearchControl,
    ) -> Cancellable<Result<Rename, RenameRefusal>> {
        let renamed = self.with(file, |it| {
            let search = Search::new(it.db, control);
            let changes = subject(it, caret).and_then(|(_, definition)| match &definition {
                Definition::Module(module) => {
                    modules::rename(search, module, &modules::full_name(module, new_name), moves)
                }
                Definition::Member(member) => members::rename(search, member, new_name, moves),
                Definition::Variable { .. } => locals::rename_variable(search, &definition, new_name),
                _ => locals::rename_attribute(
                    search,
                    &definition,
                    new_name.strip_prefix('@').unwrap_or(new_name),
                ),
            });
            Some(changes.and_then(|changes| assemble(it.db, changes)))
        });
        Ok(control.unless_stopped(renamed)?.unwrap_or_else(|| refuse(NO_NAME)))
    }

    /// Before a file is moved to `new_path`: the rename that keeps its module named after it. That move itself is
    /// left out. None unless both paths follow the naming convention.
    pub fn rename_for_move(
        &self,
        file: FileId,
        new_path: &Path,
        moves: FileMoves,
        control: &SearchControl,
    ) -> Cancellable<Option<Result<Rename, RenameRefusal>>> {
        control.unless_stopped(self.with_file(file, |db, file| {
            let (module, new_name) = moves::module_after_move(db, file, new_path)?;
            let changes = check_own(db, file, &module.name)
                .and_then(|()| modules::rename(Search::new(db, control), &module, &new_name, moves));
            Some(changes.and_then(|changes| assemble(db, changes)).map(|mut rename| {
                rename.moves.retain(|it| it.from != file.path(db));
                rename
            }))
        }))
    }
}

/// The text to replace at the caret, and what it names.
fn subject(document: Document<'_>, caret: TextSize) -> Refusable<(TextRange, Definition)> {
    let Some(occurrence) = name_at(document, caret) else { return refuse(NO_NAME) };
    let name = &occurrence.reference.name;
    let definition = match occurrence.definitions() {
        [] => {
            return refuse(format!(
                "`{name}` cannot be renamed, as its definition is not in the project's source"
            ));
        }
        [only] => only,
        _ => return refuse(format!("`{name}` cannot be renamed, as it is defined in more than one place")),
    };
    let definer = match definition {
        Definition::Module(hir::Module { place, .. }) | Definition::Member(hir::Member { place, .. }) => {
            place.file
        }
        Definition::Variable { binding: place, .. } | Definition::Attribute { owner: place, .. } => {
            place.file
        }
        _ => return refuse(format!("`{name}` is defined in compiled code, which cannot be changed")),
    };
    check_own(document.db, definer, name)?;
    if occurrence.reference.kind == ReferenceKind::Module(ModuleRole::Implied) {
        return refuse(format!("this stands for `{name}`; rename that where its name is written"));
    }
    let short_name = name.rsplit('.').next().unwrap_or(name);
    Ok((spelled_at(document.text(), &occurrence, short_name)?, definition.clone()))
}

/// Where `name` ends the occurrence.
fn spelled_at(text: &str, occurrence: &Occurrence, name: &str) -> Refusable<TextRange> {
    let (range, written) = (occurrence.range(), &text[occurrence.range()]);
    match written.strip_suffix(name) {
        Some(before) if !before.ends_with(|last: char| last.is_alphanumeric() || last == '_') => {
            Ok(TextRange::new(range.end() - TextSize::of(name), range.end()))
        }
        _ => refuse(format!("`{name}` is written as `{written}`, which cannot take another name")),
    }
}

fn check_own(db: &Database, file: File, name: &str) -> Refusable<()> {
    match file.origin(db) {
        Origin::Project => Ok(()),
        _ => refuse(format!("`{name}` is defined in a dependency, in {}", file.path(db).display())),
    }
}

/// One part of a rename.
enum Change {
    Edit { file: File, content_hash: u64, edit: TextEdit },
    Move(FileMove),
    Review(hir::Place),
    Refusal(RenameRefusal),
}

/// Gathers the changes of one file.
struct FileChanges<'a> {
    db: &'a Database,
    semantics: &'a Semantics<'a>,
    changes: Vec<Change>,
}

impl<'a> FileChanges<'a> {
    /// What `plan` adds, or its refusal.
    fn gather(
        db: &'a Database,
        semantics: &'a Semantics<'a>,
        plan: impl FnOnce(&mut FileChanges<'a>) -> Refusable<()>,
    ) -> Vec<Change> {
        let (mut file, path) =
            (FileChanges { db, semantics, changes: Vec::new() }, semantics.file().path(db));
        let outcome = match semantics.is_outdated() {
            true => refuse(format!("{} has just changed on disk; try again", path.display())),
            false => plan(&mut file),
        };
        outcome.map_or_else(|refusal| vec![Change::Refusal(refusal)], |()| file.changes)
    }

    fn text(&self) -> &'a str {
        self.semantics.text()
    }

    fn replace(&mut self, range: TextRange, text: impl Into<String>) {
        let file = self.semantics.file();
        // The semantics hold the text, so this is the very text that they were made from.
        let content_hash = hir::usages::passing_source(self.db, file).content_hash();
        self.changes.push(Change::Edit { file, content_hash, edit: TextEdit::replace(range, text) });
    }

    fn rename(&mut self, occurrence: &Occurrence, new_name: &str) -> Refusable<()> {
        self.replace(spelled_at(self.text(), occurrence, &occurrence.reference.name)?, new_name);
        Ok(())
    }

    fn review(&mut self, range: TextRange) {
        self.changes.push(Change::Review(hir::Place { file: self.semantics.file(), range }));
    }

    /// Refuses with `reason`, followed by the file and the line of `range`.
    fn refuse_at<T>(&self, range: TextRange, reason: &str) -> Refusable<T> {
        let line = self.text()[..range.start().into()].matches('\n').count() + 1;
        refuse(format!("{reason}, at {}:{line}", self.semantics.file().path(self.db).display()))
    }
}

fn assemble(db: &Database, changes: Vec<Change>) -> Refusable<Rename> {
    let (mut rename, mut edits) = (Rename::default(), Vec::new());
    for change in changes {
        match change {
            Change::Edit { file, content_hash, edit } => edits.push((file, content_hash, edit)),
            Change::Move(file_move) => rename.moves.push(file_move),
            Change::Review(place) => rename.to_review.push(super::location(db, place)),
            Change::Refusal(refusal) => return Err(refusal),
        }
    }
    edits.sort_by_key(|(file, _, edit)| (file.path(db), edit.range.start(), edit.range.end()));
    edits.dedup();
    for of_file in edits.chunk_by(|one, next| one.0 == next.0) {
        let (file, content_hash, _) = of_file[0];
        let disagree = |pair: &[(File, u64, TextEdit)]| {
            pair[0].1 != pair[1].1 || pair[0].2.range.end() > pair[1].2.range.start()
        };
        if of_file.windows(2).any(disagree) {
            return refuse(format!("the edits of {} would not fit together", file.path(db).display()));
        }
        let edits = of_file.iter().map(|(.., edit)| edit.clone()).collect();
        rename.edits.push(FileEdits { file: file.id(db), content_hash, edits });
    }
    rename.to_review.dedup();
    Ok(rename)
}
