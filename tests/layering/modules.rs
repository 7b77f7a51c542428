//! Inside a crate, no modules import each other in a circle, but for a module and its own children.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The crates that are held to it.
const CRATES: [&str; 4] = ["base_db", "hir_def", "layers", "hir"];

/// The names from the crate's root down to a module.
type ModulePath = Vec<String>;
/// The text of each module of a crate.
type Modules = BTreeMap<ModulePath, String>;

#[test]
fn no_modules_import_each_other_in_a_circle() {
    for name in CRATES {
        let mut modules = Modules::new();
        read_modules(
            &Path::new(env!("CARGO_MANIFEST_DIR")).join("crates").join(name).join("src"),
            &[],
            &mut modules,
        );
        assert!(modules.len() > 5, "{name} was not read");
        assert_eq!(circle(&modules), None, "in {name}");
    }
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    let circle_in = |files: &[(&str, &str)]| {
        let path = |name: &str| name.split_terminator("::").map(str::to_owned).collect();
        circle(&files.iter().map(|(name, text)| (path(name), (*text).to_owned())).collect())
    };
    let a_and_b = Some(vec!["a".to_owned(), "b".to_owned()]);
    assert_eq!(circle_in(&[("a", "use crate::b::B;"), ("b", "fn f() { crate::a::g() }")]), a_and_b);
    assert_eq!(
        circle_in(&[("", "pub use b::{B, C};"), ("a", "use crate::{C};"), ("b", "use super::a::*;")]),
        a_and_b
    );
    assert_eq!(circle_in(&[("a", ""), ("a::c", "use crate::{b::{B}};"), ("b", "use crate::a::A;")]), a_and_b);
    assert_eq!(circle_in(&[("a", "use c::C;"), ("a::c", "use super::A;"), ("b", "use crate::a::A;")]), None);
}

fn read_modules(folder: &Path, parent: &[String], modules: &mut Modules) {
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let own = if name == "lib" { Vec::new() } else { [parent, std::slice::from_ref(&name)].concat() };
        if name == "tests" {
            continue;
        } else if path.is_dir() {
            read_modules(&path, &own, modules);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            modules.insert(own, std::fs::read_to_string(&path).unwrap());
        }
    }
}

/// The modules that are left when all that lead into no circle are taken away. None if there are none.
fn circle(modules: &Modules) -> Option<Vec<String>> {
    let mut edges = BTreeSet::new();
    for (from, text) in modules {
        for path in paths_in(text) {
            let Some(to) = module_of(&path, from, modules) else { continue };
            // An import counts between the two siblings that hold its ends.
            let common = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
            if common < from.len().min(to.len()) {
                edges.insert((from[..=common].join("::"), to[..=common].join("::")));
            }
        }
    }
    loop {
        let (importers, imported): (BTreeSet<_>, BTreeSet<_>) = edges.iter().cloned().unzip();
        let before = edges.len();
        edges.retain(|(from, to)| imported.contains(from) && importers.contains(to));
        if edges.len() == before {
            return (!edges.is_empty()).then(|| importers.into_iter().collect());
        }
    }
}

/// The module that defines what `path`, as it is written in `from`, names. None if that is in another crate.
fn module_of(path: &[String], from: &[String], modules: &Modules) -> Option<ModulePath> {
    let mut module = from.to_vec();
    for (index, name) in path.iter().enumerate() {
        let child = [&module[..], std::slice::from_ref(name)].concat();
        match name.as_str() {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            "self" => {}
            _ if modules.contains_key(&child) => module = child,
            _ if index == 0 => return None,
            // The module may only pass the name on from one of its children.
            _ => {
                let own_paths = modules.get(&module).map(|text| paths_in(text)).unwrap_or_default();
                let is_from_child =
                    |own: &Vec<String>| modules.contains_key(&[&module[..], &own[..1]].concat());
                let source = own_paths.into_iter().find(|own| own.last() == Some(name) && is_from_child(own));
                return source.and_then(|source| module_of(&source, &module, modules)).or(Some(module));
            }
        }
    }
    Some(module)
}

/// Every path of several names in a text, with the groups of `use` spread out.
fn paths_in(text: &str) -> Vec<Vec<String>> {
    let code: String =
        text.lines().map(|line| line.split("//").next().unwrap_or_default()).collect::<Vec<_>>().join(" ");
    let (mut paths, mut groups, mut path) =
        (Vec::new(), Vec::<Option<Vec<String>>>::new(), Vec::<String>::new());
    let mut rest = code.as_str();
    while let Some(first) = rest.chars().next() {
        let name_length = rest
            .find(|char: char| !char.is_alphanumeric() && char != '_' && char != '*')
            .unwrap_or(rest.len());
        if name_length > 0 {
            if path.is_empty() {
                path = groups.last().cloned().flatten().unwrap_or_default();
            }
            path.push(rest[..name_length].to_owned());
            rest = &rest[name_length..];
        } else if let Some(after) = rest.strip_prefix("::{") {
            groups.push(Some(std::mem::take(&mut path)));
            rest = after;
        } else if let Some(after) = rest.strip_prefix("::") {
            rest = after;
        } else {
            paths.extend(Some(std::mem::take(&mut path)).filter(|path| path.len() > 1));
            match first {
                '{' => groups.push(None),
                '}' => drop(groups.pop()),
                _ => {}
            }
            rest = &rest[first.len_utf8()..];
        }
    }
    paths
}
