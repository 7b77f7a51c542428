use syntax::{Element, span};

use super::*;
use crate::text::{parse, source};

#[test]
fn a_panic_while_reparsing_loses_neither_the_text_nor_the_tree() {
    let mut files = Files::new(None);
    let (file, _) = files.open(Path::new("a.ex"), FileKind::Elixir, "a = 1\nb = 2\n".to_owned());
    let texts = |files: &Files| {
        let tree = Element::root(parse(files.db(), file).unwrap().green());
        [source(files.db(), file).text().to_owned(), tree.source()]
    };

    let edited = files.replace(file, span(4, 5), "10", |_, _, _, _| panic!("a fault in the parser"));
    assert!(matches!(edited, Edited::Structure));
    assert_eq!(texts(&files), ["a = 10\nb = 2\n"; 2]);

    let id = file.id(files.db());
    let (_, edited) = files.edit(id, &TextEdit::insert(12.into(), "0")).unwrap();
    assert!(matches!(edited, Edited::Statement { .. }));
    assert_eq!(texts(&files), ["a = 10\nb = 20\n"; 2]);
}
