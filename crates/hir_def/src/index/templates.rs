//! Which module a template file is compiled into.

use std::path::{Path, PathBuf};

use base_db::{Db, File, FileKind};
use globset::GlobBuilder;
use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};

use super::{ModuleRef, disk_index, look_up, open_index};
use crate::file_items::item_tree;
use crate::item_tree::{ItemTree, TemplatePattern};
use crate::module_path::last_segment;

#[derive(Default, PartialEq, Eq)]
pub(super) struct Templates {
    /// Templates and `.ex` files, by their names up to the first dot.
    by_stem: FxHashMap<SmolStr, Vec<File>>,
    /// The patterns of `embed_templates`, under the folders that their plain parts lead to.
    embedded: FxHashMap<PathBuf, Vec<(ModuleRef, String)>>,
}

fn stem(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()?.split('.').next()).unwrap_or_default()
}

impl Templates {
    pub(super) fn add(&mut self, db: &dyn Db, file: File, tree: &ItemTree) {
        let path = file.path(db);
        if file.kind(db) != FileKind::Elixir || path.extension().is_some_and(|it| it == "ex") {
            self.by_stem.entry(stem(path).into()).or_default().push(file);
        }
        for embedded in &tree.templates {
            let (folder, glob) = split_pattern(path, &embedded.pattern);
            self.embedded
                .entry(folder)
                .or_default()
                .push((ModuleRef { file, id: embedded.module }, glob.to_owned()));
        }
    }
}

/// The folder that a pattern in the file at `path` leads to before its first wildcard, and the rest of the pattern.
fn split_pattern<'p>(path: &Path, pattern: &'p TemplatePattern) -> (PathBuf, &'p str) {
    let pattern = pattern.glob.as_str();
    let plain = &pattern[..pattern.find(['*', '?', '[', '{']).unwrap_or(pattern.len())];
    let (folders, glob) = pattern.split_at(plain.rfind('/').map_or(0, |slash| slash + 1));
    (mix::expand_path(path.parent().unwrap_or(path), Path::new(folders)), glob)
}

/// Whether `glob`, which starts in `folder`, names the template at `path`.
fn is_named_by(path: &Path, folder: &Path, glob: &str) -> bool {
    let (Ok(relative), Ok(glob)) =
        (path.strip_prefix(folder), GlobBuilder::new(glob).literal_separator(true).build())
    else {
        return false;
    };
    // Phoenix adds the engine's extension to a pattern, and LiveView the format's too.
    let (matcher, without_engine) = (glob.compile_matcher(), relative.with_extension(""));
    matcher.is_match(&without_engine) || matcher.is_match(without_engine.with_extension(""))
}

fn files_named<'db>(db: &'db dyn Db, stem: &str) -> impl Iterator<Item = File> + use<'db> {
    look_up(db, |index| index.templates.by_stem.get(stem), |file| *file).into_iter().copied()
}

/// The module whose `embed_templates` names the template, else the one beside it, else its Phoenix view.
pub fn owner_of_template(db: &dyn Db, template: File) -> Option<ModuleRef> {
    let path = template.path(db);
    let beside = || module_in(db, &path.with_file_name(format!("{}.ex", stem(path))));
    embedder(db, path).or_else(beside).or_else(|| module_in(db, &view_path(path)?))
}

/// The templates that `embed_templates` makes the function `name` of `module`.
pub(crate) fn templates_named(db: &dyn Db, module: ModuleRef, name: &str) -> Vec<File> {
    let mut found = Vec::new();
    for embedded in item_tree(db, module.file).templates.iter().filter(|it| it.module == module.id) {
        let Some(stem) =
            embedded.pattern.suffix.as_ref().and_then(|suffix| name.strip_suffix(suffix.as_str()))
        else {
            continue;
        };
        let (folder, glob) = split_pattern(module.file.path(db), &embedded.pattern);
        let templates = files_named(db, stem).filter(|file| file.kind(db) != FileKind::Elixir);
        found.extend(templates.filter(|file| is_named_by(file.path(db), &folder, glob)));
    }
    found.dedup();
    found
}

impl ModuleRef {
    /// The functions that `embed_templates` makes in the module and whose names are `wanted`, with their templates.
    pub(crate) fn templates(self, db: &dyn Db, wanted: &dyn Fn(&str) -> bool) -> Vec<(SmolStr, File)> {
        let mut names = Vec::new();
        for embedded in item_tree(db, self.file).templates.iter().filter(|it| it.module == self.id) {
            let Some(suffix) = &embedded.pattern.suffix else { continue };
            let (folder, _) = split_pattern(self.file.path(db), &embedded.pattern);
            let is_below =
                |file: &File| file.kind(db) != FileKind::Elixir && file.path(db).starts_with(&folder);
            let all = [open_index(db), disk_index(db)].into_iter().flat_map(|index| &index.templates.by_stem);
            let below = all.filter(|(_, files)| files.iter().any(is_below));
            names
                .extend(below.map(|(stem, _)| format_smolstr!("{stem}{suffix}")).filter(|name| wanted(name)));
        }
        names.sort();
        names.dedup();
        let with_templates = |name: SmolStr| {
            templates_named(db, self, &name).into_iter().map(move |file| (name.clone(), file))
        };
        names.into_iter().flat_map(with_templates).collect()
    }

    /// The template files that are compiled into the module: those that it embeds, and those beside its file.
    pub fn template_files(self, db: &dyn Db) -> Vec<File> {
        let path = self.file.path(db);
        let is_beside =
            |file: &File| file.kind(db) != FileKind::Elixir && file.path(db).parent() == path.parent();
        let embedded = self.templates(db, &|_| true).into_iter().map(|(_, file)| file);
        embedded.chain(files_named(db, stem(path)).filter(is_beside)).collect()
    }
}

fn embedder(db: &dyn Db, path: &Path) -> Option<ModuleRef> {
    path.ancestors().skip(1).find_map(|folder| {
        let patterns = look_up(db, |index| index.templates.embedded.get(folder), |(module, _)| module.file);
        let matching = patterns.into_iter().filter(|(_, glob)| is_named_by(path, folder, glob));
        matching.map(|(module, _)| *module).min_by_key(|module| module.file.path(db))
    })
}

/// The module that the file at `path` is named for, or else its first.
fn module_in(db: &dyn Db, path: &Path) -> Option<ModuleRef> {
    let file = files_named(db, stem(path)).find(|file| file.path(db) == path)?;
    let (modules, name) = (&item_tree(db, file).modules, stem(path).replace('_', ""));
    let named = modules.iter().find(|(_, module)| {
        module.name.as_ref().is_some_and(|it| last_segment(it).eq_ignore_ascii_case(&name))
    });
    named.or(modules.iter().next()).map(|(id, _)| ModuleRef { file, id })
}

/// `templates/admin/user/show.html.heex` belongs to `views/admin/user_view.ex`.
fn view_path(template: &Path) -> Option<PathBuf> {
    let folder = template.parent()?;
    let root = folder.ancestors().skip(1).find(|it| it.ends_with("templates"))?;
    let view = root.with_file_name("views").join(folder.strip_prefix(root).ok()?);
    Some(view.with_file_name(format!("{}_view.ex", folder.file_name()?.to_str()?)))
}
