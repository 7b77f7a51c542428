//! The edits that several checks offer.

use hir_def::forms::DirectiveKeyword;
use syntax::ast::Call;
use syntax::{Code, Diagnostic, DiagnosticTag, TextEdit, TextRange, TextSize};

use super::finding::{FileCheck, Finding};
use crate::body::constructs::WrittenDirective;
use crate::candidates::directive_place::{DirectivePlace, indentation_at};

/// How many names are compared with one that is missing. Real scopes have fewer, and without a bound the time would grow
/// with the number of names times the number of findings.
pub(super) const MAX_NAMES_SEARCHED: usize = 4096;

/// The name that was most likely meant: one that a slip or two of the fingers makes into `written`.
pub(super) fn nearest<T: AsRef<str>>(written: &str, names: impl IntoIterator<Item = T>) -> Option<T> {
    let slips_in = slips_from(written);
    let close =
        names.into_iter().take(MAX_NAMES_SEARCHED).filter_map(|name| Some((slips_in(name.as_ref())?, name)));
    close.min_by(|a, b| (a.0, a.1.as_ref()).cmp(&(b.0, b.1.as_ref()))).map(|(_, name)| name)
}

/// Makes a function that counts the typing mistakes between `written` and a name. It gives none for the same name,
/// and for one that is too far to have been meant.
pub(super) fn slips_from(written: &str) -> impl Fn(&str) -> Option<usize> {
    // Two slips would make a short name into many others that were not meant.
    let most_slips = if written.len() <= 4 { 1 } else { 2 };
    let written_letters = letters(written);
    move |name| {
        // A slip adds at most one letter and takes away at most one, which is far cheaper to test than the distance.
        let may_be_near = name.len().abs_diff(written.len()) <= most_slips
            && (letters(name) ^ written_letters).count_ones() as usize <= 2 * most_slips;
        let slips = may_be_near.then(|| strsim::osa_distance(written, name))?;
        ((1..=most_slips).contains(&slips) && slips < written.len()).then_some(slips)
    }
}

/// One bit for each letter that the name has. Letters outside ASCII share bits with others.
fn letters(name: &str) -> u128 {
    name.chars().fold(0, |bits, letter| bits | 1 << (u32::from(letter) % u128::BITS))
}

/// Offers `meant`, if there is such a name, in place of the name at each of the `ranges`, which are in order.
pub(super) fn offer_name(
    mut diagnostic: Diagnostic,
    meant: Option<impl AsRef<str>>,
    ranges: impl IntoIterator<Item = TextRange>,
) -> Diagnostic {
    let Some(meant) = meant else { return diagnostic };
    let meant = meant.as_ref();
    diagnostic.message.push_str(&format!("; did you mean `{meant}`?"));
    let edits = ranges.into_iter().map(|range| TextEdit::replace(range, meant)).collect();
    diagnostic.with_fix(format!("Change to `{meant}`"), edits)
}

/// Offers to add a directive to the module around the diagnostic.
pub(super) fn offer_directive(
    check: &FileCheck<'_>,
    diagnostic: Diagnostic,
    keyword: DirectiveKeyword,
    directive: &str,
) -> Diagnostic {
    let needed_at = diagnostic.range.start();
    let module = check.module_around(needed_at);
    match module.and_then(|module| DirectivePlace::find(keyword, &module, check.text, needed_at)) {
        Some(place) => diagnostic.with_fix(format!("Add `{directive}`"), vec![place.edit(directive)]),
        None => diagnostic,
    }
}

/// Removes a statement with its line. None if it shares that line with other code.
fn remove_statement(text: &str, statement: TextRange) -> Option<TextEdit> {
    let (before, after) = (&text[..statement.start().into()], &text[statement.end().into()..]);
    let before_line = before.trim_end_matches([' ', '\t']);
    let rest_of_line = after.split_inclusive('\n').next().unwrap_or_default();
    if !before_line.is_empty() && !before_line.ends_with('\n') {
        return None;
    }
    if rest_of_line.trim_start().starts_with('#') {
        let blanks = rest_of_line.len() - rest_of_line.trim_start().len();
        return Some(TextEdit::delete(TextRange::new(
            statement.start(),
            statement.end() + TextSize::new(blanks as u32),
        )));
    }
    if !rest_of_line.trim().is_empty() {
        return None;
    }
    // A blank line that set the statement apart goes with it.
    let line_above = before_line.lines().next_back().unwrap_or_default().trim_end();
    let line_below = after[rest_of_line.len()..].split_inclusive('\n').next().unwrap_or_default();
    let takes_blank_line =
        line_below.trim().is_empty() && (line_above.is_empty() || line_above.ends_with(" do"));
    let end = statement.end()
        + TextSize::of(rest_of_line)
        + TextSize::of(if takes_blank_line { line_below } else { "" });
    Some(TextEdit::delete(TextRange::new(TextSize::of(before_line), end)))
}

/// Adds definitions at the end of a module. Each is given as its lines, without the module's indentation.
pub(super) fn append_to_module(
    text: &str,
    module: &Call<'_>,
    definitions: &[Vec<String>],
) -> Option<TextEdit> {
    let block = module.do_block?.range();
    let body = text[block].strip_suffix("end")?;
    let lines_before_end = body.trim_end_matches([' ', '\t']);
    if !lines_before_end.ends_with('\n') {
        return None;
    }
    let line_break = if lines_before_end.ends_with("\r\n") { "\r\n" } else { "\n" };
    let indentation = format!("{}  ", indentation_at(text, block.start() + TextSize::of(body)));
    let mut added = String::new();
    for lines in definitions {
        if body.trim_end() != "do" || !added.is_empty() {
            added.push_str(line_break);
        }
        lines.iter().for_each(|line| added.extend([line_break, &indentation, line]));
    }
    Some(TextEdit::insert(block.start() + TextSize::of(body.trim_end()), added))
}

/// The lines of a function that is yet to be written.
pub(super) fn function_stub(definer: &str, name: &str, parameters: &[String]) -> Vec<String> {
    let head =
        if parameters.is_empty() { name.to_owned() } else { format!("{name}({})", parameters.join(", ")) };
    vec![format!("{definer} {head} do"), "  raise \"not implemented\"".to_owned(), "end".to_owned()]
}

/// The finding of an alias or an import that nothing uses, with the fix that removes it.
pub(super) fn unused_directive(
    code: &Code,
    message: String,
    title: String,
    written: WrittenDirective,
) -> Finding {
    let range = written.in_group.map_or(written.statement, |member| member.name);
    Finding::new(code.at(range, message).tagged(DiagnosticTag::Unused)).then(move |check, diagnostic| {
        // These files are evaluated and not compiled, which gives no such warning.
        let path = check.file.path(check.db);
        if path.ends_with(".iex.exs")
            || path.parent().is_some_and(|it| it.ends_with("config"))
                && check.module_around(range.start()).is_none()
        {
            return None;
        }
        let edit = match written.in_group {
            Some(member) => Some(TextEdit::delete(member.with_comma)),
            None => remove_statement(check.text, written.statement),
        };
        Some(match edit {
            Some(edit) => diagnostic.with_fix(title.clone(), vec![edit]),
            None => diagnostic,
        })
    })
}
