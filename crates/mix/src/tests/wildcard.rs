//! Patterns, against what `Path.wildcard/2` finds.

use std::path::Path;

use super::{Memory, ROOT, name_of};
use crate::files_matching;
use crate::wildcard::Pattern;

const FILES: &str = ".a.ex a.ex a.exs ab.ex [a].ex {a,b}.ex lib/B.ex lib/b.ex lib/.c/d.ex lib/e/lib/é.ex";

/// A search of the disk and a match of each path must agree.
#[track_caller]
fn check(text: &str, expected: &str) {
    let system = Memory::default().with(FILES);
    let found = files_matching(Path::new(ROOT), text, &system);
    assert_eq!(found.iter().map(|path| name_of(path)).collect::<Vec<_>>().join(" "), expected);
    let pattern = Pattern::new(Path::new(ROOT), text).unwrap();
    assert_eq!(system.files.into_keys().filter(|file| pattern.matches(file)).collect::<Vec<_>>(), found);
}

#[test]
fn stars_and_question_marks() {
    check("a*", "a.ex a.exs ab.ex");
    check("*a.ex", ".a.ex a.ex");
    check("lib/*/*/?.ex", "lib/e/lib/é.ex");
    check("a**.ex", "a.ex ab.ex");
}

#[test]
fn a_double_star_is_any_number_of_folders() {
    check("**/lib/*.ex", "lib/B.ex lib/b.ex lib/e/lib/é.ex");
    check("lib/**", "lib/.c/d.ex lib/B.ex lib/b.ex lib/e/lib/é.ex");
    check("**/e/**/?.ex", "lib/e/lib/é.ex");
    check("a.ex/**", "");
}

#[test]
fn classes_and_alternatives() {
    check("lib/[a-c].ex", "lib/b.ex");
    check("a.ex{,s}", "a.ex a.exs");
    check("{a,ab,.a}.{e*x,none}", ".a.ex a.ex ab.ex");
    check("[[]a[]].ex", "[a].ex");
    check("[a*", "[a].ex");
}

#[test]
fn braces_do_not_nest_or_hold_a_slash() {
    assert!(Pattern::new(Path::new(ROOT), "{a,{b,c}}.ex").is_none());
    assert!(Pattern::new(Path::new(ROOT), "{lib/e,lib}/*.ex").is_none());
}

#[cfg(unix)]
#[test]
fn a_backslash_makes_a_character_plain() {
    check(r"\[a\].ex", "[a].ex");
    check(r"\{a,b\}.ex", "{a,b}.ex");
}

#[test]
fn dots_are_resolved_before_the_search() {
    check("./lib/nowhere/../b.ex", "lib/b.ex");
    check("../*/a.ex", "a.ex");
}
