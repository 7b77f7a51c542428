//! The slots that a tag gives to a component, against those that it declares.

use super::component_attributes::component_of;
use super::finding::{Finding, ItemCheck};
use super::fixes::{nearest, offer_name};

syntax::codes! {
    UNKNOWN_SLOT = "unknown-slot", Warning, "A slot that the component does not declare.",
        "a.ex" => "defmodule Parts do\n  use Phoenix.Component\n\n  slot :header\n  def card(assigns), do: ~H\"<div />\"\n\n  def page(assigns), do: ~H\"<.card><:heder /></.card>\"\nend";
    MISSING_SLOT = "missing-slot", Warning, "A required slot that the tag does not give.",
        "a.ex" => "defmodule Parts do\n  use Phoenix.Component\n\n  slot :inner_block, required: true\n  def card(assigns), do: ~H\"<div />\"\n\n  def page(assigns), do: ~H\"<.card />\"\nend";
}

const CONTENT: &str = "inner_block";

pub(super) fn check(check: &mut ItemCheck<'_>) {
    for call in &check.body.constructs.components {
        let Some((component, file)) = component_of(check, call) else { continue };
        let mut found = Vec::new();
        for given in
            call.slots.iter().filter(|given| component.slots.iter().all(|slot| slot.name != given.name))
        {
            let message = format!("the component `{}` has no slot `{}`", call.tag.name, given.name);
            let declared = component.slots.iter().map(|slot| &slot.name).filter(|name| *name != CONTENT);
            let ranges = [given.name_range].into_iter().chain(given.closing_name_range);
            found.push(offer_name(
                UNKNOWN_SLOT.at(given.name_range, message),
                nearest(&given.name, declared),
                ranges,
            ));
        }
        if call.has_inner_block && component.slots.is_empty() && call.slots.is_empty() {
            let message =
                format!("the component `{}` takes no content, as it has no slot `{CONTENT}`", call.tag.name);
            found.push(UNKNOWN_SLOT.at(call.tag.name_range, message));
        }
        // A slot that is misspelled is one mistake, and not two.
        let is_given = |name: &str| match name {
            CONTENT => call.has_inner_block,
            _ => !found.is_empty() || call.slots.iter().any(|given| given.name == name),
        };
        let missing = component.slots.iter().filter(|slot| slot.is_required && !is_given(&slot.name));
        let message = |name| format!("the component `{}` requires the slot `{name}`", call.tag.name);
        let missing: Vec<_> =
            missing.map(|slot| MISSING_SLOT.at(call.tag.name_range, message(&slot.name))).collect();
        check
            .findings
            .extend(found.into_iter().chain(missing).map(|it| Finding::new(it).resting_on(file, "slot")));
    }
}

#[cfg(test)]
mod tests {
    use super::{MISSING_SLOT, UNKNOWN_SLOT};
    use crate::checks::component_attributes::tests::page;
    use crate::checks::testing::{check, check_fix, check_quiet};

    #[test]
    fn a_slot_must_be_declared() {
        check(&UNKNOWN_SLOT, &page("<.grid><:head /><:[|foot|] />Content</.grid>"));
        check(&UNKNOWN_SLOT, &page("<.[|knob|]>Content</.knob>"));
        check_quiet(&page("<.plain><:any />Content</.plain>"));
    }

    #[test]
    fn a_required_slot_must_be_given() {
        check(&MISSING_SLOT, &page("<.[|grid|]>Content</.grid>"));
    }

    #[test]
    fn the_nearest_slot_replaces_both_tags() {
        check_fix(
            "Change to `head`",
            &page("<.grid><:haed>a</:haed></.grid>"),
            &page("<.grid><:head>a</:head></.grid>"),
        );
    }
}
