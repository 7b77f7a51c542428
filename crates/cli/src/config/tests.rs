use std::fs;

use tempfile::TempDir;

use super::*;

/// A repository with these files.
fn repository(files: &[(&str, &str)]) -> TempDir {
    let top = TempDir::new().unwrap();
    fs::create_dir(top.path().join(".git")).unwrap();
    for (folder, text) in files {
        fs::create_dir_all(top.path().join(folder)).unwrap();
        fs::write(top.path().join(folder).join(FILE_NAME), text).unwrap();
    }
    top
}

fn excluded<'a>(top: &TempDir, files: &[&'a str]) -> Vec<&'a str> {
    let mut configs = Configs::default();
    files.iter().copied().filter(|file| configs.choices_for(&top.path().join(file)).is_excluded).collect()
}

/// Each as `error 1:2: message`.
fn problems(text: &str) -> Vec<String> {
    let mut problems = Vec::new();
    ConfigFile::parse(Path::new("file"), text, &mut problems);
    let shown =
        |it: &Problem| it.message.replacen("file:", if it.is_error { "error " } else { "warning " }, 1);
    problems.iter().map(shown).collect()
}

#[test]
fn the_first_format_is_still_read() {
    let top = repository(&[("", include_str!("fixtures/first_format.toml"))]);
    let mut configs = Configs::default();
    let expected = Choices {
        is_excluded: false,
        ignored_codes: vec!["misspelling", "unclosed-block"],
        semantic: Some(true),
        spelling: Some(false),
        accepted_words: vec!["referer".to_owned(), "Teh".to_owned()],
    };
    assert_eq!(configs.choices_for(&top.path().join("lib/a.ex")), expected);
    assert!(configs.take_problems().is_empty());

    let left_out = ["lib/generated/deep/a.ex", "test/a.gen.ex", "scripts/a.exs", "priv/repo/old.exs"];
    let kept = ["apps/lib/generated/a.ex", "lib/scripts/a.exs", "priv/a.ex", "priv/repo/seeds.exs"];
    assert_eq!(excluded(&top, &[left_out, kept].concat()), left_out);
}

#[test]
fn lists_add_up_and_the_nearest_switch_wins() {
    let top = repository(&[
        ("", "semantic = true\nspelling = true\naccepted_words = ['outer']\nexclude = ['*.exs']"),
        ("app", "semantic = false\naccepted_words = ['inner']\nexclude = ['!mix.exs', '/gen']"),
    ]);
    let choices = Configs::default().choices_for(&top.path().join("app/lib/a.ex"));
    assert_eq!((choices.semantic, choices.spelling), (Some(false), Some(true)));
    assert_eq!(choices.accepted_words, ["inner", "outer"]);
    let files = ["mix.exs", "gen/a.ex", "app/mix.exs", "app/a.exs", "app/gen/a.ex"];
    assert_eq!(excluded(&top, &files), ["mix.exs", "app/a.exs", "app/gen/a.ex"]);
}

#[test]
fn a_file_above_the_repository_does_not_count() {
    let top = repository(&[("", "semantic = true"), ("clone", "")]);
    fs::write(top.path().join("clone/.git"), "gitdir: elsewhere").unwrap();
    assert_eq!(Configs::default().choices_for(&top.path().join("clone/a.ex")), Choices::default());
}

#[test]
fn an_unknown_key_or_code_names_the_nearest() {
    for (key, nearest) in [
        ("exlude", "exclude"),
        ("excluded_paths", "exclude"),
        ("ignored-codes", "ignore"),
        ("acceptedWords", "accepted_words"),
        ("words", "accepted_words"),
        ("Semantics", "semantic"),
        ("spell", "spelling"),
    ] {
        let expected =
            format!("warning 2:1: the unknown key `{key}` has no effect; did you mean `{nearest}`?");
        assert_eq!(problems(&format!("\n{key} = 1")), [expected]);
    }
    assert_eq!(
        problems("ignore = ['unclosed_blok']"),
        ["warning 1:11: the unknown code `unclosed_blok` has no effect; did you mean `unclosed-block`?"]
    );
}

#[test]
fn a_mistake_is_reported_with_its_place() {
    for (text, expected) in [
        ("# é\nexclude = [\"a\"", "error 2:15: this is not valid TOML: "),
        ("semantic = true\nsemantic = false", "error 2:1: this is not valid TOML: duplicate key"),
        ("\u{feff}semantic = 'yes'\r\n", "error 1:12: `semantic` must be `true` or `false`"),
        ("exclude = 'lib'", "error 1:11: `exclude` must be a list of strings"),
        ("accepted_words = ['é', 1]", "error 1:24: `accepted_words` must be a list of strings"),
        ("exclude = ['a[']", "error 1:12: error parsing glob 'a['"),
        ("exclude = ['']", "error 1:12: a pattern cannot be empty"),
        ("exclude = ['lib\\gen']", "error 1:12: a pattern separates folders with `/`"),
        ("exclude = ['../other']", "error 1:12: a pattern cannot lead out"),
    ] {
        let found = problems(text);
        assert!(found.len() == 1 && found[0].starts_with(expected), "{text}: {found:?}");
    }
}

#[test]
fn a_mistake_costs_only_its_own_entry() {
    let top = repository(&[("", "later = 1\nspelling = 2\nsemantic = true\nexclude = ['a[', 'gen']")]);
    let choices = Configs::default().choices_for(&top.path().join("gen/a.ex"));
    assert_eq!(choices, Choices { is_excluded: true, semantic: Some(true), ..Choices::default() });
}

#[test]
fn no_text_gets_more_than_a_few_problems() {
    let many: String = (0..1000).map(|number| format!("key{number} = 1\n")).collect();
    let found = problems(&(many + "semantic = 1"));
    assert_eq!((found.len(), &found[9][..12]), (10, "error 1001:1"));
    assert_eq!(problems(&format!("exclude = {}", "[".repeat(100_000))).len(), 1);
}

#[test]
fn ten_problems_are_all_given() {
    for (count, given) in [(9, 9), (10, 10), (11, 10)] {
        let keys: String = (0..count).map(|number| format!("key{number} = 1\n")).collect();
        assert_eq!(problems(&keys).len(), given);
    }
}

#[test]
fn a_message_quotes_60_characters_of_a_name() {
    for length in [60, 61] {
        let found = problems(&format!("{} = 1", "k".repeat(length)));
        assert!(found[0].contains(&format!("`{}`", "k".repeat(60))), "{found:?}");
    }
}
