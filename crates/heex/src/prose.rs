//! Finds the text that a template shows to its readers, to be checked for spelling.

use syntax::{HOLE, TextRange, TextSize, VirtualChars, VirtualCharsBuilder};

use crate::highlight::green_tokens;
use crate::piece::Content;
use crate::{Dialect, Piece, SyntaxKind, entities};

/// The elements whose text is code.
const CODE_END_TAGS: [&str; 5] = ["</code>", "</pre>", "</kbd>", "</samp>", "</var>"];

impl Piece {
    /// Its own runs of text, with their entities decoded. Their source ranges count from the piece's start.
    ///
    /// The piece starts at `offset` of `template`. A word that touches code is only a part of one, so a
    /// [`HOLE`] stands at that end of the run.
    pub fn own_text(&self, template: &str, offset: TextSize, dialect: Dialect) -> Vec<VirtualChars> {
        let Content::Leaf(green) = self.content() else { return Vec::new() };
        let hole = HOLE.to_string();
        let mut runs = Vec::new();
        green_tokens(green, 0.into(), TextRange::up_to(self.len()), &mut |token| {
            if token.kind != SyntaxKind::Text || !token.text.contains(char::is_alphabetic) {
                return;
            }
            // A piece outlives only edits that are further away than these few bytes.
            let before = &template[..usize::from(offset + token.range.start())];
            let after = &template[usize::from(offset + token.range.end())..];
            if CODE_END_TAGS.iter().any(|tag| after.starts_with(tag)) {
                return;
            }
            let mut chars = VirtualCharsBuilder::default();
            if before.ends_with('}') || before.ends_with("%>") {
                chars.push_synthetic(&hole, token.range.start());
            }
            match dialect {
                Dialect::Eex => chars.push_verbatim(token.text, token.range.start()),
                Dialect::Heex | Dialect::HtmlEex => {
                    entities::push_decoded(&mut chars, token.text, token.range.start());
                }
            }
            if after.starts_with('{') || after.starts_with("<%=") {
                chars.push_synthetic(&hole, token.range.end());
            }
            runs.push(chars.finish(token.range.start()));
        });
        runs
    }
}
