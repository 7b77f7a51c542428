//! Offers the assigns of a template: those that its component declares, and those that calls of `assign` set.

use hir_def::forms::{Form, Namespace, Visibility};
use hir_def::{Declared, Wanted};
use syntax::ast::{Attribute, Call, Expr, Head};
use syntax::{Element, SyntaxKind};

use super::candidate::{CandidateKind, Distance};
use super::components::Component;
use super::libraries::Declaration;
use super::request::Request;
use super::statements::{self, atom};
use crate::definition::Place;

pub(super) fn collect(request: &mut Request<'_>) {
    let blocks = request.blocks_around();
    let function = blocks.iter().find(|(_, call)| matches!(Form::of(call), Form::Function(_)));
    let place = match function {
        Some((element, _)) => Some(Place { file: request.file, range: element.range() }),
        None => head_of_template(request),
    };
    if let Some(component) = place.and_then(|place| Component::at(request.db, place)) {
        declared(request, component);
    }
    if let Some((element, _)) = function {
        assigned_in(request, *element);
    }

    // A LiveView's callbacks set the assigns of its `render`. Any other component has only its own.
    let is_render =
        function.is_none_or(|(_, call)| head(call).is_some_and(|head| head.name.text() == "render"));
    let module = request.module().filter(|_| is_render);
    for statement in module.and_then(|module| statements::of_module(request.db, module)).unwrap_or_default() {
        let parameters =
            Call::cast(statement).and_then(|call| Some(head(&call)?.parameters().collect::<Vec<_>>()));
        if parameters.is_some_and(|all| !matches!(all[..], [only] if only.text() == "assigns")) {
            assigned_in(request, statement);
        }
    }
    read_in_template(request);
}

fn head<'a>(call: &Call<'a>) -> Option<Head<'a>> {
    Head::cast(call.arguments().next().filter(|_| matches!(Form::of(call), Form::Function(_)))?)
}

/// The head without a body that stands for a template file in its module, and carries its declarations.
fn head_of_template(request: &mut Request<'_>) -> Option<Place> {
    let name = request.file.path(request.db).file_name()?.to_str()?.split('.').next()?;
    let wanted = Wanted { name, arity: 1, namespace: Namespace::Functions, sees: Visibility::Private };
    let module = request.module()?;
    let Declared::Member(file, id) = request.resolver.in_module(module, wanted).found()? else { return None };
    Some(Place { file, range: hir_def::source_map(request.db, file)?.member(id)?.name })
}

fn declared(request: &mut Request<'_>, component: Component) {
    let attributes = component.attributes.into_iter().map(|it| (it.name, it.type_text, it.doc));
    let slots = component.slots.into_iter().map(|it| (it.name, "slot".to_owned(), it.doc));
    for (name, detail, doc) in attributes.chain(slots) {
        if let Some(candidate) = request.offer(&name, CandidateKind::Assign, Distance::Here) {
            candidate.detailed(Some(detail)).doc = doc;
        }
    }
}

fn assigned_in(request: &mut Request<'_>, function: Element<'_>) {
    let calls = function.descendants().filter(|it| it.kind() == SyntaxKind::CALL).filter_map(Call::cast);
    for call in calls {
        match Declaration::of(&call) {
            Some(Declaration::AssignOf(name)) => {
                _ = request.offer(name, CandidateKind::Assign, Distance::Here)
            }
            Some(Declaration::Assign) => {
                // The socket comes first unless it is piped, and what follows the names is a value.
                let names = call.arguments().take(2).map(names_in).find(|names| !names.is_empty());
                let names = names.unwrap_or_default();
                request.offer_all(names.iter().map(String::as_str), &CandidateKind::Assign, Distance::Here);
            }
            _ => {}
        }
    }
}

/// The assigns that an atom, a list of atoms, keywords or a map names.
fn names_in(argument: Element<'_>) -> Vec<String> {
    let keys = |pairs: Element<'_>| {
        pairs.pairs().filter_map(|(key, _)| Some(key.name()?.into_owned())).collect::<Vec<_>>()
    };
    match argument.expr() {
        Expr::Atom(name) => vec![name.to_owned()],
        Expr::Map(map) => map.keywords().map(keys).unwrap_or_default(),
        Expr::Keywords(_) => keys(argument),
        Expr::List(list) => {
            list.elements().filter_map(atom).map(String::from).chain(keys(argument)).collect()
        }
        _ => Vec::new(),
    }
}

/// The assigns that the template reads elsewhere, which a controller or a parent may have set.
fn read_in_template(request: &mut Request<'_>) {
    let Some(template) = request.levels.0.iter().rfind(|level| level.template().is_some()) else { return };
    for (_, embed) in template.layer.embeds(template.layer.range()) {
        let code = layers::Level::inside(0.into(), embed, 0.into()).elixir();
        for attribute in code.into_iter().flat_map(Element::descendants).filter_map(Attribute::cast) {
            // The name at the caret is among them.
            if attribute.name.text() != request.typed {
                request.offer(attribute.name.text(), CandidateKind::Assign, Distance::Module);
            }
        }
    }
}
