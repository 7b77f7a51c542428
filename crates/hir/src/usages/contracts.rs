//! Behaviours and protocols, here called contracts: who adopts one, and which of them a function is bound to.

use base_db::{Db, File};
use hir_def::compiled::{CompiledModule, module_named};
use hir_def::forms::{MemberKind, ModuleKind, Namespace, Visibility};
use hir_def::item_tree::ItemTree;
use hir_def::{Declared, Env, Generated, ModuleName, ModuleRef, Reach, Resolver, Scopes, Wanted};

use super::members::{Home, home_of, member_of, resolver_for, source_map};
use super::passing_source;
use crate::definition::{Member, Module, Place};

/// The callbacks of the common behaviours, for a workspace that has neither their source nor their compiled code.
const STANDARD_CALLBACKS: &[(&str, &[&str])] = &[
    ("Access", &["fetch", "get_and_update", "pop"]),
    ("Application", &["start", "stop", "prep_stop", "start_phase", "config_change"]),
    ("DynamicSupervisor", &["init"]),
    ("GenServer", &["handle_continue", "format_status", "init", "handle_call", "handle_cast", "handle_info"]),
    ("Mix.Task", &["run"]),
    ("Phoenix.LiveComponent", &["mount", "update", "update_many", "render", "handle_event", "handle_async"]),
    (
        "Phoenix.LiveView",
        &["mount", "render", "handle_params", "handle_event", "handle_info", "handle_async"],
    ),
    ("Plug", &["init", "call"]),
    ("Supervisor", &["init"]),
];

/// Why a function cannot change its name alone.
pub enum Obligation {
    /// It implements this callback, or this function of a protocol.
    Implements(Member),
    /// It takes the place of this function, which a `use` defines.
    Overrides(Member),
    /// It implements or overrides something without source. The module that has it is given where it is known.
    Foreign(Option<ModuleName>),
}

fn scopes_without_memo(db: &dyn Db, file: File) -> Scopes {
    Scopes::new(&mut resolver_for(db, file).finder, hir_def::item_tree(db, file), Env::default())
}

/// Whether `name`, as the resolver's file sees it, is the module that `file` defines.
fn leads_into(resolver: &mut Resolver<'_>, name: &str, file: File) -> bool {
    resolver.finder.modules_named(name).iter().any(|module| module.file == file)
}

/// The names of the modules of `file` that adopt a behaviour or implement a protocol.
pub fn adopters(db: &dyn Db, file: File, contract: &Module) -> Vec<Place> {
    let (tree, scopes) = (hir_def::item_tree(db, file), scopes_without_memo(db, file));
    let modules = tree.modules.iter().map(|(id, _)| id);
    let adopting = modules.filter(|id| scopes.contracts_of(tree, *id).contains(&contract.name));
    adopting
        .filter(|_| leads_into(&mut resolver_for(db, file), &contract.name, contract.place.file))
        .filter_map(|id| Some(Place { file, range: source_map(db, file)?.module(id)?.name }))
        .collect()
}

/// The functions of `file` that implement or override `declared`.
pub fn implementations(db: &dyn Db, file: File, declared: &Member) -> Vec<Member> {
    let tree = hir_def::item_tree(db, file);
    let namesakes = tree.members.iter().filter(|(_, it)| {
        it.name == declared.name
            && it.kind.namespace() == Namespace::Functions
            && declared.arities().any(|arity| it.takes(arity))
    });
    let namesakes: Vec<_> = namesakes.map(|(id, _)| id).collect();
    if namesakes.is_empty() {
        return Vec::new();
    }
    let scopes = scopes_without_memo(db, file);
    let mut found = Vec::new();
    for id in namesakes.into_iter().filter(|id| is_first_clause(tree, *id)) {
        let Some(member) = member_of(db, Declared::Member(file, id), &declared.name) else { continue };
        let is_bound = |obligation: &Obligation| match obligation {
            Obligation::Implements(other) | Obligation::Overrides(other) => other == declared,
            Obligation::Foreign(_) => false,
        };
        if obligations_with(db, &member, &scopes).iter().any(is_bound) {
            found.push(member);
        }
    }
    found
}

/// Whether it is a callback, a function of a protocol, or one that a `use` defines.
pub fn may_be_implemented(db: &dyn Db, member: &Member) -> bool {
    let Some(home) = home_of(db, member) else { return false };
    let is_protocols = home.module.data(db).header.kind == ModuleKind::Protocol;
    member.kind == MemberKind::Callback || member.kind != MemberKind::Type && (is_protocols || home.is_quoted)
}

fn is_first_clause(tree: &ItemTree, id: hir_def::item_tree::MemberId) -> bool {
    let member = &tree.members[id];
    let (name, arity) = (member.name.as_str(), u32::from(member.arity));
    let wanted = Wanted { name, arity, namespace: Namespace::Functions, sees: Visibility::Private };
    member.is_quoted || wanted.written_in(tree, member.module) == Some(id)
}

/// The functions of its module that share an arity with it, itself included. A default may add a clause to another.
pub fn overlapping(db: &dyn Db, member: &Member) -> Vec<Member> {
    let home = home_of(db, member).filter(|home| !home.is_quoted);
    let Some(home) = home.filter(|_| member.kind.namespace() == Namespace::Functions) else {
        return Vec::new();
    };
    let (file, tree) = (home.module.file, hir_def::item_tree(db, home.module.file));
    let namesakes = tree.members_named(Some(home.module.id), &member.name).iter().copied();
    namesakes
        .filter(|id| {
            is_first_clause(tree, *id) && member.arities().any(|arity| tree.members[*id].takes(arity))
        })
        .filter_map(|id| member_of(db, Declared::Member(file, id), &member.name))
        .collect()
}

/// What binds the name of a function.
pub fn obligations(db: &dyn Db, member: &Member) -> Vec<Obligation> {
    obligations_with(db, member, hir_def::scopes_of(db, member.place.file, Reach::Workspace))
}

/// `scopes` are those of the member's file.
fn obligations_with(db: &dyn Db, member: &Member, scopes: &Scopes) -> Vec<Obligation> {
    let home = home_of(db, member).filter(|home| home.id.is_some());
    let Some(home) = home.filter(|_| member.kind.namespace() == Namespace::Functions) else {
        return Vec::new();
    };
    let ModuleRef { file, id } = home.module;
    let mut resolver = resolver_for(db, file);
    let mut found = Vec::new();
    let contracts = if home.is_quoted {
        let name = home.module.data(db).name.clone().unwrap_or_default();
        Generated::by_using(&mut resolver.finder, &name).adopted_behaviours().to_vec()
    } else {
        found.extend(overridden(db, &resolver, member, scopes.generated_in(id)));
        scopes.contracts_of(hir_def::item_tree(db, file), id)
    };
    if member.visibility == Visibility::Private {
        return found;
    }
    let is_in_defimpl = !home.is_quoted && home.module.data(db).header.kind == ModuleKind::Implementation;
    for contract in &contracts {
        found.extend(implemented(db, &mut resolver, member, contract));
        // Any function of an implementation may belong to a protocol that we cannot read.
        if is_in_defimpl && !has_known_functions(&mut resolver, contract) {
            found.push(Obligation::Foreign(Some(contract.clone())));
        }
    }
    found.extend(
        conventional_caller(db, member, home, scopes).map(|caller| Obligation::Foreign(Some(caller.into()))),
    );
    let has_computed_protocol = is_in_defimpl && contracts.is_empty();
    if found.is_empty() && (has_computed_protocol || is_marked_impl(db, home)) {
        found.push(Obligation::Foreign(None));
    }
    found
}

/// The module that calls a public function by its name, though no behaviour says so.
fn conventional_caller(db: &dyn Db, member: &Member, home: Home, scopes: &Scopes) -> Option<&'static str> {
    let module = home.module.data(db);
    let takes = |arity: u32| member.arities().contains(&arity);
    let writes_child_spec = || {
        !hir_def::item_tree(db, home.module.file).members_named(Some(home.module.id), "child_spec").is_empty()
    };
    match member.name.as_str() {
        "child_spec" if takes(1) => Some("Supervisor"),
        // The `child_spec/1` that `use GenServer` and its kin define names it.
        "start_link" if takes(1) && !writes_child_spec() => {
            scopes.generated_in(home.module.id).library_defining("child_spec")
        }
        "exception" | "message" if takes(1) && module.is_exception => Some("Exception"),
        "project" | "application" | "cli" if takes(0) && module.uses.iter().any(|it| it == "Mix.Project") => {
            Some("Mix.Project")
        }
        "on_mount" if takes(4) => Some("Phoenix.LiveView"),
        _ => None,
    }
}

/// Whether the protocol has source, or else a compiled form that lists its functions, which are its callbacks.
fn has_known_functions(resolver: &mut Resolver<'_>, protocol: &str) -> bool {
    let (db, file) = (resolver.finder.db, resolver.finder.file);
    let has_callbacks = |module: CompiledModule| module.members(db, Namespace::Callbacks).next().is_some();
    !resolver.finder.modules_named(protocol).is_empty()
        || module_named(db, file, protocol).is_some_and(has_callbacks)
}

fn overridden(
    db: &dyn Db,
    resolver: &Resolver<'_>,
    member: &Member,
    generated: &Generated,
) -> Vec<Obligation> {
    let injected =
        member.arities().filter_map(|arity| resolver.injected(generated, member.like(&member.name, arity)));
    let sources = injected.filter_map(|declared| member_of(db, declared, &member.name));
    let library =
        generated.library_defining(&member.name).filter(|_| member.visibility == Visibility::Public);
    let foreign = library.map(|module| Obligation::Foreign(Some(module.into())));
    let found: Vec<_> = sources.map(Obligation::Overrides).collect();
    // The source, where there is one, also tells the arities.
    let has_source = library
        .is_some_and(|module| !resolver_for(db, member.place.file).finder.modules_named(module).is_empty());
    found.into_iter().chain(foreign.filter(|_| !has_source)).collect()
}

fn implemented(
    db: &dyn Db,
    resolver: &mut Resolver<'_>,
    member: &Member,
    contract: &ModuleName,
) -> Vec<Obligation> {
    let definers = resolver.finder.modules_named(contract);
    let is_protocol = definers.iter().any(|it| it.data(db).header.kind == ModuleKind::Protocol);
    let namespace = if is_protocol { Namespace::Functions } else { Namespace::Callbacks };
    let mut found = Vec::new();
    for arity in member.arities() {
        let wanted = Wanted { namespace, ..member.like(&member.name, arity) };
        for declared in resolver.remote(contract, wanted).found().unwrap_or_default() {
            let source = member_of(db, declared, &member.name);
            found.push(source.map_or(Obligation::Foreign(Some(contract.clone())), Obligation::Implements));
        }
    }
    let is_standard =
        |(module, names): &(&str, &[&str])| module == contract && names.contains(&member.name.as_str());
    if definers.is_empty() && STANDARD_CALLBACKS.iter().any(is_standard) {
        found.push(Obligation::Foreign(Some(contract.clone())));
    }
    found
}

/// Whether an `@impl` stands between the function and the one before it.
fn is_marked_impl(db: &dyn Db, home: Home) -> bool {
    let file = home.module.file;
    let source = passing_source(db, file);
    let Some((map, id)) = source_map(db, file).zip(home.id) else { return false };
    let Some(start) = map.member(id).map(|extent| extent.whole.start()) else { return false };
    let functions = hir_def::item_tree(db, file).members.iter();
    let functions = functions.filter(|(_, it)| it.kind.namespace() == Namespace::Functions);
    let ends = functions.filter_map(|(id, _)| Some(map.member(id)?.whole.end()));
    let module_start = map.module(home.module.id).map(|extent| extent.name.end());
    let previous = ends.chain(module_start).filter(|end| *end <= start).max().unwrap_or_default();
    let between = source.analysed_text().get(previous.into()..start.into()).unwrap_or_default();
    // An example in a doc is indented further than the function.
    let indentation = between.rsplit('\n').next().unwrap_or_default();
    let mut marks = between.lines().filter_map(|line| line.strip_prefix(indentation)?.strip_prefix("@impl "));
    marks.any(|value| value.trim() != "false")
}

/// The protocols that come with Elixir.
const STANDARD_PROTOCOLS: [&str; 7] =
    ["Collectable", "Enumerable", "IEx.Info", "Inspect", "JSON.Encoder", "List.Chars", "String.Chars"];

/// If `module` is the name of a protocol's implementation, such as `Inspect.Shop.Cart`: the part that is its type.
pub fn implemented_type<'n>(db: &dyn Db, from: File, module: &'n str) -> Option<&'n str> {
    let mut finder = resolver_for(db, from).finder;
    let protocol = match finder.modules_named(module).first() {
        Some(indexed) if indexed.data(db).header.kind == ModuleKind::Implementation => {
            let scopes = hir_def::scopes_of(db, indexed.file, Reach::Workspace);
            scopes.contracts_of(hir_def::item_tree(db, indexed.file), indexed.id).pop()?
        }
        Some(_) => return None,
        // The index lacks what `@derive` defines, and an implementation for a list of types.
        None => {
            let is_protocol = |name: &&str| {
                STANDARD_PROTOCOLS.contains(name)
                    || finder
                        .modules_named(name)
                        .iter()
                        .any(|it| it.data(db).header.kind == ModuleKind::Protocol)
            };
            module.rmatch_indices('.').map(|(dot, _)| &module[..dot]).find(is_protocol)?.into()
        }
    };
    module.strip_prefix(protocol.as_str())?.strip_prefix('.')
}
