//! The one classifier of forms: what a call such as `def`, `defmodule` or `test` is, and what `@spec` is.
//!
//! It goes by how a form is written, so that it needs no index. Macros that must be resolved before they can be
//! told, such as Ecto's `where`, are in `libraries`.

use syntax::ast::{Binary, Call, Expr, Head};
use syntax::{Element, SyntaxKind};

/// What a call is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `defmodule`, `defprotocol` or `defimpl`.
    Module(ModuleKind),
    /// `def` and its kin, or a library's own definer such as `defcached`.
    Function(Definer),
    Directive(DirectiveKeyword),
    /// `defstruct`.
    Struct,
    /// `defexception`.
    Exception,
    /// `defoverridable`.
    Overridable,
    Quote,
    /// `unquote` or `unquote_splicing`, also after a dot.
    Unquote,
    /// `for` or `with`.
    Comprehension,
    /// `if`, `unless` or `case`.
    Conditional,
    Cond,
    /// `try`, `receive`, `raise`, `reraise` or `throw`.
    Control,
    Super,
    /// ExUnit's `test`.
    Test,
    /// StreamData's `property`, which is a test to the compiler.
    Property,
    /// ExUnit's `setup` or `setup_all`, with a body.
    Setup,
    /// ExUnit's `describe`.
    Describe,
    /// The `using` of an `ExUnit.CaseTemplate`, which stands for `__using__`.
    Using,
    /// Phoenix's `embed_templates`.
    EmbedTemplates,
    /// Any other call.
    Call,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModuleKind {
    Module,
    Protocol,
    Implementation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DirectiveKeyword {
    Alias,
    Require,
    Import,
    Use,
}

/// What a module has that is known by a name and an arity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MemberKind {
    Function,
    Macro,
    Guard,
    Delegate,
    Type,
    Callback,
}

impl MemberKind {
    pub fn is_macro(self) -> bool {
        matches!(self, MemberKind::Macro | MemberKind::Guard)
    }

    pub fn namespace(self) -> Namespace {
        match self {
            MemberKind::Type => Namespace::Types,
            MemberKind::Callback => Namespace::Callbacks,
            _ => Namespace::Functions,
        }
    }
}

/// A function, a type and a callback may have the same name and arity, and are three things.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    /// Functions and macros.
    Functions,
    Types,
    Callbacks,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Visibility {
    Public,
    Private,
}

/// What a form that defines a function says of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Definer {
    pub kind: MemberKind,
    pub visibility: Visibility,
    /// It is a library's macro and not one of `Kernel`'s, so it may do more than define.
    pub is_custom: bool,
}

impl Form {
    #[inline]
    pub fn of(call: &Call<'_>) -> Form {
        let Some(name) = call.name.map(Element::text) else { return Form::Call };
        if call.receiver.is_some() {
            let unquotes_name = name == "unquote" && call.arguments().count() == 1;
            return if unquotes_name { Form::Unquote } else { Form::Call };
        }
        let has_title = || call.arguments().next().is_some_and(|it| it.kind() != SyntaxKind::KEYWORDS);
        let has_literal_title = || call.arguments().next().is_some_and(|title| title.kind().is_literal());
        let has_body = || call.body().is_some();
        match name {
            "alias" => Form::Directive(DirectiveKeyword::Alias),
            "require" => Form::Directive(DirectiveKeyword::Require),
            "import" => Form::Directive(DirectiveKeyword::Import),
            "use" => Form::Directive(DirectiveKeyword::Use),
            "quote" => Form::Quote,
            "unquote" | "unquote_splicing" => Form::Unquote,
            "for" | "with" => Form::Comprehension,
            "if" | "unless" | "case" => Form::Conditional,
            "cond" => Form::Cond,
            "try" | "receive" | "raise" | "reraise" | "throw" => Form::Control,
            "super" => Form::Super,
            // A test that is yet to be written has no body.
            "test" if has_literal_title() || has_title() && has_body() => Form::Test,
            "describe" if has_literal_title() || has_title() && has_body() => Form::Describe,
            "property" if has_body() => Form::Property,
            "setup" | "setup_all" if has_body() => Form::Setup,
            "using" if has_body() => Form::Using,
            "embed_templates" => Form::EmbedTemplates,
            _ if name.starts_with("def") => Form::of_definer(name, call),
            _ => Form::Call,
        }
    }

    /// What the call is where it stands in the body of a function. That defines no other function, so there
    /// `defrost(get(id))` is an ordinary call.
    pub fn inside_function(self) -> Form {
        match self {
            Form::Function(definer) if definer.is_custom => Form::Call,
            form => form,
        }
    }

    fn of_definer(name: &str, call: &Call<'_>) -> Form {
        use {MemberKind::*, Visibility::*};
        let own = |kind, visibility| Form::Function(Definer { kind, visibility, is_custom: false });
        let custom = |visibility| Form::Function(Definer { kind: Function, visibility, is_custom: true });
        match name {
            "def" => own(Function, Public),
            "defp" => own(Function, Private),
            "defmacro" => own(Macro, Public),
            "defmacrop" => own(Macro, Private),
            "defguard" => own(Guard, Public),
            "defguardp" => own(Guard, Private),
            "defdelegate" => own(Delegate, Public),
            "defmodule" => Form::Module(ModuleKind::Module),
            "defprotocol" => Form::Module(ModuleKind::Protocol),
            "defimpl" => Form::Module(ModuleKind::Implementation),
            "defstruct" => Form::Struct,
            "defexception" => Form::Exception,
            "defoverridable" => Form::Overridable,
            "defn" => custom(Public),
            // A last letter `p` alone makes no definer private: think of `defstep`.
            "defnp" | "deftransformp" | "defmemop" => custom(Private),
            _ if is_custom_definer(name, call) => custom(Public),
            _ => Form::Call,
        }
    }

    /// Whether the form's name reads as a keyword of the language.
    pub fn is_keyword(self) -> bool {
        use Form::*;
        !matches!(self, Test | Property | Setup | Describe | Using | EmbedTemplates | Call)
    }

    /// Whether its body becomes a function, which sees none of the variables around it.
    pub fn has_function_body(self) -> bool {
        matches!(self, Form::Function(_) | Form::Test | Form::Property | Form::Setup | Form::Using)
    }
}

/// Whether a macro whose name starts with `def` is given a function's head, as in `defcached get(id) do`.
fn is_custom_definer(name: &str, call: &Call<'_>) -> bool {
    const OTHER_WORDS: [&str; 5] = ["default", "defer", "defin", "deflat", "defcallback"];
    let Some(first) = call.arguments().next() else { return false };
    let head = Binary::of(first, "when").and_then(|guarded| guarded.left).unwrap_or(first);
    let is_given_head = match head.expr() {
        Expr::Call(head) if head.receiver.is_none() => {
            call.body().is_some() || !call.has_parens() || head.arguments().all(is_bare_parameter)
        }
        Expr::Variable(_) => call.body().is_some(),
        _ => false,
    };
    is_given_head && !OTHER_WORDS.iter().any(|word| name.starts_with(word))
}

/// Whether a head without a body may have this parameter: only a variable, with or without a default.
fn is_bare_parameter(parameter: Element<'_>) -> bool {
    let name = Binary::of(parameter, "\\\\").and_then(|with_default| with_default.left).unwrap_or(parameter);
    matches!(name.expr(), Expr::Variable(_))
}

/// What a module attribute is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AttributeForm {
    /// `@type`, `@typep` or `@opaque`.
    Type(Visibility),
    Spec,
    /// `@callback` or `@macrocallback`.
    Callback,
    /// `@doc`.
    FunctionDoc,
    /// `@typedoc`.
    TypeDoc,
    /// `@moduledoc`.
    ModuleDoc,
    /// `@impl` or `@deprecated`, which say something of the next function.
    Note,
    Behaviour,
    /// `@optional_callbacks`.
    OptionalCallbacks,
    /// `@before_compile` or `@on_definition`, whose hooks may define functions.
    Hook,
    /// `@compile`, `@dialyzer` or `@nifs`, whose options may list the module's functions.
    CompilerOptions,
    /// A value of the module's own.
    Value,
}

impl AttributeForm {
    #[inline]
    pub fn of(name: &str) -> AttributeForm {
        match name {
            "type" | "opaque" => AttributeForm::Type(Visibility::Public),
            "typep" => AttributeForm::Type(Visibility::Private),
            "spec" => AttributeForm::Spec,
            "callback" | "macrocallback" => AttributeForm::Callback,
            "doc" => AttributeForm::FunctionDoc,
            "typedoc" => AttributeForm::TypeDoc,
            "moduledoc" => AttributeForm::ModuleDoc,
            "impl" | "deprecated" => AttributeForm::Note,
            "behaviour" => AttributeForm::Behaviour,
            "optional_callbacks" => AttributeForm::OptionalCallbacks,
            "before_compile" | "on_definition" => AttributeForm::Hook,
            "compile" | "dialyzer" | "nifs" => AttributeForm::CompilerOptions,
            _ => AttributeForm::Value,
        }
    }

    pub fn is_doc(self) -> bool {
        matches!(self, AttributeForm::FunctionDoc | AttributeForm::TypeDoc | AttributeForm::ModuleDoc)
    }

    /// What an attribute of this form declares, if anything.
    pub fn declares(self) -> Option<(MemberKind, Visibility)> {
        match self {
            AttributeForm::Type(visibility) => Some((MemberKind::Type, visibility)),
            AttributeForm::Callback => Some((MemberKind::Callback, Visibility::Public)),
            _ => None,
        }
    }
}

/// Whether the first words of a statement show that it only defines, specifies or documents a member.
///
/// Most statements do, and this is far cheaper than a [`Form`]. It does not know the rarer ways to write one.
pub(crate) fn is_member_or_doc(statement: Element<'_>) -> bool {
    let mut parts = statement.children();
    match (statement.kind(), parts.next().map_or("", Element::text)) {
        (SyntaxKind::CALL, "def" | "defp" | "defmacro" | "defmacrop") => true,
        (SyntaxKind::UNARY, "@") => {
            let name = parts.next().and_then(|call| call.children().next());
            name.is_some_and(|name| matches!(name.text(), "doc" | "spec" | "impl" | "type"))
        }
        _ => false,
    }
}

/// Whether a bare name is one that the compiler fills in, such as `__MODULE__`, and no variable.
pub fn is_compiler_variable(name: &str) -> bool {
    matches!(name, "__MODULE__" | "__ENV__" | "__DIR__" | "__CALLER__" | "__STACKTRACE__")
}

/// Whether a bare name after `::` in a bitstring is a type or a modifier, and no variable.
pub fn is_segment_type(name: &str) -> bool {
    matches!(
        name,
        "binary" | "bytes" | "bits" | "bitstring" | "integer" | "float" | "utf8" | "utf16" | "utf32"
    ) || matches!(name, "signed" | "unsigned" | "big" | "little" | "native")
}

/// The value of `@spec`, `@type` or `@callback`: `head :: result when constraints`.
#[derive(Clone, Copy, Debug)]
pub struct Typespec<'a> {
    pub head: Option<Element<'a>>,
    pub result: Option<Element<'a>>,
    pub constraints: Option<Element<'a>>,
}

impl<'a> Typespec<'a> {
    pub fn of(value: Element<'a>) -> Typespec<'a> {
        let split = |whole: Element<'a>, operator| match Binary::of(whole.without_parens(), operator) {
            Some(binary) => (binary.left, binary.right),
            None => (Some(whole), None),
        };
        let (signature, constraints) = split(value, "when");
        let (head, result) = signature.map_or((None, None), |signature| split(signature, "::"));
        Typespec { head, result, constraints }
    }

    /// None if the name is computed.
    pub fn named_head(&self) -> Option<Head<'a>> {
        Head::cast(self.head?)
    }
}

/// One part of a call's body: a section of its `do` block, or the value of `do:`, `else:` or their kin.
#[derive(Clone, Debug)]
pub enum BodyPart<'a> {
    Section(syntax::ast::Section<'a>),
    Keyword { key: Element<'a>, value: Option<Element<'a>> },
}

impl<'a> BodyPart<'a> {
    /// The parts of the call's body, in order.
    pub fn all_of(call: &Call<'a>) -> impl Iterator<Item = BodyPart<'a>> + use<'a> {
        let block = call.do_block.and_then(|block| match block.expr() {
            Expr::DoBlock(block) => Some(block),
            _ => None,
        });
        let keywords = call.args.filter(|_| call.option("do").is_some());
        let pairs = keywords.into_iter().flat_map(Element::pairs).filter(|(key, _)| BodyPart::is_key(*key));
        let sections = block.into_iter().flat_map(|block| block.sections());
        pairs.map(|(key, value)| BodyPart::Keyword { key, value }).chain(sections.map(BodyPart::Section))
    }

    /// Whether a pair with this key is a part of the body, given that the call has `do:`.
    pub fn is_key(key: Element<'_>) -> bool {
        matches!(key.text(), "do:" | "else:" | "rescue:" | "catch:" | "after:")
    }

    /// `do`, `else`, `rescue`, `catch` or `after`.
    pub fn keyword(&self) -> &'a str {
        match self {
            BodyPart::Section(section) => section.keyword.text(),
            BodyPart::Keyword { key, .. } => key.text().trim_end_matches(':'),
        }
    }

    /// Its statements or its clauses. An item is one element.
    pub fn elements(&self) -> impl Iterator<Item = Element<'a>> + use<'a> {
        let (section, value) = match self {
            BodyPart::Section(section) => (Some(section.elements()), None),
            BodyPart::Keyword { value, .. } => (None, *value),
        };
        let in_parens = value.filter(|value| value.kind() == SyntaxKind::PARENS);
        let bare = value.filter(|_| in_parens.is_none());
        section.into_iter().flatten().chain(in_parens.into_iter().flat_map(Element::operands)).chain(bare)
    }
}

/// The arguments of a call, but for `do:`, `else:` and their kin. Keywords that hold those are given pair by pair.
pub fn arguments_outside_body<'a>(call: &Call<'a>) -> impl Iterator<Item = Element<'a>> + use<'a> {
    let mut positional = call.arguments();
    let with_body = call.option("do").and_then(|_| positional.next_back());
    let is_option = |pair: &Element<'a>| !pair.children().next().is_some_and(BodyPart::is_key);
    positional.chain(with_body.into_iter().flat_map(Element::operands).filter(is_option))
}

/// Gives `each` what a statement in a module's body holds that may declare something in turn.
///
/// Definitions may stand under `if`, `for` or `Enum.each`. A call must be no form that declares something itself.
pub fn each_nested_statement<'a>(statement: Element<'a>, mut each: impl FnMut(Element<'a>)) {
    match statement.expr() {
        Expr::Call(call) => {
            call.arguments().filter(|argument| argument.kind() == SyntaxKind::LAMBDA).for_each(&mut each);
            BodyPart::all_of(&call).flat_map(|part| part.elements()).for_each(each);
        }
        Expr::Statements(inner) | Expr::Parens(inner) | Expr::Broken(inner) | Expr::Lambda(inner) => {
            inner.elements().for_each(each);
        }
        Expr::Clause(clause) => clause.statements().for_each(each),
        Expr::Binary(_) | Expr::DoBlock(_) => statement.operands().for_each(each),
        _ => {}
    }
}
