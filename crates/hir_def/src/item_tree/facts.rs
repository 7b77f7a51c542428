//! Reads from statements what they declare, each by itself, without walking the bodies of functions.

use smol_str::{SmolStr, format_smolstr};
use syntax::ast::{Attribute, Binary, Call, Expr};
use syntax::{Element, SyntaxKind, with_stack};

use super::head::{MemberHead, Verbatim};
use super::quotes::{self, QuotedMember, QuotedParts};
use super::{BlockCall, Extent, Purpose, QuotePart, Splice, TemplatePattern, splices};
use crate::directive::Directive;
use crate::env::{Env, ModuleHeader};
use crate::forms::{self, AttributeForm, BodyPart, Definer, Form, MemberKind, ModuleKind, Typespec};
use crate::libraries::uses::defines_nothing;
use crate::module_path::{ModulePath, PathStart};
use crate::string_flow::{self, Constant, Follow, Origin, Sink, any_own_token, is_text};

/// Facts hold no positions, so those of a statement are equal before and after an edit that declares nothing new.
#[derive(PartialEq)]
pub(super) enum Fact<'a> {
    /// With the attribute or the variable that the item sets to a string.
    StartItem {
        constant: Option<Constant<'a>>,
        passes: OuterFlows<'a>,
    },
    EndItem,
    EnterModule(ModuleHeader),
    EnterBlock(BlockKind),
    /// It follows the start of the call's block.
    BlockCall(BlockCall),
    /// An `else` that is an item of its own ends one branch and starts the next.
    NextBranch,
    /// The end of the innermost module or block.
    Leave,
    Directive(Directive),
    Member(MemberHead<'a>),
    /// The clause of a macro that was just told does more than give one quote.
    ComputesCode,
    Quotes(Quotes<'a>),
    /// With the module that it is set to, if it is set to one.
    Attribute {
        name: &'a str,
        module: Option<ModulePath>,
    },
    /// A variable of the module's body is bound.
    Variable(&'a str),
    /// The value of `string_syntax:` in a `@doc` or a `@typedoc`.
    LanguageMarks(AttributeForm, Verbatim<'a>),
    Behaviour(ModulePath),
    /// `@deprecated`, which is about the next function.
    Deprecated,
    /// A call whose name says that it defines something is given this module first.
    PossibleModule(ModulePath),
    Templates(TemplatePattern),
    Struct,
    Exception,
    /// A local call that is no form.
    MacroCall(&'a str),
    /// A call of this module that is not given the calling module. It defines something only if it is a macro.
    RemoteCall(ModulePath),
    Record(SmolStr),
    /// Code that may define functions which we cannot list.
    Generator,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BlockKind {
    /// One of several of which only one is compiled.
    Branch,
    Plain,
}

/// Where an item passes the attributes and the variables that it does not set. That takes a walk, so it is put off.
#[derive(Clone, Copy)]
pub(super) struct OuterFlows<'a>(Element<'a>);

impl<'a> OuterFlows<'a> {
    /// The flows of the names that are `wanted`. The item's own aliases are applied to the modules of the sinks.
    pub(super) fn of_names(self, wanted: impl Fn(Constant<'a>) -> bool) -> Vec<(Constant<'a>, Sink)> {
        let is_function =
            |statement| Call::cast(statement).is_some_and(|call| Form::of(&call).has_function_body());
        let sees_variables = !self.0.operands().all(is_function);
        let mut follows_at_sign = false;
        let is_wanted_name = |token: Element<'a>| {
            let is_attribute = std::mem::replace(&mut follows_at_sign, token.kind() == SyntaxKind::AT_OP);
            match token.kind() {
                SyntaxKind::IDENT if is_attribute => wanted(Constant::Attribute(token.text())),
                SyntaxKind::IDENT => sees_variables && wanted(Constant::Variable(token.text())),
                _ => false,
            }
        };
        if !any_own_token(self.0, is_wanted_name) {
            return Vec::new();
        }
        let mut found = Vec::new();
        for mut flow in string_flow::flows(self.0, Env::default(), Follow::OuterNames) {
            let Origin::Outer(constant) = flow.origin else { continue };
            if let Some(path) = flow.sink.module.as_mut().filter(|path| path.start == PathStart::Alias) {
                let Some(expanded) = flow.env.expand(path) else { continue };
                *path = ModulePath::of_segments(&expanded);
            }
            let is_visible = sees_variables || matches!(constant, Constant::Attribute(_));
            if is_visible && wanted(constant) {
                found.push((constant, flow.sink));
            }
        }
        found
    }
}

impl PartialEq for OuterFlows<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.of_names(|_| true) == other.of_names(|_| true)
    }
}

/// A function whose quotes may bring something to its callers. Reading them is put off, as few callers need it.
#[derive(Clone, Copy)]
pub(super) struct Quotes<'a> {
    /// None for ExUnit's `using`, which stands for `__using__`.
    function: Option<MemberHead<'a>>,
    call: Call<'a>,
}

/// What [`Quotes::read`] finds.
#[derive(PartialEq)]
pub(super) struct ReadQuotes<'a> {
    pub(super) name: &'a str,
    pub(super) arity: u32,
    pub(super) selector: Option<SmolStr>,
    pub(super) parts: QuotedParts<'a>,
    pub(super) splices: Vec<Splice>,
}

impl<'a> Quotes<'a> {
    /// The functions that the quotes define.
    pub(super) fn members(self) -> Vec<QuotedMember<'a>> {
        let parts = self.read().into_iter().flat_map(|quotes| quotes.parts);
        let members = parts.filter_map(|selected| match selected.part {
            QuotePart::Member(member) => Some(member),
            _ => None,
        });
        members.collect()
    }

    /// None if the function brings nothing.
    pub(super) fn read(self) -> Option<ReadQuotes<'a>> {
        let name = self.function.map_or("__using__", |function| function.head.name.text());
        let is_macro = self.function.is_none_or(|function| function.kind == MemberKind::Macro);
        let statements = BodyPart::all_of(&self.call).next()?;
        // The index reads a file without the bodies of other functions, and must find the same.
        if !is_macro && !statements.elements().any(quotes::holds_quote) {
            return None;
        }
        let statements: Vec<_> = statements.elements().collect();
        let parameters: Vec<_> = match self.function {
            Some(function) => function.head.parameters().collect(),
            None => self.call.arguments().filter(|it| it.kind() != SyntaxKind::KEYWORDS).collect(),
        };
        let is_using = name == "__using__";
        let helps_use = !is_macro && statements.last().is_some_and(|last| quotes::holds_quote(*last));
        let parts = match is_using || helps_use {
            true => quotes::parts(parameters.first().copied(), &statements),
            false => Vec::new(),
        };
        let splices = if is_using { Vec::new() } else { splices::splices(&parameters, &statements) };
        let selector = parameters.first().copied().and_then(crate::directive::atom_name);
        let brings_something = is_using || helps_use || !splices.is_empty();
        brings_something.then_some(ReadQuotes {
            name,
            arity: parameters.len() as u32,
            selector,
            parts,
            splices,
        })
    }
}

impl PartialEq for Quotes<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.read() == other.read()
    }
}

/// Gives `sink` the facts of `code` in order, each with where it stands. Those that `purpose` has no use for may be
/// left out.
pub(super) fn read<'a>(code: Element<'a>, purpose: Purpose, sink: &mut dyn FnMut(Fact<'a>, Extent)) {
    Reader { purpose, sink }.statement(code);
}

struct Reader<'a, 's> {
    purpose: Purpose,
    sink: &'s mut dyn FnMut(Fact<'a>, Extent),
}

impl<'a> Reader<'a, '_> {
    fn tell(&mut self, fact: Fact<'a>, statement: Element<'a>) {
        self.tell_named(fact, statement, statement);
    }

    fn tell_named(&mut self, fact: Fact<'a>, statement: Element<'a>, name: Element<'a>) {
        (self.sink)(fact, Extent { whole: statement.range(), name: name.range() });
    }

    fn statement(&mut self, statement: Element<'a>) {
        match statement.expr() {
            Expr::Statements(_) if statement.kind() == SyntaxKind::ITEM => {
                with_stack(|| self.item(statement))
            }
            Expr::Call(call) => self.call(statement, &call),
            Expr::Attribute(attribute) => self.attribute(statement, attribute),
            Expr::Lambda(_) | Expr::DoBlock(_) | Expr::Clause(_) => {
                self.block(BlockKind::Plain, statement, |reader| reader.nested(statement));
            }
            Expr::Binary(Binary { left: Some(pattern), operator, .. }) if operator.text() == "=" => {
                for name in pattern.descendants().filter(|part| part.kind() == SyntaxKind::IDENT) {
                    self.tell(Fact::Variable(name.text()), name);
                }
                self.nested(statement);
            }
            _ => self.nested(statement),
        }
    }

    fn nested(&mut self, statement: Element<'a>) {
        with_stack(|| forms::each_nested_statement(statement, |inner| self.statement(inner)));
    }

    fn block(&mut self, kind: BlockKind, statement: Element<'a>, inside: impl FnOnce(&mut Self)) {
        self.tell(Fact::EnterBlock(kind), statement);
        with_stack(|| inside(self));
        self.tell(Fact::Leave, statement);
    }

    fn item(&mut self, item: Element<'a>) {
        if item.is_section_item() {
            self.tell(Fact::NextBranch, item);
        }
        let mut statements = item.operands().peekable();
        if self.purpose == Purpose::Detection {
            statements.next_if(|first| forms::is_member_or_doc(*first));
        }
        let set = statements.peek().copied().and_then(Constant::set_by);
        let constant = set.filter(|(_, value)| is_text(*value)).map(|(constant, _)| constant);
        self.tell(Fact::StartItem { constant, passes: OuterFlows(item) }, item);
        statements.for_each(|statement| self.statement(statement));
        self.tell(Fact::EndItem, item);
    }

    fn call(&mut self, statement: Element<'a>, call: &Call<'a>) {
        match Form::of(call) {
            Form::Function(definer) => self.function(statement, definer, call),
            Form::Module(kind) => self.module(statement, kind, call),
            Form::Directive(keyword) => {
                if let Some(directive) = Directive::cast(keyword, call) {
                    self.tell(Fact::Directive(directive), statement);
                }
            }
            Form::Struct => self.tell(Fact::Struct, statement),
            Form::Exception => self.tell(Fact::Exception, statement),
            Form::EmbedTemplates => {
                self.tell(template_pattern(call).map_or(Fact::Generator, Fact::Templates), statement)
            }
            Form::Using => self.tell(Fact::Quotes(Quotes { function: None, call: *call }), statement),
            Form::Quote | Form::Test | Form::Property | Form::Setup | Form::Overridable => {}
            Form::Unquote => self.tell(Fact::Generator, statement),
            Form::Conditional | Form::Cond => self.branches(statement, call),
            Form::Comprehension | Form::Control | Form::Super | Form::Describe => {
                self.other_call(statement, call)
            }
            Form::Call => {
                if let Some(module) = module_to_define(call) {
                    self.tell(Fact::PossibleModule(module), statement);
                }
                match (call.receiver, call.name) {
                    (None, Some(name)) => self.tell(Fact::MacroCall(name.text()), statement),
                    (Some(module), Some(name)) if defines_nothing(module.text(), name.text()) => {}
                    _ => self.tell(remote_call(call), statement),
                }
                self.other_call(statement, call);
            }
        }
    }

    /// Definitions may stand under `for`, `Enum.each` or a library's macro.
    fn other_call(&mut self, statement: Element<'a>, call: &Call<'a>) {
        let is_module =
            |it: Element<'_>| Call::cast(it).is_some_and(|call| matches!(Form::of(&call), Form::Module(_)));
        let holders =
            call.arguments().filter(|argument| argument.kind() == SyntaxKind::LAMBDA || is_module(*argument));
        holders.for_each(|holder| self.statement(holder));
        for part in BodyPart::all_of(call) {
            self.block(BlockKind::Plain, statement, |reader| {
                if let Some(block_call) = BlockCall::of(call).filter(|_| Form::of(call) == Form::Call) {
                    reader.tell(Fact::BlockCall(block_call), statement);
                }
                part.elements().for_each(|it| reader.statement(it))
            });
        }
    }

    fn branches(&mut self, statement: Element<'a>, call: &Call<'a>) {
        for part in BodyPart::all_of(call) {
            self.block(BlockKind::Branch, statement, |reader| {
                for element in part.elements() {
                    match element.expr() {
                        Expr::Clause(_) => reader.block(BlockKind::Branch, element, |it| it.nested(element)),
                        _ => reader.statement(element),
                    }
                }
            });
        }
    }

    fn function(&mut self, statement: Element<'a>, definer: Definer, call: &Call<'a>) {
        let Some(function) = MemberHead::of_function(definer, call) else {
            return self.tell(Fact::Generator, statement);
        };
        self.tell_named(Fact::Member(function), statement, function.head.name);
        if definer.kind == MemberKind::Macro && !quotes::gives_only_a_quote(call) {
            self.tell(Fact::ComputesCode, statement);
        }
        if definer.is_custom {
            self.tell(Fact::Generator, statement);
        } else if matches!(definer.kind, MemberKind::Function | MemberKind::Macro) {
            self.tell(Fact::Quotes(Quotes { function: Some(function), call: *call }), statement);
        }
    }

    fn module(&mut self, statement: Element<'a>, kind: ModuleKind, call: &Call<'a>) {
        let Some(name) = call.arguments().next() else { return };
        self.tell_named(Fact::EnterModule(ModuleHeader::of(kind, call)), statement, name);
        with_stack(|| {
            BodyPart::all_of(call).flat_map(|part| part.elements()).for_each(|it| self.statement(it))
        });
        self.tell(Fact::Leave, statement);
    }

    fn attribute(&mut self, statement: Element<'a>, attribute: Attribute<'a>) {
        let (name, Some(value)) = (attribute.name.text(), attribute.value) else { return };
        let form = AttributeForm::of(name);
        if let Some((kind, visibility)) = form.declares() {
            match Typespec::of(value).named_head() {
                Some(head) => {
                    self.tell_named(Fact::Member(MemberHead { kind, visibility, head }), statement, head.name)
                }
                None => self.tell(Fact::Generator, statement),
            }
            return;
        }
        let fact = match form {
            AttributeForm::FunctionDoc | AttributeForm::TypeDoc => {
                value.keyword("string_syntax").map(|marks| Fact::LanguageMarks(form, Verbatim(marks)))
            }
            AttributeForm::Behaviour => ModulePath::cast(value).map(Fact::Behaviour),
            AttributeForm::Note if name == "deprecated" => Some(Fact::Deprecated),
            AttributeForm::Hook => Some(Fact::Generator),
            AttributeForm::Value => {
                Some(Fact::Attribute { name, module: ModulePath::of_attribute_value(value) })
            }
            _ => None,
        };
        if let Some(fact) = fact {
            self.tell(fact, statement);
        }
    }
}

fn remote_call<'a>(call: &Call<'a>) -> Fact<'a> {
    let (Some(receiver), Some(name)) = (call.receiver, call.name) else { return Fact::Generator };
    if receiver.text() == "Record" && matches!(name.text(), "defrecord" | "defrecordp") {
        return call
            .arguments()
            .next()
            .and_then(crate::directive::atom_name)
            .map_or(Fact::Generator, Fact::Record);
    }
    // A variable may hold the module or its environment too.
    let may_be_own_module =
        |argument: Element<'_>| matches!(argument.expr(), Expr::Variable(_) | Expr::Call(_));
    match ModulePath::cast(receiver) {
        Some(module) if !call.arguments().any(may_be_own_module) && call.body().is_none() => {
            Fact::RemoteCall(module)
        }
        _ => Fact::Generator,
    }
}

/// The module in `Mox.defmock(Clock, …)`, `Module.create(Clock, …)` or `Postgrex.Types.define(Types, …)`.
fn module_to_define(call: &Call<'_>) -> Option<ModulePath> {
    let name = call.name?.text();
    let first = call.arguments().next().filter(|_| name.starts_with("def") || name == "create")?;
    matches!(first.expr(), Expr::Alias(_)).then(|| ModulePath::cast(first))?
}

/// None if the pattern or its root is computed.
fn template_pattern(call: &Call<'_>) -> Option<TemplatePattern> {
    let text = |element: Element<'_>| {
        let literal = element.literal().filter(|_| !element.is_interpolated())?;
        Some(SmolStr::new(literal.chars()?.text()))
    };
    let mut arguments = call.arguments();
    let (pattern, options) = (text(arguments.next()?)?, arguments.next());
    let option = |key| options?.keyword(key);
    let glob = match option("root") {
        Some(root) => format_smolstr!("{}/{pattern}", text(root)?),
        None => pattern,
    };
    Some(TemplatePattern { glob, suffix: option("suffix").map_or(Some(SmolStr::default()), text) })
}
