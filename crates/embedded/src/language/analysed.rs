//! Turns what a registered language's parser has recorded into the answers that every language gives.

use std::sync::Arc;

use syntax::{
    Checks, Completion, Diagnostic, Highlight, Injection, Language, NamedTree, Syntax, TextRange, TextSize,
    VirtualChars,
};

use super::{EmbeddedLanguage, ParseOutput, green, within};

/// A text that a registered language has parsed.
pub(crate) struct Analysed {
    language: Arc<dyn EmbeddedLanguage>,
    chars: VirtualChars,
    /// In order, none empty and none overlapping.
    colours: Vec<Highlight>,
    nodes: Vec<(&'static str, TextRange)>,
    pairs: Vec<[TextRange; 2]>,
    diagnostics: Vec<Diagnostic>,
    injections: Vec<Injection>,
}

impl Analysed {
    /// `named` finds the languages that the parser hands parts of the text to.
    pub(crate) fn new(
        language: Arc<dyn EmbeddedLanguage>,
        chars: &VirtualChars,
        named: impl Fn(&str) -> Option<Language>,
    ) -> Analysed {
        let text = chars.text();
        let mut out = ParseOutput::new(text);
        language.parse(text, &mut out);
        out.pairs.iter_mut().for_each(|pair| pair.sort_by_key(|range| range.start()));
        out.diagnostics.sort_by_key(|found| found.range.start());
        Analysed {
            language,
            chars: chars.clone(),
            colours: without_overlaps(out.colours),
            nodes: out.nodes,
            pairs: out.pairs,
            diagnostics: out.diagnostics,
            injections: injections(text, out.injections, named),
        }
    }
}

fn without_overlaps(mut colours: Vec<Highlight>) -> Vec<Highlight> {
    colours.sort_by_key(|colour| colour.range.start());
    let mut done = TextSize::default();
    colours.retain_mut(|colour| {
        let start = colour.range.start().max(done);
        if start >= colour.range.end() {
            return false;
        }
        colour.range = TextRange::new(start, colour.range.end());
        done = colour.range.end();
        true
    });
    colours
}

fn injections(
    text: &str,
    mut requested: Vec<(String, TextRange)>,
    named: impl Fn(&str) -> Option<Language>,
) -> Vec<Injection> {
    requested.sort_by_key(|(_, range)| range.start());
    let mut injections: Vec<Injection> = Vec::new();
    for (id, range) in requested {
        let overlaps = injections.last().is_some_and(|last| range.start() < last.ranges[0].end());
        if let Some(language) = named(&id).filter(|_| !overlaps && !range.is_empty()) {
            let chars = VirtualChars::verbatim(&text[range], range.start());
            injections.push(Injection { language, chars, ranges: vec![range], checks: Checks::Warnings });
        }
    }
    injections
}

impl Syntax for Analysed {
    /// Colours and checks need no tree, so it is built only when it is asked for.
    fn tree(&self) -> NamedTree {
        green::build(self.chars.text(), &self.colours, &self.nodes)
    }

    fn highlight(&self, range: TextRange, out: &mut Vec<Highlight>) {
        let first = self.colours.partition_point(|colour| colour.range.end() < range.start());
        out.extend(self.colours[first..].iter().take_while(|colour| colour.range.start() <= range.end()));
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        self.diagnostics.clone()
    }

    fn injections(&self) -> Vec<Injection> {
        self.injections.clone()
    }

    fn partners(&self, offset: TextSize) -> Vec<TextRange> {
        let pair = self.pairs.iter().find(|pair| pair.iter().any(|delimiter| delimiter.contains(offset)));
        pair.map_or_else(Vec::new, |pair| pair.to_vec())
    }

    fn completions(&self, offset: TextSize) -> Vec<Completion> {
        let text = self.chars.text();
        let mut offers = self.language.completions(text, offset);
        offers.retain_mut(|offer| {
            offer.edit.range = within(text, offer.edit.range.into());
            offer.edit.range.contains_inclusive(offset)
        });
        offers
    }
}
