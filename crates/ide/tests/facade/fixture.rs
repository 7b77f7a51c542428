use elixir_analyzer_ide::{
    Analysis, AnalysisHost, FileId, FileKind, Settings, TextEdit, TextRange, TextSize,
};
use embedded::Markup;

/// One open file, from text with marks.
pub struct Fixture {
    pub host: AnalysisHost,
    pub file: FileId,
    pub marks: Markup,
}

impl Fixture {
    pub fn new(name: &str, marked: &str) -> Fixture {
        let marks = Markup::parse(marked);
        Fixture { marks: marks.clone(), ..Fixture::plain(name, &marks.text) }
    }

    pub fn plain(name: &str, text: &str) -> Fixture {
        let mut host = AnalysisHost::new();
        let mut settings = Settings::default();
        settings.spelling = true;
        host.set_settings(settings);
        let file = host.open_file(name, FileKind::of_path(name.as_ref()).unwrap(), text);
        Fixture { host, file, marks: Markup::default() }
    }

    /// The file stands in a Mix project, and its names are checked.
    pub fn checked(name: &str, text: &str) -> Fixture {
        let mut it = Fixture::plain(name, text);
        it.host.open_file(
            "mix.exs",
            FileKind::Elixir,
            "defmodule M do\n  def project, do: [deps: [{:lib, \"1.0.0\"}]]\nend",
        );
        check_names(&mut it.host);
        it
    }

    /// A file in `lib` of a Mix project, with every check on.
    pub fn in_project(name: &str, text: &str) -> Fixture {
        let mut it = Fixture::checked(&format!("lib/{name}"), text);
        let mut settings = Settings::default();
        (settings.spelling, settings.semantic) = (true, true);
        it.host.set_settings(settings);
        it
    }

    pub fn analysis(&self) -> Analysis {
        self.host.analysis()
    }

    pub fn caret(&self) -> TextSize {
        self.marks.caret.unwrap()
    }

    pub fn text(&self) -> String {
        self.host.source(self.file).text().to_owned()
    }

    pub fn codes(&self) -> Vec<&'static str> {
        self.analysis().diagnostics(self.file).unwrap().iter().map(|found| found.code).collect()
    }

    pub fn apply(&mut self, edits: &[TextEdit]) {
        for edit in edits.iter().rev() {
            self.host.edit_file(self.file, edit).unwrap();
        }
    }

    /// Replaces the first `old` of the text.
    pub fn replace(&mut self, old: &str, new: &str) {
        let start = TextSize::new(self.text().find(old).unwrap() as u32);
        self.apply(&[TextEdit::replace(TextRange::at(start, TextSize::of(old)), new)]);
    }
}

/// Every answer about a whole file, in a form that can be compared.
pub fn answers(analysis: &Analysis, file: FileId) -> impl PartialEq + std::fmt::Debug + use<> {
    let source = analysis.source(file).unwrap();
    (
        analysis.diagnostics(file).unwrap(),
        analysis.highlight(file).unwrap(),
        analysis.outline(file).unwrap(),
        analysis.folds(file).unwrap(),
        analysis.injections(file).unwrap(),
        (0..source.line_count()).map(|line| source.line_range(line)).collect::<Vec<_>>(),
    )
}

/// `count` copies of `unit`, each with its number in the place of `N`.
pub fn numbered(unit: &str, count: usize) -> String {
    (0..count).map(|n| unit.replace('N', &n.to_string())).collect()
}

/// Switches on the checks of names, and leaves every other setting at its default.
pub fn check_names(host: &mut AnalysisHost) {
    let mut settings = Settings::default();
    settings.semantic = true;
    host.set_settings(settings);
}
