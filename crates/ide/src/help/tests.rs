//! Tests are a file's text with marks: `$$` is the caret, and `[|…|]` the active parameter of a label.

mod compiled;
mod hover;
mod signature;

use embedded::Markup;

use crate::{AnalysisHost, FileId, FileKind, TextSize};

fn open(host: &mut AnalysisHost, marked: &str) -> (FileId, TextSize) {
    let marks = Markup::parse(marked);
    (host.open_file("/shop/lib/a.ex", FileKind::Elixir, marks.text.as_str()), marks.caret.unwrap())
}

/// Empty if there is no hover.
fn hover_in(host: &mut AnalysisHost, marked: &str) -> String {
    let (file, caret) = open(host, marked);
    host.analysis().hover(file, caret).unwrap().map(|hover| hover.markdown).unwrap_or_default()
}

/// The active signature with its active parameter marked. Empty if there is no help.
fn signature_in(host: &mut AnalysisHost, marked: &str) -> String {
    let (file, caret) = open(host, marked);
    let Some(help) = host.analysis().signature_help(file, caret).unwrap() else { return String::new() };
    let signature = &help.signatures[help.active_signature];
    let mut label = signature.label.clone();
    if let Some(range) = signature.parameters.get(help.active_parameter) {
        label.insert_str(range.end().into(), "|]");
        label.insert_str(range.start().into(), "[|");
    }
    label
}

#[test]
fn every_caret_in_half_typed_code_gets_an_answer() {
    let text = r#"defmodule É do
  @doc "é #{1}"
  @spec f(t, t) :: t
  def f(é, b \\ ?\n), do: é |> f(~r/(?<é>\é)[^é]\p{L}{1,}\xé(?é/u, "\u{e9}\xff", a: f(@a))
  attr :a, :string
  def g(assigns), do: ~H"<.g a={f(1, 2)} />"
end"#;
    let (mut host, mut answers) = (AnalysisHost::new(), 0);
    for (end, _) in text.char_indices().step_by(3) {
        let file = host.open_file("a.ex", FileKind::Elixir, format!("{}\nend", &text[..end]));
        for caret in (0..end as u32 + 2).map(TextSize::new) {
            let hover = host.analysis().hover(file, caret).unwrap();
            assert!(hover.as_ref().is_none_or(|it| u32::from(it.range.end()) <= end as u32 + 4));
            answers +=
                hover.iter().count() + host.analysis().signature_help(file, caret).unwrap().iter().count();
        }
    }
    assert!(answers > 1000);
}
