//! The queries of one literal. All their ranges count from its start, so moving it recomputes nothing.

use std::hash::{Hash, Hasher};

use rowan::{GreenNode, GreenNodeData};
use syntax::{Diagnostic, Element, Literal, VirtualChars};

use crate::db::Db;

/// A literal's node, which is its identity.
#[derive(Clone, PartialEq, Eq)]
pub struct LiteralKey(GreenNode);

impl Hash for LiteralKey {
    /// Of a long text only the start is hashed, as it may be a whole template. Literals that differ only further on are
    /// told apart when they are compared.
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.text_len().hash(state);
        for part in Element::root(&self.0).children().take(16) {
            part.text().as_bytes().chunks(256).next().hash(state);
        }
    }
}

/// A literal that has escapes or a language, in any layer. A plain string is read straight from its text.
#[salsa::tracked]
pub struct StringLiteral<'db> {
    #[returns(ref)]
    key: LiteralKey,
}

impl<'db> StringLiteral<'db> {
    /// Only a query may call this. The literal's memos live until that query runs again without it.
    pub fn of(db: &'db dyn Db, node: &GreenNodeData) -> StringLiteral<'db> {
        StringLiteral::new(db, LiteralKey(node.to_owned()))
    }

    pub fn view(self, db: &'db dyn Db) -> Option<Literal<'db>> {
        Literal::new(&self.key(db).0)
    }
}

/// The literal's value, with the source of each character. None if an escape in it is invalid.
#[salsa::tracked(returns(ref))]
pub fn virtual_chars<'db>(db: &'db dyn Db, literal: StringLiteral<'db>) -> Option<VirtualChars> {
    literal.view(db)?.chars()
}

#[salsa::tracked(returns(deref))]
pub fn escape_diagnostics<'db>(db: &'db dyn Db, literal: StringLiteral<'db>) -> Vec<Diagnostic> {
    literal.view(db).map_or_else(Vec::new, Literal::diagnostics)
}
