//! A parsed template, and how one is made from a text or from the template before an edit.

use std::fmt::{self, Write};
use std::sync::{Arc, OnceLock};

use rowan::{GreenNode, WalkEvent};
use syntax::{Diagnostic, HOLE, Highlight, Injection, NamedTree, Syntax, TextRange, TextSize};

use crate::lexer::{self, Reading};
use crate::piece::Content;
use crate::reuse::Kept;
use crate::{Piece, SyntaxElement, SyntaxKind, SyntaxNode, build, pairing, shape};

/// Kept pieces are taken apart this often before a reparse gives up on keeping any. Each attempt reads the edited part
/// again, so many would cost more than a fresh parse.
const MAX_ATTEMPTS: usize = 8;

/// The rules that a template is read by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    Heex,
    /// EEx in plain text.
    Eex,
    /// EEx whose text is coloured as HTML, and not checked.
    HtmlEex,
}

/// A parsed template. Cloning copies nothing.
#[derive(Clone)]
pub struct Template(Arc<TemplateData>);

struct TemplateData {
    dialect: Dialect,
    piece: Piece,
    has_holes: bool,
    green: OnceLock<GreenNode>,
}

impl Template {
    pub fn parse(text: &str, dialect: Dialect) -> Template {
        let holes: Vec<usize> =
            memchr::memmem::find_iter(text.as_bytes(), HOLE.encode_utf8(&mut [0; 4])).collect();
        let piece = attempt(text, dialect, &Kept::default(), &holes, &mut 0);
        Template::new(dialect, piece.expect("only a kept piece can conflict"), !holes.is_empty())
    }

    /// The template of `new_text`, in which `inserted_len` bytes have taken the place of `deleted`,
    /// and how many bytes were parsed. It shares with `self` the pieces that are away from the edit
    /// and free of errors.
    ///
    /// Its tree, diagnostics and injections equal those of a fresh parse. Where its pieces end may differ.
    pub fn reparse(&self, new_text: &str, deleted: TextRange, inserted_len: TextSize) -> (Template, usize) {
        let (dialect, old_len) = (self.dialect(), self.piece().len());
        let inserted = new_text.get(std::ops::Range::from(TextRange::at(deleted.start(), inserted_len)));
        let is_local = new_text.len() > build::WHOLE_BYTES
            && deleted.end() <= old_len
            && usize::from(old_len - deleted.len() + inserted_len) == new_text.len()
            && inserted.is_some_and(|inserted| !inserted.contains(HOLE))
            && !self.0.has_holes;
        let mut bytes = 0;
        if is_local {
            let mut kept = Kept::around(self.piece(), deleted, inserted_len);
            for _ in 0..MAX_ATTEMPTS {
                match attempt(new_text, dialect, &kept, &[], &mut bytes) {
                    Ok(piece) => return (Template::new(dialect, piece, false), bytes),
                    Err(conflicts) => kept.split_at(&conflicts),
                }
            }
        }
        (Template::parse(new_text, dialect), bytes + new_text.len())
    }

    fn new(dialect: Dialect, piece: Piece, has_holes: bool) -> Template {
        Template(Arc::new(TemplateData { dialect, piece, has_holes, green: OnceLock::new() }))
    }

    pub fn dialect(&self) -> Dialect {
        self.0.dialect
    }

    /// The piece that spans the template.
    pub fn piece(&self) -> &Piece {
        &self.0.piece
    }

    /// The lossless tree. For a large template, the first call joins the trees of its pieces.
    pub fn green(&self) -> &GreenNode {
        match self.piece().content() {
            Content::Leaf(green) => green,
            _ => self.0.green.get_or_init(|| {
                let mut children = Vec::new();
                self.piece().push_green(&mut children);
                GreenNode::new(SyntaxKind::Root.into(), children)
            }),
        }
    }

    pub fn root(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green().clone())
    }

    /// The tree, with a line for each node and token.
    pub fn debug_dump(&self) -> String {
        let (mut dump, mut depth) = (String::new(), 0);
        for event in self.root().preorder_with_tokens() {
            let WalkEvent::Enter(element) = event else {
                depth -= 2;
                continue;
            };
            let _ = write!(dump, "{:depth$}{:?}@{:?}", "", element.kind(), element.text_range());
            if let SyntaxElement::Token(token) = element {
                let _ = write!(dump, " {:?}", token.text());
            }
            dump.push('\n');
            depth += 2;
        }
        dump
    }

    fn collect<T>(&self, mut each: impl FnMut(TextSize, &Piece, &mut Vec<T>)) -> Vec<T> {
        let mut all = Vec::new();
        self.piece()
            .walk(TextRange::up_to(self.piece().len()), |offset, piece| each(offset, piece, &mut all));
        all
    }
}

/// Fails with the offsets, in order, of the kept pieces that cannot stay whole.
fn attempt(
    text: &str,
    dialect: Dialect,
    kept: &Kept<'_>,
    holes: &[usize],
    bytes: &mut usize,
) -> Result<Piece, Vec<usize>> {
    let mut read = |reading| {
        let mut lexed = lexer::lex(text, dialect, reading, kept.clone());
        *bytes += lexed.bytes;
        let is_valid = pairing::link(&mut lexed.items) && !lexed.items.iter().any(|item| item.broken);
        (lexed, is_valid)
    };
    let (mut lexed, looks_valid) = read(Reading::Guessing);
    if lexed.guessed {
        // A guess may improve an error. It may neither add one to a valid template, nor hide the only one.
        let (strict, is_valid) = read(Reading::Strict);
        if is_valid || looks_valid {
            lexed = strict;
        }
    }
    let conflicts = shape::nest(&mut lexed.items);
    if conflicts.is_empty() { build::build(text, dialect, &lexed, holes) } else { Err(conflicts) }
}

impl Syntax for Template {
    fn tree(&self) -> NamedTree {
        NamedTree { root: self.green().clone(), kind_names: crate::kind::KIND_NAMES.into() }
    }

    fn highlight(&self, range: TextRange, out: &mut Vec<Highlight>) {
        crate::highlight::highlight(self.piece(), self.dialect(), range, out);
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut all = self.collect(|offset, piece, all| {
            all.extend(piece.own_diagnostics().iter().map(|diagnostic| diagnostic.clone().shifted(offset)));
        });
        all.sort_by_key(|diagnostic| (diagnostic.range.start(), diagnostic.range.end(), diagnostic.code));
        all
    }

    fn injections(&self) -> Vec<Injection> {
        let mut all = self.collect(|offset, piece, all| {
            all.extend(piece.own_injections().iter().map(|own| Injection {
                chars: own.chars.clone().shifted(offset),
                ranges: own.ranges.iter().map(|&range| range + offset).collect(),
                ..*own
            }));
        });
        all.sort_by_key(|injection| injection.ranges[0].start());
        all
    }

    fn partners(&self, offset: TextSize) -> Vec<TextRange> {
        self.token_at(offset)
            .and_then(|token| crate::editing::partners(&token))
            .map_or_else(Vec::new, Vec::from)
    }

    fn prose(&self) -> Vec<TextRange> {
        self.collect(|offset, piece, all| {
            all.extend(piece.own_prose().into_iter().map(|range| range + offset))
        })
    }
}

/// Two handles are equal if they point to the same template.
impl PartialEq for Template {
    fn eq(&self, other: &Template) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Template {}

impl fmt::Debug for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.debug_dump())
    }
}
