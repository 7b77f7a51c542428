//! tree-sitter's side of each comparison.

use std::hint::black_box;

use ide::FileKind;
use tree_sitter::{InputEdit, Language, Parser, Point};
use tree_sitter_highlight::{HighlightConfiguration, Highlighter};

use crate::input::File;
use crate::report::seconds;

fn parser(language: Language) -> Parser {
    let mut parser = Parser::new();
    parser.set_language(&language).expect("the grammar fits the library");
    parser
}

pub fn parse(files: &[File]) -> f64 {
    let (mut elixir, mut heex) =
        (parser(tree_sitter_elixir::LANGUAGE.into()), parser(tree_sitter_heex::LANGUAGE.into()));
    seconds(|| {
        for file in files {
            black_box(
                if file.kind == FileKind::Heex { &mut heex } else { &mut elixir }.parse(&file.text, None),
            );
        }
    })
}

pub fn highlight(files: &[File]) -> f64 {
    let configure = |language: Language, name, highlights, injections| {
        let mut configuration = HighlightConfiguration::new(language, name, highlights, injections, "")
            .expect("the grammar's queries compile");
        let names: Vec<String> = configuration.names().iter().map(|&name| name.to_owned()).collect();
        configuration.configure(&names);
        configuration
    };
    let elixir = configure(
        tree_sitter_elixir::LANGUAGE.into(),
        "elixir",
        tree_sitter_elixir::HIGHLIGHTS_QUERY,
        tree_sitter_elixir::INJECTIONS_QUERY,
    );
    let heex = configure(
        tree_sitter_heex::LANGUAGE.into(),
        "heex",
        tree_sitter_heex::HIGHLIGHTS_QUERY,
        tree_sitter_heex::INJECTIONS_QUERY,
    );
    let by_name = |name: &str| [&elixir, &heex].into_iter().find(|language| language.language_name == name);
    let mut highlighter = Highlighter::new();
    seconds(|| {
        for file in files {
            let language = if file.kind == FileKind::Heex { &heex } else { &elixir };
            black_box(
                highlighter
                    .highlight(language, file.text.as_bytes(), None, None, |name| by_name(name))
                    .map(Iterator::count)
                    .ok(),
            );
        }
    })
}

/// Types one letter into the name of one function after another, and gives what `reparse` took for each.
/// It gets the new text, and the letter's offset and position.
pub fn type_into_names(file: &File, mut reparse: impl FnMut(&str, usize, Point) -> f64) -> Vec<f64> {
    let (places, mut text) = (file.places(), file.text.clone());
    let mut key = |count: usize| {
        let row = places[count * 7919 % places.len()] as usize - 1;
        let start: usize = text.split_inclusive('\n').take(row).map(str::len).sum();
        let column = text[start..]
            .find(['d', 't'])
            .and_then(|word| Some(word + text[start + word..].find(' ')? + 2))
            .unwrap_or(0);
        let column = text.ceil_char_boundary(start + column) - start;
        text.insert(start + column, 'x');
        reparse(&text, start + column, Point::new(row, column))
    };
    (0..200).map(&mut key).collect()
}

pub fn keys(file: &File) -> Vec<f64> {
    let mut parser = parser(tree_sitter_elixir::LANGUAGE.into());
    let mut tree = parser.parse(&file.text, None).expect("nothing cancels the parse");
    type_into_names(file, |text, at, start| {
        seconds(|| {
            let end = Point::new(start.row, start.column + 1);
            tree.edit(&InputEdit {
                start_byte: at,
                old_end_byte: at,
                new_end_byte: at + 1,
                start_position: start,
                old_end_position: start,
                new_end_position: end,
            });
            tree = parser.parse(text, Some(&tree)).expect("nothing cancels the parse");
        })
    })
}
