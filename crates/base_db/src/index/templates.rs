//! Which module a template file is compiled into.

use std::path::{Component, Path, PathBuf};

use globset::GlobBuilder;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::{ModuleRef, look_up, tree};
use crate::item_tree::ItemTree;
use crate::scopes::last_segment;
use crate::{Db, File, FileKind};

#[derive(Default, PartialEq, Eq)]
pub(super) struct Templates {
    /// Templates and `.ex` files, by their names up to the first dot.
    by_stem: FxHashMap<SmolStr, Vec<File>>,
    /// The patterns of `embed_templates`, under the folder that their plain parts lead to.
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
        for (id, pattern) in &tree.templates {
            let mut folder = path.parent().unwrap_or(path).to_owned();
            let plain = &pattern[..pattern.find(['*', '?', '[', '{']).unwrap_or(pattern.len())];
            let (plain, glob) = pattern.split_at(plain.rfind('/').map_or(0, |slash| slash + 1));
            for part in Path::new(plain).components() {
                match part {
                    Component::CurDir => {}
                    Component::ParentDir => _ = folder.pop(),
                    _ => folder.push(part),
                }
            }
            self.embedded.entry(folder).or_default().push((ModuleRef { file, id: *id }, glob.to_owned()));
        }
    }
}

fn files_named<'db>(db: &'db dyn Db, stem: &str) -> impl Iterator<Item = File> + use<'db> {
    look_up(db, |index| index.templates.by_stem.get(stem), |file| *file).into_iter().copied()
}

/// The module whose `embed_templates` names the template, else the one beside it, else its Phoenix view.
pub(crate) fn owner_of_template(db: &dyn Db, template: File) -> Option<ModuleRef> {
    let path = template.path(db);
    let beside = || module_in(db, &path.with_file_name(format!("{}.ex", stem(path))));
    embedder(db, path).or_else(beside).or_else(|| module_in(db, &view_path(path)?))
}

/// The templates that `embed_templates` makes the function `name` of `module`.
pub(crate) fn templates_named(db: &dyn Db, module: ModuleRef, name: &str) -> Vec<File> {
    if !tree(db, module.file).templates.iter().any(|(id, _)| *id == module.id) {
        return Vec::new();
    }
    let is_embedded =
        |file: &File| file.kind(db) != FileKind::Elixir && embedder(db, file.path(db)) == Some(module);
    files_named(db, name).filter(is_embedded).collect()
}

fn embedder(db: &dyn Db, path: &Path) -> Option<ModuleRef> {
    path.ancestors().skip(1).find_map(|folder| {
        // Phoenix adds the engine's extension to a pattern, and LiveView the format's too.
        let relative = path.strip_prefix(folder).ok()?.with_extension("");
        let matches = |glob: &str| {
            let glob = GlobBuilder::new(glob).literal_separator(true).build().map(|it| it.compile_matcher());
            glob.is_ok_and(|glob| glob.is_match(&relative) || glob.is_match(relative.with_extension("")))
        };
        let patterns = look_up(db, |index| index.templates.embedded.get(folder), |(module, _)| module.file);
        let matching = patterns.into_iter().filter(|(_, glob)| matches(glob)).map(|(module, _)| *module);
        matching.min_by_key(|module| module.file.path(db))
    })
}

/// The module that the file at `path` is named for, or else its first.
fn module_in(db: &dyn Db, path: &Path) -> Option<ModuleRef> {
    let file = files_named(db, stem(path)).find(|file| file.path(db) == path)?;
    let (modules, name) = (&tree(db, file).modules, stem(path).replace('_', ""));
    let named =
        modules.iter().find(|(_, module)| last_segment(&module.name.full).eq_ignore_ascii_case(&name));
    named.or(modules.iter().next()).map(|(id, _)| ModuleRef { file, id })
}

/// `templates/admin/user/show.html.heex` belongs to `views/admin/user_view.ex`.
fn view_path(template: &Path) -> Option<PathBuf> {
    let folder = template.parent()?;
    let root = folder.ancestors().skip(1).find(|it| it.ends_with("templates"))?;
    let view = root.with_file_name("views").join(folder.strip_prefix(root).ok()?);
    Some(view.with_file_name(format!("{}_view.ex", folder.file_name()?.to_str()?)))
}
