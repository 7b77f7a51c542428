//! Checks a long template file piece by piece, so that a keystroke needs only its own piece checked.
//!
//! Each piece is checked as a template by itself, and that is memoized. Those that have no findings and leave the rest
//! alone are cut out of the text, and what remains is checked as a whole.

use base_db::{Db, File};
use heex::Piece;
use hir_def::{ModuleFinder, Reach};
use layers::{Layer, Tree};
use syntax::{SyntaxKind, TextLen, TextRange, TextSize};

use super::checked::check_template;
use super::finding::Finding;
use crate::body::{Body, ReferenceKind, Target, lower_template};

/// With fewer pieces, checking one and the remainder costs about as much as checking all.
const FEWEST_PIECES: usize = 4;
/// A longer piece is mostly one script or text, which costs less in the whole than by itself.
const LONGEST_PIECE: usize = 4096;

#[salsa::tracked]
struct TemplatePiece<'db> {
    #[returns(copy)]
    file: File,
    #[returns(ref)]
    piece: Piece,
}

/// When a piece can be left out without changing the findings.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Omission {
    Always,
    /// It may read variables that it does not bind.
    UnlessVariablesAreBound,
    Never,
}

#[salsa::tracked(returns(copy))]
fn omission<'db>(db: &'db dyn Db, piece: TemplatePiece<'db>) -> Omission {
    let Some(text) = piece.piece(db).text_if_self_contained() else { return Omission::Never };
    let file = piece.file(db);
    let Some(body) = lower(db, file, &text).filter(|body| !body.constructs.is_broken) else {
        return Omission::Never;
    };
    let reads_outer_variable = body.references.iter().any(|reference| {
        matches!(reference.kind, ReferenceKind::Variable(_))
            && !matches!(reference.target, Target::Binding(_))
    });
    if !check_template(db, file, &body).is_empty() {
        Omission::Never
    } else if reads_outer_variable || body.constructs.exposure_count > 0 {
        Omission::UnlessVariablesAreBound
    } else {
        Omission::Always
    }
}

/// None if the text may bind a variable or an alias for the code after it.
fn lower(db: &dyn Db, file: File, text: &str) -> Option<Body> {
    let layer = layers::layer_of_text(db, file, text);
    let finder = ModuleFinder::new(db, file, Reach::Workspace);
    (!declares_anything(&layer)).then(|| lower_template(finder, &layer, text))
}

fn declares_anything(layer: &Layer) -> bool {
    layer.embeds(layer.range()).into_iter().any(|(_, embed)| {
        let Tree::Elixir(code) = embed.layer.tree() else { return false };
        syntax::Element::root(code.green()).descendants().any(|token| {
            token.kind() == SyntaxKind::MATCH_OP
                || matches!(token.text(), "alias" | "import" | "require" | "use")
        })
    })
}

/// The findings of an open template file. None unless most of its text can be left out.
pub(super) fn findings(db: &dyn Db, file: File) -> Option<Vec<Finding>> {
    let Tree::Template(template) = layers::layer(db, file).tree() else { return None };
    let text = base_db::source(db, file).analysed_text();
    let mut leaves = Vec::new();
    template.piece().walk(TextRange::up_to(text.text_len()), |start, piece| {
        if piece.children().is_empty() && usize::from(piece.len()) <= LONGEST_PIECE {
            leaves.push((TextRange::at(start, piece.len()), piece));
        }
    });
    if leaves.len() < FEWEST_PIECES {
        return None;
    }
    let (mut remainder, mut needs_no_bindings) = (Remainder::default(), false);
    for (range, piece) in leaves {
        let omission = omission(db, TemplatePiece::new(db, file, piece.clone()));
        needs_no_bindings |= omission == Omission::UnlessVariablesAreBound;
        if omission != Omission::Never {
            remainder.leave_out(text, range);
        }
    }
    remainder.leave_out(text, TextRange::empty(text.text_len()));
    // The remainder is parsed anew, so checking a long one would save nothing over checking the whole.
    if remainder.text.len() > text.len() / 2 {
        return None;
    }
    let body = lower(db, file, &remainder.text).filter(|body| !body.constructs.is_broken)?;
    // Each `@name` in the pieces that are left out reads `assigns`.
    let hides_assigns = body.bindings.iter().any(|binding| binding.name == "assigns");
    if hides_assigns || needs_no_bindings && !body.bindings.is_empty() {
        return None;
    }
    let in_file =
        |range: TextRange| TextRange::new(remainder.in_file(range.start()), remainder.in_file(range.end()));
    Some(check_template(db, file, &body).into_iter().map(|finding| finding.with_ranges(in_file)).collect())
}

/// A text with a line break in the place of each stretch that is left out.
#[derive(Default)]
struct Remainder {
    text: String,
    /// Where the text goes on after each of those: here, and in the file.
    resumptions: Vec<(TextSize, TextSize)>,
}

impl Remainder {
    /// Takes the file's text up to `range`, and passes over that.
    fn leave_out(&mut self, file_text: &str, range: TextRange) {
        let done = self.resumptions.last().map_or(0.into(), |(_, in_file)| *in_file);
        if done < range.start() || self.resumptions.pop().is_none() {
            self.text.push_str(&file_text[TextRange::new(done, range.start())]);
            self.text.push('\n');
        }
        self.resumptions.push((self.text.text_len(), range.end()));
    }

    fn in_file(&self, offset: TextSize) -> TextSize {
        let earlier = &self.resumptions[..self.resumptions.partition_point(|(here, _)| *here <= offset)];
        earlier.last().map_or(offset, |(here, in_file)| in_file + (offset - here))
    }
}
