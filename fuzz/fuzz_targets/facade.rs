//! The facade: an edit, every request at every offset, and every quick fix.
#![no_main]

use elixir_analyzer_fuzz::{case, check_diagnostics, check_highlights, check_ranges, edited, offsets};
use ide::{Analysis, AnalysisHost, FileId, FileKind, Settings, TRIGGER_KEYS, TextRange, TextSize};

fn open(kind: FileKind, text: &str) -> (AnalysisHost, FileId) {
    let (mut host, mut settings) = (AnalysisHost::new(), Settings::default());
    settings.spelling = true;
    host.set_settings(settings);
    let file = host.open_file("a", kind, text);
    (host, file)
}

fn ask_at(analysis: &Analysis, file: FileId, text: &str, at: TextSize) -> ide::Cancellable<()> {
    check_ranges(
        text,
        [
            analysis.related_ranges(file, at)?,
            analysis.linked_ranges(file, at)?,
            analysis.selection_ranges(file, at)?,
        ]
        .concat(),
    );
    check_ranges(text, analysis.matching_brace(file, at)?.map(TextRange::empty));
    check_ranges(text, analysis.definition(file, at)?.iter().map(|place| place.range));
    check_ranges(text, analysis.completions(file, at)?.iter().map(|offer| offer.edit.range));
    check_highlights(text, &analysis.highlight_range(file, TextRange::at(at, 9.into()))?);
    let mut assists =
        vec![analysis.on_backspace(file, at)?, analysis.toggle_comment(file, TextRange::at(at, 9.into()))?];
    for key in TRIGGER_KEYS.iter().filter(|key| **key == '\n' || text[..at.into()].ends_with(**key)) {
        assists.push(analysis.on_key(file, at, *key)?);
    }
    assists
        .into_iter()
        .flatten()
        .for_each(|assist| check_ranges(&edited(text, &assist.edits), [TextRange::empty(assist.caret)]));
    Ok(())
}

fn run(input: &str) -> ide::Cancellable<()> {
    let kind = if input.starts_with('<') { FileKind::Heex } else { FileKind::Elixir };
    let (old, edit) = case(input);
    let text = edited(&old, std::slice::from_ref(&edit));
    let (mut host, file) = open(kind, &old);
    host.analysis().diagnostics(file)?;
    host.edit_file(file, &edit).expect("the edit is in the text");
    let answers = |analysis: Analysis| {
        Ok((
            analysis.diagnostics(file)?,
            analysis.highlight(file)?,
            analysis.outline(file)?,
            analysis.folds(file)?,
            analysis.injections(file)?,
        ))
    };
    let found = answers(host.analysis())?;
    assert!(found == answers(open(kind, &text).0.analysis())?, "a fresh host answers otherwise");
    let (diagnostics, highlights, outline, folds, injections) = found;
    check_diagnostics(&text, &diagnostics);
    check_highlights(&text, &highlights);
    check_ranges(
        &text,
        outline
            .iter()
            .map(|it| it.range)
            .chain(folds.iter().map(|it| it.range))
            .chain(injections.iter().map(|it| it.range)),
    );
    assert!(outline.iter().all(|symbol| !symbol.name.is_empty()));
    let analysis = host.analysis();
    offsets(&text).try_for_each(|at| ask_at(&analysis, file, &text, at))?;
    drop((analysis.search_symbols("a", 10)?, analysis.resolution_stats(file)?, analysis));

    // Beside other errors, a fix may rightly leave one of the same kind.
    if let [only] = &diagnostics[..] {
        for fix in &only.fixes {
            let fixed = edited(&text, &fix.edits);
            host.open_file("a", kind, fixed.as_str());
            let stays = |after: &ide::Diagnostic| {
                (after.code, after.range, &after.message) == (only.code, only.range, &only.message)
                    && fixed.len() >= text.len()
            };
            assert!(
                !host.analysis().diagnostics(file)?.iter().any(stays),
                "`{}` leaves its diagnostic in {fixed:?}",
                fix.title
            );
        }
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|input: &str| run(input).expect("nothing cancels it"));
