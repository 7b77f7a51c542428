//! HTML's character references, such as `&amp;` and `&#33;`. They are the escapes of a template.
//!
//! Only those that end in `;` count. Browsers also decode a few without it, but HTML calls those errors.

use html_escape::NAMED_ENTITIES;
use syntax::{TextRange, TextSize, VirtualCharsBuilder, span};

/// What HTML makes of `&#128;` to `&#159;`: the characters of Windows-1252.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

pub(crate) struct Entity {
    pub(crate) range: TextRange,
    /// A few names stand for two characters.
    chars: (char, Option<char>),
}

/// The entities of a text, in order.
pub(crate) fn entities(text: &str) -> impl Iterator<Item = Entity> {
    memchr::memchr_iter(b'&', text.as_bytes()).filter_map(|start| {
        let rest = &text[start + 1..];
        let length = rest.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'#').count();
        let (name, after) = rest.split_at(length);
        let chars = after.starts_with(';').then(|| decode(name))??;
        Some(Entity { range: span(start, start + "&;".len() + length), chars })
    })
}

/// Appends `text`, which stands in its host at `offset`, with its entities decoded.
pub(crate) fn push_decoded(chars: &mut VirtualCharsBuilder, text: &str, offset: TextSize) {
    let mut done = TextSize::default();
    for Entity { range, chars: (first, second) } in entities(text) {
        chars.push_verbatim(&text[TextRange::new(done, range.start())], offset + done);
        chars.push_char(first, range + offset);
        if let Some(second) = second {
            chars.push_char(second, range + offset);
        }
        done = range.end();
    }
    chars.push_verbatim(&text[usize::from(done)..], offset + done);
}

/// `name` is what stands between the `&` and the `;`.
fn decode(name: &str) -> Option<(char, Option<char>)> {
    if let Some(number) = name.strip_prefix('#') {
        return Some((numbered(number)?, None));
    }
    let index = NAMED_ENTITIES.binary_search_by_key(&name.as_bytes(), |(name, _)| name).ok()?;
    let mut chars = NAMED_ENTITIES[index].1.chars();
    Some((chars.next()?, chars.next()))
}

fn numbered(number: &str) -> Option<char> {
    let (digits, radix) = number.strip_prefix(['x', 'X']).map_or((number, 10), |digits| (digits, 16));
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return None;
    }
    let char = match u32::from_str_radix(digits, radix) {
        Ok(code @ 0x80..=0x9F) => WINDOWS_1252.chars().nth(code as usize - 0x80),
        Ok(code @ 1..) => char::from_u32(code),
        Ok(0) | Err(_) => None,
    };
    Some(char.unwrap_or(char::REPLACEMENT_CHARACTER))
}
