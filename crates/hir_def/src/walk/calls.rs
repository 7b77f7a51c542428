//! Calls, and the forms among them that define, bind or open scopes.

use std::rc::Rc;

use syntax::ast::{Binary, Call, Expr, Head};
use syntax::{Element, SyntaxKind};

use super::listener::{Arguments, Callee, Listener, ModuleRole, Owner, Role};
use super::{Heads, Place, Walker};
use crate::directive::Directive;
use crate::env::ModuleHeader;
use crate::forms::{
    BodyPart, Definer, DirectiveKeyword, Form, MemberKind, ModuleKind, arguments_outside_body,
};

impl<'a, L: Listener<'a>> Walker<'a, L> {
    /// `piped` is the value on the left of the `|>` that leads into the call.
    pub(super) fn call(&mut self, element: Element<'a>, call: Call<'a>, piped: Option<Element<'a>>) {
        let Some(name) = call.name else {
            // The `f.` of `f.(x)` is no expression, but what stands before its dot is one.
            let function = call.receiver.unwrap_or(call.callee);
            self.side_by_side(piped.into_iter().chain([function]).chain(call.arguments()));
            return self.body(&call, Form::Call);
        };
        let arity = (call.arity() + usize::from(piped.is_some())) as u32;
        let callee = Callee { receiver: call.receiver, name, arity, role: Role::Call };
        let form = Form::of(&call);
        if form == Form::Unquote && call.receiver.is_some() {
            self.side_by_side(piped.into_iter().chain(call.receiver));
            return self.unquote(&call);
        }
        let mut arguments = L::call(self, &callee);
        if arguments == Arguments::OfFunction && self.place.is_in_function {
            return self.plain_call(&callee, &call, piped, Form::Call);
        }
        // Outside functions only one branch is compiled, and the others may name what does not exist.
        if matches!(form, Form::Conditional | Form::Cond) && !self.place.is_in_function {
            arguments = Arguments::InDoubt;
        }
        self.with_arguments(arguments, |walker| walker.arguments_of(element, &callee, &call, piped, form));
    }

    fn arguments_of(
        &mut self,
        element: Element<'a>,
        callee: &Callee<'a>,
        call: &Call<'a>,
        piped: Option<Element<'a>>,
        form: Form,
    ) {
        match (form, call.arguments().next()) {
            (Form::Call, _) if self.library_macro(callee, call, piped) => {}
            (Form::Unquote, _) => {
                self.side_by_side(piped.into_iter());
                self.unquote(call);
            }
            _ if piped.is_some() => self.plain_call(callee, call, piped, form),
            (Form::Directive(keyword), Some(target)) => self.directive(keyword, element, call, target),
            // A module in a function is compiled only if that runs, and tests define wrong ones on purpose.
            (Form::Module(kind), Some(name)) if call.body().is_some() && self.place.is_in_function => {
                self.in_doubt(|walker| walker.module(element, kind, call, name))
            }
            (Form::Module(kind), Some(name)) if call.body().is_some() => {
                self.module(element, kind, call, name)
            }
            (Form::Function(_), _) if self.place.is_in_function && form.inside_function() == Form::Call => {
                self.plain_call(callee, call, piped, Form::Call)
            }
            (Form::Function(definer), Some(head)) => self.function(definer, callee, call, head),
            (Form::Test | Form::Property, _) => self.test(call, 1),
            (Form::Setup | Form::Using, _) => self.test(call, 0),
            (Form::Comprehension, _) => self.comprehension(call),
            (Form::Quote, _) if call.body().is_some() => self.quote(call),
            (Form::Overridable, Some(list)) => {
                self.function_list(list, None, Role::Listed);
                self.expression(list);
            }
            _ => self.plain_call(callee, call, piped, form),
        }
    }

    fn plain_call(&mut self, callee: &Callee<'a>, call: &Call<'a>, piped: Option<Element<'a>>, form: Form) {
        let (mut has_generator, mut has_keywords) = (false, false);
        for argument in call.arguments() {
            has_generator |= Binary::of(argument, "<-").is_some();
            has_keywords |= argument.kind() == SyntaxKind::KEYWORDS;
        }
        let has_keyword_body = has_keywords && call.option("do").is_some();
        let before_name = piped.into_iter().chain(call.receiver);
        // Only a macro takes `<-`, and its generators see each other as those of `for` do.
        if has_generator {
            before_name.chain(arguments_outside_body(call)).for_each(|argument| self.expression(argument));
        } else if has_keyword_body {
            self.side_by_side(before_name.chain(arguments_outside_body(call)));
        } else {
            self.side_by_side(before_name.chain(call.arguments()));
        }
        L::after_arguments(self, call, piped);
        if has_keyword_body || call.do_block.is_some() {
            self.scope(|walker| {
                if form == Form::Call {
                    L::before_body(walker, callee);
                }
                walker.body(call, form);
            });
        }
    }

    /// Walks each part of a call's body in a scope of its own.
    pub(super) fn body(&mut self, call: &Call<'a>, form: Form) {
        for part in BodyPart::all_of(call) {
            self.scope(|walker| walker.body_part(&part, form));
        }
    }

    fn body_part(&mut self, part: &BodyPart<'a>, form: Form) {
        let has_conditions = form == Form::Cond || part.keyword() == "after";
        for element in part.elements() {
            match element.expr() {
                Expr::Clause(clause) if has_conditions => self.clause(clause, Heads::Expressions),
                _ => self.expression(element),
            }
        }
    }

    fn directive(
        &mut self,
        keyword: DirectiveKeyword,
        statement: Element<'a>,
        call: &Call<'a>,
        target: Element<'a>,
    ) {
        let options = call.arguments().nth(1);
        let short_name = options.and_then(|options| options.keyword("as"));
        let is_plain_alias = keyword == DirectiveKeyword::Alias && short_name.is_none();
        self.module_in_role(target, if is_plain_alias { ModuleRole::Aliased } else { ModuleRole::Use });
        if keyword == DirectiveKeyword::Import {
            let lists = ["only", "except"].into_iter().filter_map(|key| options?.keyword(key));
            lists.for_each(|list| self.function_list(list, Some(target), Role::Listed));
        }
        let gives_short_name = matches!(keyword, DirectiveKeyword::Alias | DirectiveKeyword::Require);
        if !gives_short_name {
            self.in_doubt(|walker| call.arguments().skip(1).for_each(|options| walker.expression(options)));
        }
        L::before_directive(self, keyword, statement, call);
        if let Some(directive) = Directive::cast(keyword, call) {
            L::directive(self, &directive);
        }
        // The name after `as:` is in scope by now.
        if let Some(short_name) = short_name.filter(|_| gives_short_name) {
            self.module_in_role(short_name, ModuleRole::ShortName);
        }
        self.body(call, Form::Call);
    }

    fn module(&mut self, element: Element<'a>, kind: ModuleKind, call: &Call<'a>, name: Element<'a>) {
        let owner = self.new_owner(Owner::Module(element));
        if kind == ModuleKind::Implementation {
            self.module_in_role(name, ModuleRole::Implemented);
            arguments_outside_body(call).skip(1).for_each(|option| self.expression(option));
        }
        let inside = self.env.enter_module(&ModuleHeader::of(kind, call));
        if kind != ModuleKind::Implementation {
            // A nested module's name is an alias by now, which expands to the full name.
            self.module_in_role(name, ModuleRole::Declaration);
        }
        let outside = std::mem::replace(&mut self.env, inside);
        let place = Place { owner, is_in_function: false, ..self.place.clone() };
        self.at(place, |walker| walker.body(call, Form::Call));
        self.env = outside;
    }

    fn function(&mut self, definer: Definer, callee: &Callee<'a>, call: &Call<'a>, head: Element<'a>) {
        let named = Head::cast(head);
        // The options of a delegate or of a library's definer are computed in the module's body.
        arguments_outside_body(call).skip(1).for_each(|option| self.expression(option));
        self.function_scope(|walker| {
            match named {
                Some(head) => walker.head(definer, call, head),
                None => walker.in_doubt(|walker| walker.pattern(head)),
            }
            if definer.is_custom {
                L::before_body(walker, callee);
            }
            walker.body(call, Form::Call);
        });
    }

    fn head(&mut self, definer: Definer, call: &Call<'a>, head: Head<'a>) {
        let arity = head.parameters().count() as u32;
        let own = Callee { receiver: None, name: head.name, arity, role: Role::Head };
        L::name(self, &own);
        if let Some(module) = call.option("to").filter(|_| definer.kind == MemberKind::Delegate) {
            let (name, role) = match call.option("as") {
                Some(renamed) => (renamed, Role::DelegatedAs),
                None => (head.name, Role::Delegated),
            };
            if role == Role::Delegated || name.kind() == SyntaxKind::ATOM {
                L::name(self, &Callee { receiver: Some(module), name, arity, role });
            }
        }
        // A head without a body only gives its parameters their names and defaults.
        let parameters = if call.body().is_some() { Arguments::Plain } else { Arguments::InDoubt };
        self.with_arguments(parameters, |walker| walker.patterns(head.parameters()));
        if let Some(guard) = head.guard {
            self.expression(guard);
        }
    }

    /// A test or a `setup`. After its titles comes the pattern of its context.
    fn test(&mut self, call: &Call<'a>, titles: usize) {
        call.arguments().take(titles).for_each(|title| self.expression(title));
        self.function_scope(|walker| {
            walker.patterns(call.arguments().skip(titles).filter(|it| it.kind() != SyntaxKind::KEYWORDS));
            walker.body(call, Form::Call);
        });
    }

    /// What the clauses of `for` and `with` bind is seen by the `do` part alone.
    fn comprehension(&mut self, call: &Call<'a>) {
        let (clauses, options): (Vec<_>, Vec<_>) = arguments_outside_body(call)
            .partition(|argument| !matches!(argument.kind(), SyntaxKind::KEYWORDS | SyntaxKind::PAIR));
        self.scope(|walker| walker.side_by_side(options.into_iter()));
        self.scope(|walker| {
            clauses.into_iter().for_each(|clause| walker.expression(clause));
            for part in BodyPart::all_of(call).filter(|part| part.keyword() == "do") {
                walker.body_part(&part, Form::Comprehension);
            }
        });
        for part in BodyPart::all_of(call).filter(|part| part.keyword() != "do") {
            self.scope(|walker| walker.body_part(&part, Form::Comprehension));
        }
    }

    fn quote(&mut self, call: &Call<'a>) {
        self.side_by_side(arguments_outside_body(call));
        let option = |key| call.arguments().find_map(|options| options.keyword(key));
        let bound = option("bind_quoted");
        let unquotes = option("unquote").map_or(bound.is_none(), |choice| choice.text() != "false");
        let inside = self.env.enter_quote();
        let place = Place {
            frame: self.variables.new_frame(None),
            owner: self.new_owner(Owner::Quote(*call)),
            is_in_function: false,
            is_in_unquoting_quote: unquotes,
            unquoted: unquotes.then(|| Rc::new((self.place.clone(), self.env.clone()))),
            pinned: None,
            ..self.place.clone()
        };
        let outside = std::mem::replace(&mut self.env, inside);
        self.at(place, |walker| {
            walker.scope(|walker| {
                if let Some(bound) = bound {
                    walker.bind_keys(bound);
                }
                walker.body(call, Form::Quote);
            });
        });
        self.env = outside;
    }

    fn unquote(&mut self, call: &Call<'a>) {
        L::splice(self);
        let Some(outside) = self.place.unquoted.clone() else {
            return self.side_by_side(call.arguments());
        };
        let (place, env) = &*outside;
        let inside = std::mem::replace(&mut self.env, env.clone());
        self.at(place.clone(), |walker| walker.scope(|walker| walker.side_by_side(call.arguments())));
        self.env = inside;
    }
}
