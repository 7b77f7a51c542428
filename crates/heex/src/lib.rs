//! HEEx and EEx templates. LiveView's tokenizer and parser, and EEx's, are the specification.
//!
//! The lexer cuts the text into items (a tag, an expression, a run of text), `pairing` links the
//! items that open and close, `shape` nests them, and `build` makes [`Piece`]s of them. After an
//! edit the same steps run, with each piece that `reuse` can keep standing in as a single item.

pub mod ast;
mod build;
pub mod codes;
mod editing;
mod entities;
mod highlight;
mod html;
mod item;
mod kind;
mod lexer;
mod pairing;
mod piece;
mod prose;
mod reuse;
mod shape;
mod template;
#[cfg(test)]
mod tests;

pub use editing::{Fold, FoldKind, StructureNode};
pub use html::{ElementKind, is_void};
pub use item::EexClass;
pub use kind::{HeexLanguage, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};
pub use lexer::classify;
pub use piece::Piece;
pub use shape::MAX_DEPTH;
pub use template::{Dialect, Template};
