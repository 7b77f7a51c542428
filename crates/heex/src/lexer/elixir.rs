//! The few questions about a tag's Elixir that decide the shape of a template.

use syntax::SyntaxKind as K;
use syntax::Token;

use super::search;
use crate::item::EexClass;

/// A tag that has `<%` in its code, and more of them or more bytes than this, is taken to have lost
/// its end. Asking Elixir would parse the rest of the template at each key.
const MAX_INNER_OPENERS: usize = 8;
const MAX_DOUBTFUL_BYTES: usize = 2048;

pub(super) fn is_valid(code: &str) -> bool {
    syntax::parse(code).errors().is_empty()
}

/// The tokens without trivia, and without what stands inside interpolations.
fn outer_tokens(code: &str) -> Vec<Token> {
    let (mut tokens, mut depth) = (syntax::lex(code), 0_usize);
    tokens.retain(|token| {
        match token.kind {
            K::INTERPOLATION_START => depth += 1,
            K::INTERPOLATION_END => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && !matches!(token.kind, K::WHITESPACE | K::COMMENT)
    });
    tokens
}

/// EEx's rule, which looks at the first token and the last.
pub fn classify(code: &str) -> EexClass {
    let trimmed = code.trim_ascii();
    match trimmed {
        "end" => return EexClass::End,
        "else" => return EexClass::Middle,
        _ => {}
    }
    let may_matter = trimmed.trim_start_matches(['(', '[', '{', ' ', '\t']).starts_with("end")
        || ["do", "->", "else", "after", "catch", "rescue"].iter().any(|last| trimmed.ends_with(last))
        || trimmed.contains(['#', '\\']);
    if !may_matter {
        return EexClass::Expression;
    }
    let tokens = outer_tokens(code);
    let mut kinds = tokens.iter().map(|token| token.kind);
    let starts_with_end = kinds.clone().next() == Some(K::END);
    match kinds.clone().next_back() {
        Some(K::DO | K::STAB_OP) if starts_with_end => EexClass::Middle,
        Some(K::DO) => EexClass::Start,
        Some(K::STAB_OP) if kinds.clone().rfind(|kind| matches!(kind, K::FN | K::END)) == Some(K::FN) => {
            EexClass::Start
        }
        Some(K::SECTION | K::STAB_OP) => EexClass::Middle,
        _ if kinds.find(|kind| !matches!(kind, K::L_PAREN | K::L_BRACKET | K::L_BRACE)) == Some(K::END) => {
            EexClass::End
        }
        _ => EexClass::Expression,
    }
}

/// Whether the code starts with an `end` that is not on its first line. EEx overlooks such an `end`.
pub(super) fn starts_with_late_end(code: &str) -> bool {
    code.contains('\n')
        && outer_tokens(code)
            .first()
            .is_some_and(|first| first.kind == K::END && code[..first.range.start().into()].contains('\n'))
}

/// Whether the `%>` after this code belongs to a later tag, so that Elixir is sure to refuse the code.
pub(super) fn swallows_a_tag(code: &str) -> bool {
    let Some(first) = search::eex_opener(code.as_bytes()) else { return false };
    if code.len() > MAX_DOUBTFUL_BYTES || code[first..].match_indices("<%").nth(MAX_INNER_OPENERS).is_some() {
        return true;
    }
    if classify(code) == EexClass::Expression {
        return !is_valid(code);
    }
    if search::markup_line(code).is_some() {
        return true;
    }
    // A part of a block cannot be parsed alone. Outside literals, only a map or a struct can follow `<%`.
    outer_tokens(code).iter().any(|token| {
        let (before, rest) = code.split_at(token.range.start().into());
        before.ends_with('<')
            && token.kind != K::TEXT
            && rest.strip_prefix('%').is_some_and(|rest| rest.starts_with(['=', ' ', '!', '#', '\r', '\n']))
    })
}

/// A cheap test that spares nearly every expression a second parse.
pub(super) fn may_end_in_a_literal(code: &str) -> bool {
    let bytes = code.as_bytes();
    let (mut double, mut single) = (false, false);
    for (at, byte) in bytes.iter().enumerate() {
        match byte {
            b'"' => double = !double,
            b'\'' if !double => single = !single,
            b'\\' => return true,
            b'~' if bytes.get(at + 2) != Some(&b'"') => return true,
            _ => {}
        }
    }
    double || single || code.strip_suffix('?').is_some_and(|rest| !rest.ends_with(char::is_alphanumeric))
}

/// The offsets of the bare braces in the code's strings. None if a sigil or a `?` has one, where an escape may not do.
pub(super) fn braces_to_escape(code: &str) -> Option<Vec<usize>> {
    let (mut braces, mut in_sigil, mut previous) = (Vec::new(), Vec::new(), K::WHITESPACE);
    for token in syntax::lex(code) {
        let own =
            code[token.range].match_indices(['{', '}']).map(|(at, _)| usize::from(token.range.start()) + at);
        match token.kind {
            K::STRING_BEGIN => in_sigil.push(previous == K::SIGIL_NAME),
            K::STRING_END => drop(in_sigil.pop()),
            K::TEXT if in_sigil.last() == Some(&false) => braces.extend(own),
            K::TEXT | K::CHAR | K::COMMENT if code[token.range].contains(['{', '}']) => return None,
            _ => {}
        }
        previous = token.kind;
    }
    Some(braces).filter(|braces| !braces.is_empty())
}
