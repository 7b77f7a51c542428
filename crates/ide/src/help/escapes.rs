//! Tells which character an escape such as `\u00e9`, or a literal such as `?\n`, stands for.

use hir::documentation::code_span;
use layers::Levels;
use syntax::{Element, SyntaxKind, TextLen, TextRange, TextSize};

use super::Hover;

/// The escape may be one of any string that the offset lies in.
pub(super) fn hover(levels: Levels<'_, '_>) -> Option<Hover> {
    levels.outward().find_map(|levels| {
        let level = levels.innermost();
        let [.., parent, token] = level.elixir()?.path_to(level.offset)[..] else { return None };
        let (range, markdown) = match token.kind() {
            SyntaxKind::ESCAPE => escape_in(parent, token, level.offset)?,
            SyntaxKind::CHAR => (token.range(), describe(char_of_literal(token.text())?)),
            _ => return None,
        };
        Some(Hover { range: levels.range_in_file(range), markdown })
    })
}

fn escape_in(literal: Element<'_>, escape: Element<'_>, offset: TextSize) -> Option<(TextRange, String)> {
    let (chars, start) = (literal.literal()?.chars()?, literal.range().start());
    let index = chars.index_at(offset - start)?;
    let char = chars.text()[index.into()..].chars().next()?;
    let range = chars.source_range(TextRange::at(index, char.text_len())) + start;
    // Several `\xHH` may spell one character, and one alone may spell none.
    let is_stray_byte = char == char::REPLACEMENT_CHARACTER && range == escape.range();
    match escape.text().strip_prefix("\\x").filter(|digits| is_stray_byte && digits.len() == 2) {
        Some(digits) => Some((range, format!("The byte 0x{}, which is not UTF-8", digits.to_uppercase()))),
        None => Some((range, describe(char))),
    }
}

fn char_of_literal(written: &str) -> Option<char> {
    let last = written.chars().next_back()?;
    if !written.starts_with("?\\") || matches!(last, 'x' | 'u' | '\n' | '\r') {
        return Some(last);
    }
    // Any other escape means the same in a string.
    let parse = syntax::parse(&format!("\"\\{last}\""));
    Element::root(parse.green()).expressions().next()?.literal()?.chars()?.text().chars().next()
}

/// A character that would be invisible, or would act on the text around it, is named and not shown.
pub(super) fn describe(char: char) -> String {
    let shown = match char {
        '\0' => "The null character".to_owned(),
        '\x07' => "The bell character".to_owned(),
        '\x08' => "A backspace".to_owned(),
        '\t' => "A tab".to_owned(),
        '\n' => "A line feed".to_owned(),
        '\x0b' => "A vertical tab".to_owned(),
        '\x0c' => "A form feed".to_owned(),
        '\r' => "A carriage return".to_owned(),
        '\x1b' => "The escape character".to_owned(),
        ' ' => "A space".to_owned(),
        _ if char.is_ascii_graphic() || char.escape_debug().len() == 1 => code_span(&char.to_string()),
        _ => "A character with no shape of its own".to_owned(),
    };
    format!("{shown}, U+{:04X} ({})", u32::from(char), u32::from(char))
}
