//! The assists, key by key. `$$` is the caret, and every case runs with LF and with CRLF.

mod closers;
mod comments;
mod enter;
mod in_full;
mod properties;
mod reindent;
mod switches;
mod templates;

use syntax::span;

use crate::{
    AnalysisHost, Assist, FileId, FileKind, KeyOptions, Settings, TextEdit, TextRange, TextSize, TypingEdit,
};

const CARET: &str = "$$";
const BACKSPACE: char = '\u{8}';

/// An editor that neither indents nor closes pairs.
struct Editor {
    host: AnalysisHost,
    file: FileId,
    caret: usize,
    ending: &'static str,
    options: KeyOptions,
}

impl Editor {
    fn open(kind: FileKind, marked: &str, ending: &'static str) -> Editor {
        let (marked, mut host) = (marked.replace('\n', ending), AnalysisHost::new());
        let file = host.open_file("typed", kind, marked.replace(CARET, ""));
        Editor {
            host,
            file,
            caret: marked.find(CARET).expect("a case has a caret"),
            ending,
            options: KeyOptions::default(),
        }
    }

    fn without(mut self, assist: Assist) -> Editor {
        self.host.set_settings(Settings { disabled_assists: vec![assist], ..Settings::default() });
        self
    }

    fn offset(&self) -> TextSize {
        TextSize::new(self.caret as u32)
    }

    fn write(&mut self, text: &str) {
        self.host.edit_file(self.file, &TextEdit::insert(self.offset(), text)).unwrap();
        self.caret += text.len();
    }

    fn apply(&mut self, assist: Option<TypingEdit>) {
        let Some(TypingEdit { edits, caret }) = assist else { return };
        assert!(edits.is_sorted_by(|a, b| a.range.end() <= b.range.start()), "{edits:?}");
        edits.iter().rev().for_each(|edit| self.host.edit_file(self.file, edit).unwrap());
        self.caret = caret.into();
    }

    fn answer(&mut self, key: char) {
        let assist = self.host.analysis().on_key_with(self.file, self.offset(), key, self.options).unwrap();
        self.apply(assist);
    }

    fn press(&mut self, key: char) {
        if key != BACKSPACE {
            self.write(&key.to_string().replace('\n', self.ending));
            return self.answer(key);
        }
        let assist = self.host.analysis().on_backspace(self.file, self.offset()).unwrap();
        let start = self.text().floor_char_boundary(self.caret.saturating_sub(1));
        let plain = TypingEdit::new(vec![TextEdit::delete(span(start, self.caret))], start, 0);
        self.apply(assist.or(Some(plain)));
    }

    fn reindent(&mut self, range: TextRange) {
        let edits = self.host.analysis().reindent(self.file, range).unwrap();
        self.apply(Some(TypingEdit { edits, caret: TextSize::new(0) }));
    }

    fn text(&self) -> String {
        self.host.source(self.file).text().to_owned()
    }

    #[track_caller]
    fn expect(&self, after: &str) {
        let mut marked = self.text();
        marked.insert_str(self.caret, CARET);
        assert_eq!(marked, after.replace('\n', self.ending));
    }
}

#[track_caller]
fn check_in(kind: FileKind, keys: &str, before: &str, after: &str) {
    for ending in ["\n", "\r\n"] {
        // The last line break tells an assist which ending the file has.
        let mut editor = Editor::open(kind, &format!("{before}\n"), ending);
        keys.chars().for_each(|key| editor.press(key));
        editor.expect(&format!("{after}\n"));
    }
}

#[track_caller]
fn check(keys: &str, before: &str, after: &str) {
    check_in(FileKind::Elixir, keys, before, after);
}

/// The keys do no more than write themselves.
#[track_caller]
fn check_plain(kind: FileKind, keys: &str, before: &str) {
    check_in(kind, keys, before, &before.replace(CARET, &format!("{keys}{CARET}")));
}

/// A template as the body of a component.
fn in_sigil(template: &str) -> String {
    let indented =
        template.lines().map(|line| if line.is_empty() { "\n".to_owned() } else { format!("  {line}\n") });
    format!("def card(assigns) do\n  ~H\"\"\"\n{}  \"\"\"\nend", indented.collect::<String>())
}

/// In a `.heex` file, and in `~H`.
#[track_caller]
fn check_heex(keys: &str, before: &str, after: &str) {
    check_in(FileKind::Heex, keys, before, after);
    check(keys, &in_sigil(before), &in_sigil(after));
}

#[track_caller]
fn check_plain_heex(keys: &str, before: &str) {
    check_heex(keys, before, &before.replace(CARET, &format!("{keys}{CARET}")));
}
