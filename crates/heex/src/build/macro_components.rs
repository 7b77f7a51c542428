//! What may stand inside a macro component, which is a tag with `:type`: text and HTML tags, but no code.

use syntax::{Diagnostic, span};

use super::{Builder, Draft};
use crate::item::{Event, Role};
use crate::lexer::text_range;
use crate::{ElementKind, SyntaxKind, codes};

/// Whether the error is about an attribute, which the macro may rewrite before LiveView checks it.
pub(super) fn may_mend(diagnostic: &Diagnostic) -> bool {
    [codes::INVALID_SPECIAL_ATTRIBUTE.name, codes::INVALID_PHX_ATTRIBUTE.name].contains(&diagnostic.code)
}

impl Builder<'_, '_> {
    /// Checks the node that starts at `first`, but not its content.
    pub(super) fn check_inside_macro_component(&self, first: usize, draft: &mut Draft) {
        let item = &self.items[first];
        let range = text_range(&item.range);
        let (range, what) = match item.role {
            Role::Eex { .. } => (range, "EEx tag"),
            Role::Content if self.text[range].starts_with('{') => (range, "`{…}`"),
            Role::StartTag { name, .. } => {
                let name_range = span(item.range.start + 1, item.range.start + 1 + name.len());
                match ElementKind::of(name) {
                    ElementKind::Component => (name_range, "component"),
                    ElementKind::Slot => (name_range, "slot"),
                    ElementKind::Element if self.has_spread(first) => (name_range, "`{…}` among attributes"),
                    ElementKind::Element => return,
                }
            }
            _ => return,
        };
        let message = format!(
            "LiveView allows no {what} inside a macro component, as a tag with `:type` is expanded when the \
             template is compiled"
        );
        self.report(codes::INVALID_MACRO_COMPONENT.at(range, message), draft);
    }

    /// Whether the start tag has an attribute that is a lone expression, such as `{@rest}`.
    fn has_spread(&self, tag: usize) -> bool {
        let events = self.items[tag].marks.events as usize..self.items[tag + 1].marks.events as usize;
        self.lexed.events[events].windows(2).any(|pair| {
            matches!(pair, [Event::Start(SyntaxKind::Attribute), Event::Start(SyntaxKind::Expression)])
        })
    }
}
