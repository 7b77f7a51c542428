//! An editor that neither indents nor closes pairs, and does what the assists say.

use std::ops::Range;
use std::sync::Arc;

use elixir_analyzer_ide::{AnalysisHost, FileId, FileKind, Source, TRIGGER_KEYS, Term, TextEdit, TextSize};

pub struct Editor {
    host: AnalysisHost,
    file: FileId,
    pub caret: usize,
}

impl Editor {
    pub fn open(text: &str) -> Editor {
        let mut host = AnalysisHost::new();
        let file = host.open_file("measured.ex", FileKind::Elixir, text);
        Editor { host, file, caret: 0 }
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
        self.replace(self.caret..self.caret, key);
        let Some(key) = key.chars().next_back().filter(|key| TRIGGER_KEYS.contains(key)) else { return };
        let answer = self.host.analysis().on_key(self.file, TextSize::new(self.caret as u32), key);
        if let Some(assist) = answer.expect("nothing else changes the file") {
            assist.edits.iter().rev().for_each(|edit| self.apply(edit));
            self.caret = assist.caret.into();
        }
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
