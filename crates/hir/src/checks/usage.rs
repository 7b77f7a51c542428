//! Sums up what one item declares and uses.

use hir_def::forms::{AttributeForm, Form, Namespace, Visibility};
use hir_def::item_tree::{ItemTree, MemberId};
use hir_def::walk::{OwnerId, Role};
use hir_def::{Declared, MemberNames, ModuleName, Resolution};
use syntax::ast::{Call, Expr};
use syntax::{Element, Item, SyntaxKind, TextRange, with_stack};

use super::elsewhere;
use super::finding::{ItemCheck, words};
use super::summary::{Claim, Name, Usage};
use crate::body::constructs::{Brought, UnseenCode, WrittenDirective};
use crate::body::{self, Found, Receiver, Reference, ReferenceKind, Target};
use crate::candidates::libraries::Declaration;

/// Where the name of a claim stands in its item.
#[derive(Clone)]
pub(super) enum Site {
    Name(TextRange),
    Directive(WrittenDirective),
}

impl Site {
    pub(super) fn range(&self) -> TextRange {
        match self {
            Site::Name(range) => *range,
            Site::Directive(written) => written.statement,
        }
    }

    pub(super) fn with_ranges(&self, map: impl Fn(TextRange) -> TextRange) -> Site {
        match self {
            Site::Name(range) => Site::Name(map(*range)),
            Site::Directive(written) => Site::Directive(written.with_ranges(map)),
        }
    }
}

/// The usage of an item, and the site of each of its claims. `unread` are the variables that it binds for later items
/// and does not read itself.
///
/// A name is listed as often as it is used or set.
pub(super) fn of_item(
    check: &mut ItemCheck<'_>,
    item: &Item,
    unread: Vec<&body::Binding>,
) -> (Usage, Vec<Site>) {
    let (body, tree) = (check.body, &*check.resolver.finder.item_tree(check.file));
    let constructs = &body.constructs;
    let mut macro_files = constructs.macro_files.clone();
    macro_files.dedup();
    let usage = Usage {
        module: constructs.module.map(|module| module.id),
        is_group: SyntaxKind::of(item.green().kind()) == SyntaxKind::GROUP,
        has_doubtful_items: constructs.has_doubtful_items,
        unseen_code: constructs.unseen_code,
        macro_files,
        ..Usage::default()
    };
    let own_imports = constructs.directives.iter().filter_map(|directive| match &directive.brings {
        Brought::Import(module) if !tree.written_imports.contains(module) => Some(module),
        _ => None,
    });
    let imports = tree.written_imports.iter().chain(own_imports).collect();
    let mut reader = Reader { check, tree, imports, imported_names: None, usage, sites: Vec::new() };

    let root = Element::root(item.green());
    let statement = root.expressions().next();
    // What stands in a doc or a string is not compiled, and the words of a quote count anyway.
    let compiled = body.references.iter().filter(|it| !it.surroundings.is_inert);
    compiled.for_each(|reference| reader.reference(reference));
    reader.usage.uses.extend(constructs.aliases_used.iter().cloned().map(Name::Alias));
    constructs.directives.iter().for_each(|directive| reader.directive(directive, statement));
    for binding in body.bindings_in(body.scope_at_end).chain(body.bindings_in(body.scope_of_items)) {
        reader.usage.sets.push(Name::Variable(binding.name.clone()));
    }
    for binding in unread {
        reader.claim(Claim::MustBeUsed(Name::Variable(binding.name.clone())), Site::Name(binding.range));
    }

    let is_function = statement.is_some_and(is_function);
    if !is_function {
        reader.usage.clause_of = None;
    }
    // Unseen code may use any name, so its module has no verdict that the words beside it could change.
    let most_unseen = if is_function { UnseenCode::InFunction } else { UnseenCode::InModuleBody };
    if constructs.unseen_code >= most_unseen && !constructs.is_broken {
        return reader.finish();
    }
    if (constructs.is_broken || constructs.has_doubtful_code) && item.children().is_empty() {
        reader.every_word(root, statement);
    }
    if !is_function && statement.is_some_and(may_name_by_atom) {
        reader.atoms(root, AtomMeanings::FunctionsAndAttributes);
    }
    reader.finish()
}

fn is_function(statement: Element<'_>) -> bool {
    Call::cast(statement).is_some_and(|call| Form::of(&call).has_function_body())
}

/// The atoms of a doc, a typespec or a directive name no function and no attribute of the module.
fn may_name_by_atom(statement: Element<'_>) -> bool {
    match statement.expr() {
        Expr::Attribute(attribute) => {
            matches!(
                AttributeForm::of(attribute.name.text()),
                AttributeForm::Value | AttributeForm::Hook | AttributeForm::CompilerOptions
            )
        }
        Expr::Call(call) => !matches!(Form::of(&call), Form::Struct | Form::Exception),
        _ => true,
    }
}

/// What an atom may be the name of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum AtomMeanings {
    Functions,
    FunctionsAndAttributes,
}

struct Reader<'r, 'a> {
    check: &'r mut ItemCheck<'a>,
    tree: &'r ItemTree,
    /// The modules whose imports may be reported.
    imports: Vec<&'r ModuleName>,
    /// The names of each of those, once a name is looked for.
    imported_names: Option<Vec<MemberNames<'a>>>,
    usage: Usage,
    sites: Vec<Site>,
}

impl Reader<'_, '_> {
    fn claim(&mut self, claim: Claim, site: Site) {
        if !self.check.body.constructs.is_broken {
            self.usage.claims.push(claim);
            self.sites.push(site);
        }
    }

    fn finish(mut self) -> (Usage, Vec<Site>) {
        if self.check.body.constructs.is_broken {
            self.usage.clause_of = None;
        }
        self.usage.uses.sort_unstable();
        self.usage.sets.sort_unstable();
        (self.usage, self.sites)
    }

    fn reference(&mut self, reference: &Reference) {
        let (is_certain, site) = (reference.surroundings.is_certain, Site::Name(reference.range));
        match (&reference.kind, &reference.target) {
            (ReferenceKind::Attribute(usage), Target::Attribute(OwnerId::OUTER)) => {
                let name = Name::Attribute(reference.name.clone());
                let (names, claim): (_, fn(Name) -> Claim) = match usage {
                    body::Usage::Write => (&mut self.usage.sets, Claim::MustBeUsed),
                    body::Usage::Read => (&mut self.usage.uses, Claim::MustBeSet),
                };
                names.push(name.clone());
                if is_certain {
                    self.claim(claim(name), site);
                }
            }
            (ReferenceKind::Variable(_), Target::OuterVariable) => {
                self.usage.uses.push(Name::Variable(reference.name.clone()));
                if is_certain {
                    self.claim(Claim::MustBeSet(Name::Variable(reference.name.clone())), site);
                }
            }
            // In the type of a bitstring's segment, a bare name may be a macro.
            (ReferenceKind::Variable(_), Target::Resolved(Resolution::Unknown)) => {
                self.function_named(&reference.name);
            }
            (ReferenceKind::Member { role, receiver, .. }, Target::Resolved(target)) => {
                let declared = match target.as_ref().found().and_then(|all| all.first()) {
                    Some(Found::Indexed(declared)) => Some(*declared),
                    _ => None,
                };
                self.member(reference, *role, receiver, declared);
            }
            _ => {}
        }
    }

    fn member(&mut self, reference: &Reference, role: Role, receiver: &Receiver, declared: Option<Declared>) {
        let private = declared.and_then(|declared| self.own_private(declared));
        match (role, receiver) {
            (Role::Head, _) => {
                if let Some(id) = private.filter(|_| reference.surroundings.is_certain) {
                    self.usage.clause_of = Some(id);
                    self.claim(Claim::MustBeUsed(Name::PrivateFunction(id)), Site::Name(reference.range));
                }
            }
            (Role::Spec | Role::TypeHead | Role::CallbackHead | Role::EndTag, _)
            | (_, Receiver::Computed) => {}
            (Role::Listed, Receiver::Module(_)) => {}
            // An import also requires its module, which a remote call of a macro needs.
            (_, Receiver::Module(module)) => {
                let kind = || declared.and_then(|declared| self.check.resolver.kind_of(declared));
                if self.imports.contains(&module) && kind().is_none_or(|kind| kind.is_macro()) {
                    self.usage.uses.push(Name::Import(module.clone()));
                }
            }
            (_, Receiver::None) => match (private, declared) {
                (Some(id), _) => self.usage.uses.push(Name::PrivateFunction(id)),
                (None, Some(_)) if self.imports.is_empty() => {}
                (None, Some(declared)) => {
                    let module =
                        self.check.resolver.module_of(declared).filter(|it| self.imports.contains(&it));
                    self.usage.uses.extend(module.map(Name::Import));
                }
                // A call with the wrong arity has a finding of its own, and makes no second one.
                (None, None) => self.function_named(&reference.name),
            },
        }
    }

    fn own_private(&self, declared: Declared) -> Option<MemberId> {
        let Declared::Member(file, id) = declared else { return None };
        (file == self.check.file && self.is_private_function(id)).then_some(id)
    }

    fn is_private_function(&self, id: MemberId) -> bool {
        let member = &self.tree.members[id];
        member.visibility == Visibility::Private
            && member.kind.namespace() == Namespace::Functions
            && member.module == self.usage.module
            && !member.is_quoted
    }

    /// A directive that is the whole item is for the items after it. Any other is for its own item alone.
    fn directive(&mut self, directive: &WrittenDirective, statement: Option<Element<'_>>) {
        let name = match &directive.brings {
            Brought::Alias(short_name) => Name::Alias(short_name.clone()),
            Brought::Import(module) => Name::Import(module.clone()),
        };
        let is_whole_item = statement.is_some_and(|it| it.range() == directive.statement);
        let can_be_told = match &directive.brings {
            Brought::Import(module) if is_whole_item => self.tree.written_imports.contains(module),
            _ => true,
        };
        if can_be_told {
            let claim = if is_whole_item { Claim::MustBeUsed(name) } else { Claim::MustBeUsedHere(name) };
            self.claim(claim, Site::Directive(directive.clone()));
        }
    }

    /// Counts every private and imported function of this name as used.
    fn function_named(&mut self, name: &str) {
        for id in self.tree.members_named(self.usage.module, name) {
            if self.is_private_function(*id) {
                self.usage.uses.push(Name::PrivateFunction(*id));
            }
        }
        let imported = self.imported_names.get_or_insert_with(|| {
            self.imports.iter().map(|module| self.check.resolver.member_names(module)).collect()
        });
        for (module, names) in self.imports.iter().zip(imported) {
            if names.contains(name) {
                self.usage.uses.push(Name::Import((*module).clone()));
            }
        }
    }

    fn attribute_named(&mut self, name: &str) {
        self.usage.uses.push(Name::Attribute(name.into()));
        self.usage.sets.push(Name::Attribute(name.into()));
    }

    /// A module's body names functions and attributes by atoms, as in `plug :stamp` or `setup ~w(log_in)a`.
    fn atoms(&mut self, node: Element<'_>, mut meanings: AtomMeanings) {
        // A router or a schema has an atom in each row, and listing them all would slow every keystroke in it.
        if let Some(call) = Call::cast(node).filter(|call| call.do_block.is_none())
            && let Some(Declaration::Route { .. } | Declaration::Field) = Declaration::of(&call)
        {
            meanings = AtomMeanings::Functions;
        }
        let mut is_word_list = false;
        for child in node.children() {
            let names = match child.kind() {
                SyntaxKind::ITEM | SyntaxKind::GROUP => continue,
                _ if child.node().is_some() => {
                    with_stack(|| self.atoms(child, meanings));
                    continue;
                }
                SyntaxKind::SIGIL_NAME => {
                    is_word_list = matches!(child.text(), "~w" | "~W");
                    continue;
                }
                SyntaxKind::ATOM => child.text(),
                SyntaxKind::TEXT if is_word_list => child.text(),
                _ => continue,
            };
            for name in words(names) {
                self.function_named(name);
                if meanings == AtomMeanings::FunctionsAndAttributes {
                    self.attribute_named(name);
                }
            }
        }
    }

    /// Code that is broken, quoted or given to a macro may mean any name that it spells.
    fn every_word(&mut self, item: Element<'_>, statement: Option<Element<'_>>) {
        let (text, is_function) = (&item.source(), statement.is_some_and(is_function));
        let constructs = &self.check.body.constructs;
        let env = self.check.body.references.first().map(|first| &first.surroundings.env);
        for word in elsewhere::names_in(text) {
            if !word.starts_with(char::is_uppercase) {
                self.function_named(&word);
            } else if env.is_none_or(|env| env.has_alias(&word)) && constructs.is_broken {
                self.usage.uses.push(Name::Alias(word.into()));
            }
        }
        for after_mark in text.split('@').skip(1) {
            match words(after_mark).next().filter(|name| after_mark.starts_with(name)) {
                Some(name) if is_function && !constructs.is_broken => {
                    self.usage.uses.push(Name::Attribute(name.into()))
                }
                Some(name) => self.attribute_named(name),
                None => {}
            }
        }
    }
}
