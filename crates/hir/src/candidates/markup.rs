//! Tells what kind of name belongs at a caret in a template's markup, and lists tags, attributes, slots and values.

use heex::ast::{self, AstNode};
use heex::{Dialect, ElementKind, SyntaxKind, SyntaxToken, Template};
use hir_def::forms::Namespace;
use hir_def::{Declared, ModulePath};
use syntax::{TextRange, TextSize};

use super::candidate::{CandidateKind, Distance};
use super::components::{Attribute, Component, Constant};
use super::parameters::may_be_component;
use super::request::Request;
use super::scope::Scope;
use super::{html, members, modules};
use crate::definition::Definition;

const QUOTES: Option<(char, char)> = Some(('"', '"'));
const BRACES: Option<(char, char)> = Some(('{', '}'));

pub(super) fn collect(request: &mut Request<'_>, template: &Template) -> Option<()> {
    let level = request.levels.innermost();
    if template.dialect() != Dialect::Heex {
        return None;
    }
    let before = level.text.get(..level.offset.into())?;
    let lead = before.trim_end_matches(|it: char| it.is_alphanumeric() || "_-.:?!".contains(it));
    let word = &before[lead.len()..];
    // The last token before the word tells where it stands, also in a tag that is not closed yet.
    let last = TextSize::of(lead.trim_end()).checked_sub(1.into())?;
    let token = template.root().token_at_offset(last).right_biased()?;
    let value = token.parent().filter(|parent| parent.kind() == SyntaxKind::QuotedValue);
    let tag = token
        .parent_ancestors()
        .find_map(ast::Tag::cast)
        .filter(|it| it.syntax().kind() == SyntaxKind::StartTag);

    let is_closing_quote = token.kind() == SyntaxKind::Quote && token.prev_sibling_or_token().is_some();
    if let Some(value) = value.filter(|_| !is_closing_quote) {
        request.set_typed(before.get(usize::from(value.text_range().start()) + 1..)?)?;
        request.found.is_announced = true;
        values(request, &tag?, ast::Attribute::cast(value.parent()?)?.name()?.text())
    } else if lead.ends_with('<')
        && matches!(token.kind(), SyntaxKind::LAngle | SyntaxKind::Text | SyntaxKind::Error)
    {
        request.found.is_announced = true;
        tag_names(request, &token, word)
    } else {
        let tag = tag.filter(|tag| tag.closer().as_ref() != Some(&token))?;
        let is_new_attribute = lead.ends_with(char::is_whitespace) && token.kind() != SyntaxKind::Eq;
        request.set_typed(is_new_attribute.then_some(word)?)?;
        attributes(request, &tag);
        Some(())
    }
}

/// `opener` is the `<` before the word.
fn tag_names(request: &mut Request<'_>, opener: &SyntaxToken, word: &str) -> Option<()> {
    if let Some(name) = word.strip_prefix(':') {
        request.set_typed(name)?;
        let slots = component_around(request, opener)?.slots;
        let mut slots: Vec<_> = slots.into_iter().filter(|slot| slot.name != "inner_block").collect();
        slots.sort_by_key(|slot| !slot.is_required);
        for slot in slots {
            if let Some(candidate) = request.offer(&slot.name, CandidateKind::Slot, Distance::Here) {
                candidate.detailed(slot.is_required.then(|| "required".into())).doc = slot.doc;
            }
        }
        return Some(());
    }
    let (module, name) = word.rsplit_once('.').map_or((None, word), |(module, name)| (Some(module), name));
    request.set_typed(name)?;
    let scope = Scope::at(request, request.last_written(), None);
    match module {
        None if name.starts_with(char::is_uppercase) => {
            modules::first_segments(request, &scope.env, modules::Aliasing::AddAlias);
        }
        None => request.offer_all(html::TAGS.split(' '), &CandidateKind::Tag, Distance::Here),
        Some("") => {
            members::local(request, &scope, Namespace::Functions, CandidateKind::MemberName);
            members::imported(request, &scope.env, CandidateKind::MemberName);
        }
        Some(written) => {
            let module = scope.env.expand(&ModulePath::of_segments(written))?;
            members::remote(request, &module, Namespace::Functions, CandidateKind::MemberName);
            modules::children(request, &module);
        }
    }
    let db = request.db;
    request.found.all.retain(|candidate| match candidate.member() {
        Some(member) => {
            matches!(member.declared, Some(Declared::Template(_))) || may_be_component(db, member)
        }
        None => true,
    });
    Some(())
}

/// The declarations of the component that a tag calls.
fn component_of(request: &Request<'_>, tag: &ast::Tag) -> Option<Component> {
    let end = tag.name()?.text_range().end();
    let last_letter = request.levels.range_in_file(TextRange::new(end - TextSize::new(1), end));
    match request.semantics.name_at(last_letter.start())?.definitions().first()? {
        Definition::Member(member) => Component::at(request.db, member.place),
        _ => None,
    }
}

/// The declarations of the nearest component whose content holds the token.
fn component_around(request: &Request<'_>, token: &SyntaxToken) -> Option<Component> {
    let mut elements = token.parent_ancestors().filter_map(ast::Element::cast);
    component_of(request, &elements.find(|it| it.kind() == ElementKind::Component)?.start_tag()?)
}

/// The attributes that are declared for a component's tag or a slot's.
fn declared_attributes(request: &Request<'_>, tag: &ast::Tag) -> Option<Vec<Attribute>> {
    let name = tag.name()?;
    match ElementKind::of(name.text()) {
        ElementKind::Element => None,
        ElementKind::Component => Some(component_of(request, tag)?.attributes),
        ElementKind::Slot => {
            let mut slots = component_around(request, &name)?.slots.into_iter();
            Some(slots.find(|slot| slot.name == name.text()[1..])?.attributes)
        }
    }
}

fn attributes(request: &mut Request<'_>, tag: &ast::Tag) {
    let Some(name) = tag.name() else { return };
    let kind = ElementKind::of(name.text());
    let mut declared = declared_attributes(request, tag).unwrap_or_default();
    declared.sort_by_key(|attribute| !attribute.is_required);
    let (global, own): (Vec<_>, Vec<_>) = declared.into_iter().partition(Attribute::is_global);
    for attribute in own {
        let delimiters = match attribute.type_text.as_str() {
            ":boolean" => None,
            ":string" => QUOTES,
            _ => BRACES,
        };
        let required = if attribute.is_required { ", required" } else { "" };
        if let Some(it) =
            request.offer(&attribute.name, CandidateKind::TagAttribute { delimiters }, Distance::Here)
        {
            it.detailed(Some(format!("{}{required}", attribute.type_text))).doc = attribute.doc;
        }
    }
    if kind == ElementKind::Element || !global.is_empty() {
        let included = global.iter().flat_map(|attribute| &attribute.includes).map(Constant::text);
        let common = [html::attributes_of(name.text()), html::GLOBAL_ATTRIBUTES, html::PHX_ATTRIBUTES];
        for attribute in included.chain(common.into_iter().flat_map(str::split_whitespace)) {
            let delimiters = if html::is_flag(attribute) { None } else { QUOTES };
            request.offer(attribute, CandidateKind::TagAttribute { delimiters }, Distance::Here);
        }
    }
    let special = [":if", ":for", if kind == ElementKind::Element { ":key" } else { ":let" }];
    request.offer_all(special, &CandidateKind::TagAttribute { delimiters: BRACES }, Distance::Here);

    let caret = request.levels.innermost().offset;
    let others =
        tag.attributes().filter_map(|it| it.name()).filter(|it| !it.text_range().contains_inclusive(caret));
    let written: Vec<_> = others.collect();
    request.found.all.retain(|candidate| written.iter().all(|name| name.text() != candidate.name));
}

fn values(request: &mut Request<'_>, tag: &ast::Tag, attribute: &str) -> Option<()> {
    let declared = declared_attributes(request, tag).into_iter().flatten().find(|it| it.name == attribute);
    match declared {
        Some(declared) => {
            let strings = declared.values.iter().flatten().filter(|it| matches!(it, Constant::String(_)));
            request.offer_all(strings.map(Constant::text), &CandidateKind::Value, Distance::Here);
        }
        None => {
            let known = html::values_of(tag.name()?.text(), attribute).split_whitespace();
            request.offer_all(known, &CandidateKind::Value, Distance::Here);
        }
    }
    Some(())
}

/// Offers the `values:` of the attribute whose braces hold the caret and nothing but the start of an atom.
pub(super) fn atom_values(request: &mut Request<'_>) -> Option<()> {
    let (code, levels) = (request.levels.innermost(), request.levels);
    let typed = code.text.get(..code.offset.into())?.trim_start();
    let host = levels.host()?;
    let opener = host.innermost().offset.checked_sub(code.offset + TextSize::new(1))?;
    let token = host.innermost().template()?.root().token_at_offset(opener).right_biased()?;
    let attribute = ast::Attribute::cast(token.parent()?.parent()?)?;
    let (tag, name) = (ast::Tag::cast(attribute.syntax().parent()?)?, attribute.name()?);
    let colon = if typed.starts_with(':') { "" } else { typed.is_empty().then_some(":")? };

    request.levels = host;
    let declared = declared_attributes(request, &tag);
    request.levels = levels;
    for value in declared?.into_iter().find(|it| it.name == name.text())?.values? {
        if let Constant::Atom(atom) = value {
            request.offer(&format!("{colon}{atom}"), CandidateKind::Value, Distance::Here);
        }
    }
    Some(())
}
