//! Finds modules while the index is being built, by reading only the files that are likely to define them.
//!
//! By convention `Shop.Cart` is in `cart.ex`, or nested in `shop.ex`, so the files with such names come first. A file
//! with any other name may define it too, and would win if it is nearer. So unless the asking project's own code has
//! the module, that project's files are read as well, and then those of its dependencies.
//! What is read here is the same memo that the index is made of, so no file is read twice.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::Path;

use base_db::{Db, File, FileKind, Nearness, Origin, Viewpoint, Workspace};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::fit::fold;
use super::{Distance, Index, ModuleRef, modules_in, open_index, tracked_files};
use crate::compiled::{ALWAYS_IMPORTED, is_standard};
use crate::file_items::disk_tree;
use crate::module_path::last_segment;

const MIX_FILE: &str = "mix.exs";

/// Each run of up to this many segments is tried as the name of a file, which keeps the tries linear. Libraries put
/// `Phoenix.LiveView` in `phoenix_live_view.ex`, and `Phoenix.HTML.Form` in `phoenix_html_form.ex`.
const MAX_SEGMENTS_IN_FILE_NAME: usize = 3;

/// A request waits while these files are read. They are more than most projects have, and few enough to read in about a
/// tenth of a second.
const MAX_NEIGHBOURS: usize = 1000;

/// Some of the definitions of a module, with the one that is nearest to `from` among them if any is found.
pub(super) fn modules_named(db: &dyn Db, from: File, name: &str) -> Vec<ModuleRef> {
    let (viewpoint, open) = (Viewpoint::of(db, from), Workspace::get(db).open_files(db));
    let mut found = open_index(db).modules.get(name).cloned().unwrap_or_default();
    if found.iter().any(|module| module.file == from) {
        return found;
    }
    found.extend(in_likely_files(db, &viewpoint, from, name));
    let own = (Origin::Project, Nearness::OwnCode);
    let further: &[_] = match name {
        // Every file names these, and no project defines them anew.
        _ if ALWAYS_IMPORTED.contains(&name) => &[],
        _ if is_standard(name) => &[own],
        _ => &[own, (Origin::Dependency, Nearness::Dependency)],
    };
    for &(origin, near_enough) in further {
        if found.iter().any(|module| viewpoint.nearness(db, module.file) <= near_enough) {
            break;
        }
        for module in index_of_neighbours(db, from, origin).modules.get(name).into_iter().flatten() {
            if !open.contains(&module.file) && !found.contains(module) {
                found.push(*module);
            }
        }
    }
    found
}

/// The nearest definitions in the closed files that are named after some segments of the module's name.
fn in_likely_files(db: &dyn Db, viewpoint: &Viewpoint<'_>, from: File, name: &str) -> Vec<ModuleRef> {
    let (by_name, open) = (files_by_name(db), Workspace::get(db).open_files(db));
    let segments: Vec<&str> = name.trim_start_matches(':').split('.').collect();
    let runs = (1..=MAX_SEGMENTS_IN_FILE_NAME).flat_map(|length| segments.windows(length));
    let file_names: BTreeSet<SmolStr> = runs.map(|run| fold(&run.concat())).collect();
    let likely =
        file_names.iter().filter_map(|it| by_name.get(it)).flatten().filter(|file| !open.contains(file));
    let mut likely: Vec<_> = likely.map(|file| (Distance::new(db, viewpoint, from, *file), *file)).collect();
    likely.sort_by(|one, other| one.0.cmp(&other.0));

    let definitions_in = |equally_near: &[(Distance, File)]| -> Vec<ModuleRef> {
        let modules = equally_near.iter().flat_map(|(_, file)| modules_in(*file, disk_tree(db, *file)));
        modules.filter(|(it, _)| *it == name).map(|(_, module)| module).collect()
    };
    let groups = likely.chunk_by(|one, other| one.0 == other.0);
    groups.map(definitions_in).find(|found| !found.is_empty()).unwrap_or_default()
}

/// The Elixir files, by the folded last word of their names: `phx.gen.html.ex` holds `Mix.Tasks.Phx.Gen.Html`.
#[salsa::tracked(returns(ref))]
fn files_by_name(db: &dyn Db) -> FxHashMap<SmolStr, Vec<File>> {
    let mut by_name: FxHashMap<SmolStr, Vec<File>> = FxHashMap::default();
    for file in tracked_files(db).iter().filter(|file| file.kind(db) == FileKind::Elixir) {
        let stem = file.path(db).file_stem().and_then(|stem| stem.to_str()).unwrap_or_default();
        by_name.entry(fold(last_segment(stem))).or_default().push(*file);
    }
    by_name
}

/// The files of one origin under the folder of the project of `from`. If those are many, the nearest by their paths.
#[salsa::tracked(returns(deref))]
fn neighbours(db: &dyn Db, from: File, origin: Origin) -> Vec<File> {
    let mix_files = files_by_name(db).get("mix").into_iter().flatten().map(|file| file.path(db));
    let mix_files = mix_files.filter(|path| path.ends_with(MIX_FILE)).map(path_bytes);
    let path = path_bytes(from.path(db));
    // Each of these folders ends in its separator.
    let projects = mix_files.filter_map(|mix_file| mix_file.strip_suffix(MIX_FILE.as_bytes()));
    let project_length =
        projects.filter(|folder| path.starts_with(folder)).map(<[u8]>::len).max().unwrap_or(0);

    // Comparing bytes is much quicker than comparing the parts of paths.
    let common = |file: &File| path.iter().zip(path_bytes(file.path(db))).take_while(|(a, b)| a == b).count();
    let of_origin = tracked_files(db).iter().filter(|file| file.origin(db) == origin);
    let mut near: Vec<_> = of_origin.map(|file| (common(file), *file)).collect();
    near.retain(|(common, _)| *common >= project_length);
    near.sort_by_key(|(common, _)| Reverse(*common));
    near.into_iter().take(MAX_NEIGHBOURS).map(|(_, file)| file).collect()
}

fn path_bytes(path: &Path) -> &[u8] {
    path.as_os_str().as_encoded_bytes()
}

fn index_of(db: &dyn Db, files: &[File]) -> Index {
    Index::new(db, files.iter().map(|file| (*file, &**disk_tree(db, *file))))
}

#[salsa::tracked(returns(ref))]
fn index_of_neighbours(db: &dyn Db, from: File, origin: Origin) -> Index {
    index_of(db, neighbours(db, from, origin))
}

/// Stands in for the index of the disk where the question is not a module's name, such as who owns a template.
#[salsa::tracked(returns(ref))]
pub(super) fn index_near_open_files(db: &dyn Db) -> Index {
    let open = Workspace::get(db).open_files(db).iter();
    let mut files: Vec<File> =
        open.flat_map(|file| neighbours(db, *file, file.origin(db))).copied().collect();
    files.sort_by_key(|file| file.id(db));
    files.dedup();
    index_of(db, &files)
}
