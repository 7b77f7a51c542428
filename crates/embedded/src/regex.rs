//! Regular expressions, as PCRE2 10.46 (OTP 28 and later) reads them.
//!
//! A pattern that holds something on which the older PCRE 8.45 differs is read a second time, in that
//! dialect. It has errors only if both refuse it.

mod captures;
mod checks;
mod class;
mod completion;
mod escape;
mod group;
mod parser;
mod problems;
mod properties;
mod verb;

use syntax::{
    Completion, Diagnostic, HOLE, Highlight, NamedTree, RegexOptions, Severity, Syntax, TextRange, TextSize,
};

use self::captures::Captures;
use self::completion::Blank;
use self::parser::{Dialect, Parser};
use crate::codes::{INVALID_REGEX, UNPORTABLE_REGEX};
use crate::tree::Tree;

pub(crate) struct Regex {
    tree: Tree,
    captures: Captures,
    blanks: Vec<Blank>,
    braces: Vec<[TextRange; 2]>,
}

pub(crate) fn parse(text: &str, options: RegexOptions) -> Regex {
    let mut new = Parser::read(text, options, Dialect::Pcre2);
    let old = new.dialect_mattered.get().then(|| Parser::read(text, options, Dialect::Pcre).findings);
    let (code, findings, note) = match old {
        Some(old) if new.findings.is_empty() => {
            (&UNPORTABLE_REGEX, old, " (OTP 27 and earlier refuse this; OTP 28 accepts it)")
        }
        Some(old) if old.is_empty() => {
            (&UNPORTABLE_REGEX, new.findings, " (OTP 28 and later refuse this; OTP 27 accepts it)")
        }
        _ => (&INVALID_REGEX, new.findings, ""),
    };
    // A pattern with an interpolation is compiled when the program runs.
    let ceiling = if text.contains(HOLE) { Severity::Warning } else { Severity::Error };
    for finding in findings {
        let diagnostic = code.at(finding.range, format!("{}{note}", finding.problem)).at_most(ceiling);
        new.tree.report(match finding.fix {
            Some((title, edit)) => diagnostic.with_fix(title, vec![edit]),
            None => diagnostic,
        });
    }
    Regex { tree: new.tree.finish(), captures: new.captures, blanks: new.blanks, braces: new.braces }
}

impl Syntax for Regex {
    fn tree(&self) -> NamedTree {
        self.tree.tree()
    }

    fn highlight(&self, range: TextRange, out: &mut Vec<Highlight>) {
        self.tree.highlight(range, out);
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        self.tree.diagnostics()
    }

    fn partners(&self, offset: TextSize) -> Vec<TextRange> {
        if let Some(pair) = self.braces.iter().find(|pair| pair.iter().any(|brace| brace.contains(offset))) {
            return pair.to_vec();
        }
        self.captures.partners(offset).unwrap_or_else(|| self.tree.partners(offset))
    }

    fn completions(&self, offset: TextSize) -> Vec<Completion> {
        let blank = self.blanks.iter().find(|blank| blank.range.contains_inclusive(offset));
        blank.map_or_else(Vec::new, |blank| blank.completions(&self.captures))
    }
}
