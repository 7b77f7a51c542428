//! Where a new `alias` or `require` goes in a module.

use hir_def::forms::{AttributeForm, DirectiveKeyword, Form};
use syntax::ast::{Call, Expr};
use syntax::{Element, TextEdit, TextSize};

use super::statements;

/// The end of the line after which the directive goes.
pub(crate) struct DirectivePlace<'a> {
    offset: TextSize,
    line_break: &'static str,
    indentation: &'a str,
}

impl<'a> DirectivePlace<'a> {
    /// After the module's last directive of this kind, else its last other directive, else its doc, else its head.
    /// It comes before `needed_at`.
    pub(crate) fn find(
        keyword: DirectiveKeyword,
        module: &Call<'_>,
        text: &'a str,
        needed_at: TextSize,
    ) -> Option<DirectivePlace<'a>> {
        let all = statements::of_body(module);
        let preference = |statement: &Element<'_>| match statement.expr() {
            Expr::Call(call) => match Form::of(&call) {
                Form::Directive(written) if written == keyword => Some(3),
                Form::Directive(_) => Some(2),
                _ => None,
            },
            Expr::Attribute(it) => {
                (AttributeForm::of(it.name.text()) == AttributeForm::ModuleDoc).then_some(1)
            }
            _ => None,
        };
        let earlier = all.iter().filter(|it| it.range().end() < needed_at && preference(it).is_some());
        let anchor = earlier.max_by_key(|it| preference(it));
        let after = anchor.map_or(module.do_block?.range().start(), |it| it.range().end());
        let line = text[after.into()..].lines().next()?;
        let offset = after + TextSize::of(line);
        // The line must end between two statements.
        if offset >= needed_at || all.iter().any(|it| it.range().contains(offset)) {
            return None;
        }
        let indentation = indentation_at(text, anchor.or(all.first())?.range().start());
        let line_break = if text[offset.into()..].starts_with('\r') { "\r\n" } else { "\n" };
        Some(DirectivePlace { offset, line_break, indentation })
    }

    pub(crate) fn edit(&self, directive: &str) -> TextEdit {
        let DirectivePlace { offset, line_break, indentation } = self;
        TextEdit::insert(*offset, format!("{line_break}{indentation}{directive}"))
    }
}

/// The blanks that start the line of `offset`.
pub(crate) fn indentation_at(text: &str, offset: TextSize) -> &str {
    let line = text[..offset.into()].rsplit('\n').next().unwrap_or_default();
    &line[..line.len() - line.trim_start().len()]
}
