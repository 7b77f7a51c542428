use ide::{AnalysisHost, FileKind, TextEdit, TextRange, TextSize};
use lsp_server::ErrorCode;

use super::{Drift, isolated};

#[test]
fn a_panic_becomes_an_internal_error() {
    let failure = isolated("textDocument/definition", || panic!("on purpose")).unwrap_err();
    assert!(matches!(failure.code, ErrorCode::InternalError));
    assert!(failure.message.contains("textDocument/definition"));
}

#[test]
fn places_follow_edits_there_and_back() {
    let range = |start: u32, end: u32| TextRange::new(start.into(), end.into());
    let mut host = AnalysisHost::new();
    let file = host.open_file("a.ex", FileKind::Elixir, "one two three");
    let mut drift = Drift::new(host.source(file));
    drift.push(&TextEdit::insert(0.into(), "zero "));
    drift.push(&TextEdit::replace(range(9, 12), "2"));

    // The text is now `zero one 2 three`.
    assert_eq!(drift.forward(8.into()), Some(TextSize::new(11)));
    assert_eq!(drift.forward(5.into()), None);
    assert_eq!(drift.back(range(5, 8)), Some(range(0, 3)));
    assert_eq!(drift.back(range(11, 16)), Some(range(8, 13)));
    assert_eq!(drift.back(range(0, 4)), None);
}
