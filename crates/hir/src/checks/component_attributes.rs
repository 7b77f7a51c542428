//! The attributes that a tag gives to a component or a slot, against those that it declares.

use base_db::File;
use hir_def::{Declared, ModuleRef, Resolution};
use syntax::{Diagnostic, TextEdit};

use super::finding::{FileCheck, Finding, ItemCheck, generated_in};
use super::fixes::{MAX_NAMES_SEARCHED, nearest, offer_name, slips_from};
use crate::body::constructs::{ComponentCall, GivenAttribute, GivenTag};
use crate::body::{Found, Target};
use crate::candidates::components::{Attribute, Component, Constant};
use crate::declarations::declarations_of;

syntax::codes! {
    UNKNOWN_COMPONENT_ATTRIBUTE = "unknown-component-attribute", Warning, "An attribute that the component or the slot does not declare.",
        "a.ex" => "defmodule Parts do\n  use Phoenix.Component\n\n  attr :tone, :string\n  def badge(assigns), do: ~H\"<b />\"\n\n  def page(assigns), do: ~H\"<.badge tome={@tone} />\"\nend";
    MISSING_COMPONENT_ATTRIBUTE = "missing-component-attribute", Warning, "A required attribute that the tag does not give.",
        "a.ex" => "defmodule Parts do\n  use Phoenix.Component\n\n  attr :text, :string, required: true\n  def badge(assigns), do: ~H\"<b />\"\n\n  def page(assigns), do: ~H\"<.badge />\"\nend";
    UNKNOWN_ATTRIBUTE_VALUE = "unknown-attribute-value", Warning, "A value that is not among the `values:` of its attribute.",
        "a.ex" => "defmodule Parts do\n  use Phoenix.Component\n\n  attr :tone, :atom, values: [:calm, :loud]\n  def badge(assigns), do: ~H\"<b />\"\n\n  def page(assigns), do: ~H\"<.badge tone={:clam} />\"\nend";
}

/// What an attribute of the type `:global` takes, by its start or by its whole name.
const GLOBAL_PREFIXES: [&str; 5] = ["phx-", "aria-", "data-", "xml:", "on"];
const GLOBAL_NAMES: &str = "accesskey anchor autocapitalize autocorrect autofocus class contenteditable dir draggable \
    enterkeyhint exportparts hidden id inert inputmode is itemid itemprop itemref itemscope itemtype lang nonce part \
    popover role slot spellcheck style tabindex title translate virtualkeyboardpolicy writingsuggestions";
/// The releases of LiveView before 1.2 take these as global too.
const FORMERLY_GLOBAL: &str = "alt contextmenu height placeholder rel target type width";

/// What a tag is checked against.
struct Taker<'a> {
    /// Such as "the component `badge`".
    title: String,
    declared: &'a [Attribute],
    file: File,
}

/// The declarations of the component that is called, if all of them are known, and the file that has them.
pub(super) fn component_of<'a>(check: &ItemCheck<'a>, call: &ComponentCall) -> Option<(&'a Component, File)> {
    let Target::Resolved(Resolution::Found(targets)) = &check.body.references[call.reference].target else {
        return None;
    };
    let [Found::Indexed(Declared::Member(file, id))] = targets[..] else { return None };
    let member = &hir_def::item_tree(check.db, file).members[id];
    let module =
        ModuleRef { file, id: member.module.filter(|_| !member.is_quoted && !member.is_conditional())? };
    let component =
        declarations_of(check.db, module)?.components.get(&member.name).filter(|it| it.is_whole)?;
    // Another library may have an `attr` with other rules.
    let is_live_views = generated_in(check.db, module).library_defining("__components__").is_some();
    is_live_views.then_some((component, file))
}

pub(super) fn check(check: &mut ItemCheck<'_>) {
    for call in &check.body.constructs.components {
        let Some((component, file)) = component_of(check, call) else { continue };
        let title = format!("the component `{}`", call.tag.name);
        check_tag(check, &call.tag, &Taker { title, declared: &component.attributes, file });
        for given in &call.slots {
            let slot = component.slots.iter().find(|slot| slot.name == given.name && slot.is_whole);
            if let Some(slot) = slot.filter(|slot| !slot.attributes.is_empty()) {
                let title = format!("the slot `{}`", slot.name);
                check_tag(check, given, &Taker { title, declared: &slot.attributes, file });
            }
        }
    }
}

fn check_tag(check: &mut ItemCheck<'_>, tag: &GivenTag, taker: &Taker<'_>) {
    for given in &tag.attributes {
        let finding = match taker.declared.iter().find(|declared| declared.name == given.name) {
            Some(declared) => unknown_value(given, declared).map(Finding::new),
            None => unknown_attribute(check, tag, given, taker),
        };
        check
            .findings
            .extend(finding.map(|it| it.resting_on(taker.file, &given.name).resting_on(taker.file, "attr")));
    }
    let is_given =
        |declared: &Attribute| tag.has_spread || tag.attributes.iter().any(|it| it.name == declared.name);
    let missing: Vec<_> =
        taker.declared.iter().filter(|it| it.is_required && !is_given(it)).map(|it| &it.name).collect();
    if !missing.is_empty() {
        let names = Vec::from_iter(missing.iter().map(|name| format!("`{name}`"))).join(" and ");
        let added: String =
            missing.iter().map(|name| format!(" {name}={{@{}}}", name.replace('-', "_"))).collect();
        let found =
            MISSING_COMPONENT_ATTRIBUTE.at(tag.name_range, format!("{} requires {names}", taker.title));
        let found =
            found.with_fix(format!("Add {names}"), vec![TextEdit::insert(tag.end_of_attributes, added)]);
        check.findings.push(Finding::new(found).resting_on(taker.file, "attr"));
    }
}

fn unknown_attribute(
    check: &ItemCheck<'_>,
    tag: &GivenTag,
    given: &GivenAttribute,
    taker: &Taker<'_>,
) -> Option<Finding> {
    let name = given.name.clone();
    let global = taker.declared.iter().find(|declared| declared.is_global());
    let is_included =
        |global: &Attribute| global.may_include_more || global.includes.iter().any(|it| it.text() == name);
    let is_listed = |names: &str| names.split(' ').any(|listed| listed == name);
    let has_prefix =
        GLOBAL_PREFIXES.iter().any(|prefix| name.starts_with(prefix) && !name.starts_with("on_"));
    if global.is_some_and(|global| {
        is_included(global) || has_prefix || is_listed(GLOBAL_NAMES) || is_listed(FORMERLY_GLOBAL)
    }) {
        return None;
    }
    let found = UNKNOWN_COMPONENT_ATTRIBUTE
        .at(given.name_range, format!("{} has no attribute `{name}`", taker.title));
    let slips_in = slips_from(&name);
    let near = taker.declared.iter().take(MAX_NAMES_SEARCHED).filter(|it| slips_in(&it.name).is_some());
    let unwritten =
        near.filter(|it| !it.is_global() && tag.attributes.iter().all(|other| other.name != it.name));
    let finding =
        Finding::new(offer_name(found, nearest(&name, unwritten.map(|it| &it.name)), [given.name_range]));
    let caller = check.body.constructs.module;
    Some(match global {
        Some(_) => finding.then(move |check, found| (!may_have_own_prefixes(check, caller)).then_some(found)),
        None => finding,
    })
}

/// Whether the module that calls a component may give `global_prefixes:` to `use Phoenix.Component`.
fn may_have_own_prefixes(check: &FileCheck<'_>, caller: Option<ModuleRef>) -> bool {
    let Some(caller) = caller else { return true };
    let generated = generated_in(check.db, caller);
    let mut files = generated.sources().iter().chain([&caller.file]);
    let names_prefixes = |file: &base_db::File| {
        memchr::memmem::find(base_db::source(check.db, *file).text().as_bytes(), b"global_prefixes").is_some()
    };
    !generated.is_fully_known() || files.any(names_prefixes)
}

fn unknown_value(given: &GivenAttribute, declared: &Attribute) -> Option<Diagnostic> {
    let (value, allowed) = (given.value.as_ref()?, declared.values.as_ref()?);
    let of_its_kind = || {
        let is_of_its_kind = |it: &&Constant| matches!(it, Constant::String(_)) != value.is_atom;
        allowed.iter().filter(is_of_its_kind).map(Constant::text)
    };
    if of_its_kind().any(|text| text == value.text) {
        return None;
    }
    let written = |it: &Constant| match it {
        Constant::Atom(name) => format!(":{name}"),
        Constant::String(text) => format!("{text:?}"),
        Constant::Other(text) => text.to_string(),
    };
    let message =
        format!("`{}` must be one of {}", given.name, Vec::from_iter(allowed.iter().map(written)).join(", "));
    let is_plain = |text: &&str| text.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    let meant = nearest(&value.text, of_its_kind().filter(is_plain));
    Some(offer_name(UNKNOWN_ATTRIBUTE_VALUE.at(value.range, message), meant, [value.range]))
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::checks::testing::{check, check_fix, check_quiet};

    /// A module that renders the template, and has a few components.
    pub(in crate::checks) fn page(template: &str) -> String {
        format!(
            r#"use Phoenix.Component
attr :text, :string, required: true
attr :tone, :string, values: ~w(calm loud)
attr :size, :atom, values: [:small, :large]
def badge(assigns), do: ~H"<b />"

attr :rest, :global, include: ~w(form)
def knob(assigns), do: ~H"<i />"

slot :head, required: true
slot :row do
  attr :label, :string, required: true
end
def grid(assigns), do: ~H"<table />"

def plain(assigns), do: ~H"<p />"

def page(assigns) do
  ~H"""
  {template}
  """
end"#
        )
    }

    #[test]
    fn an_attribute_must_be_declared_or_global() {
        check(
            &UNKNOWN_COMPONENT_ATTRIBUTE,
            &page(r#"<.badge :if={true} text="a" [|class|]="b" phx-no-format />"#),
        );
        check(
            &UNKNOWN_COMPONENT_ATTRIBUTE,
            &page(r#"<.knob class="a" phx-click="b" form="c" [|disabled|] [|x-on|]="d" />"#),
        );
        check(
            &UNKNOWN_COMPONENT_ATTRIBUTE,
            &page(r#"<.grid><:head any="1" /><:row label="a" [|wide|] /></.grid>"#),
        );
        check_quiet(&page(r#"<.plain any="1" />"#));
        check_quiet(
            &page(r#"<.knob x-on="d" />"#).replace("Component\n", "Component, global_prefixes: ~w(x-)\n"),
        );
    }

    #[test]
    fn a_required_attribute_must_be_given_or_spread() {
        check(
            &MISSING_COMPONENT_ATTRIBUTE,
            &page(r#"<.[|badge|] /><.badge {@all} /><.grid><:head /><:[|row|] /></.grid>"#),
        );
    }

    #[test]
    fn a_value_that_is_spelled_out_must_be_listed() {
        let tags = r#"<.badge text="" tone="[|soft|]" size={:[|huge|]} /><.badge text="" tone={"calm"} size={@size} />"#;
        let found = check(&UNKNOWN_ATTRIBUTE_VALUE, &page(tags));
        assert_eq!(found[0].message, r#"`tone` must be one of "calm", "loud""#);
    }

    #[test]
    fn the_fixes_add_or_change_an_attribute() {
        check_fix(
            "Add `text`",
            &page(r#"<.badge tone="calm" />"#),
            &page(r#"<.badge tone="calm" text={@text} />"#),
        );
        check_fix("Change to `text`", &page(r#"<.badge txet="a" />"#), &page(r#"<.badge text="a" />"#));
        check_fix(
            "Change to `calm`",
            &page(r#"<.badge text="" tone="clam" />"#),
            &page(r#"<.badge text="" tone="calm" />"#),
        );
    }
}
