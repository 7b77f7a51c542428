//! The analysis of a text: its tree, its diagnostics, and the layers of the languages nested in it.
//!
//! A layer is plain, persistent data whose offsets count from its own start. An edit builds new layers
//! along one path, and shares all the others.

mod build;
mod comparison;
mod levels;

use std::sync::Arc;

use heex::{Piece, Template};
use syntax::{
    Checks, Diagnostic, Form, Injection, Item, Language, Severity, Syntax, TextEdit, TextRange, TextSize,
};

pub(crate) use build::Builder;
pub use build::dialect;
pub use comparison::SharedEnds;
pub use levels::{Level, Levels};

/// Layers of stretches of one text, each with its offset.
type Parts = Vec<(TextSize, Arc<Layer>)>;

/// The tree of a layer.
pub enum Tree {
    Elixir(Item),
    Template(Template),
    /// A part of a template's layer.
    Piece(Piece),
    Embedded(Arc<dyn Syntax>),
}

impl Tree {
    /// Of any whole text but Elixir, which the features know by its nodes.
    pub fn syntax(&self) -> Option<&dyn Syntax> {
        match self {
            Tree::Template(template) => Some(template),
            Tree::Embedded(syntax) => Some(&**syntax),
            Tree::Elixir(_) | Tree::Piece(_) => None,
        }
    }
}

pub struct Layer {
    tree: Tree,
    len: TextSize,
    /// Stretches of the same text that are analysed apart: items, a template's pieces, or the sections of a long text.
    parts: Parts,
    /// Each with the offset that its own ranges count from. The parts hold theirs.
    embeds: Vec<(TextSize, Arc<Embed>)>,
    /// With those of the embeds, and without those of the parts.
    diagnostics: Vec<Diagnostic>,
    is_clean: bool,
}

/// A layer inside another, and the mapping between the two.
pub struct Embed {
    pub injection: Injection,
    /// The rules of the literal that holds it. None where the host's text stands for itself.
    pub form: Option<Form>,
    pub layer: Layer,
    /// From its first character to its last, in the host.
    extent: TextRange,
    /// The layer's, as the host shows them.
    diagnostics: Vec<Diagnostic>,
}

impl Layer {
    fn new(
        tree: Tree,
        len: TextSize,
        parts: Parts,
        embeds: Vec<(TextSize, Arc<Embed>)>,
        mut diagnostics: Vec<Diagnostic>,
    ) -> Layer {
        for (offset, embed) in &embeds {
            diagnostics.extend(embed.diagnostics.iter().map(|found| found.clone().shifted(*offset)));
        }
        let is_clean = diagnostics.is_empty() && parts.iter().all(|(_, part)| part.is_clean);
        Layer { tree, len, parts, embeds, diagnostics, is_clean }
    }

    /// The layer of a statement, without a look into its literals.
    pub fn shallow(item: &Item) -> Layer {
        let errors = item.own_errors().to_vec();
        Layer::new(Tree::Elixir(item.clone()), item.text_len(), Vec::new(), Vec::new(), errors)
    }

    /// Cuts the layer of the item at `start` out of that of a whole closed file. Of its literals only the templates
    /// keep their layers.
    pub fn templates_of_item(&self, item: &Item, start: TextSize) -> Layer {
        let within = |range: TextRange| {
            let index_of = |offset| self.embeds.partition_point(|(literal, _)| *literal < start + offset);
            &self.embeds[index_of(range.start())..index_of(range.end())]
        };
        let end = item.text_len();
        let inner_items = match (item.children().first(), item.children().last()) {
            (Some((first, _)), Some((last, child))) => TextRange::new(*first, last + child.text_len()),
            _ => TextRange::empty(end),
        };
        let own = within(TextRange::up_to(inner_items.start()))
            .iter()
            .chain(within(TextRange::new(inner_items.end(), end)));
        let templates = own.filter(|(_, embed)| dialect(embed.language()).is_some());
        let embeds = templates.map(|(literal, embed)| (literal - start, Arc::clone(embed))).collect();
        Layer::new(Tree::Elixir(item.clone()), end, Vec::new(), embeds, item.own_errors().to_vec())
    }

    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    pub fn range(&self) -> TextRange {
        TextRange::up_to(self.len)
    }

    /// Of this text and all that is nested in it, in no order.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut all = Vec::new();
        self.each_part(0.into(), &|_, part| !part.is_clean, &mut |offset, part| {
            all.extend(part.diagnostics.iter().map(|found| found.clone().shifted(offset)));
        });
        all
    }

    /// Whether this text or one that is nested in it has an error.
    pub fn has_error(&self) -> bool {
        !self.is_clean && self.diagnostics().iter().any(|found| found.severity == Severity::Error)
    }

    /// The embeds that touch `range`, each with the offset that its ranges count from.
    pub fn embeds(&self, range: TextRange) -> Vec<(TextSize, &Embed)> {
        let mut found = Vec::new();
        self.each_part(
            0.into(),
            &|offset, part| (part.range() + offset).intersect(range).is_some(),
            &mut |offset, part| {
                let placed = part.embeds.iter().map(|(start, embed)| (offset + start, &**embed));
                found.extend(
                    placed.filter(|(start, embed)| (embed.extent + *start).intersect(range).is_some()),
                );
            },
        );
        found
    }

    /// The embeds of an item, without those of the items inside it.
    pub fn own_embeds(&self) -> Vec<(TextSize, &Embed)> {
        self.embeds.iter().map(|(start, embed)| (*start, &**embed)).collect()
    }

    fn each_part<'a>(
        &'a self,
        offset: TextSize,
        wanted: &impl Fn(TextSize, &Layer) -> bool,
        each: &mut impl FnMut(TextSize, &'a Layer),
    ) {
        each(offset, self);
        for (start, part) in self.parts.iter().filter(|(start, part)| wanted(offset + start, part)) {
            syntax::with_stack(|| part.each_part(offset + start, wanted, each));
        }
    }

    /// A lower bound: the layers and their tables, without the trees.
    pub(crate) fn heap_size(&self) -> usize {
        let embed =
            |embed: &Embed| size_of::<Embed>() + embed.injection.chars.text().len() + embed.layer.heap_size();
        self.parts.iter().map(|(_, part)| size_of::<Layer>() + part.heap_size()).sum::<usize>()
            + self.embeds.iter().map(|(_, it)| embed(it)).sum::<usize>()
            + self
                .diagnostics
                .iter()
                .map(|found| size_of::<Diagnostic>() + found.message.len())
                .sum::<usize>()
    }
}

impl Embed {
    fn new(injection: Injection, form: Option<Form>, layer: Layer) -> Embed {
        let mut embed =
            Embed { extent: injection.chars.extent(), injection, form, layer, diagnostics: Vec::new() };
        // A hole in code could mend anything.
        let is_unknown = || embed.language() == Language::Elixir && embed.text().contains(syntax::HOLE);
        if !embed.layer.is_clean && embed.injection.checks != Checks::Off && !is_unknown() {
            embed.diagnostics =
                embed.layer.diagnostics().into_iter().map(|found| embed.diagnostic_in_host(found)).collect();
        }
        embed
    }

    pub fn language(&self) -> Language {
        self.injection.language
    }

    pub fn text(&self) -> &str {
        self.injection.chars.text()
    }

    /// The edit of the host that makes `edit` in the embedded text; none if the host cannot spell it.
    pub fn edit_in_host(&self, edit: &TextEdit) -> Option<TextEdit> {
        let text = self.form.map_or_else(|| Some(edit.text.clone()), |form| form.write(&edit.text))?;
        Some(TextEdit::replace(self.injection.chars.source_range(edit.range), text))
    }

    fn diagnostic_in_host(&self, mut found: Diagnostic) -> Diagnostic {
        let mut fixes = std::mem::take(&mut found.fixes);
        fixes.retain_mut(|fix| {
            fix.edits
                .iter()
                .map(|edit| self.edit_in_host(edit))
                .collect::<Option<_>>()
                .map(|edits| fix.edits = edits)
                .is_some()
        });
        let mut found = found.map_ranges(|range| self.injection.chars.source_range(range));
        found.fixes = fixes;
        found.at_most(if self.injection.checks == Checks::Errors {
            Severity::Error
        } else {
            Severity::Warning
        })
    }
}
