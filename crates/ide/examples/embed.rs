use elixir_analyzer_ide::{AnalysisHost, FileKind, HighlightKind, TextEdit};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut host = AnalysisHost::new();
    let file = host.open_file("lib/kiln.ex", FileKind::Elixir, "def heat(t) do\n  [t, 1\nend\n");

    // A snapshot may move to another thread. Drop it before the next change, which waits for it.
    let analysis = host.analysis();
    let diagnostics = std::thread::spawn(move || analysis.diagnostics(file)).join().unwrap()?;
    println!("{}: {}", diagnostics[0].code, diagnostics[0].message);

    // Apply the quick fix. Only the edited function is analysed again.
    let edits: &[TextEdit] = &diagnostics[0].fixes[0].edits;
    for edit in edits.iter().rev() {
        host.edit_file(file, edit)?;
    }
    let analysis = host.analysis();
    assert_eq!(analysis.diagnostics(file)?, []);
    assert_eq!(analysis.highlight(file)?[0].kind, HighlightKind::Keyword);
    assert_eq!(analysis.outline(file)?[0].label(), "heat/1");
    Ok(())
}
