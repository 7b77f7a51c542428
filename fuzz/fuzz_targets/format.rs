//! The formatter keeps the program and every comment, in a whole file, in a range and in a template.
//!
//! The formatter checks that itself, on a tree of its own. This holds it against the quoted term and the tokens.
#![no_main]

use elixir_analyzer_fuzz::{case, check_ranges, edited};
use format::{Migrations, Options, TemplateOptions};
use heex::{Dialect, SyntaxKind as Heex, Template};
use syntax::{SyntaxKind, Term, TextRange, with_stack};

libfuzzer_sys::fuzz_target!(|input: &str| {
    // What the edit would replace serves as the range to format.
    let (text, edit) = case(input);
    let mut options = Options::default();
    options.line_length = [98, 40, 20, 1, 60][input.len() % 5];
    options.force_do_end_blocks = input.len().is_multiple_of(3);
    options.template = Some(TemplateOptions::default());
    if input.len().is_multiple_of(4) {
        options.migrate = Migrations::all();
    }
    check_elixir(&text, edit.range, &options);
    if text.contains(['<', '{']) {
        check_template(&text, edit.range, &options);
    }
});

fn check_elixir(text: &str, range: TextRange, options: &Options) {
    let is_valid = syntax::parse(text).errors().is_empty();
    match format::format_elixir(text, options) {
        Ok(formatted) => {
            assert!(is_valid, "a text with a syntax error was formatted");
            check_same_code(text, &formatted, options);
            assert_eq!(edited(text, &format::small_edits(text, &formatted)), formatted);
        }
        Err(error) => check_ranges(text, [error.range]),
    }
    match format::format_elixir_range(text, range, options).map(|edits| edited(text, &edits)) {
        Ok(formatted) if is_valid => check_same_code(text, &formatted, options),
        Ok(_) => {}
        Err(error) => check_ranges(text, [error.range]),
    }
}

fn check_same_code(old: &str, new: &str, options: &Options) {
    assert_eq!(syntax::parse(new).errors(), [], "in {new:?}");
    assert_eq!(comments(old), comments(new), "in {new:?}");
    // A text with an invalid escape has no quoted term, but is formatted all the same.
    if let Some(before) = program(old).filter(|_| options.migrate == Migrations::default()) {
        assert_eq!(Some(before), program(new), "in {new:?}");
    }
}

/// The comments without their spaces, in alphabetical order.
fn comments(code: &str) -> Vec<String> {
    let tokens = syntax::lex(code).into_iter().filter(|token| token.kind == SyntaxKind::COMMENT);
    let mut comments: Vec<String> = tokens.map(|token| code[token.range].replace(' ', "")).collect();
    comments.sort();
    comments
}

fn program(code: &str) -> Option<Term> {
    syntax::quote(&syntax::parse(code), code).ok().map(without_layout)
}

/// A term without its metadata, and with one spelling of what the formatter may write in two ways.
fn without_layout(term: Term) -> Term {
    let all = |terms: Vec<Term>| with_stack(|| terms.into_iter().map(without_layout).collect::<Vec<Term>>());
    let parts = match term {
        Term::List(elements) => return Term::List(all(elements)),
        Term::Tuple(parts) => all(parts),
        other => return other,
    };
    let [Term::Atom(name), _, Term::List(arguments)] = &parts[..] else {
        return match <[Term; 3]>::try_from(parts) {
            Ok([head, _, arguments]) => form(head, arguments),
            Err(pair) => Term::Tuple(pair),
        };
    };
    match (name.as_str(), &arguments[..]) {
        ("__block__", []) => Term::Atom("nil".into()),
        ("__block__", [only]) if !is_form_of("unquote_splicing", only) => only.clone(),
        // The layout of a template is no part of the program.
        ("sigil_H", [_, modifiers]) => form(parts[0].clone(), modifiers.clone()),
        _ => form(parts[0].clone(), parts[2].clone()),
    }
}

fn form(head: Term, arguments: Term) -> Term {
    Term::Tuple(vec![head, Term::List(Vec::new()), arguments])
}

fn is_form_of(name: &str, term: &Term) -> bool {
    matches!(term, Term::Tuple(parts) if parts.len() == 3 && parts[0] == Term::Atom(name.into()))
}

fn check_template(text: &str, range: TextRange, options: &Options) {
    let formatted = match format::format_template(text, options) {
        Ok(formatted) => formatted,
        Err(error) => return check_ranges(text, [error.range]),
    };
    let edits =
        format::format_template_range(text, range, options).expect("the whole template can be formatted");
    // Under this attribute LiveView itself turns code into text.
    if text.contains("phx-no-curly-interpolation") {
        return;
    }
    let old = Content::of(text);
    for new_text in [formatted, edited(text, &edits)] {
        let new = Content::of(&new_text);
        assert_eq!(
            (&old.markup, old.expressions.len()),
            (&new.markup, new.expressions.len()),
            "in {new_text:?}"
        );
        // In a template, charlists become sigils and `:Elixir` becomes an alias.
        let pairs = old.expressions.iter().zip(&new.expressions);
        for (before, after) in
            pairs.filter(|(before, _)| !before.contains('\'') && !before.contains(":Elixir"))
        {
            if before != after {
                check_same_code(before, after, options);
            }
        }
    }
}

/// What a template says, apart from its attributes, which may change their order.
#[derive(Default)]
struct Content {
    /// The names of its tags, its text and its comments, without white space.
    markup: String,
    expressions: Vec<String>,
}

impl Content {
    fn of(template: &str) -> Content {
        let root = Template::parse(template, Dialect::Heex).root();
        let mut content = Content::default();
        for token in root.descendants_with_tokens().filter_map(|element| element.into_token()) {
            let Some(parent) = token.parent() else { continue };
            let is_in_attribute = token.parent_ancestors().take(3).any(|node| node.kind() == Heex::Attribute);
            // LiveView drops the old form of a comment.
            let is_dropped = parent.first_token().is_some_and(|opener| opener.text() == "<%#");
            match token.kind() {
                _ if is_in_attribute || is_dropped && parent.kind() == Heex::EexComment => {}
                // LiveView lets the end tag of any slot close a slot, and writes the right name in it.
                Heex::SlotName if parent.kind() == Heex::EndTag => content.markup.push('/'),
                Heex::LCurly | Heex::EexOpen if parent.kind() != Heex::BlockTag => {
                    let code = token.next_token().filter(|next| next.kind() == Heex::Code);
                    content
                        .expressions
                        .push(code.map_or_else(String::new, |code| code.text().trim().to_owned()));
                }
                Heex::Text
                | Heex::RawText
                | Heex::CommentText
                | Heex::TagName
                | Heex::ComponentName
                | Heex::SlotName => {
                    content.markup.extend(token.text().split_whitespace());
                }
                _ => {}
            }
        }
        content
    }
}
