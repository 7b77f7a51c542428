//! Resolves each name that the walk meets.

use smol_str::SmolStr;
use syntax::SyntaxKind::{ATOM, GROUP, ITEM};
use syntax::{Element, TextRange, TextSize, span};

use super::{Collector, Enclosing, Identity, Reference, ReferenceKind, layers};
use crate::Levels;

use crate::resolve::{Target, Wanted};
use crate::scopes::{Callee, Env, Event, Role, Visitor, Walker, is_known, join, module_path};

/// The components of `Phoenix.Component`. Any other local tag should be the workspace's own.
const LIVE_VIEW_COMPONENTS: [&str; 12] = [
    "async_result",
    "dynamic_tag",
    "focus_wrap",
    "form",
    "inputs_for",
    "intersperse",
    "link",
    "live_component",
    "live_file_input",
    "live_img_preview",
    "live_title",
    "portal",
];

impl<'a> Visitor<'a> for Collector<'a> {
    /// Where it is bound, in the file.
    type Value = TextRange;

    fn bind(&mut self, name: TextRange, _: Option<Element<'a>>) -> TextRange {
        self.in_file(name)
    }

    fn enters(&self, element: Element<'a>) -> bool {
        if element.kind() == GROUP {
            crate::check_cancelled(self.db);
        }
        matches!(element.kind(), ITEM | GROUP)
            || self.focus.is_none_or(|at| self.in_file(element.range()).contains(at))
    }

    fn visit(walker: &mut Walker<'a, Self>, event: Event<'a, '_, TextRange>) {
        let serial = walker.module_serial();
        let (this, env) = (&mut walker.visitor, &mut walker.env);
        match event {
            Event::Variable(range, binding) => {
                this.own(range, ReferenceKind::Variable, Some(binding), Identity::Place(binding));
            }
            // In a template, `@name` is an assign.
            Event::Attribute(..) if this.levels.iter().any(|level| level.template().is_some()) => {}
            Event::Attribute(_, "doc" | "moduledoc" | "typedoc" | "impl", _) => {}
            Event::Attribute(range, name, set) => {
                this.own(range, ReferenceKind::Attribute, set, Identity::Attribute(serial, name.into()));
            }
            Event::Module(name, base) => this.module(env, name.range(), || match base {
                Some(base) => Some(join(base, &module_path(name)?)),
                None => module_path(name),
            }),
            Event::Directive(directive) => {
                this.resolver.iter_mut().for_each(|it| it.follow_use(env, directive))
            }
            Event::Name(callee) => this.callee(env, callee),
            Event::EnterModule(element) => {
                this.modules.push(Enclosing {
                    element: Some(element),
                    depth: this.levels.len(),
                    shape: None,
                });
            }
            Event::LeaveModule => {
                let left = this.modules.pop().filter(|module| module.depth == 1);
                this.passed.extend(env.module().cloned().filter(|name| is_known(name)).zip(left));
            }
            Event::Literal(literal) => layers::walk_literal(walker, literal),
            Event::Constant(constant) => layers::walk_placeholder(walker, constant),
            Event::Struct(..) => {}
        }
    }
}

impl<'a> Collector<'a> {
    fn own(&mut self, range: TextRange, kind: ReferenceKind, target: Option<TextRange>, identity: Identity) {
        if let Some(range) = self.wanted(range) {
            let targets = target.map(Target::Here).into_iter().collect();
            self.found.push(Reference { range, kind, targets, identity: Some(identity), is_expected: false });
        }
    }

    fn module(&mut self, env: &Env, range: TextRange, path: impl FnOnce() -> Option<SmolStr>) {
        let (Some(range), Some(resolver)) = (self.wanted(range), &mut self.resolver) else { return };
        let Some(name) = path().map(|path| env.expand(&path)) else { return };
        let mut targets: Vec<_> = resolver.modules(&name).iter().copied().map(Target::Module).collect();
        if targets.is_empty() {
            targets.extend(self.passed.get(&name).and_then(Enclosing::name).map(Target::Here));
        }
        // A name that fails only for want of an alias cannot be told from one outside the workspace.
        let is_expected = !targets.is_empty();
        self.found.push(Reference {
            range,
            kind: ReferenceKind::Module,
            targets,
            identity: None,
            is_expected,
        });
    }

    fn callee(&mut self, env: &Env, callee: Callee<'a>) {
        let Some(range) = self.wanted(callee.name.range()) else { return };
        let name = callee.name.name().unwrap_or(callee.name.text().into());
        if name == "unquote" && callee.receiver.is_some() {
            return;
        }
        let is_type = matches!(callee.role, Role::Type);
        let wanted = Wanted { name: &name, arity: callee.arity, is_type, is_remote: false };
        let mut reference = match callee.receiver.map(module_path) {
            Some(None) => return,
            Some(Some(path)) => self.remote(range, &env.expand(&path), wanted),
            None => self.local(env, range, wanted, matches!(callee.role, Role::Call(..) | Role::Capture)),
        };
        if is_type {
            reference.kind = ReferenceKind::Type;
        }
        // From a delegate's own head, the way leads on to the function that it stands for.
        if let Role::Delegate(options) = callee.role
            && let Some(module) = options.keyword("to").and_then(module_path)
        {
            let renamed = options.keyword("as").filter(|it| it.kind() == ATOM).map(|atom| &atom.text()[1..]);
            let wanted = Wanted { name: renamed.unwrap_or(&name), ..wanted };
            let targets = self.remote(range, &env.expand(&module), wanted).targets;
            reference.targets = if targets.is_empty() { reference.targets } else { targets };
        }
        self.found.push(reference);
    }

    /// The name of a component's tag: `.card` or `Ui.card`.
    pub(super) fn component(&mut self, env: &Env, tag: TextRange, is_start: bool) {
        let Some((module, name)) = self.text(tag).rsplit_once('.') else { return };
        let at = |start, end| span(start, end) + tag.start();
        if !module.is_empty() {
            self.module(env, at(0, module.len()), || Some(module.into()));
        }
        let own = TextRange::new(tag.end() - TextSize::of(name), tag.end());
        if self.wanted(at(module.len(), tag.len().into())).is_none() {
            return;
        }
        let (range, wanted) =
            (self.in_file(own), Wanted { name, arity: 1, is_type: false, is_remote: false });
        let mut reference = match module {
            "" => self.local(env, range, wanted, true),
            _ => self.remote(range, &env.expand(module), wanted),
        };
        reference.is_expected |= module.is_empty() && !LIVE_VIEW_COMPONENTS.contains(&name);
        reference.kind = if is_start { ReferenceKind::Component } else { ReferenceKind::Other };
        self.found.push(reference);
    }

    fn remote(&mut self, range: TextRange, module: &str, wanted: Wanted<'_>) -> Reference {
        let (is_expected, mut targets) = match &mut self.resolver {
            Some(resolver) => (!resolver.modules(module).is_empty(), resolver.remote(module, wanted)),
            None => (false, Vec::new()),
        };
        if let Some(passed) = self.passed.get_mut(module).filter(|_| !is_expected) {
            targets.extend(passed.definition(Wanted { is_remote: true, ..wanted }).map(Target::Here));
        }
        Reference { range, kind: ReferenceKind::Remote, targets, identity: None, is_expected }
    }

    fn local(&mut self, env: &Env, range: TextRange, wanted: Wanted<'_>, is_call: bool) -> Reference {
        let own = self.written_here(wanted);
        let mut targets: Vec<_> = own.map(Target::Here).into_iter().collect();
        if let Some(resolver) = self.resolver.as_mut().filter(|_| own.is_none() && is_call) {
            let name = env.module().cloned().unwrap_or_default();
            let module = self.owner.or_else(|| resolver.modules(&name).first().copied());
            let generated = module.and_then(|module| resolver.in_module(module, wanted));
            targets = match generated.or_else(|| resolver.injected_in(&name, wanted)) {
                Some(target) => vec![target],
                None => resolver.imported(env, wanted),
            };
        }
        let is_expected = !targets.is_empty();
        Reference {
            range,
            kind: ReferenceKind::Local,
            targets,
            identity: own.map(Identity::Place),
            is_expected,
        }
    }

    /// The first clause in the text of the enclosing module.
    fn written_here(&mut self, wanted: Wanted<'_>) -> Option<TextRange> {
        let module = self.modules.last_mut()?;
        let range = module.definition(wanted)?;
        Some(Levels(&self.levels[..module.depth]).range_in_file(range))
    }
}
