//! Builds an item tree from the statements of a file, without walking the bodies of its functions.

use smol_str::{SmolStr, format_smolstr};
use syntax::SyntaxKind::*;
use syntax::ast::{self, Attribute, Binary, Call, Head};
use syntax::{Element, Language, TextSize, with_stack};

use super::*;
use crate::detect::{self, Holder};
use crate::scopes::{Env, Scoped, is_test};

#[derive(Default)]
pub(super) struct Lowering<'a> {
    pub(super) tree: ItemTree,
    pub(super) map: SourceMap,
    /// When a statement is lowered alone: all in it that could matter together with the rest of its file.
    pub(super) probe: Option<Vec<SmolStr>>,
    pub(super) env: Env,
    pub(super) module: Option<ModuleId>,
    /// From `@doc string_syntax:`, and the function that took them, whose further clauses get them too.
    pub(super) parameter_marks: (Vec<(SmolStr, Language)>, Option<DefinitionId>),
    /// From `@typedoc string_syntax:`.
    pub(super) field_marks: Vec<(SmolStr, Language)>,
    scope: ScopeId,
    item_scope: ScopeId,
    /// Attributes by their module, and variables. None for one that no longer holds a string.
    holders: Scoped<(Option<ModuleId>, Holder<'a>), Option<ScopeId>>,
}

/// The attribute or the variable that a statement sets, and its value.
pub(crate) fn holder(statement: Element<'_>) -> Option<(Holder<'_>, Element<'_>)> {
    if let Some(Attribute { name, value }) = Attribute::cast(statement) {
        let is_read =
            !matches!(name.text(), "doc" | "moduledoc" | "typedoc" | "deprecated" | "spec" | "impl");
        return value.filter(|_| is_read).map(|value| (Holder::Attribute(name.text()), value));
    }
    let Binary { left, right, .. } = Binary::of(statement, "=")?;
    Some((Holder::Variable(left.filter(|left| left.kind() == IDENT)?.text()), right?))
}

/// Whether a macro of this name, given a function's head as in `defcached get(id)`, should define it.
fn is_custom_definer(name: &str) -> bool {
    const OTHERS: [&str; 7] = ["ault", "er", "ine", "struct", "exception", "overridable", "callback"];
    name.strip_prefix("def").is_some_and(|rest| !OTHERS.iter().any(|other| rest.starts_with(other)))
}

impl<'a> Lowering<'a> {
    pub(super) fn run(root: Element<'a>, is_probe: bool) -> Lowering<'a> {
        let mut lowering = Lowering { probe: is_probe.then(Vec::new), ..Lowering::default() };
        lowering.statement(root);
        lowering
    }

    /// Records what a statement that is lowered alone would otherwise not show.
    pub(super) fn note(&mut self, fact: impl FnOnce() -> SmolStr) {
        if let Some(probe) = &mut self.probe {
            probe.push(fact());
        }
    }

    fn step(&mut self, step: Step) {
        self.scope.0 += u32::from(step.starts_scope());
        self.tree.steps.push(step);
    }

    fn place(&mut self, offset: TextSize, scope: ScopeId) {
        let scopes = &mut self.map.scopes;
        scopes.pop_if(|(start, _)| *start == offset);
        if scopes.last().map_or_else(ScopeId::default, |(_, last)| *last) != scope {
            scopes.push((offset, scope));
        }
    }

    fn item(&mut self, item: Element<'a>) {
        self.flows(item);
        let first = item.code().next().and_then(holder);
        let held = first.filter(|(_, value)| detect::is_text(*value)).map(|(holder, _)| holder);
        if held.is_some() {
            self.step(Step::Holder);
        }
        let (scope, outer) = (self.scope, std::mem::replace(&mut self.item_scope, self.scope));
        self.place(item.range().start(), scope);
        for (at, statement) in item.code().enumerate() {
            self.statement(statement);
            if let Some(holder) = held.filter(|_| at == 0) {
                self.note(|| format_smolstr!("{holder:?}"));
                self.holders.insert(self.key(holder), Some(scope), 0);
            }
        }
        self.item_scope = outer;
        self.place(item.range().end(), outer);
    }

    fn key(&self, holder: Holder<'a>) -> (Option<ModuleId>, Holder<'a>) {
        (self.module.filter(|_| matches!(holder, Holder::Attribute(_))), holder)
    }

    fn held(&self, holder: Holder<'a>) -> Option<ScopeId> {
        if self.probe.is_some() { Some(ScopeId::default()) } else { *self.holders.get(&self.key(holder))? }
    }

    fn rebind(&mut self, holder: Holder<'a>) {
        if self.held(holder).is_some() {
            self.note(|| format_smolstr!("{holder:?}"));
            self.holders.insert(self.key(holder), None, 0);
        }
    }

    /// Finds where an item passes on the strings that earlier items hold.
    fn flows(&mut self, item: Element<'a>) {
        if self.holders.is_empty() && self.probe.is_none() {
            return;
        }
        let is_function = |statement| {
            let name = Call::cast(statement).and_then(|call| call.local_name());
            name.is_some_and(|name| ast::defines_function(name) || is_test(name))
        };
        let sees_variables = !item.code().all(is_function);
        let mut after_at = false;
        let is_held = |token: Element<'a>| {
            let is_attribute = std::mem::replace(&mut after_at, token.kind() == AT_OP);
            token.kind() == IDENT
                && match is_attribute {
                    true => self.held(Holder::Attribute(token.text())).is_some(),
                    false => sees_variables && self.held(Holder::Variable(token.text())).is_some(),
                }
        };
        if !detect::any_token(item, is_held) {
            return;
        }
        for (holder, sink) in detect::outer_flows(item) {
            if let Some(scope) = self.held(holder) {
                self.note(|| format_smolstr!("{holder:?}"));
                self.step(Step::Flow(Box::new((scope, sink))));
            }
        }
    }

    fn statement(&mut self, statement: Element<'a>) {
        match statement.kind() {
            ITEM => with_stack(|| self.item(statement)),
            CALL => Call::cast(statement).into_iter().for_each(|call| self.call(statement, call)),
            UNARY => Attribute::cast(statement).into_iter().for_each(|it| self.attribute(statement, it)),
            DO_BLOCK | LAMBDA => self.block(statement),
            SOURCE_FILE | GROUP | PARENS | ERROR | CLAUSE | BINARY => {
                let pattern = Binary::of(statement, "=").and_then(|binary| binary.left);
                let names =
                    pattern.into_iter().flat_map(Element::descendants).filter(|it| it.kind() == IDENT);
                names.for_each(|name| self.rebind(Holder::Variable(name.text())));
                with_stack(|| statement.code().for_each(|inner| self.statement(inner)));
            }
            _ => {}
        }
    }

    /// A block has a scope only if something in it needs one.
    fn block(&mut self, block: Element<'a>) {
        let (before, steps, places) = (self.scope, self.tree.steps.len(), self.map.scopes.len());
        let marks = (self.env.mark(), self.holders.mark());
        self.step(Step::Enter(None));
        with_stack(|| block.code().for_each(|inner| self.statement(inner)));
        self.env.restore(marks.0);
        self.holders.restore(marks.1, 0);
        if self.scope.0 > before.0 + 1 {
            return self.step(Step::Leave(None));
        }
        self.tree.steps.remove(steps);
        self.scope = before;
        let placed = self.map.scopes.iter_mut().skip(places.saturating_sub(1));
        placed.for_each(|(_, scope)| *scope = before.min(*scope));
    }

    fn call(&mut self, statement: Element<'a>, call: Call<'a>) {
        match call.local_name().unwrap_or_default() {
            name if ast::defines_function(name) => {
                if let Some((id, head)) = self.function(statement, call, false) {
                    self.mark_parameters(id, head);
                    self.quoting_function(call, head);
                }
            }
            "defmodule" => self.define_module(statement, call, DefinitionKind::Module),
            "defprotocol" => self.define_module(statement, call, DefinitionKind::Protocol),
            "defimpl" => self.define_module(statement, call, DefinitionKind::Implementation),
            "alias" | "require" | "import" | "use" => {
                if let Some(directive) = Directive::cast(call) {
                    self.env.apply(&directive);
                    self.step(Step::Directive(Box::new(directive)));
                }
            }
            "embed_templates" => _ = self.embed_templates(call),
            // ExUnit.CaseTemplate's way to write `__using__`.
            "using" => call.body().into_iter().for_each(|body| self.quote("__using__", None, body)),
            name if name == "quote" || is_test(name) => {}
            name if is_custom_definer(name)
                && call.arguments().next().is_some_and(|head| head.kind() == CALL) =>
            {
                self.function(statement, call, false);
            }
            // Definitions may stand under `if`, `for` or `Enum.each`.
            _ => {
                let bodies = call.arguments().filter(|argument| argument.kind() == LAMBDA).chain(call.body());
                with_stack(|| bodies.for_each(|body| self.statement(body)));
            }
        }
    }

    fn define_module(&mut self, statement: Element<'a>, call: Call<'a>, kind: DefinitionKind) {
        let Some(written) = call.arguments().next() else { return };
        let target = call.args.and_then(|args| args.keyword("for"));
        self.note(|| format_smolstr!("{} {:?}", written.source(), target.map(Element::source)));
        let name = self.env.name_module(call);
        let marks = (self.env.enter_module(&name), self.holders.mark());
        let id = self.tree.modules.alloc(Module { name, kind });
        self.map.modules.push(Extent { whole: statement.range(), name: written.range() });
        let outer = self.module.replace(id);
        let pending = (std::mem::take(&mut self.parameter_marks), std::mem::take(&mut self.field_marks));
        self.step(Step::Enter(Some(id)));
        with_stack(|| match call.body() {
            Some(block) if block.kind() == DO_BLOCK => block.code().for_each(|inner| self.statement(inner)),
            body => body.into_iter().for_each(|body| self.statement(body)),
        });
        self.step(Step::Leave(Some(id)));
        (self.module, (self.parameter_marks, self.field_marks)) = (outer, pending);
        self.env.restore(marks.0);
        self.holders.restore(marks.1, 0);
    }

    pub(super) fn function(
        &mut self,
        statement: Element<'a>,
        call: Call<'a>,
        is_quoted: bool,
    ) -> Option<(DefinitionId, Head<'a>)> {
        let (form, head) = (call.local_name()?, Head::cast(call.arguments().next()?)?);
        let kind = match form {
            "defmacro" | "defmacrop" => DefinitionKind::Macro,
            "defguard" | "defguardp" => DefinitionKind::Guard,
            "defdelegate" => DefinitionKind::Delegate,
            _ => DefinitionKind::Function,
        };
        Some((self.define(statement, head, kind, form.ends_with('p'), is_quoted)?, head))
    }

    fn define(
        &mut self,
        statement: Element<'a>,
        head: Head<'a>,
        kind: DefinitionKind,
        is_private: bool,
        is_quoted: bool,
    ) -> Option<DefinitionId> {
        let (mut arity, mut defaults) = (0u8, 0);
        for parameter in head.parameters() {
            arity = arity.checked_add(1)?;
            defaults += u8::from(Binary::of(parameter, "\\\\").is_some());
        }
        let (name, module) = (head.name.text(), self.module);
        if let Some(((id, last), extent)) =
            self.tree.definitions.iter().next_back().zip(self.map.definitions.last_mut())
            && (last.name.as_str(), last.arity, last.kind, last.module) == (name, arity, kind, module)
            && (last.is_quoted, is_quoted, defaults) == (false, false, 0)
        {
            extent.whole = extent.whole.cover(statement.range());
            return Some(id);
        }
        self.map.definitions.push(Extent { whole: statement.range(), name: head.name.range() });
        let definition =
            Definition { name: name.into(), module, arity, defaults, kind, is_private, is_quoted };
        Some(self.tree.definitions.alloc(definition))
    }

    fn attribute(&mut self, statement: Element<'a>, attribute: Attribute<'a>) {
        let (name, Some(value)) = (attribute.name.text(), attribute.value) else { return };
        let kind = match name {
            "type" | "typep" | "opaque" => DefinitionKind::Type,
            "callback" | "macrocallback" => DefinitionKind::Callback,
            "doc" | "typedoc" => return self.doc_marks(name, value),
            _ => return holder(statement).into_iter().for_each(|(holder, _)| self.rebind(holder)),
        };
        let left_of = |spec, operator| Binary::of(spec, operator).and_then(|it| it.left).unwrap_or(spec);
        if let Some(head) = Head::cast(left_of(left_of(value, "when"), "::")) {
            self.define(statement, head, kind, name == "typep", false);
            match kind {
                DefinitionKind::Type => self.mark_fields(head),
                _ => self.parameter_marks = Default::default(),
            }
        }
    }

    fn embed_templates(&mut self, call: Call<'a>) -> Option<()> {
        let text = |element: Element<'a>| element.literal()?.chars();
        let pattern = text(call.arguments().next()?)?;
        let pattern = match call.args?.keyword("root") {
            Some(root) => format_smolstr!("{}/{}", text(root)?.text(), pattern.text()),
            None => pattern.text().into(),
        };
        self.note(|| pattern.clone());
        self.tree.templates.push((self.module?, pattern));
        Some(())
    }
}
