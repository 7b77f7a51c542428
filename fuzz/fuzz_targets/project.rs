//! A file of a Mix project: an edit, the checks of names, and each request about names at every offset.
#![no_main]

use elixir_analyzer_fuzz::{case, check_diagnostics, check_ranges, edited, offsets};
use ide::{
    Analysis, AnalysisHost, Cancellable, CommentAction, FileId, FileKind, FileMoves, FormatOptions,
    SearchControl, Settings, SuggestionOptions, TextRange, TextSize,
};

const MIX_FILE: &str = "defmodule Shop.MixProject do\n  def project, do: [app: :shop]\nend\n";

/// Something of each kind for the fuzzed text to name.
const NEIGHBOUR: &str = r#"defmodule B do
  use Phoenix.Component
  embed_templates "a/*"
  defstruct [:id, name: ""]
  @type t :: %B{}
  @callback run(t) :: t

  @doc "Adds."
  def f(a, b \\ 1), do: A.f(a) + b
  @deprecated "Use f/2"
  def old, do: f(1)
  defmacro __using__(_), do: quote(do: import(B))

  attr :size, :string, required: true, values: ["s", "m"]
  slot :row
  def card(assigns), do: ~H"<p>{@size}</p>"
end
"#;

fn open(kind: FileKind, text: &str) -> (AnalysisHost, FileId) {
    let (mut host, mut settings) = (AnalysisHost::new(), Settings::default());
    settings.semantic = true;
    host.set_settings(settings);
    host.open_file("/shop/mix.exs", FileKind::Elixir, MIX_FILE);
    host.open_file("/shop/lib/b.ex", FileKind::Elixir, NEIGHBOUR);
    let path = if kind == FileKind::Heex { "/shop/lib/a/page.html.heex" } else { "/shop/lib/a.ex" };
    let file = host.open_file(path, kind, text);
    (host, file)
}

#[track_caller]
fn check_place(analysis: &Analysis, file: FileId, range: TextRange) -> Cancellable<()> {
    check_ranges(analysis.source(file)?.text(), [range]);
    Ok(())
}

fn ask_for_help(analysis: &Analysis, file: FileId, text: &str, at: TextSize) -> Cancellable<()> {
    check_ranges(text, analysis.hover(file, at)?.map(|hover| hover.range));
    if let Some(help) = analysis.signature_help(file, at)? {
        let signature = &help.signatures[help.active_signature];
        check_ranges(&signature.label, signature.parameters.iter().copied());
    }
    let mut options = SuggestionOptions::default();
    options.wants_snippets = true;
    let offers = analysis.suggestions(file, at, options)?;
    let edits = offers.iter().flat_map(|offer| offer.alias_edit.iter().chain([&offer.edit]));
    check_ranges(text, edits.map(|edit| edit.range));
    if let Some(key) = offers.first().and_then(|offer| offer.docs_key.as_ref()) {
        analysis.suggestion_docs(file, key)?;
    }
    Ok(())
}

fn search(analysis: &Analysis, file: FileId, at: TextSize) -> Cancellable<()> {
    let control = SearchControl::default().with_threads(1);
    for found in analysis.references(file, at, &control)? {
        check_place(analysis, found.file, found.range)?;
    }
    for found in [analysis.definition(file, at)?, analysis.implementations(file, at, &control)?].concat() {
        check_place(analysis, found.file, found.range)?;
    }
    for item in analysis.call_items(file, at)? {
        let name = item.symbol.name_range;
        for calls in analysis.incoming_calls(item.file, name, &control)? {
            check_ranges(analysis.source(calls.item.file)?.text(), calls.ranges);
        }
        for calls in analysis.outgoing_calls(item.file, name)? {
            check_ranges(analysis.source(item.file)?.text(), calls.ranges);
        }
    }
    let Ok(name) = analysis.prepare_rename(file, at)? else { return Ok(()) };
    check_place(analysis, file, name)?;
    for new_name in ["fresh", "Fresh"] {
        let renamed = analysis.rename(file, at, new_name, FileMoves::Allowed, &control)?;
        for of_file in renamed.iter().flat_map(|rename| &rename.edits) {
            edited(analysis.source(of_file.file)?.text(), &of_file.edits);
        }
    }
    Ok(())
}

fn lay_out(analysis: &Analysis, file: FileId, text: &str, range: TextRange) -> Cancellable<()> {
    let without_spaces = |text: &str| text.replace([' ', '\t'], "");
    assert_eq!(without_spaces(&edited(text, &analysis.reindent(file, range)?)), without_spaces(text));
    for action in [CommentAction::Add, CommentAction::Remove, CommentAction::ToggleBlock] {
        if let Ok(assist) = analysis.comment(file, range, action)? {
            check_ranges(&edited(text, &assist.edits), [TextRange::empty(assist.caret)]);
        }
    }
    if let Ok(edits) = analysis.format_range(file, range, &FormatOptions::default())? {
        edited(text, &edits);
    }
    Ok(())
}

fn run(input: &str) -> Cancellable<()> {
    let kind = if input.starts_with('<') { FileKind::Heex } else { FileKind::Elixir };
    let (old, edit) = case(input);
    let text = edited(&old, std::slice::from_ref(&edit));
    let (mut host, file) = open(kind, &old);
    // Some of what makes an edit cheap is kept only from the second edit of a place on.
    let undo =
        ide::TextEdit::replace(TextRange::at(edit.range.start(), TextSize::of(&edit.text)), &old[edit.range]);
    for edit in [&edit, &undo, &edit] {
        host.analysis().diagnostics(file)?;
        host.edit_file(file, edit).expect("the edit is in the text");
    }
    let analysis = host.analysis();
    let diagnostics = analysis.diagnostics(file)?;
    assert_eq!(diagnostics, open(kind, &text).0.analysis().diagnostics(file)?, "a fresh host differs");
    check_diagnostics(&text, &diagnostics);

    lay_out(&analysis, file, &text, undo.range)?;
    lay_out(&analysis, file, &text, TextRange::up_to(TextSize::of(&text)))?;
    // In a long text, each request takes long, and nearly all places are alike.
    let is_asked =
        |at: &TextSize| text.len() <= 1000 || u32::from(*at).abs_diff(undo.range.start().into()) < 50;
    for at in offsets(&text).filter(is_asked) {
        ask_for_help(&analysis, file, &text, at)?;
        search(&analysis, file, at)?;
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|input: &str| run(input).expect("nothing cancels it"));
