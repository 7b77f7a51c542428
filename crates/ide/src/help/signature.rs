//! Finds the call whose arguments hold the caret, and the functions that it may mean.

use hir::documentation::{self, Documentation, code_block};
use hir::{ReferenceKind, Semantics};
use hir_def::Reach;
use hir_def::forms::Form;
use hir_def::walk::Role;
use layers::Levels;
use syntax::ast::{Call, Expr};
use syntax::{Element, SyntaxKind, TextSize};

use super::{Signature, SignatureHelp};
use crate::analysis::Document;

pub(super) fn help(document: Document<'_>, caret: TextSize) -> Option<SignatureHelp> {
    let levels = document.layer().levels_at_caret(document.text(), caret);
    // A regex or a JSON string is still an argument of the call around it, but a template's text is not.
    let is_code = |levels: &Levels<'_, '_>| {
        levels.innermost().elixir().is_some() || levels.innermost().template().is_some()
    };
    let levels = Levels(&levels).outward().find(is_code)?;
    let level = levels.innermost();
    let call = call_around(level.elixir()?, level.text, level.offset)?;

    let semantics = Semantics::new(document.db, document.file, Reach::Workspace);
    let name = semantics.name_at(levels.range_in_file(call.name?.range()).start())?;
    let ReferenceKind::Member { role: Role::Call, arity, .. } = name.reference.kind else { return None };
    let piped_values = (arity as usize).saturating_sub(call.arity());
    let active_parameter = piped_values + argument_at(call.args?, level.offset);

    let overloads = documentation::overloads(&semantics, &name);
    let described =
        overloads.iter().filter_map(|it| signature(documentation::of_definition(document.db, it)?));
    let mut signatures: Vec<_> = described.collect();
    signatures.sort_by_key(|signature| signature.parameters.len());
    let needed = (active_parameter + 1).max(arity as usize);
    let fitting = signatures.iter().position(|signature| signature.parameters.len() >= needed);
    let active_signature = fitting.or(signatures.len().checked_sub(1))?;
    Some(SignatureHelp { signatures, active_signature, active_parameter })
}

fn signature(found: Documentation) -> Option<Signature> {
    let specs = (!found.specs.is_empty()).then(|| code_block(&found.specs.join("\n")));
    let parts: Vec<_> = specs.into_iter().chain(found.prose()).collect();
    let documentation::Signature { label, parameters } = found.signature?;
    Some(Signature { label, parameters, documentation: (!parts.is_empty()).then(|| parts.join("\n\n")) })
}

/// An unclosed call ends with its last token, so the search starts from the last token before the caret.
fn call_around<'a>(root: Element<'a>, text: &str, caret: TextSize) -> Option<Call<'a>> {
    let path = path_to_token_before(root, caret)?;
    let token = *path.last()?;
    let is_on_later_line =
        text.get(token.range().end().into()..caret.into()).is_some_and(|gap| gap.contains('\n'));
    for element in path.iter().rev() {
        match element.expr() {
            // The body of a function or a block is no longer about the call that it is given to.
            Expr::Lambda(_) | Expr::DoBlock(_) if !is_closed_before(*element, SyntaxKind::END, caret) => {
                return None;
            }
            Expr::Call(call) if call.args.is_some_and(|args| args.range().contains_range(token.range())) => {
                let holds_caret = match call.has_parens() {
                    true => !is_closed_before(call.args?, SyntaxKind::R_PAREN, caret),
                    false => {
                        Form::of(&call) == Form::Call
                            && (token.kind() == SyntaxKind::COMMA || !is_on_later_line)
                    }
                };
                if holds_caret {
                    return Some(call);
                }
            }
            _ => {}
        }
    }
    None
}

fn path_to_token_before(root: Element<'_>, caret: TextSize) -> Option<Vec<Element<'_>>> {
    let mut end = caret;
    loop {
        let path = root.path_to(end.checked_sub(1.into())?);
        let token = path.last()?;
        if !token.kind().is_trivia() && !token.text().trim().is_empty() {
            return Some(path);
        }
        end = token.range().start();
    }
}

fn is_closed_before(node: Element<'_>, closer: SyntaxKind, caret: TextSize) -> bool {
    node.code().next_back().is_some_and(|last| last.kind() == closer && last.range().end() <= caret)
}

/// All trailing keywords are one argument, so a comma after them starts no other.
fn argument_at(arguments: Element<'_>, caret: TextSize) -> usize {
    let before =
        arguments.children().take_while(|it| it.range().end() <= caret && it.kind() != SyntaxKind::KEYWORDS);
    before.filter(|it| it.kind() == SyntaxKind::COMMA).count()
}
