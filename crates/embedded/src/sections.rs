//! Reads a long doc, script or style sheet in sections, so that an edit needs only its own read again.
//!
//! A section ends at a place where its language's parser is back in its first state. Which of those places are taken
//! depends only on the text just before them, so an edit moves no boundary far from it.

use std::sync::{Arc, OnceLock};

use syntax::{Highlight, Injection, Language, NamedTree, Syntax, TextRange, TextSize, VirtualChars};

use crate::{Languages, css, javascript, markdown};

/// A section costs a tree and a layer of its own, which a shorter one would not repay.
const SHORTEST: usize = 256;
/// Past this length, the next possible end is taken. That bounds a section whose lines are all alike.
const LONGEST: usize = 4096;

/// How much of a text a parser reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    Whole,
    FirstSection,
}

impl Extent {
    /// Whether to stop after `read`, given that the parser is in its first state there.
    #[inline]
    pub(crate) fn ends_after(self, read: &[u8]) -> bool {
        if self == Extent::Whole || read.len() < SHORTEST {
            return false;
        }
        let mix = |hash: u32, byte: &u8| (hash ^ u32::from(*byte)).wrapping_mul(0x0100_0193);
        // One place in eight is taken.
        read.len() >= LONGEST || read[read.len() - 32..].iter().fold(0, mix) >> 29 == 0
    }
}

/// A stretch of a text that is read by itself. Its offsets count from its start.
#[derive(Clone)]
pub struct Section {
    pub syntax: Arc<dyn Syntax>,
    pub len: TextSize,
}

impl Section {
    /// How many bytes past its end were looked at to read it.
    pub const LOOKAHEAD: u32 = 2;

    /// Whether texts of this language can be read in sections.
    pub fn suits(language: Language) -> bool {
        matches!(language, Language::Markdown | Language::JavaScript | Language::Css)
    }

    /// The first section of `text`, whose language [`Section::suits`]. It is empty only if the text is.
    pub fn first(languages: &Languages, language: Language, text: &str) -> Section {
        let tree = match language {
            Language::Markdown => {
                let doc = markdown::parse(text, languages, Extent::FirstSection);
                return Section { len: doc.len(), syntax: Arc::new(doc) };
            }
            Language::Css => css::parse(text, css::Start::Rules, Extent::FirstSection),
            _ => javascript::parse(text, Extent::FirstSection),
        };
        Section { len: tree.root.text_len(), syntax: Arc::new(tree) }
    }
}

/// A text that has been read in sections. Its colours come from those, and its one tree is built when it is asked for.
pub struct Sectioned {
    sections: Vec<(TextSize, Arc<dyn Syntax>)>,
    languages: Languages,
    language: Language,
    chars: VirtualChars,
    whole: OnceLock<Box<dyn Syntax>>,
}

impl Sectioned {
    /// `sections` tile the text of `chars`, and each comes with its offset.
    pub fn new(
        languages: &Languages,
        language: Language,
        chars: &VirtualChars,
        sections: Vec<(TextSize, Arc<dyn Syntax>)>,
    ) -> Sectioned {
        Sectioned {
            sections,
            languages: languages.clone(),
            language,
            chars: chars.clone(),
            whole: OnceLock::new(),
        }
    }

    fn whole(&self) -> &dyn Syntax {
        let parse = || crate::parse_with(&self.languages, self.language, &self.chars);
        &**self.whole.get_or_init(|| parse().expect("a language that has sections is parsed by this crate"))
    }
}

impl Syntax for Sectioned {
    fn tree(&self) -> NamedTree {
        self.whole().tree()
    }

    fn highlight(&self, range: TextRange, out: &mut Vec<Highlight>) {
        let first = self.sections.partition_point(|(start, _)| *start < range.start()).saturating_sub(1);
        for (start, section) in self.sections[first..].iter().take_while(|(start, _)| *start <= range.end()) {
            let painted = out.len();
            let from = range.start().max(*start);
            section.highlight(TextRange::new(from, range.end()) - *start, out);
            out[painted..].iter_mut().for_each(|span| span.range += *start);
        }
    }

    fn diagnostics(&self) -> Vec<syntax::Diagnostic> {
        self.whole().diagnostics()
    }

    fn injections(&self) -> Vec<Injection> {
        self.whole().injections()
    }

    fn partners(&self, offset: TextSize) -> Vec<TextRange> {
        self.whole().partners(offset)
    }

    fn prose(&self) -> Vec<TextRange> {
        self.whole().prose()
    }
}

#[cfg(test)]
mod tests {
    use super::{Extent, LONGEST, SHORTEST};

    #[test]
    fn a_section_never_ends_before_its_least_length_and_always_at_its_greatest() {
        let ends = |length| {
            (0..=u8::MAX).filter(|byte| Extent::FirstSection.ends_after(&vec![*byte; length])).count()
        };
        assert_eq!([SHORTEST - 1, LONGEST].map(ends), [0, 256]);
        for length in [SHORTEST, LONGEST - 1] {
            assert!((1..128).contains(&ends(length)), "{length}");
        }
    }
}
