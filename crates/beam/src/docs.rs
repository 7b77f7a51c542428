//! A module's docs, in the format that Elixir and Erlang share (EEP 48).

use crate::html;
use crate::term::Term;

/// What a member of a module is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Function,
    Macro,
    Type,
    /// Of a function or of a macro.
    Callback,
}

pub(crate) struct Docs<'a> {
    pub(crate) module: Doc<'a>,
    entries: Term<'a>,
}

/// What is said of a module or a member.
#[derive(Clone, Copy)]
pub(crate) struct Doc<'a> {
    /// The texts by language, or `:none` or `:hidden`.
    content: Term<'a>,
    pub(crate) metadata: Term<'a>,
}

#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub(crate) kind: Kind,
    pub(crate) name: &'a str,
    pub(crate) arity: u8,
    signatures: Term<'a>,
    pub(crate) doc: Doc<'a>,
}

impl<'a> Docs<'a> {
    pub(crate) fn new(term: Term<'a>) -> Option<Docs<'a>> {
        let [version, _place, _language, _format, content, metadata, entries] = term.tuple()?;
        version.is_atom("docs_v1").then_some(Docs { module: Doc { content, metadata }, entries })
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = Entry<'a>> + use<'a> {
        self.entries.list().filter_map(|entry| {
            let [key, _place, signatures, content, metadata] = entry.tuple()?;
            let [kind, name, arity] = key.tuple()?;
            let kind = match kind.atom()? {
                "function" => Kind::Function,
                "macro" => Kind::Macro,
                "type" => Kind::Type,
                "callback" | "macrocallback" => Kind::Callback,
                _ => return None,
            };
            let (name, arity) = (name.atom()?, arity.integer()?.try_into().ok()?);
            Some(Entry { kind, name, arity, signatures, doc: Doc { content, metadata } })
        })
    }
}

impl Doc<'_> {
    pub(crate) fn is_hidden(self) -> bool {
        self.content.is_atom("hidden")
    }

    /// In Markdown. Before OTP 27, Erlang's docs are trees of HTML.
    pub(crate) fn text(self) -> Option<String> {
        let english = self.content.entries().find(|(language, _)| language.binary() == Some("en"));
        let written = english.or_else(|| self.content.entries().next());
        let text =
            written.map(|(_, text)| text.binary().map_or_else(|| html::to_markdown(text), str::to_owned));
        let equivalent = || Some(format!("Equivalent to `{}`.", self.metadata.get("equiv")?.text()?));
        text.filter(|text| !text.trim().is_empty()).or_else(equivalent)
    }

    pub(crate) fn deprecation(self) -> Option<String> {
        self.metadata.get("deprecated").map(|reason| reason.text().unwrap_or_default())
    }
}

impl Entry<'_> {
    pub(crate) fn defaults(&self) -> u8 {
        let stated = self.doc.metadata.get("defaults").and_then(|count| u8::try_from(count.integer()?).ok());
        stated.unwrap_or(0).min(self.arity)
    }

    /// Such as `digits(integer, base \\ 10)`.
    pub(crate) fn signature(&self) -> Option<&str> {
        self.signatures.list().next()?.binary()
    }
}
