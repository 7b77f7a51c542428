//! What the lexer hands on: a flat list of items, and the tokens and findings of each.

use std::ops::Range;

use syntax::{Checks, Diagnostic, Language};

use crate::{ElementKind, Piece, SyntaxKind};

/// All that reading an item takes from the text before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct State {
    /// LiveView's count of tags since `phx-no-curly-interpolation`. None while braces are live.
    pub(crate) no_curly: Option<i32>,
    /// The indentation of the current line.
    pub(crate) indent: u32,
    /// Only indentation stands before this place on its line.
    pub(crate) starts_line: bool,
}

/// What an EEx tag does to a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EexClass {
    Expression,
    Start,
    Middle,
    End,
}

#[derive(Clone, Debug)]
pub(crate) enum Role<'a> {
    Text,
    EexComment,
    /// Anything else that neither opens nor closes.
    Content,
    /// A piece of the template before the edit.
    Kept(&'a Piece),
    StartTag {
        name: &'a str,
        /// It is neither void nor self-closing.
        opens: bool,
        /// What it holds is not HTML.
        foreign: bool,
        /// It has `:type={…}`, so a macro gets it and its content when the template is compiled.
        is_macro_component: bool,
    },
    EndTag {
        name: &'a str,
    },
    Eex {
        class: EexClass,
        code: Range<usize>,
    },
}

#[derive(Debug)]
pub(crate) struct Item<'a> {
    pub(crate) range: Range<usize>,
    pub(crate) role: Role<'a>,
    pub(crate) before: State,
    /// Where its events, diagnostics and embeds start. The next item's marks say where they end.
    pub(crate) marks: Marks,
    /// It was read in one step with the item before it, so reading cannot resume here.
    pub(crate) glued: bool,
    /// Its reading or its pairing depends on distant text, so no piece that holds it is kept.
    pub(crate) unsettled: bool,
    /// It has an error, which excuses it from having a partner.
    pub(crate) broken: bool,
    /// The next tag of the same element or block.
    pub(crate) next: Option<usize>,
    /// It is the `next` of another item.
    pub(crate) linked: bool,
    /// It lies past the depth limit, and stands in the tree on its own.
    pub(crate) flat: bool,
    /// The index after the last item of the node that this one starts.
    pub(crate) end: usize,
}

impl Item<'_> {
    pub(crate) fn eex_class(&self) -> Option<EexClass> {
        match self.role {
            Role::Eex { class, .. } => Some(class),
            _ => None,
        }
    }

    pub(crate) fn opens(&self) -> bool {
        matches!(self.role, Role::StartTag { opens: true, .. } | Role::Eex { class: EexClass::Start, .. })
    }

    pub(crate) fn continues(&self) -> bool {
        self.eex_class() == Some(EexClass::Middle)
    }

    pub(crate) fn closes(&self) -> bool {
        matches!(self.role, Role::EndTag { .. } | Role::Eex { class: EexClass::End, .. })
    }

    pub(crate) fn is_slot(&self) -> bool {
        matches!(self.role, Role::StartTag { name, .. } if ElementKind::of(name) == ElementKind::Slot)
    }

    /// The indentation that it stands at, if it is markup or code and starts a line.
    pub(crate) fn margin(&self) -> Option<u32> {
        match self.role {
            Role::Text => None,
            Role::Kept(piece) => piece.summary().first_margin,
            _ => (self.before.starts_line && !self.glued).then_some(self.before.indent),
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Marks {
    pub(crate) events: u32,
    pub(crate) diagnostics: u32,
    pub(crate) embeds: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Event {
    Start(SyntaxKind),
    /// A token of this many bytes.
    Token(SyntaxKind, u32),
    Finish,
}

/// A range in another language, other than the code of a [`Role::Eex`].
#[derive(Debug)]
pub(crate) struct Embed {
    pub(crate) language: Language,
    pub(crate) range: Range<usize>,
    /// The EEx tags in it.
    pub(crate) holes: Vec<Range<usize>>,
    pub(crate) checks: Checks,
    pub(crate) entities: Entities,
}

impl Embed {
    pub(crate) fn elixir(range: Range<usize>, checks: Checks) -> Embed {
        Embed { language: Language::Elixir, range, holes: Vec::new(), checks, entities: Entities::Kept }
    }
}

/// What becomes of `&amp;` and its kin in an embedded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Entities {
    /// As in Elixir, a script or a style.
    Kept,
    /// As in an attribute's quoted value.
    Decoded,
}

#[derive(Debug, Default)]
pub(crate) struct Lexed<'a> {
    /// The last one is empty, and marks the end of the text.
    pub(crate) items: Vec<Item<'a>>,
    pub(crate) events: Vec<Event>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) embeds: Vec<Embed>,
    /// It departs from LiveView's reading, by a guess at what the author meant.
    pub(crate) guessed: bool,
    /// The bytes that were read, and not kept.
    pub(crate) bytes: usize,
}

/// The item at `first` and the further tags of its element or block.
pub(crate) fn chain<'a>(items: &'a [Item<'_>], first: usize) -> impl Iterator<Item = usize> + 'a {
    std::iter::successors(Some(first), |&at| items[at].next)
}
