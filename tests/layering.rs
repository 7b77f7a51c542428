//! Holds the crates, and the modules in them, to the direction of `docs/architecture.md`.

#[path = "layering/modules.rs"]
mod modules;

use std::process::Command;

use serde_json::Value;

/// A crate may depend only on those before it.
const ORDER: [&str; 13] = [
    "-syntax",
    "-heex",
    "-embedded",
    "-format",
    "-mix",
    "-beam",
    "-base-db",
    "-hir-def",
    "-layers",
    "-hir",
    "-ide",
    "-cli",
    "",
];

const DATABASE: &[&str] = &["-base-db", "-hir-def", "-layers", "-hir"];

/// Libraries that only some crates may use.
const CONFINED: [(&str, &[&str]); 6] = [
    ("salsa", DATABASE),
    ("lsp-server", &["-cli"]),
    ("lsp-types", &["-cli"]),
    ("serde_json", &["-cli"]),
    ("ignore", &["-cli"]),
    ("clap", &["-cli"]),
];

#[test]
fn dependencies_point_one_way() {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--no-deps", "--offline", "--format-version", "1"])
        .output()
        .unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let packages = metadata["packages"].as_array().unwrap();
    assert_eq!(packages.len(), ORDER.len());
    let rank =
        |name: &str| ORDER.iter().position(|suffix| name.strip_prefix("elixir-analyzer") == Some(suffix));
    for package in packages {
        let name = package["name"].as_str().unwrap();
        let own = rank(name).unwrap();
        for dependency in package["dependencies"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|dependency| dependency["kind"] != "dev")
        {
            let used = dependency["name"].as_str().unwrap();
            let is_upward = rank(used).is_none_or(|used| used < own);
            // The commands and the server are embedders like any other.
            let skips_facade = ORDER[own] == "-cli" && rank(used).is_some_and(|used| ORDER[used] != "-ide");
            let is_misplaced =
                CONFINED.iter().any(|(library, owners)| used == *library && !owners.contains(&ORDER[own]));
            assert!(
                is_upward && !skips_facade && !is_misplaced && !used.starts_with("tree-sitter"),
                "{name} depends on {used}"
            );
        }
    }
}
