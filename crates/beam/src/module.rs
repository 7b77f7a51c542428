//! One compiled module: what it offers, and what it says of that.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use crate::container::{Container, unpack_term};
use crate::docs::{Docs, Entry, Kind};
use crate::error::Error;
use crate::specs::{self, MACRO_PREFIX};
use crate::term::Term;

/// A compiled module. Its debug information, which has the specs, is unpacked when it is first needed.
pub struct Module {
    name: String,
    container: Container,
    /// Those of the table of exports.
    exports: BTreeSet<(String, u8, Kind)>,
    docs: Option<Vec<u8>>,
    debug_info: OnceLock<Option<Vec<u8>>>,
}

/// A public function, macro, type or callback.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    pub name: String,
    pub kind: Kind,
    /// With all its parameters.
    pub arity: u8,
    /// How many of its parameters have a default. Without docs that is not known, and each arity is a member.
    pub defaults: u8,
    /// It has `@doc false`.
    pub is_hidden: bool,
    pub is_deprecated: bool,
}

impl Member {
    fn plain((name, arity, kind): (String, u8, Kind)) -> Member {
        Member { name, kind, arity, defaults: 0, is_hidden: false, is_deprecated: false }
    }
}

/// What a module says of itself, or of a member.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Details {
    /// Of a function or a macro, in Elixir's syntax: `digits(integer, base \\ 10)`.
    pub signature: Option<String>,
    /// Each `@spec` of a function, or the `@type` or each `@callback`, in Elixir's syntax.
    pub specs: Vec<String>,
    /// In Markdown.
    pub doc: Option<String>,
    /// Why it is deprecated.
    pub deprecation: Option<String>,
}

impl Module {
    /// Reads the bytes of a `.beam` file.
    pub fn read(bytes: Vec<u8>) -> Result<Module, Error> {
        let container = Container::new(bytes)?;
        let atoms = container.atoms().filter(|atoms| !atoms.is_empty()).ok_or(Error::Damaged("atoms"))?;
        let exports = container.exports(&atoms).ok_or(Error::Damaged("exports"))?;
        let exports = exports.into_iter().filter_map(|(name, arity)| match name.strip_prefix(MACRO_PREFIX) {
            Some(name) => Some((name.to_owned(), arity.checked_sub(1)?, Kind::Macro)),
            None => Some((name.to_owned(), arity, Kind::Function)),
        });
        let (name, exports) = (atoms[0].to_owned(), exports.collect());
        let docs = container.chunk(b"Docs").map(unpack_term).transpose().map_err(|error| match error {
            Error::TooLarge => Error::TooLarge,
            _ => Error::Damaged("docs"),
        })?;
        Ok(Module { name, container, exports, docs, debug_info: OnceLock::new() })
    }

    /// Takes the docs from the bytes of a `.chunk` file, in which Erlang keeps them apart from the code.
    pub fn add_docs(&mut self, chunk_file: &[u8]) -> Result<(), Error> {
        let docs = unpack_term(chunk_file)?;
        Docs::new(Term::new(&docs)).ok_or(Error::Foreign)?;
        self.docs = Some(docs);
        Ok(())
    }

    pub fn has_docs(&self) -> bool {
        self.docs.is_some()
    }

    /// The atom that names it: `Elixir.Enum` or `lists`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it has `@moduledoc false`.
    pub fn is_hidden(&self) -> bool {
        self.docs().is_some_and(|docs| docs.module.is_hidden())
    }

    /// Where its source was on the machine that compiled it.
    pub fn source_path(&self) -> Option<String> {
        Term::new(&unpack_term(self.container.chunk(b"CInf")?).ok()?).get("source")?.text()
    }

    /// How many bytes it holds in memory, roughly.
    pub fn heap_size(&self) -> usize {
        let unpacked = self.docs.iter().chain(self.debug_info.get().into_iter().flatten());
        self.container.len() + unpacked.map(Vec::len).sum::<usize>()
    }

    /// What the exports and the docs list, sorted by name and arity.
    pub fn members(&self) -> Vec<Member> {
        let mut members = BTreeMap::new();
        let mut undocumented = self.exports.clone();
        for entry in self.entries().filter(|entry| self.offers(entry)) {
            let key = (entry.name.to_owned(), entry.arity, entry.kind);
            for arity in entry.arity - entry.defaults()..=entry.arity {
                undocumented.remove(&(key.0.clone(), arity, entry.kind));
            }
            let (is_hidden, is_deprecated) = (entry.doc.is_hidden(), entry.doc.deprecation().is_some());
            let member =
                Member { defaults: entry.defaults(), is_hidden, is_deprecated, ..Member::plain(key.clone()) };
            members.insert(key, member);
        }
        for key in undocumented {
            // What the docs leave out was added by the compiler, or is not meant to be called.
            let is_hidden = self.has_docs() || matches!(key.0.as_str(), "module_info" | "__info__");
            members.insert(key.clone(), Member { is_hidden, ..Member::plain(key) });
        }
        members.into_values().collect()
    }

    /// The docs also list private types, and the special forms, which no module exports.
    fn offers(&self, entry: &Entry<'_>) -> bool {
        match entry.kind {
            Kind::Type => !entry.doc.metadata.get("exported").is_some_and(|it| it.is_atom("false")),
            Kind::Callback | Kind::Macro => true,
            Kind::Function => self.exports.contains(&(entry.name.to_owned(), entry.arity, entry.kind)),
        }
    }

    /// The types and the callbacks of a module without docs, sorted by name and arity. Finding them unpacks the debug
    /// information, which takes far longer than all the rest.
    pub fn undocumented_types_and_callbacks(&self) -> Vec<Member> {
        let Some(forms) = (!self.has_docs()).then(|| self.forms()).flatten() else { return Vec::new() };
        let types = specs::exported_types(forms).map(|(name, arity)| (name.to_owned(), arity, Kind::Type));
        let callbacks = specs::declarations(forms).filter(|it| it.kind == Kind::Callback);
        let sorted: BTreeSet<_> =
            types.chain(callbacks.map(|it| (it.name.to_owned(), it.arity, it.kind))).collect();
        sorted.into_iter().map(Member::plain).collect()
    }

    /// The reason after `@deprecated`, which Elixir keeps for its compiler apart from the docs.
    pub fn deprecation_warning(&self, name: &str, arity: u32) -> Option<String> {
        let checker_data = unpack_term(self.container.chunk(b"ExCk")?).ok()?;
        let [_version, contents] = Term::new(&checker_data).tuple()?;
        contents.get("exports")?.list().find_map(|export| {
            let [function, facts] = export.tuple()?;
            let [its_name, its_arity] = function.tuple()?;
            let is_wanted = its_name.is_atom(name) && its_arity.integer() == Some(arity.into());
            is_wanted.then(|| facts.get("deprecated")?.binary().map(str::to_owned))?
        })
    }

    /// Sorted, and without `__struct__`. Empty if the module has no struct.
    pub fn struct_fields(&self) -> Vec<String> {
        let mut fields = Vec::new();
        if !self.exports.contains(&("__struct__".to_owned(), 0, Kind::Function)) {
            return fields;
        }
        // The struct with its defaults is among the constants, even where the debug information is stripped.
        self.container.each_literal(|literal| {
            let is_own_struct =
                literal.entries().any(|(key, it)| key.is_atom("__struct__") && it.is_atom(&self.name));
            if is_own_struct && literal.entries().count() > fields.len() + 1 {
                let keys = literal.entries().filter_map(|(key, _)| key.atom());
                fields = keys.filter(|key| *key != "__struct__").map(str::to_owned).collect();
            }
        });
        fields.sort();
        fields
    }

    /// The doc and the deprecation of the module itself.
    pub fn details(&self) -> Details {
        let doc = self.docs().map(|docs| docs.module);
        let (doc, deprecation) = (doc.and_then(|it| it.text()), doc.and_then(|it| it.deprecation()));
        Details { doc, deprecation, ..Details::default() }
    }

    /// `arity` counts all the member's parameters.
    pub fn details_of(&self, kind: Kind, name: &str, arity: u8) -> Details {
        let entry = self.entries().find(|it| (it.kind, it.name, it.arity) == (kind, name, arity));
        let arities = arity - entry.map_or(0, |entry| entry.defaults())..=arity;
        let mut declarations: Vec<_> = self.forms().into_iter().flat_map(specs::declarations).collect();
        declarations.retain(|it| it.kind == kind && it.name == name && arities.contains(&it.arity));
        declarations.sort_by_key(|it| it.arity);

        let from_docs = || self.signature_in(entry.as_ref()?);
        let from_spec = || {
            let parameters = declarations.iter().find(|it| it.arity == arity)?.parameter_names()?;
            Some(format!("{name}({})", parameters.join(", ")))
        };
        let is_callable = matches!(kind, Kind::Function | Kind::Macro);
        Details {
            signature: is_callable.then(|| from_docs().or_else(from_spec)).flatten(),
            specs: declarations.iter().flat_map(|it| it.written()).collect(),
            doc: entry.and_then(|entry| entry.doc.text()),
            deprecation: entry.and_then(|entry| entry.doc.deprecation()),
        }
    }

    /// The line of a member in the source of an Erlang module, counted from 1.
    pub fn erlang_line_of(&self, kind: Kind, name: &str, arity: u8) -> Option<u32> {
        specs::line_of(self.forms()?, kind, name, arity)
    }

    /// Erlang's signatures are used only where they list plain variables.
    fn signature_in(&self, entry: &Entry<'_>) -> Option<String> {
        let signature = entry.signature()?;
        if self.name.starts_with("Elixir.") {
            return Some(signature.to_owned());
        }
        let listed = signature.strip_prefix(entry.name)?.strip_prefix('(')?.strip_suffix(')')?;
        let names: Vec<_> = listed.split(", ").map(specs::variable_name).collect();
        let is_plain =
            names.iter().all(|name| name.chars().all(|char| char.is_alphanumeric() || char == '_'));
        is_plain.then(|| format!("{}({})", entry.name, names.join(", ")))
    }

    fn docs(&self) -> Option<Docs<'_>> {
        Docs::new(Term::new(self.docs.as_ref()?))
    }

    fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.docs().into_iter().flat_map(|docs| docs.entries())
    }

    fn forms(&self) -> Option<Term<'_>> {
        let unpacked = self.debug_info.get_or_init(|| unpack_term(self.container.chunk(b"Dbgi")?).ok());
        specs::forms(Term::new(unpacked.as_ref()?))
    }
}
