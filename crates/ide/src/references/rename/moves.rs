//! The naming convention, by which `Shop.CartItem` lives in `lib/shop/cart_item.ex`, and the moves that keep to it.

use std::path::{Path, PathBuf};

use base_db::{Database, File, FileKind, Origin};
use hir::{Member, Module, Semantics, usages};
use hir_def::{ModuleRef, Reach};

use super::{Change, FileChanges, FileMove, FileMoves, Refusable, names, refuse};
use crate::references::search::Search;
use crate::{TextRange, TextSize};

/// What follows `prefix` in the name of a module under it: nothing, or a dot and more segments.
pub(super) fn under<'n>(name: &'n str, prefix: &str) -> Option<&'n str> {
    name.strip_prefix(prefix).filter(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// As `Macro.underscore/1`: `Shop.HTMLPage` gives `shop/html_page`.
fn underscore(name: &str) -> String {
    let (letters, mut path) = (name.as_bytes(), String::new());
    for (index, letter) in letters.iter().enumerate() {
        let previous = index.checked_sub(1).map(|it| letters[it]).filter(|it| !matches!(it, b'.' | b'_'));
        let ends_acronym = letters.get(index + 1).is_some_and(u8::is_ascii_lowercase);
        if letter.is_ascii_uppercase() && previous.is_some_and(|it| !it.is_ascii_uppercase() || ends_acronym)
        {
            path.push('_');
        }
        path.push(if *letter == b'.' { '/' } else { letter.to_ascii_lowercase().into() });
    }
    path
}

fn camelize(word: &str) -> String {
    let capitalized = |part: &str| {
        let mut letters = part.chars();
        letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect::<String>()
    };
    word.split('_').map(capitalized).collect()
}

/// The path up to the first dot of the file's name, and the extensions from there on.
fn split_extensions(path: &Path) -> Option<(PathBuf, &str)> {
    let name = path.file_name()?.to_str()?;
    let (stem, extensions) = name.split_at(name.find('.')?);
    Some((path.with_file_name(stem), extensions))
}

fn with_ending(stem: &Path, ending: &str) -> PathBuf {
    let mut path = stem.as_os_str().to_owned();
    path.push(ending);
    path.into()
}

/// The folder that the module's full name counts from, if `stem` spells all of it.
fn root_of<'p>(stem: &'p Path, module: &str) -> Option<&'p Path> {
    stem.ancestors().nth(module.split('.').count()).filter(|_| stem.ends_with(underscore(module)))
}

fn is_named_after(stem: &Path, module: &str) -> bool {
    stem.ends_with(underscore(module.rsplit('.').next().unwrap_or(module)))
}

/// The same place under `test` as `stem` has under `lib`.
fn among_tests(stem: &Path) -> Option<PathBuf> {
    let lib = stem.ancestors().skip(1).find(|folder| folder.ends_with("lib"))?;
    Some(lib.with_file_name("test").join(stem.strip_prefix(lib).ok()?))
}

fn moved(search: Search<'_>, from: &Path, to: PathBuf) -> Refusable<Change> {
    if search.all_files().any(|file| file.path(search.db) == to) {
        return refuse(format!(
            "{} cannot move, as there is a file {} already",
            from.display(),
            to.display()
        ));
    }
    Ok(Change::Move(FileMove { from: from.to_owned(), to }))
}

/// A component that is a template has its name from the file's.
pub(super) fn of_template(
    search: Search<'_>,
    component: &Member,
    new: &str,
    moves: FileMoves,
) -> Refusable<Change> {
    let (old, path) = (&component.name, component.place.file.path(search.db));
    if moves == FileMoves::Unavailable {
        return refuse(format!(
            "`{old}` is the template {}, and this editor cannot rename files",
            path.display()
        ));
    }
    let Some((stem, extensions)) = split_extensions(path) else { return refuse(super::NO_NAME) };
    let suffix = stem.file_name().and_then(|stem| old.strip_prefix(stem.to_str()?)).unwrap_or_default();
    let Some(new_stem) = new.strip_suffix(suffix).filter(|it| !it.is_empty()) else {
        return refuse(format!(
            "the name must end in `{suffix}`, which `embed_templates` adds to that of the file"
        ));
    };
    moved(search, path, path.with_file_name(format!("{new_stem}{extensions}")))
}

/// Moves the module's file, the templates beside it, its test, and the folders of the modules under it.
pub(super) fn of_module(search: Search<'_>, module: &Module, new: &str) -> Refusable<Vec<Change>> {
    let (db, file) = (search.db, module.place.file);
    let stem = split_extensions(file.path(db)).map(|(stem, _)| stem);
    let Some(from) = stem.filter(|stem| is_named_after(stem, &module.name)) else { return Ok(Vec::new()) };
    let to = match root_of(&from, &module.name) {
        Some(root) => root.join(underscore(new)),
        None => from.with_file_name(underscore(new.rsplit('.').next().unwrap_or(new))),
    };
    if from == to {
        return Ok(Vec::new());
    }
    let mut changes = of_stem(search, module, &from, &to)?;
    if let Some((from, to)) = among_tests(&from).zip(among_tests(&to)) {
        changes.extend(of_stem(search, module, &from, &to)?);
    }
    // The pattern of `embed_templates "cart/*"` follows the folder.
    let [old_folder, new_folder] =
        [&from, &to].map(|it| format!("{}/", it.file_name().unwrap_or_default().display()));
    let semantics = Semantics::new(db, file, Reach::Workspace);
    changes.extend(FileChanges::gather(db, &semantics, |file| {
        for start in semantics.template_patterns() {
            if file.text()[start.into()..].starts_with(&old_folder) {
                file.replace(TextRange::at(start, TextSize::of(&old_folder)), &new_folder);
            } else if from.parent() != to.parent() {
                return file.refuse_at(
                    TextRange::empty(start),
                    "the module's file would move away from its templates",
                );
            }
        }
        Ok(())
    }));
    Ok(changes)
}

/// Moves `from.*`, `from_test.exs` and what the folder `from` holds of the module.
fn of_stem(search: Search<'_>, module: &Module, from: &Path, to: &Path) -> Refusable<Vec<Change>> {
    let db = search.db;
    let (mut changes, mut inside) = (Vec::new(), Vec::new());
    for file in search.all_files().filter(|file| file.origin(db) == Origin::Project) {
        let path = file.path(db);
        if path.starts_with(from) {
            inside.push(file);
        } else if path == with_ending(from, "_test.exs") {
            changes.push(moved(search, path, with_ending(to, "_test.exs"))?);
        } else if let Some((_, extensions)) = split_extensions(path).filter(|(stem, _)| stem == from) {
            changes.push(moved(search, path, with_ending(to, extensions))?);
        }
    }
    let (moving, staying): (Vec<_>, Vec<_>) =
        inside.into_iter().partition(|file| belongs_to(db, *file, module));
    let is_target_free =
        !to.starts_with(from) && !search.all_files().any(|file| file.path(db).starts_with(to));
    if !moving.is_empty() && staying.is_empty() && is_target_free {
        changes.push(Change::Move(FileMove { from: from.to_owned(), to: to.to_owned() }));
        return Ok(changes);
    }
    for path in moving.into_iter().map(|file| file.path(db)) {
        changes.push(moved(search, path, to.join(path.strip_prefix(from).unwrap_or(path)))?);
    }
    Ok(changes)
}

/// Whether the file defines a module under the prefix, or is a template of one.
fn belongs_to(db: &Database, file: File, module: &Module) -> bool {
    let is_under = |it: &hir_def::item_tree::Module| {
        it.name.as_ref().is_some_and(|it| under(it, &module.name).is_some())
    };
    match file.kind(db) {
        FileKind::Elixir => hir_def::item_tree(db, file).modules.iter().any(|(_, it)| is_under(it)),
        _ => hir_def::owner_of_template(db, file).is_some_and(|owner| is_under(owner.data(db))),
    }
}

/// The module that the file is named after, and the name that `new_path` stands for.
pub(super) fn module_after_move(db: &Database, file: File, new_path: &Path) -> Option<(Module, String)> {
    let ((from, extensions), (to, new_extensions)) =
        (split_extensions(file.path(db))?, split_extensions(new_path)?);
    let mut modules = hir_def::item_tree(db, file).modules.iter();
    let (id, _) = modules.find(|(_, it)| it.name.as_ref().is_some_and(|name| is_named_after(&from, name)))?;
    let module = usages::module_of(db, ModuleRef { file, id })?;
    let mut segments: Vec<_> = module.name.split('.').map(str::to_owned).collect();
    if from.parent() == to.parent() {
        *segments.last_mut()? = camelize(to.file_name()?.to_str()?);
    } else {
        // A segment that stays keeps its spelling, such as `HTML`.
        let spelled = |word: &str| {
            segments.iter().find(|it| underscore(it) == word).cloned().unwrap_or_else(|| camelize(word))
        };
        let words = to.strip_prefix(root_of(&from, &module.name)?).ok()?.iter();
        segments = words.map(|word| Some(spelled(word.to_str()?))).collect::<Option<_>>()?;
    }
    let name = segments.join(".");
    let is_renamed = name != module.name && extensions == new_extensions;
    (is_renamed && is_named_after(&to, &name) && names::check_module_name(&name).is_ok())
        .then_some((module, name))
}
