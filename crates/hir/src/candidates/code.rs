//! Tells what kind of name belongs at a caret in Elixir code, and lists those of variables and attributes.

use hir_def::forms::{AttributeForm, DirectiveKeyword, Form, Namespace, Typespec, Visibility};
use hir_def::walk::ModuleRole;
use hir_def::{ModuleName, ModulePath};
use syntax::ast::{Attribute, Binary, Call, Expr, Head, Map, Unary};
use syntax::{Element, SyntaxKind, TextSize};

use super::candidate::{CallSite, CandidateKind, Distance};
use super::request::Request;
use super::scope::{Draft, Scope};
use super::{assigns, keys, markup, members, modules, paths, statements};
use crate::body::ReferenceKind;

/// The words after which the user may press Enter. A menu that is open then would take the key.
const LAST_WORDS: [&str; 10] =
    ["do", "end", "else", "after", "rescue", "catch", "fn", "true", "false", "nil"];
/// The operators that longer names start with.
const WORD_OPERATORS: [&str; 5] = ["in", "or", "and", "not", "when"];
const CONSTANTS: [&str; 8] =
    ["true", "false", "nil", "__MODULE__", "__ENV__", "__DIR__", "__CALLER__", "__STACKTRACE__"];
/// The attributes that the compiler reads.
const COMPILER_ATTRIBUTES: &str = "doc spec impl moduledoc type typep opaque typedoc behaviour callback macrocallback \
    optional_callbacks derive enforce_keys deprecated compile dialyzer external_resource before_compile after_compile \
    after_verify on_definition on_load nifs vsn file";
const BUILT_IN_TYPES: &str = "any arity as_boolean atom binary bitstring boolean byte char charlist dynamic float fun \
    function identifier integer iodata iolist keyword list map maybe_improper_list mfa module neg_integer no_return \
    node non_neg_integer none nonempty_binary nonempty_bitstring nonempty_charlist nonempty_improper_list \
    nonempty_list nonempty_maybe_improper_list number pid port pos_integer reference struct term timeout tuple";
const SEGMENT_TYPES: &str = "binary bytes bits bitstring integer float utf8 utf16 utf32 signed unsigned big little \
    native size unit";

/// The name at the caret, in a tree where it is written.
struct Site<'t> {
    /// The nodes around the name, the innermost first.
    around: Vec<Element<'t>>,
    name: Element<'t>,
}

pub(super) fn collect(request: &mut Request<'_>, root: Element<'_>) -> Option<()> {
    let level = request.levels.innermost();
    if paths::collect(request, root).is_some() {
        return Some(());
    }
    let (before, after) = level.text.split_at_checked(level.offset.into())?;
    let word = word_at_end(before);
    let lead = &before[..before.len() - word.len()];
    request.set_typed(word)?;
    let is_reserved =
        !lead.ends_with(['.', '@', ':']) && (LAST_WORDS.contains(&word) || WORD_OPERATORS.contains(&word));
    let may_end_line = LAST_WORDS.contains(&word) || ends_line(after);
    if is_reserved && may_end_line && !is_start_of_name(word, lead, after) {
        return None;
    }

    let draft = if word.is_empty() || is_reserved { Some(Draft::new(request)?) } else { None };
    let root = draft.as_ref().map_or(root, Draft::root);
    let mut around = root.path_to(TextSize::of(lead));
    let name = around.pop()?;
    around.reverse();
    let has_values = markup::atom_values(request).is_some();
    match name.kind() {
        SyntaxKind::ATOM if has_values => {
            request.found.is_announced = true;
            return Some(());
        }
        SyntaxKind::ATOM => return modules::erlang(request),
        SyntaxKind::IDENT | SyntaxKind::ALIAS if !follows_value(root, lead) => {}
        _ => return None,
    }
    let site = Site { around, name };
    let draft = draft.as_ref().filter(|_| level.embed.is_none());
    let scope = Scope::at(request, request.found.typed.start(), draft);
    request.found.call = site.call_site();
    request.found.is_announced = lead.ends_with(['.', '@', '%']) && !lead.ends_with("..");
    site.collect(request, &scope, draft);
    Some(())
}

/// The letters of a name that end the text.
fn word_at_end(text: &str) -> &str {
    let stem = text.strip_suffix(['?', '!']).unwrap_or(text);
    let start = stem.trim_end_matches(|letter: char| letter.is_alphanumeric() || letter == '_').len();
    if start == stem.len() { "" } else { &text[start..] }
}

fn ends_line(after: &str) -> bool {
    after.lines().next().unwrap_or_default().trim().is_empty()
}

/// Whether a `do` is the start of a name such as `document`, because no block could open there.
fn is_start_of_name(word: &str, lead: &str, after: &str) -> bool {
    let follows_operator =
        lead.trim_end_matches(' ').ends_with(['(', '[', '{', ',', '=', '|', ':', '^', '&']);
    let starts_line = lead.trim_end_matches([' ', '\t']).ends_with('\n');
    word == "do" && (after.starts_with(['(', '.']) || follows_operator || starts_line && !ends_line(after))
}

/// Whether a whole value stands before the caret on its line, so that only an operator or `do` can come.
fn follows_value(root: Element<'_>, lead: &str) -> bool {
    use SyntaxKind::*;
    let last = TextSize::of(lead.trim_end_matches([' ', '\t'])).checked_sub(1.into());
    let token = last.and_then(|last| root.path_to(last).pop());
    token.is_some_and(|token| match token.kind() {
        // The space that must follow a key is yet to come.
        KEY => token.range().end() == TextSize::of(lead),
        kind => kind.is_closer() || matches!(kind, INTEGER | FLOAT | ATOM | ALIAS | CONSTANT),
    })
}

impl<'t> Site<'t> {
    fn collect(&self, request: &mut Request<'_>, scope: &Scope, draft: Option<&Draft>) -> Option<()> {
        if let Some(parent) = self.parent_module(scope) {
            modules::children(request, &parent);
        } else if let Some(receiver) = self.receiver() {
            self.after_dot(request, scope, receiver, draft);
        } else if self.is_attribute_name() {
            match request.is_in_template() {
                true => assigns::collect(request),
                false => module_attributes(request),
            }
        } else if self.wants_module() {
            modules::first_segments(request, &scope.env, self.alias_policy(scope)?);
        } else if let Some(visibility) = self.defined_by() {
            if visibility == Visibility::Public {
                members::callbacks(request, scope);
            }
        } else if let Some((form, typespec)) = self.typespec() {
            self.in_typespec(request, scope, form, typespec);
        } else if let Some((map, module)) = self.struct_of_key(request, scope) {
            keys::in_map(request, scope, map, &module);
        } else if let Some(module) = self.imported_module() {
            members::remote(
                request,
                &scope.env.expand(&module)?,
                Namespace::Functions,
                CandidateKind::MemberKey,
            );
        } else if self.is_segment_type() {
            request.offer_all(SEGMENT_TYPES.split(' '), &CandidateKind::Word, Distance::Here);
        } else {
            self.expression(request, scope);
        }
        Some(())
    }

    fn expression(&self, request: &mut Request<'_>, scope: &Scope) {
        let CallSite { is_piped, is_captured, arity } = request.found.call;
        let is_called =
            is_piped || arity.is_some() && (is_captured || self.call().is_some_and(|it| it.has_parens()));
        if !is_called {
            let distance = if arity.is_some() { Distance::Far } else { Distance::Here };
            let names = scope.variables.iter().map(|(name, _)| name.as_str());
            request.offer_all(names, &CandidateKind::Variable, distance);
            request.offer_all(CONSTANTS, &CandidateKind::Word, Distance::Visible);
        }
        let is_pinned = self.around.first().is_some_and(|parent| Unary::of(*parent, "^").is_some());
        if is_pinned {
            request.found.all.retain(|it| matches!(it.kind, CandidateKind::Variable));
        } else if !scope.is_binding() {
            members::local(request, scope, Namespace::Functions, CandidateKind::Member);
            members::imported(request, &scope.env, CandidateKind::Member);
            modules::first_segments(request, &scope.env, modules::Aliasing::AddAlias);
        }
    }

    /// The call that the name is the name of. A dot without arguments counts as one.
    fn call_and_depth(&self) -> Option<(Call<'t>, usize)> {
        let mut calls =
            self.around.iter().enumerate().take(2).filter_map(|(depth, it)| Some((Call::cast(*it)?, depth)));
        calls.rfind(|(call, _)| call.name == Some(self.name))
    }

    fn call(&self) -> Option<Call<'t>> {
        self.call_and_depth().map(|(call, _)| call)
    }

    fn receiver(&self) -> Option<Element<'t>> {
        self.call()?.receiver
    }

    /// The name with its receiver and its arguments, and the nodes around that.
    fn whole(&self) -> (Element<'t>, &[Element<'t>]) {
        match self.call_and_depth() {
            Some((_, depth)) => (self.around[depth], &self.around[depth + 1..]),
            None => (self.name, &self.around),
        }
    }

    fn call_site(&self) -> CallSite {
        let (whole, around) = self.whole();
        let is_piped =
            around.first().and_then(|it| Binary::of(*it, "|>")).is_some_and(|it| it.right == Some(whole));
        let capture = around.iter().take(2).find_map(|it| Unary::of(*it, "&"));
        let captured = capture.and_then(Unary::captured_function).filter(|it| it.name == self.name);
        let written = self.call().filter(|call| call.args.is_some() || call.do_block.is_some());
        let arity = written.map(|call| (call.arity() + usize::from(is_piped)) as u32);
        let is_captured =
            captured.is_some() || arity.is_none() && capture.is_some_and(|it| it.operand == Some(whole));
        CallSite { is_piped, is_captured, arity: arity.or(captured.map(|it| it.arity)) }
    }

    /// The module whose next segment the name is: after a dot, in a group, or in a router's scope.
    fn parent_module(&self, scope: &Scope) -> Option<ModuleName> {
        let own_alias = self.around.first().map(|parent| parent.expr());
        let mut earlier = Vec::new();
        let mut start = None;
        if let Some(Expr::Alias(alias)) = own_alias.filter(|_| self.name.kind() == SyntaxKind::ALIAS) {
            earlier.extend(alias.segments().take_while(|it| *it != self.name).map(Element::text));
            start = alias.computed_head();
        }
        let group = self.around.iter().take(3).find_map(|it| match it.expr() {
            Expr::AliasGroup(group) if !group.base.range().contains_range(self.name.range()) => {
                Some(group.base)
            }
            _ => None,
        });
        if let Some(scoped) =
            scope.reference.as_ref().filter(|it| it.kind == ReferenceKind::Module(ModuleRole::Scoped))
        {
            let later = own_alias.map_or(0, |it| match it {
                Expr::Alias(alias) => alias.segments().count() - earlier.len() - 1,
                _ => 0,
            });
            return scoped.name.rsplitn(later + 2, '.').nth(later + 1).map(ModuleName::new);
        }
        let path = match group.or(start) {
            Some(base) => ModulePath::cast(base)?.child(&earlier.join("."))?,
            None if earlier.is_empty() => return None,
            None => ModulePath::of_segments(&earlier.join(".")),
        };
        scope.env.expand(&path)
    }

    fn after_dot(
        &self,
        request: &mut Request<'_>,
        scope: &Scope,
        receiver: Element<'_>,
        draft: Option<&Draft>,
    ) {
        if let Some(module) = ModulePath::cast(receiver).and_then(|path| scope.env.expand(&path)) {
            let written = receiver.source();
            request.found.qualifier =
                written.rsplit('.').next().map(|last| last.trim_start_matches(':').into());
            modules::children(request, &module);
            let namespace = if self.typespec().is_some() { Namespace::Types } else { Namespace::Functions };
            if !self.wants_module() {
                members::remote(request, &module, namespace, CandidateKind::Member);
            }
        } else if let Expr::Variable(name) = receiver.expr() {
            let offset = request.levels.range_in_file(receiver.range()).start();
            let scope = Scope::at(request, offset, draft);
            match keys::struct_of_variable(request, &scope, name) {
                Some(module) => keys::after_dot(request, &module),
                None if name == "assigns" => assigns::collect(request),
                None => {}
            }
        }
    }

    fn is_attribute_name(&self) -> bool {
        self.around.iter().take(2).filter_map(|it| Attribute::cast(*it)).any(|it| it.name == self.name)
    }

    /// The call whose first argument starts with the name, or is the name with a module before it.
    fn first_argument_of(&self) -> Option<Call<'t>> {
        let is_part_of_name =
            |it: &&Element<'_>| matches!(it.kind(), SyntaxKind::ALIASES | SyntaxKind::DOT | SyntaxKind::ARGS);
        let call = Call::cast(*self.around.iter().find(|it| !is_part_of_name(it))?)?;
        call.arguments().next()?.range().contains_range(self.name.range()).then_some(call)
    }

    fn wants_module(&self) -> bool {
        let (whole, around) = self.whole();
        let names_struct = around.first().is_some_and(|parent| {
            let sigil = parent.children().find(|it| it.kind() == SyntaxKind::PERCENT);
            sigil.is_some_and(|sigil| sigil.range().end() == whole.range().start())
        });
        let is_after_form = self.first_argument_of().is_some_and(|call| {
            matches!(Form::of(&call), Form::Directive(_) | Form::Module(_))
                || call.local_name().is_some_and(|name| AttributeForm::of(name) == AttributeForm::Behaviour)
        });
        self.name.kind() == SyntaxKind::ALIAS || names_struct || is_after_form
    }

    /// None where a new name is made up, as after `as:`.
    fn alias_policy(&self, scope: &Scope) -> Option<modules::Aliasing> {
        if scope.reference.as_ref().is_some_and(|it| it.kind == ReferenceKind::Module(ModuleRole::ShortName))
        {
            return None;
        }
        Some(match self.first_argument_of().map(|call| Form::of(&call)) {
            Some(Form::Directive(_) | Form::Module(_)) => modules::Aliasing::WriteInFull,
            _ => modules::Aliasing::AddAlias,
        })
    }

    /// The visibility of the function that is being defined, if the name is that function's.
    fn defined_by(&self) -> Option<Visibility> {
        self.around.iter().take(4).filter_map(|it| Call::cast(*it)).find_map(|call| match Form::of(&call) {
            Form::Function(definer) if Head::cast(call.arguments().next()?)?.name == self.name => {
                Some(definer.visibility)
            }
            _ => None,
        })
    }

    fn typespec(&self) -> Option<(AttributeForm, Typespec<'t>)> {
        let is_unquote =
            |it: &&Element<'_>| Call::cast(**it).is_some_and(|call| Form::of(&call) == Form::Unquote);
        let mut attributes =
            self.around.iter().take_while(|it| !is_unquote(it)).filter_map(|it| Attribute::cast(*it));
        attributes.find_map(|attribute| match AttributeForm::of(attribute.name.text()) {
            form @ (AttributeForm::Type(_) | AttributeForm::Spec | AttributeForm::Callback) => {
                Some((form, Typespec::of(attribute.value?)))
            }
            _ => None,
        })
    }

    fn in_typespec(
        &self,
        request: &mut Request<'_>,
        scope: &Scope,
        form: AttributeForm,
        typespec: Typespec<'_>,
    ) {
        if typespec.named_head().is_some_and(|head| head.name == self.name) {
            if form == AttributeForm::Spec {
                members::local(request, scope, Namespace::Functions, CandidateKind::MemberName);
            }
        } else if let Some((map, module)) = self.struct_of_key(request, scope) {
            keys::in_map(request, scope, map, &module);
        } else {
            let variables = scope.variables.iter().map(|(name, _)| name.as_str());
            request.offer_all(variables, &CandidateKind::Variable, Distance::Here);
            members::local(request, scope, Namespace::Types, CandidateKind::Member);
            request.offer_all(BUILT_IN_TYPES.split(' '), &CandidateKind::Word, Distance::Visible);
            modules::first_segments(request, &scope.env, modules::Aliasing::AddAlias);
        }
    }

    /// The struct in which the name stands where a key belongs, with its module.
    fn struct_of_key(&self, request: &Request<'_>, scope: &Scope) -> Option<(Map<'t>, ModuleName)> {
        let parent = self
            .around
            .iter()
            .find(|it| !matches!(it.kind(), SyntaxKind::MAP_UPDATE | SyntaxKind::KEYWORDS))?;
        match parent.expr() {
            Expr::Map(map) if map.updated() != Some(self.name) => {
                Some((map, keys::struct_of_map(request, scope, map)?))
            }
            _ => None,
        }
    }

    /// The module of the `import` in whose list of functions the name stands.
    fn imported_module(&self) -> Option<ModulePath> {
        let in_list = self.around.iter().take(2).any(|it| it.kind() == SyntaxKind::LIST);
        let call = self.around.iter().find_map(|it| Call::cast(*it)).filter(|_| in_list)?;
        let is_import = Form::of(&call) == Form::Directive(DirectiveKeyword::Import);
        ModulePath::cast(call.arguments().next().filter(|_| is_import)?)
    }

    fn is_segment_type(&self) -> bool {
        let mut around = self.around.iter().skip_while(|it| Binary::of(**it, "-").is_some());
        let segment_type = around.next().and_then(|it| Binary::of(*it, "::")?.right);
        segment_type.is_some_and(|it| it.range().contains_range(self.name.range()))
            && around.next().is_some_and(|it| it.kind() == SyntaxKind::BITSTRING)
    }
}

/// The attributes that the module has set so far, and outside functions those that the compiler reads.
fn module_attributes(request: &mut Request<'_>) {
    let blocks = request.blocks_around();
    let start = request.found.typed.start();
    let mut pending: Vec<_> = blocks.iter().rev().flat_map(|(_, call)| statements::of_body(call)).collect();
    while let Some(statement) = pending.pop() {
        match statement.expr() {
            _ if statement.range().start() > start => {}
            Expr::Attribute(Attribute { name, value: Some(value) }) => {
                let is_value =
                    AttributeForm::of(name.text()) == AttributeForm::Value && name.range().end() < start;
                let offered = is_value
                    .then(|| request.offer(name.text(), CandidateKind::ModuleAttribute, Distance::Here));
                if let Some(candidate) = offered.flatten() {
                    candidate.detailed(Some(value.source()));
                }
            }
            Expr::Call(call) if Form::of(&call) == Form::Conditional => {
                pending.extend(statements::of_body(&call))
            }
            _ => {}
        }
    }
    if blocks.iter().all(|(_, call)| !Form::of(call).has_function_body()) {
        request.offer_all(COMPILER_ATTRIBUTES.split(' '), &CandidateKind::ModuleAttribute, Distance::Here);
    }
}
