//! The rules on how tags pair and nest.

use syntax::{Diagnostic, Severity, TextEdit, TextRange, TextSize, span};

use super::{Builder, Context, Draft};
use crate::html::Vocabulary;
use crate::item::{EexClass, Item, Role, chain};
use crate::lexer::text_range;
use crate::{ElementKind, MAX_DEPTH, codes, html};

impl Builder<'_, '_> {
    /// Adds the diagnostics and the injection of the node that starts at `first`, but not its content's.
    pub(super) fn check_node(&mut self, first: usize, context: Context, draft: &mut Draft) {
        let item = &self.items[first];
        if let Role::Eex { .. } = item.role {
            draft.injections.push(self.eex_program(first, draft.start));
        }
        let range = text_range(&item.range);
        if item.flat {
            if !std::mem::replace(&mut self.reported_depth, true) {
                let message = format!(
                    "elements and blocks nest more than {MAX_DEPTH} deep; the deeper ones are not checked"
                );
                self.report(codes::TEMPLATE_TOO_DEEP.at(range, message), draft);
            }
            return;
        }
        if item.broken {
            return;
        }
        if context.in_macro_component {
            self.check_inside_macro_component(first, draft);
        }
        let last = &self.items[chain(self.items, first).last().unwrap_or(first)];
        let diagnostic = match item.role {
            Role::StartTag { name, .. } if item.is_slot() && !context.takes_slots => {
                let message = format!("the slot `<{name}>` must be a direct child of a component");
                codes::MISPLACED_SLOT.at(name_range(item, name), message)
            }
            Role::StartTag { name, opens: true, .. } => match last.role {
                Role::EndTag { name: closing } if closing == name || last.broken => return,
                Role::EndTag { name: closing } => mismatch(item, name, last, closing),
                _ => {
                    let message = format!("`<{name}>` has no closing `</{name}>`");
                    let error = codes::UNCLOSED_ELEMENT.at(name_range(item, name), message);
                    self.with_closer(error, first, &format!("</{name}>"))
                }
            },
            Role::EndTag { name } => {
                let message = match html::is_void(name) {
                    true => format!("`<{name}>` is a void tag, which takes no content and no closing tag"),
                    false => format!("`</{name}>` closes nothing: no `<{name}>` is open here"),
                };
                codes::STRAY_CLOSING_TAG
                    .at(range, message)
                    .with_fix("Remove the tag", vec![TextEdit::delete(range)])
            }
            Role::Eex { class: EexClass::Start, ref code } if !last.closes() => {
                let error = codes::UNCLOSED_EEX_BLOCK.at(range, "this block has no `<% end %>`");
                let code = &self.text[code.clone()];
                let parentheses = code.matches('(').count().saturating_sub(code.matches(')').count());
                self.with_closer(error, first, &format!("<% end{} %>", ")".repeat(parentheses)))
            }
            Role::Eex { class: EexClass::Start, .. }
                if let Some(clause) = self.hidden_first_clause(first) =>
            {
                let message = "LiveView 1.2 misses a block's first clause if a comment follows its `->`, though \
                               1.1 and earlier accept that; move the comment into `<%!-- --%>`";
                codes::INVALID_EEX_TAG.at(text_range(&self.items[clause].range), message)
            }
            Role::Eex { class: EexClass::Middle, .. } => codes::STRAY_EEX_TAG
                .at(range, "this tag continues a block, but none is open in the same element"),
            Role::Eex { class: EexClass::End, .. } => {
                codes::STRAY_EEX_TAG.at(range, "this tag ends a block, but none is open in the same element")
            }
            _ => return,
        };
        self.report(diagnostic, draft);
    }

    /// Offers to write `closer` after the content of an unclosed node, on a line of its own if that has several.
    fn with_closer(&self, error: Diagnostic, first: usize, closer: &str) -> Diagnostic {
        let node = self.bytes(&(first..self.items[first].end));
        let content = self.text[node.clone()].trim_end();
        let after_tag = &content[self.items[first].range.len().min(content.len())..];
        let text = match memchr::memchr(b'\n', after_tag.as_bytes()) {
            Some(newline) if self.items[first].before.starts_line => {
                let indent = &self.text[node.start - self.items[first].before.indent as usize..node.start];
                let carriage_return = if after_tag[..newline].ends_with('\r') { "\r" } else { "" };
                format!("{carriage_return}\n{indent}{closer}")
            }
            _ => closer.to_owned(),
        };
        let end = span(0, node.start + content.len()).end();
        error.with_fix(format!("Add `{closer}`"), vec![TextEdit::insert(end, text)])
    }

    pub(super) fn report(&self, diagnostic: Diagnostic, draft: &mut Draft) {
        let is_error = diagnostic.severity == Severity::Error;
        draft.summary.settled &= !is_error;
        // A hole may close what is open before it, and change the meaning of all that follows it.
        let mendable = self.holes.first().is_some_and(|&hole| match is_error {
            true => hole <= diagnostic.range.end().into() || diagnostic.code.starts_with("unclosed"),
            false => self.has_hole(&diagnostic.range.into()),
        });
        if !mendable {
            let start = TextSize::new(draft.start as u32);
            draft.diagnostics.push(diagnostic.map_ranges(|range| range - start));
        }
    }
}

fn name_range(tag: &Item<'_>, name: &str) -> TextRange {
    let start = tag.range.start + if tag.closes() { "</".len() } else { "<".len() };
    span(start, start + name.len())
}

fn mismatch(start_tag: &Item<'_>, name: &str, end_tag: &Item<'_>, closing: &str) -> Diagnostic {
    let both_slots = [name, closing].map(ElementKind::of) == [ElementKind::Slot; 2];
    let code = if both_slots { &codes::MISMATCHED_SLOT } else { &codes::MISMATCHED_TAG };
    let (opening_range, closing_range) = (name_range(start_tag, name), name_range(end_tag, closing));
    let rename_closing = (format!("Change to `</{name}>`"), TextEdit::replace(closing_range, name));
    let rename_opening = (format!("Change to `<{closing}>`"), TextEdit::replace(opening_range, closing));
    // The two tags may be far apart, so the error goes where the slip most likely is.
    let is_misspelled = |name: &str| {
        name.contains(|char: char| !char.is_alphanumeric() && !"._-:?!".contains(char))
            || (ElementKind::of(name) == ElementKind::Element
                && html::vocabulary(name) == Vocabulary::Unknown)
    };
    let (diagnostic, fixes) = if !is_misspelled(closing) && (is_misspelled(name) || closing.starts_with(name))
    {
        let diagnostic = code.at(opening_range, format!("`<{name}>` is closed by `</{closing}>`"));
        (diagnostic.with_related(closing_range, "it is closed here"), [rename_opening, rename_closing])
    } else {
        let diagnostic = code.at(closing_range, format!("expected `</{name}>`, but found `</{closing}>`"));
        (diagnostic.with_related(opening_range, "it is opened here"), [rename_closing, rename_opening])
    };
    fixes.into_iter().fold(diagnostic, |diagnostic, (title, edit)| diagnostic.with_fix(title, vec![edit]))
}
