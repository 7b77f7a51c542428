//! The atoms that name a function, as in `plug :auth`, `apply(Shop, :total, [cart])` or a route.

use hir_def::forms::Visibility;
use hir_def::walk::ModuleRole;
use hir_def::{Declared, ModuleName, Wanted};
use memchr::memmem;
use syntax::ast::{Binary, Call, Expr};
use syntax::{Element, SyntaxKind, TextRange, TextSize};

use super::members::{member_of, resolver_for};
use crate::{Member, Occurrence, ReferenceKind, Semantics};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Certainty {
    Certain,
    /// Only a person can tell.
    Possible,
}

/// An atom that may name a function.
pub struct NamingAtom {
    /// Without its colon.
    pub range: TextRange,
    pub certainty: Certainty,
}

/// What a call that takes a module and a function's name takes after them.
enum After {
    Arguments,
    Arity,
}

fn takes_module_and_function(name: &str) -> Option<After> {
    match name {
        "apply" | "spawn" | "spawn_link" | "spawn_monitor" => Some(After::Arguments),
        "function_exported?" | "macro_exported?" => Some(After::Arity),
        _ => None,
    }
}

/// For a macro that takes the name of a local or an imported function: the arity that it calls that with.
fn arity_of_local_hook(name: &str) -> Option<u32> {
    match name {
        "plug" => Some(2),
        "setup" | "setup_all" => Some(1),
        _ => None,
    }
}

/// The elements around an atom.
struct Neighbours<'a> {
    parent: Element<'a>,
    /// The call that it is an argument of.
    call: Option<Call<'a>>,
    before: Option<Element<'a>>,
    after: Option<Element<'a>>,
}

impl Semantics<'_> {
    /// The atoms in the file's own Elixir that may name one of the `functions`, which all have one name.
    pub fn atoms_naming(&self, functions: &[Member]) -> Vec<NamingAtom> {
        let Some(first) = functions.first() else { return Vec::new() };
        let spelling = format!(":{}", first.name);
        let mut found = Vec::new();
        for offset in memmem::find_iter(self.text().as_bytes(), &spelling) {
            let mut around = self.elements_around(TextSize::new(offset as u32));
            let atom = around.next().filter(|it| it.kind() == SyntaxKind::ATOM && it.text() == spelling);
            let Some((atom, parent)) = atom.zip(around.next()) else { continue };
            let neighbours = Neighbours {
                parent,
                call: around.next().filter(|_| parent.kind() == SyntaxKind::ARGS).and_then(Call::cast),
                before: parent.operands().take_while(|it| *it != atom).last(),
                after: parent.operands().skip_while(|it| *it != atom).nth(1),
            };
            let range = TextRange::new(atom.range().start() + TextSize::of(':'), atom.range().end());
            // An atom such as that after a delegate's `as:` is a name already.
            if self.name_at(range.start()).is_none() {
                let certainty = self.judge(&neighbours, functions);
                found.extend(certainty.map(|certainty| NamingAtom { range, certainty }));
            }
        }
        found
    }

    /// None if the atom names something else, or nothing suggests that it names a function.
    fn judge(&self, atom: &Neighbours<'_>, functions: &[Member]) -> Option<Certainty> {
        let callee = atom.call.and_then(|call| call.name);
        let hook = callee
            .filter(|_| atom.before.is_none())
            .and_then(|name| Some((name, arity_of_local_hook(name.text())?)));
        if let Some((name, arity)) = hook {
            return self.judge_hook(&self.name_at(name.range().start())?, arity, functions);
        }
        let is_listed = matches!(atom.parent.expr(), Expr::Tuple(_)) || atom.call.is_some();
        if let Some(module) = atom.before.filter(|_| is_listed).and_then(|it| self.module_written_as(it)) {
            return self.judge_after_module(atom, &module, functions);
        }
        let is_public = functions.iter().any(|it| it.visibility == Visibility::Public);
        let is_applied = callee.is_some_and(|name| takes_module_and_function(name.text()).is_some());
        let is_triple = matches!(atom.parent.expr(), Expr::Tuple(parts) if parts.elements().count() == 3)
            && atom.before.is_some_and(|it| !matches!(it.expr(), Expr::Atom(_)))
            && atom.after.is_some_and(|it| it.kind() == SyntaxKind::LIST);
        let is_beside_it = functions.iter().any(|it| it.place.file == self.file);
        (is_beside_it || is_public && (is_applied || is_triple)).then_some(Certainty::Possible)
    }

    fn module_written_as(&self, element: Element<'_>) -> Option<Occurrence> {
        let name = self.name_at(element.range().end().checked_sub(1.into())?)?;
        (name.range() == element.range() && matches!(name.reference.kind, ReferenceKind::Module(_)))
            .then_some(name)
    }

    fn judge_hook(&self, call: &Occurrence, arity: u32, functions: &[Member]) -> Option<Certainty> {
        let (env, wanted) = (&call.reference.surroundings.env, functions[0].like(&functions[0].name, arity));
        let own = env.module().and_then(|module| self.declared_in(module, wanted));
        let imported = || resolver_for(self.db, self.file).imported(env, wanted).found()?.into_iter().next();
        match own.or_else(imported) {
            Some(declared) => self.is_among(declared, functions).then_some(Certainty::Certain),
            None => Some(Certainty::Possible),
        }
    }

    fn judge_after_module(
        &self,
        atom: &Neighbours<'_>,
        module: &Occurrence,
        functions: &[Member],
    ) -> Option<Certainty> {
        let is_ours = |arity| {
            let declared =
                self.declared_in(&module.reference.name, functions[0].like(&functions[0].name, arity));
            declared.map(|declared| self.is_among(declared, functions))
        };
        let callee = atom.call.and_then(|call| call.name).map(Element::text);
        let is_route =
            module.reference.kind == ReferenceKind::Module(ModuleRole::Scoped) && callee != Some("live");
        let after = callee.and_then(takes_module_and_function);
        let arity = match after {
            _ if is_route => Some(2),
            Some(After::Arguments) => atom.after.and_then(length_of_list),
            Some(After::Arity) => atom.after.and_then(|arity| arity.text().parse().ok()),
            None => None,
        };
        if let Some(arity) = arity {
            return is_ours(arity)?.then_some(Certainty::Certain);
        }
        // Whoever calls `{module, name, arguments}` may add arguments, so any arity up to the BEAM's 255 may be meant.
        let namesakes: Vec<_> = (0..=u32::from(u8::MAX)).filter_map(is_ours).collect();
        let is_triple = atom.call.is_none() && atom.after.is_some_and(|it| it.kind() == SyntaxKind::LIST);
        let is_certain = (is_triple || after.is_some()) && !namesakes.contains(&false);
        namesakes.contains(&true).then_some(if is_certain { Certainty::Certain } else { Certainty::Possible })
    }

    fn declared_in(&self, module: &ModuleName, wanted: Wanted<'_>) -> Option<Declared> {
        let mut resolver = resolver_for(self.db, self.file);
        let module = *resolver.finder.modules_named(module).first()?;
        resolver.in_module(module, wanted).found()
    }

    fn is_among(&self, declared: Declared, functions: &[Member]) -> bool {
        member_of(self.db, declared, &functions[0].name).is_some_and(|member| functions.contains(&member))
    }
}

/// None unless it is a list whose length is written out.
fn length_of_list(list: Element<'_>) -> Option<u32> {
    let Expr::List(elements) = list.expr() else { return None };
    let mut length = 0;
    for element in elements.elements() {
        length += match element.expr() {
            _ if Binary::of(element, "|").is_some() => return None,
            Expr::Call(call) if call.local_name() == Some("unquote_splicing") => return None,
            Expr::Keywords(_) => element.pairs().count() as u32,
            _ => 1,
        };
    }
    Some(length)
}
