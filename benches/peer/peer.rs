//! tree-sitter's side of each comparison.

use std::ffi::c_void;
use std::hint::black_box;

use ide::FileKind;
use libmimalloc_sys::{mi_free, mi_malloc, mi_realloc, mi_zalloc};
use tree_sitter::{Allocator, InputEdit, Language, Parser, Point, Tree};
use tree_sitter_highlight::{HighlightConfiguration, Highlighter};

use crate::editors::{Editor, Position};
use crate::input::File;
use crate::report::seconds;

/// Gives the peer's C library the allocator that elixir-analyzer has.
///
/// # Safety
/// It must be called before anything else of the peer's, while there is one thread.
pub unsafe fn use_mimalloc() {
    unsafe extern "C" fn calloc(count: usize, size: usize) -> *mut c_void {
        // SAFETY: any size may be asked for.
        unsafe { mi_zalloc(count.saturating_mul(size)) }
    }
    let allocator = Allocator { malloc: mi_malloc, calloc, realloc: mi_realloc, free: mi_free };
    // SAFETY: the four functions are of one allocator, and the caller sees to the rest.
    unsafe { tree_sitter::set_allocator(Some(allocator)) };
}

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

/// The peer in an editor. It only reparses: it gets neither diagnostics nor colours.
pub struct Reparser {
    parser: Parser,
    tree: Tree,
    text: String,
    line_starts: Vec<usize>,
}

impl Reparser {
    pub fn open(file: &File) -> Reparser {
        let mut parser = parser(tree_sitter_elixir::LANGUAGE.into());
        let tree = parser.parse(&file.text, None).expect("nothing cancels the parse");
        let line_starts =
            [0].into_iter().chain(file.text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Reparser { parser, tree, text: file.text.clone(), line_starts }
    }
}

impl Editor for Reparser {
    /// `text` is a line break, or has none.
    fn key(&mut self, start: Position, end: Position, text: &str) {
        let [start, end] = [start, end].map(|(line, column)| Point::new(line as usize, column as usize));
        let [start_byte, old_end_byte] = [start, end].map(|at| self.line_starts[at.row] + at.column);
        let new_end_byte = start_byte + text.len();
        self.text.replace_range(start_byte..old_end_byte, text);
        for line_start in &mut self.line_starts[end.row + 1..] {
            *line_start = *line_start + new_end_byte - old_end_byte;
        }
        let is_break = text == "\n";
        self.line_starts.splice(start.row + 1..end.row + 1, is_break.then_some(new_end_byte));
        let new_end_position = if is_break {
            Point::new(start.row + 1, 0)
        } else {
            Point::new(start.row, start.column + text.len())
        };
        self.tree.edit(&InputEdit {
            start_byte,
            old_end_byte,
            new_end_byte,
            start_position: start,
            old_end_position: end,
            new_end_position,
        });
        self.tree = self.parser.parse(&self.text, Some(&self.tree)).expect("nothing cancels the parse");
    }
}
