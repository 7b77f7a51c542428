//! The result of parsing a file, and its update after an edit.

use memchr::memmem::Finder;
use rowan::GreenNodeData;
use text_size::{TextRange, TextSize};

use crate::items::{self, Item};
use crate::parser::skeleton::{Omissible, Omission, Pruning};
use crate::{Diagnostic, SyntaxKind};

/// The tree of a text, and its syntax errors. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Parse {
    /// The text read item by item.
    pub(crate) layout: Item,
    /// The text read as a whole, where it is valid and its indentation misleads.
    pub(crate) whole: Option<Item>,
}

/// Parses any text. The tree's text is always the input.
pub fn parse(text: &str) -> Parse {
    let layout = items::read_file(text);
    let (whole, _) = items::whole_if_valid(&layout, text);
    Parse { layout, whole }
}

/// The tree of [`parse`] at half the cost, for those who need no function's or test's body, and no `@spec`: each may
/// be one `TEXT` token.
pub fn parse_skeleton(text: &str) -> Item {
    // What a macro brings to its callers is read from its body, and from those of the functions that give it quotes.
    let quote = Finder::new("quote");
    let has_quote = |code: Omissible<'_>| {
        quote.find(code.text().as_bytes()).is_some()
            && code.has_token(|kind, text| kind == SyntaxKind::IDENT && text == "quote")
    };
    parse_for(text, Omission::Bodies, &has_quote).root().clone()
}

/// As [`parse`], but without the parts that `omission` names, unless `is_wanted` asks for them.
/// The errors are the same. The result must not be reparsed.
pub fn parse_for(text: &str, omission: Omission, is_wanted: &dyn Fn(Omissible<'_>) -> bool) -> Parse {
    let layout = items::read_skeleton(text, Pruning { omission, is_wanted });
    let (whole, _) = items::whole_if_valid(&layout, text);
    Parse { layout, whole }
}

impl Parse {
    /// The file's item, which holds all the others.
    pub fn root(&self) -> &Item {
        self.whole.as_ref().unwrap_or(&self.layout)
    }

    pub fn green(&self) -> &GreenNodeData {
        self.root().green()
    }

    /// In order. What is wrong inside a literal is left to [`crate::Literal::diagnostics`].
    pub fn errors(&self) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        self.root().collect_errors(0.into(), &mut errors);
        errors.sort_by_key(|error| error.range.start());
        errors
    }

    /// What [`parse`] gives for `text`, in which `inserted` bytes took the place of `deleted`,
    /// sharing every item that the edit leaves alone; and how many bytes had to be read.
    pub fn reparse(&self, text: &str, deleted: TextRange, inserted: TextSize) -> (Parse, usize) {
        let (layout, read) = items::reparse(&self.layout, text, deleted, inserted);
        let (whole, checked) = items::whole_if_valid(&layout, text);
        (Parse { layout, whole }, read + checked)
    }
}
