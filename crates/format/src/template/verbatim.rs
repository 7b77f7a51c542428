//! Which elements keep their content as it was written, and what LiveView takes that content to be.

use heex::SyntaxKind;
use syntax::{TextRange, TextSize};

use super::nodes::{SPACES, Tag};
use super::tree::{Value, View};

/// Whether the tag says that its content is not to be formatted.
pub(super) fn is_asked_for_by(tag: &Tag<'_>) -> bool {
    matches!(tag.name, "pre" | "textarea")
        || tag.attributes.iter().any(|attribute| match attribute.name {
            Some("contenteditable") => !matches!(attribute.value, Value::Quoted("false")),
            name => name == Some("phx-no-format"),
        })
}

/// Whether an element is glued to the siblings `after` it, so that a line break in it could add a visible space.
pub(super) fn touches_what_follows(after: &[View<'_>]) -> bool {
    let mut after = after.iter().skip_while(|view| view.is_deprecated_comment()).peekable();
    match after.peek() {
        Some(next) if next.is_text() => {
            !next.text().starts_with(SPACES)
                && after.take_while(|view| view.is_text()).any(|view| !view.text().trim_start().is_empty())
        }
        Some(next) => matches!(next.kind, SyntaxKind::Expression | SyntaxKind::EexTag),
        None => false,
    }
}

/// Drift is followed only this far. Each cut steps over it, so the bound keeps a line of many `</style>` tags linear.
const MAX_DRIFT: usize = 16;

/// Cuts the content of elements out of the source, as LiveView does.
///
/// LiveView finds it by line and column, and counts one column too many for each `</style>`, until the next line or
/// EEx tag. Where that costs only white space, its result is the one to match. Where it costs more, the check of the
/// result refuses it.
pub(super) struct Cutter<'a> {
    source: &'a str,
    /// The ends of the `</style>` tags that have not been passed yet, last first.
    style_ends: Vec<TextSize>,
    /// How many characters LiveView is off at `position`.
    drift: usize,
    position: TextSize,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(root: View<'a>) -> Cutter<'a> {
        let mut style_ends = Vec::new();
        let mut pending = Vec::from_iter(root.source.contains("</style>").then_some(root));
        while let Some(view) = pending.pop() {
            match view.kind {
                SyntaxKind::Root | SyntaxKind::Element | SyntaxKind::Block => pending.extend(view.children()),
                SyntaxKind::EndTag if view.tag_name() == "style" => style_ends.push(view.range.end()),
                _ => {}
            }
        }
        Cutter { source: root.source, style_ends, drift: 0, position: 0.into() }
    }

    /// The text of `range`. The ranges must come in order.
    pub(super) fn cut(&mut self, range: TextRange) -> &'a str {
        let start = self.drifted(range.start());
        let end = self.drifted(range.end());
        &self.source[start..end.max(start)]
    }

    fn drifted(&mut self, offset: TextSize) -> usize {
        while let Some(style_end) = self.style_ends.pop_if(|end| *end <= offset) {
            self.move_to(style_end);
            self.drift = MAX_DRIFT.min(self.drift + 1);
        }
        self.move_to(offset);
        let skipped = self.source[offset.into()..].chars().take(self.drift);
        usize::from(offset) + skipped.map(char::len_utf8).sum::<usize>()
    }

    fn move_to(&mut self, offset: TextSize) {
        let passed = &self.source[TextRange::new(self.position, offset)];
        if self.drift > 0 && (passed.contains('\n') || passed.contains("<%")) {
            self.drift = 0;
        }
        self.position = offset;
    }
}
