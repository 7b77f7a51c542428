//! The few questions about a tag's Elixir that decide the shape of a template.

use syntax::SyntaxKind as K;
use syntax::ast::Binary;
use syntax::{Element, TextRange, TextSize, Token};

use super::search;
use crate::item::EexClass;

/// A tag with more `<%` than this in its code is taken to have lost its end. Asking Elixir would parse the rest of
/// the template at each key.
const MAX_INNER_OPENERS: usize = 8;
/// A tag that has `<%` in its code, and more bytes than this, is taken to have lost its end, for the same reason.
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

/// Whether the code's last token is a `->`. A comment may follow that.
pub(crate) fn starts_clause(code: &str) -> bool {
    code.contains("->") && outer_tokens(code).last().is_some_and(|last| last.kind == K::STAB_OP)
}

/// A call of `for`, `if` or their kin that has no body.
pub(super) struct BlockWithoutDo<'a> {
    pub(super) keyword: &'a str,
    /// The end of its last token.
    pub(super) end: TextSize,
}

pub(super) fn block_without_do(code: &str) -> Option<BlockWithoutDo<'_>> {
    let keyword = code.trim_ascii_start().split([' ', '(', '\t', '\r', '\n']).next()?;
    if !matches!(keyword, "for" | "if" | "unless" | "case" | "cond" | "with" | "try" | "receive") {
        return None;
    }
    let tokens = outer_tokens(code);
    let has_body = tokens.iter().any(|token| matches!(&code[token.range], "do" | "do:" | ":do"));
    (!has_body).then_some(BlockWithoutDo { keyword, end: tokens.last()?.range.end() })
}

/// Asks `question` of the code's only expression. None if it has a syntax error, which is reported by itself.
fn ask_of_expression(code: &str, question: impl FnOnce(Element<'_>) -> bool) -> Option<bool> {
    let parse = syntax::parse(code);
    let mut expressions = Element::root(parse.green()).expressions();
    let only = expressions.next().filter(|_| expressions.next().is_none());
    parse.errors().is_empty().then(|| only.is_some_and(|only| question(only.without_parens())))
}

/// Whether the code is valid Elixir, and no `pattern <- enumerable`.
pub(super) fn is_surely_no_generator(code: &str) -> bool {
    ask_of_expression(code, |only| Binary::of(only, "<-").is_some()) == Some(false)
}

/// Whether the code is valid Elixir that no macro could expand to a module.
pub(super) fn is_surely_no_module(code: &str) -> bool {
    let may_be_module = |only: Element<'_>| match only.kind() {
        K::IDENT => only.text() == "__MODULE__",
        K::STRING | K::CHARLIST | K::INTEGER | K::FLOAT | K::CHAR | K::CONSTANT => false,
        K::LIST | K::TUPLE | K::MAP | K::BITSTRING | K::LAMBDA => false,
        _ => true,
    };
    ask_of_expression(code, may_be_module) == Some(false)
}

/// Whether the code is valid Elixir, and no string that is known when the template is compiled.
pub(super) fn is_surely_no_plain_string(code: &str) -> bool {
    ask_of_expression(code, |only| only.kind() == K::STRING && !only.is_interpolated()) == Some(false)
}

/// The name in the code's first call of `alias`, `import` or `require`.
pub(super) fn first_directive(code: &str) -> Option<TextRange> {
    const NAMES: [&str; 3] = ["alias", "import", "require"];
    let may_call =
        |name: &&str| code.match_indices(name).any(|(at, _)| code[at + name.len()..].starts_with([' ', '(']));
    if !NAMES.iter().any(may_call) {
        return None;
    }
    let mut tokens = syntax::lex(code);
    tokens.retain(|token| !token.kind.is_trivia());
    tokens.windows(2).enumerate().find_map(|(at, pair)| {
        let (name, next) = (pair[0], pair[1]);
        let is_local = at == 0 || !matches!(tokens[at - 1].kind, K::PERIOD | K::AT_OP);
        let has_argument = match next.kind {
            K::L_PAREN => next.range.start() == name.range.end(),
            K::ALIAS | K::ATOM | K::IDENT => {
                &code[TextRange::new(name.range.end(), next.range.start())] == " "
            }
            _ => false,
        };
        let is_directive = name.kind == K::IDENT && NAMES.contains(&&code[name.range]);
        (is_directive && is_local && has_argument).then_some(name.range)
    })
}

/// The range of the `?` that the code ends in, which takes the space before the `%>` for its character.
pub(super) fn trailing_question_mark(code: &str) -> Option<TextRange> {
    let trimmed = code.trim_ascii_end();
    if trimmed.len() == code.len() || !(trimmed.ends_with('?') || trimmed.ends_with("?\\")) {
        return None;
    }
    let last = outer_tokens(code).pop()?;
    (last.kind == K::CHAR && usize::from(last.range.end()) > trimmed.len()).then_some(last.range)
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
