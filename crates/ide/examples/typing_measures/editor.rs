//! An editor that does not indent, and does what the assists say.

use std::ops::Range;
use std::sync::Arc;

use elixir_analyzer_ide::{
    AnalysisHost, FileId, FileKind, KeyOptions, Source, Term, TextEdit, TextRange, TextSize,
};

/// What the editor closes by itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Closing {
    Nothing,
    /// As VS Code does with our extension, which also has the assists close double quotes.
    Brackets,
}

pub struct Editor {
    host: AnalysisHost,
    file: FileId,
    closing: Closing,
    /// The closers that the editor has written on this line, by their distance from the end of the text.
    own_closers: Vec<usize>,
    pub caret: usize,
}

impl Editor {
    pub fn open(text: &str, closing: Closing) -> Editor {
        let mut host = AnalysisHost::new();
        let file = host.open_file("measured.ex", FileKind::Elixir, text);
        Editor { host, file, closing, own_closers: Vec::new(), caret: 0 }
    }

    pub fn source(&self) -> Arc<Source> {
        self.host.source(self.file)
    }

    /// Leaves the caret behind the new text.
    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        self.caret = range.start + text.len();
        self.apply(&TextEdit::replace(syntax::span(range.start, range.end), text));
    }

    fn apply(&mut self, edit: &TextEdit) {
        self.host.edit_file(self.file, edit).expect("an edit lies inside the file");
    }

    /// Types one character, or a line ending.
    pub fn press(&mut self, key: &str) {
        if self.types_over(key) {
            self.caret += key.len();
            return;
        }
        let closer = self.closer_for(key);
        self.replace(self.caret..self.caret, key);
        if let Some(closer) = closer {
            self.apply(&TextEdit::insert(TextSize::new(self.caret as u32), closer));
            self.own_closers.push(self.source().text().len() - self.caret);
        } else if key.ends_with('\n') {
            self.own_closers.clear();
        }
        let Some(key) = key.chars().next_back() else { return };
        let mut options = KeyOptions::default();
        options.closes_quotes_in_code = self.closing == Closing::Brackets;
        let answer =
            self.host.analysis().on_key_with(self.file, TextSize::new(self.caret as u32), key, options);
        if let Some(assist) = answer.expect("nothing else changes the file") {
            assist.edits.iter().rev().for_each(|edit| self.apply(edit));
            self.caret = assist.caret.into();
        }
    }

    fn types_over(&mut self, key: &str) -> bool {
        let source = self.source();
        let after = &source.text()[self.caret..];
        after.starts_with(key) && self.own_closers.pop_if(|distance| *distance == after.len()).is_some()
    }

    fn closer_for(&self, key: &str) -> Option<&'static str> {
        let source = self.source();
        let (before, after) = source.text().split_at(self.caret);
        let closer = match key {
            "(" => ")",
            "[" => "]",
            "{" if !before.ends_with('#') => "}",
            _ => return None,
        };
        let has_room = after.chars().next().is_none_or(|next| ";:.,=}])> \t\r\n".contains(next));
        (self.closing == Closing::Brackets && has_room).then_some(closer)
    }

    pub fn reindent(&mut self) {
        let whole = TextRange::up_to(TextSize::of(self.source().text()));
        let edits = self.host.analysis().reindent(self.file, whole).expect("nothing else changes the file");
        let mut text = self.source().text().to_owned();
        edits.iter().rev().for_each(|edit| text.replace_range(Range::<usize>::from(edit.range), &edit.text));
        self.replace(whole.into(), &text);
    }

    /// Goes back to `original` by one edit.
    pub fn restore(&mut self, original: &str) {
        let source = self.source();
        let now = source.text();
        // Whole blocks compare much faster than bytes, and an edit need not be the smallest.
        let same = |(a, b): &(&[u8], &[u8])| a == b;
        let prefix = now
            .as_bytes()
            .chunks_exact(16)
            .zip(original.as_bytes().chunks_exact(16))
            .take_while(same)
            .count();
        let start = original.floor_char_boundary(prefix * 16);
        let (a, b) = (&now.as_bytes()[start..], &original.as_bytes()[start..]);
        let suffix = a.rchunks_exact(16).zip(b.rchunks_exact(16)).take_while(same).count();
        let end = original.ceil_char_boundary(original.len() - suffix * 16);
        let changed = start..now.len() - (original.len() - end);
        drop(source);
        self.replace(changed, &original[start..end]);
    }

    pub fn quote(&self) -> Option<Term> {
        self.host.analysis().quote(self.file).ok()?.ok()
    }
}
