//! Typespecs, where a name is a type.

use syntax::ast::{Binary, Expr};
use syntax::{Element, with_stack};

use super::Walker;
use super::listener::{Callee, Listener, Role};
use super::variables::Lookup;
use crate::forms::{AttributeForm, Form, Typespec, is_compiler_variable};

impl<'a, L: Listener<'a>> Walker<'a, L> {
    /// The value of `@type`, `@spec` or `@callback`.
    pub(super) fn typespec(&mut self, form: AttributeForm, value: Element<'a>) {
        let spec = Typespec::of(value);
        let role = match form {
            AttributeForm::Spec => Role::Spec,
            AttributeForm::Callback => Role::CallbackHead,
            _ => Role::TypeHead,
        };
        self.function_scope(|walker| {
            if let Some(constraints) = spec.constraints {
                walker.bind_keys(constraints);
            }
            match spec.named_head() {
                Some(head) => {
                    let arity = head.parameters().count() as u32;
                    L::name(walker, &Callee { receiver: None, name: head.name, arity, role });
                    if role == Role::TypeHead {
                        walker.patterns(head.parameters());
                    } else {
                        head.parameters().for_each(|parameter| walker.type_expression(parameter));
                    }
                }
                None => spec.head.into_iter().for_each(|computed| walker.type_expression(computed)),
            }
            spec.result.into_iter().chain(spec.constraints).for_each(|part| walker.type_expression(part));
        });
    }

    fn type_expression(&mut self, element: Element<'a>) {
        with_stack(|| match element.expr() {
            Expr::Variable(name) if is_compiler_variable(name) || name == "_" => self.expression(element),
            Expr::Variable(name) => match self.variable(name) {
                found @ Lookup::Bound(_) => self.read(name, element.range(), found),
                _ => L::name(self, &Callee { receiver: None, name: element, arity: 0, role: Role::Type }),
            },
            Expr::Call(call) if Form::of(&call) == Form::Unquote => self.expression(element),
            Expr::Call(call) => {
                if let Some(name) = call.name {
                    let arity = call.arity() as u32;
                    L::name(self, &Callee { receiver: call.receiver, name, arity, role: Role::Type });
                }
                match call.receiver {
                    Some(receiver) => self.expression(receiver),
                    None if call.name.is_none() => self.expression(call.callee),
                    None => {}
                }
                call.arguments().for_each(|argument| self.type_expression(argument));
            }
            // In `name :: type` the name is only a label.
            Expr::Binary(Binary { operator, right: Some(labelled), .. }) if operator.text() == "::" => {
                self.type_expression(labelled);
            }
            Expr::Clause(clause) => {
                clause.patterns().chain(clause.statements()).for_each(|part| self.type_expression(part));
            }
            Expr::Alias(_) | Expr::Attribute(_) | Expr::Literal(_) => self.expression(element),
            _ => element.operands().for_each(|part| self.type_expression(part)),
        });
    }
}
