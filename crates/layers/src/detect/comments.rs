//! Comments that name a language: `# lang=regex,x`.

use embedded::Languages;
use hir_def::item_tree::language_comment;
use syntax::SyntaxKind::*;
use syntax::ast::Binary;
use syntax::{Children, Diagnostic, Element, TextEdit, TextRange, TextSize};

use crate::annotations::{language_of_text, words_of_mark};
use crate::codes::UNKNOWN_LANGUAGE;

/// An ID is taken for a slip if at most this many letters of it differ from a known one's. With more, it is likelier to
/// name a language that we do not know.
const MAX_SLIPS: usize = 2;

/// The warning for a comment that names no known language. `mark` is what follows its `=`, to its end.
///
/// None if the comment reads as code that is commented out, such as `# lang = params["lang"]`.
pub(super) fn unknown_language(
    comment: Element<'_>,
    mark: &str,
    languages: &Languages,
) -> Option<Diagnostic> {
    let id = words_of_mark(mark)[0];
    let from_id = mark.trim_start_matches([' ', '\t']);
    let after_id = &from_id[id.len()..];
    let nearest = nearest_id(id, languages);
    let is_spaced_as_code = from_id.len() < mark.len() && nearest.is_none();
    let goes_on_as_code = after_id.starts_with(['(', '.', '[']);
    if !id.starts_with(char::is_alphanumeric) || is_spaced_as_code || goes_on_as_code {
        return None;
    }
    let before_id = &comment.text()[..comment.text().find('=')? + 1 + mark.len() - from_id.len()];
    let range = TextRange::at(comment.range().start() + TextSize::of(before_id), TextSize::of(id));
    let Some(nearest) = nearest else {
        let mut ids: Vec<_> = languages.ids().collect();
        ids.sort_unstable();
        ids.dedup();
        return Some(
            UNKNOWN_LANGUAGE
                .at(range, format!("`{id}` is no known language; the IDs are {}", ids.join(", "))),
        );
    };
    let warning =
        UNKNOWN_LANGUAGE.at(range, format!("`{id}` is no known language; did you mean `{nearest}`?"));
    Some(warning.with_fix(format!("Change to `{nearest}`"), vec![TextEdit::replace(range, nearest)]))
}

fn nearest_id(id: &str, languages: &Languages) -> Option<&'static str> {
    let id = id.to_ascii_lowercase();
    let of_like_length = languages.ids().filter(|known| known.len().abs_diff(id.len()) <= MAX_SLIPS);
    let distances =
        of_like_length.map(|known| (strsim::osa_distance(&id, &known.to_ascii_lowercase()), known));
    // Any two short words are a few letters apart, so most of the ID must be right.
    let (distance, nearest) = distances.min_by_key(|(distance, _)| *distance)?;
    (distance <= MAX_SLIPS && distance * 2 < id.len()).then_some(nearest)
}

/// Whether the comment before the siblings `following` ends the line of an expression.
pub(super) fn trails<'a>(parent: Element<'a>, following: &Children<'a>) -> bool {
    let mut before = following.earlier_in(parent).rev().skip(1).peekable();
    let is_space =
        |it: &Element<'_>| it.node().is_none() && it.text().bytes().all(|byte| matches!(byte, b' ' | b'\t'));
    let spaced = before.next_if(is_space).is_some();
    match before.next().map(Element::kind) {
        Some(kind) => kind >= ERROR || (IDENT..=CONSTANT).contains(&kind),
        // An item starts where the statement before it ends.
        None => spaced && parent.kind() == ITEM,
    }
}

/// What a comment applies to, given the siblings after it.
pub(super) fn subject(following: Children<'_>, languages: &Languages) -> Option<TextRange> {
    // Of several such comments the last counts, which also keeps a long run of them linear.
    let is_mark =
        |text: &str| language_comment(text).and_then(|mark| language_of_text(languages, mark)).is_some();
    let mut own = following.take_while(|it| it.kind() != COMMENT || !is_mark(it.text()));
    let next = own.find(|it| it.is_expression() && !matches!(it.kind(), ITEM | GROUP))?;
    let subject = if next.kind() == KEYWORDS { next.code().next()? } else { next };
    let piped = std::iter::successors(Some(subject), |it| Binary::of(*it, "|>")?.left).last()?;
    Some(if piped.kind().is_literal() { piped } else { subject }.range())
}
