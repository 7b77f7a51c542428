//! The queries that parse a template, or Elixir that is nested in another language, at any depth.

use std::hash::{Hash, Hasher};

use heex::{Dialect, Template};
use syntax::{HOLE, Parse, VirtualChars};

use crate::db::Db;
use crate::recent::is_long_text;

/// Characters that are equal to others of the same text, wherever their source is.
#[derive(Clone)]
pub struct Text(VirtualChars);

impl PartialEq for Text {
    fn eq(&self, other: &Text) -> bool {
        self.0.text() == other.0.text()
    }
}

impl Eq for Text {}

impl Hash for Text {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.text().hash(state);
    }
}

/// Elixir in a template, a doctest or a string. Its text is its identity.
#[salsa::tracked]
pub struct NestedCode<'db> {
    #[returns(ref)]
    text: Text,
}

impl<'db> NestedCode<'db> {
    /// Only a query may call this.
    pub fn of(db: &'db dyn Db, chars: &VirtualChars) -> NestedCode<'db> {
        NestedCode::new(db, Text(chars.clone()))
    }

    /// What [`parse_nested`] gives, without a memo.
    pub fn parse(text: &str) -> Parse {
        // To Elixir a hole is a variable, of the same length.
        if text.contains(HOLE) { syntax::parse(&text.replace(HOLE, "___")) } else { syntax::parse(text) }
    }
}

#[salsa::tracked(returns(ref), no_eq)]
pub fn parse_nested<'db>(db: &'db dyn Db, code: NestedCode<'db>) -> Parse {
    NestedCode::parse(code.text(db).0.text())
}

/// A template in a file, a sigil or a doc. It is known by its place among the others, as its text may be long.
#[salsa::tracked]
pub struct TemplateText<'db> {
    #[returns(copy)]
    dialect: Dialect,
    #[tracked]
    #[returns(ref)]
    text: Text,
}

impl<'db> TemplateText<'db> {
    /// Only a query may call this.
    pub fn of(db: &'db dyn Db, dialect: Dialect, chars: &VirtualChars) -> TemplateText<'db> {
        TemplateText::new(db, dialect, Text(chars.clone()))
    }
}

/// Reads a template into pieces, each of which lists the ranges in it that hold Elixir, CSS or JavaScript.
///
/// The ranges are not joined into one list, as a keystroke would then cost as much as the template is long.
#[salsa::tracked(returns(ref))]
pub fn injection_ranges<'db>(db: &'db dyn Db, template: TemplateText<'db>) -> Template {
    let (dialect, chars) = (template.dialect(db), &template.text(db).0);
    let (text, recent) = (chars.text(), &db.shared().recent_templates);
    let is_large = is_long_text(text);
    let earlier = is_large.then(|| recent.take_similar(text, |it| it.dialect() == dialect)).flatten();
    let (parsed, bytes_read) = match earlier {
        Some(earlier) => earlier.value.reparse(text, earlier.deleted, earlier.inserted),
        None => (Template::parse(text, dialect), text.len()),
    };
    db.shared().count_reparsed(bytes_read);
    if is_large {
        recent.keep(chars.clone(), parsed.clone());
    }
    parsed
}
