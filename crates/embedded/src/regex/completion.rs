//! What can be written after `\`, in `\p{…}`, and where a pattern names a capture.

use syntax::{Completion, TextEdit, TextRange};

use super::captures::{Captures, Target};
use super::properties::{CATEGORIES, SCRIPTS};

/// A place that the parser passed, where one of a known set of words belongs.
pub(super) struct Blank {
    /// What is written there now.
    pub(super) range: TextRange,
    pub(super) wanted: Wanted,
}

pub(super) enum Wanted {
    Escape {
        in_class: bool,
    },
    Property {
        closed: bool,
    },
    /// `closer` is what must still be written after the name.
    Name {
        closer: &'static str,
    },
}

#[rustfmt::skip]
const ESCAPES_ANYWHERE: &[(&str, &str)] = &[
    ("d", "A digit"), ("D", "Anything but a digit"),
    ("w", "A letter, a digit or an underscore"), ("W", "Anything but a letter, a digit or an underscore"),
    ("s", "White space"), ("S", "Anything but white space"),
    ("h", "Horizontal white space"), ("H", "Anything but horizontal white space"),
    ("v", "Vertical white space"), ("V", "Anything but vertical white space"),
    ("p{", "A character with a Unicode property"), ("P{", "A character without a Unicode property"),
    ("n", "A line feed"), ("r", "A carriage return"), ("t", "A tab"), ("f", "A form feed"),
    ("e", "The escape character"), ("a", "The bell character"), ("c", "The control character of the next letter"),
    ("x{", "A character by its hexadecimal code"), ("o{", "A character by its octal code"),
    ("Q", "Starts literal text"), ("E", "Ends literal text"),
];

#[rustfmt::skip]
const ESCAPES_OUTSIDE_CLASSES: &[(&str, &str)] = &[
    ("b", "The edge of a word"), ("B", "Anywhere but the edge of a word"),
    ("A", "The start of the subject"), ("z", "The end of the subject"),
    ("Z", "The end of the subject, or before its final line break"), ("G", "Where this search started"),
    ("K", "Leaves what came before out of the match"), ("R", "Any line break"), ("N", "Anything but a line break"),
    ("X", "A grapheme"), ("k<", "The text of a named capture, again"), ("g{", "The text of a numbered capture, again"),
];

impl Blank {
    pub(super) fn completions(&self, captures: &Captures) -> Vec<Completion> {
        let offer = |before: &str, word: &str, after: &str, description: &str| {
            let edit = TextEdit::replace(self.range, format!("{word}{after}"));
            Completion::new(format!("{before}{word}"), description, edit)
        };
        match self.wanted {
            Wanted::Escape { in_class } => {
                let more = if in_class { &[("b", "A backspace")] } else { ESCAPES_OUTSIDE_CLASSES };
                ESCAPES_ANYWHERE
                    .iter()
                    .chain(more)
                    .map(|(word, meaning)| offer("\\", word, "", meaning))
                    .collect()
            }
            Wanted::Property { closed } => {
                let closer = if closed { "" } else { "}" };
                let categories = CATEGORIES.iter().map(|(name, meaning)| offer("", name, closer, meaning));
                let scripts = SCRIPTS.iter().map(|script| script.full_name()).map(|name| {
                    offer("", name, closer, &format!("A character of the {} script", name.replace('_', " ")))
                });
                categories.chain(scripts).collect()
            }
            Wanted::Name { closer } => {
                let named = captures.all.iter().filter_map(|(id, capture)| {
                    let name = capture.name.as_ref()?;
                    let first = captures.resolve(&Target::Name(name.clone())).first() == Some(&id);
                    first.then(|| offer("", name, closer, &format!("Capture {}", capture.number)))
                });
                named.collect()
            }
        }
    }
}
