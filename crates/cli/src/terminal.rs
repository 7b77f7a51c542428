//! Keeps users' text from acting on a terminal, and decides on colour.

use std::borrow::Cow;
use std::io::{self, Write};

use clap::ColorChoice;

/// Appends formatted text to a `Vec<u8>`, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {
        _ = std::io::Write::write_fmt($out, format_args!($($format)*))
    };
}
pub(crate) use put;

/// A visible stand-in for a character that would move the cursor, start a command or reorder the text.
pub(crate) fn stand_in(character: char) -> Option<char> {
    match character {
        '\t' => None,
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(character)),
        '\x7f' => Some('␡'),
        '\u{80}'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => Some('�'),
        _ => None,
    }
}

/// `text` made harmless, on one line.
pub(crate) fn inline(text: &str) -> Cow<'_, str> {
    // Without an early exit, the first test takes many bytes a step.
    let is_plain_ascii = text.bytes().fold(true, |is_plain, byte| is_plain & (b' '..=b'~').contains(&byte));
    if is_plain_ascii || text.chars().all(|character| stand_in(character).is_none()) {
        return Cow::Borrowed(text);
    }
    text.chars().map(|character| stand_in(character).unwrap_or(character)).collect()
}

/// `text` made harmless, with its line breaks as LF.
pub(crate) fn block(text: &str) -> Cow<'_, str> {
    if text.chars().all(|character| character == '\n' || stand_in(character).is_none()) {
        return Cow::Borrowed(text);
    }
    Cow::Owned(text.replace("\r\n", "\n").split('\n').map(inline).collect::<Vec<_>>().join("\n"))
}

/// Prints a message on standard error, if that is still open.
pub(crate) fn report(level: &str, message: &str) {
    _ = writeln!(io::stderr(), "{level}: {}", inline(message));
}

/// Whether standard output gets colour. `also_piped` is for output that is pointless without.
pub(crate) fn use_color(choice: ColorChoice, also_piped: bool) -> bool {
    match choice {
        ColorChoice::Always => true,
        ColorChoice::Never => false,
        ColorChoice::Auto if also_piped => std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
        ColorChoice::Auto => anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never,
    }
}

/// `1 file`, `2 files`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
