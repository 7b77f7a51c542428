//! What LiveView's parser lets pass in one tag, and its compiler refuses.
//!
//! The tag is well formed, so these errors change neither how it is read nor how it pairs.

use std::ops::Range;

use syntax::{Code, HOLE, TextEdit, TextRange, span};

use super::tag::{Attributes, NamedAttribute, TagToken, Value};
use super::{Lexer, elixir, text_range};
use crate::{EexClass, ElementKind, codes};

const PHX_UPDATE_VALUES: [&str; 5] = ["ignore", "stream", "replace", "append", "prepend"];

impl Lexer<'_> {
    fn refuse(&mut self, code: &Code, range: TextRange, message: impl Into<String>) {
        self.out.diagnostics.push(code.at(range, message));
    }

    /// Checks the start tag that has been read from `start` through `closer`.
    pub(super) fn refuse_in_start_tag(
        &mut self,
        start: usize,
        attributes: &Attributes<'_>,
        closer: TagToken,
    ) {
        // An interpolation may bring any attribute.
        if self.text[start..self.at].contains(HOLE) {
            return;
        }
        let name = attributes.element;
        let name_range = span(start + 1, start + 1 + name.len());
        if let Some(module) = attributes.macro_module() {
            return self.refuse_in_macro_component(name_range, module, attributes, closer);
        }
        self.refuse_special_attributes(attributes, closer);
        match ElementKind::of(name) {
            ElementKind::Element => self.refuse_phx_attributes(attributes),
            ElementKind::Component if !name.starts_with('.') && !ends_in_function(name) => {
                let message = format!(
                    "`<{name}>` names no function; a component is `<.name>` or `<Module.name>`, and an HTML tag \
                     starts in lower case"
                );
                self.refuse(&codes::INVALID_COMPONENT_NAME, name_range, message);
            }
            ElementKind::Component | ElementKind::Slot => {}
        }
    }

    fn refuse_special_attributes(&mut self, attributes: &Attributes<'_>, closer: TagToken) {
        let mut seen = Vec::new();
        for attribute in attributes.named.iter().filter(|attribute| attribute.name.starts_with(':')) {
            let problem = if seen.contains(&attribute.name) {
                Some(format!("this tag already has `{}`; keep one of them", attribute.name))
            } else {
                special_attribute_problem(attribute, attributes, closer)
            };
            // One error is enough, and it bounds the list above to the four known names.
            if let Some(message) = problem {
                return self.refuse(&codes::INVALID_SPECIAL_ATTRIBUTE, attribute.name_range, message);
            }
            seen.push(attribute.name);
        }
    }

    fn refuse_phx_attributes(&mut self, attributes: &Attributes<'_>) {
        let update = attributes.get("phx-update");
        if let Some(NamedAttribute { name_range, value: Value::Quoted(value), .. }) = update
            && !PHX_UPDATE_VALUES.contains(&value)
        {
            let message = "`phx-update` takes `replace`, `stream` or `ignore`";
            return self.refuse(&codes::INVALID_PHX_ATTRIBUTE, name_range, message);
        }
        if let Some(NamedAttribute { name, name_range, .. }) = update.or_else(|| attributes.get("phx-hook"))
            && attributes.get("id").is_none()
            && !attributes.has_spread
        {
            let message = format!("a tag with `{name}` needs an `id`");
            self.refuse(&codes::INVALID_PHX_ATTRIBUTE, name_range, message);
        }
    }

    /// The macro may rewrite the tag's attributes, so LiveView's other rules for them need not hold.
    fn refuse_in_macro_component(
        &mut self,
        name_range: TextRange,
        module: &str,
        attributes: &Attributes<'_>,
        closer: TagToken,
    ) {
        let is_empty = closer == TagToken::SlashRAngle || self.rest().starts_with("</script>");
        let problem = match module.trim().trim_start_matches("Phoenix.LiveView.") {
            _ if elixir::is_surely_no_module(module) => Some("`:type` takes the module of a macro component"),
            _ if attributes.has_spread => Some("a macro component takes no `{…}` among its attributes"),
            "ColocatedHook" | "ColocatedJS" if attributes.element != "script" || is_empty => {
                Some("colocated JavaScript must be a `<script>` with code in it")
            }
            "ColocatedHook" | "ColocatedJS" if has_computed_name(attributes) => {
                Some("the `name` of a colocated script must be a plain string")
            }
            "ColocatedHook" if !has_dotted_name(attributes) => {
                Some("a colocated hook needs a name that starts with a dot, as in `name=\".Tip\"`")
            }
            "ColocatedJS" if attributes.get("key").is_some() && attributes.get("name").is_none() => {
                Some("a colocated script with a `key` needs a `name`")
            }
            _ => None,
        };
        if let Some(message) = problem {
            self.refuse(&codes::INVALID_MACRO_COMPONENT, name_range, message);
        }
    }

    /// Checks the EEx tag that has been read from `start`.
    pub(super) fn refuse_in_eex_tag(&mut self, start: usize, code: Range<usize>, class: EexClass) {
        let opener = span(start, code.start);
        // EEx drops the marker of a tag that continues or ends a block.
        if matches!(class, EexClass::Expression | EexClass::Start) && self.text[opener].ends_with(['/', '|'])
        {
            let message = format!("LiveView has no `{}`; write `<%=` or `<%`", &self.text[opener]);
            self.refuse(&codes::INVALID_EEX_TAG, opener, message);
        }
        if let Some(mark) = elixir::trailing_question_mark(&self.text[code.clone()]) {
            let range = mark + opener.end();
            let message = "this `?` has no character, as LiveView 1.2's parser trims a tag's code; for a space, \
                           write `?\\s`";
            let fix = vec![TextEdit::replace(range, "?\\s ")];
            self.out
                .diagnostics
                .push(codes::INVALID_EEX_TAG.at(range, message).with_fix("Write `?\\s`", fix));
        }
        self.refuse_directives(code);
    }

    /// Checks a range of Elixir in HEEx.
    pub(super) fn refuse_directives(&mut self, code: Range<usize>) {
        if let Some(name) = elixir::first_directive(&self.text[code.clone()]) {
            let range = name + text_range(&code).start();
            let message = format!("HEEx allows no `{}`; move it to the template's module", &self.text[range]);
            self.refuse(&codes::DIRECTIVE_IN_TEMPLATE, range, message);
        }
    }
}

/// Whether the name of a remote component ends as that of a function starts.
fn ends_in_function(name: &str) -> bool {
    name.rsplit('.').next().is_some_and(|last| last.starts_with(|first: char| first.is_ascii_lowercase()))
}

fn special_attribute_problem(
    attribute: &NamedAttribute<'_>,
    attributes: &Attributes<'_>,
    closer: TagToken,
) -> Option<String> {
    let NamedAttribute { name, value, .. } = *attribute;
    let kind = ElementKind::of(attributes.element);
    let has = |name: &str| attributes.get(name).is_some();
    Some(match (name, value) {
        (":let", _) if kind == ElementKind::Element => "only a component or a slot takes `:let`".to_owned(),
        (":key", _) if kind == ElementKind::Slot => "a slot takes no `:key`".to_owned(),
        (":if" | ":for" | ":let" | ":key" | ":type", Value::Missing | Value::Quoted(_)) => {
            format!("`{name}` takes an expression in braces")
        }
        (":for", Value::Code(code)) if elixir::is_surely_no_generator(code) => {
            "`:for` takes a generator, as in `:for={item <- @items}`".to_owned()
        }
        (":let", _) if closer == TagToken::SlashRAngle => {
            "`:let` binds a value for the tag's content, and this tag has none".to_owned()
        }
        // LiveView overlooks a `:key` beside an `:if`.
        (":key", _) if !has(":for") && !has(":if") => "`:key` needs a `:for` on the same tag".to_owned(),
        (":if" | ":for" | ":let" | ":key", _) => return None,
        _ => format!("LiveView has no `{name}`; its special attributes are `:if`, `:for`, `:let` and `:key`"),
    })
}

fn has_computed_name(attributes: &Attributes<'_>) -> bool {
    attributes.get("name").is_some_and(|name| match name.value {
        Value::Missing => true,
        Value::Quoted(_) => false,
        Value::Code(code) => elixir::is_surely_no_plain_string(code),
    })
}

fn has_dotted_name(attributes: &Attributes<'_>) -> bool {
    attributes.get("name").is_some_and(|name| match name.value {
        Value::Missing => false,
        Value::Quoted(name) => name.starts_with('.'),
        Value::Code(code) => code.contains("\"."),
    })
}
