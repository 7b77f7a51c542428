//! The names by which users ask for a language and its options.

use syntax::{Diagnostic, Language, RegexOptions, TextEdit, span};

use crate::codes::UNKNOWN_REGEX_MODIFIER;

/// The languages that are not in the registry, by their IDs. Options are applied afterwards.
pub(crate) fn fixed_languages() -> [(&'static str, Language); 22] {
    let regex = Language::Regex(RegexOptions::default());
    [
        ("regex", regex),
        ("regexp", regex),
        ("json", Language::Json { lenient: false }),
        ("jsonc", Language::Json { lenient: true }),
        ("elixir", Language::Elixir),
        ("elixir-test", Language::ElixirTest),
        ("heex", Language::Heex),
        ("eex", Language::Eex),
        ("html", Language::HtmlEex),
        ("html-eex", Language::HtmlEex),
        ("css", Language::Css),
        ("javascript", Language::JavaScript),
        ("js", Language::JavaScript),
        ("markdown", Language::Markdown),
        ("md", Language::Markdown),
        ("strftime", Language::Strftime),
        ("io-format", Language::IoFormat),
        ("date", Language::Date),
        ("time", Language::Time),
        ("datetime", Language::NaiveDateTime),
        ("naive-datetime", Language::NaiveDateTime),
        ("utc-datetime", Language::UtcDateTime),
    ]
}

/// Applies the options of `# lang=ID,option…`. Unknown options are ignored.
///
/// Letter case is free, except in regex modifiers, where `u` and `U` differ.
pub(crate) fn with_options(language: Language, options: &[&str]) -> Language {
    let has = |name: &str| options.iter().any(|option| option.trim().eq_ignore_ascii_case(name));
    match language {
        Language::Regex(_) => Language::Regex(regex_options(options)),
        Language::Json { lenient: false } => Language::Json { lenient: has("lenient") && !has("strict") },
        _ => language,
    }
}

fn regex_options(names: &[&str]) -> RegexOptions {
    let mut options = RegexOptions::default();
    for name in names.iter().map(|name| name.trim().trim_start_matches(':')) {
        let mut as_letters = options;
        let letters =
            name.chars().map(|letter| if letter == 'U' { letter } else { letter.to_ascii_lowercase() });
        if letters.zip(name.chars()).all(|(lower, letter)| {
            apply_modifier(&mut as_letters, letter) || apply_modifier(&mut as_letters, lower)
        }) {
            options = as_letters;
        } else {
            regex_option(&mut options, &name.to_ascii_lowercase());
        }
    }
    options
}

/// Reads the modifiers of `~r` or `Regex.compile/2`. The diagnostics' ranges lie in `modifiers`.
pub fn regex_modifiers(modifiers: &str) -> (RegexOptions, Vec<Diagnostic>) {
    let mut options = RegexOptions::default();
    let mut diagnostics = Vec::new();
    for (at, letter) in modifiers.char_indices() {
        if !apply_modifier(&mut options, letter) && letter != syntax::HOLE {
            let range = span(at, at + letter.len_utf8());
            let advice = match letter {
                'g' => "use `Regex.scan/3` to find every match",
                _ => "the modifiers are `u`, `i`, `s`, `m`, `x`, `f`, `U` and `E`",
            };
            let message = format!("unknown regex modifier `{}`; {advice}", letter.escape_debug());
            let diagnostic = UNKNOWN_REGEX_MODIFIER.at(range, message);
            diagnostics.push(diagnostic.with_fix("Remove the modifier", vec![TextEdit::delete(range)]));
        }
    }
    (options, diagnostics)
}

/// Whether `letter` is a modifier.
fn apply_modifier(options: &mut RegexOptions, letter: char) -> bool {
    match letter {
        'u' => (options.unicode, options.ucp) = (true, true),
        'i' => options.caseless = true,
        'x' => options.extended = true,
        's' | 'm' | 'f' | 'U' | 'r' | 'E' => {}
        _ => return false,
    }
    true
}

/// Applies an option of `:re.compile/2`, given without its colon. Most change nothing in how a pattern is read.
pub fn regex_option(options: &mut RegexOptions, atom: &str) {
    match atom {
        "extended" => options.extended = true,
        "unicode" => options.unicode = true,
        "ucp" => options.ucp = true,
        "caseless" => options.caseless = true,
        "dupnames" => options.dupnames = true,
        "no_auto_capture" => options.no_auto_capture = true,
        _ => {}
    }
}
