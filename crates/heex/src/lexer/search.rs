//! Searches ahead in the text. They are remembered, so that many unclosed openers cost one scan.

use memchr::memmem;

use super::Lexer;

#[derive(Clone, Copy)]
pub(super) enum Closer {
    Eex,
    EexComment,
    Comment,
    Script,
    Style,
    Angle,
    DoubleQuote,
    SingleQuote,
    Line,
}

impl Closer {
    pub(super) fn text(self) -> &'static str {
        ["%>", "--%>", "-->", "</script>", "</style>", ">", "\"", "'", "\n"][self as usize]
    }

    pub(super) fn quote(quote: u8) -> Closer {
        if quote == b'"' { Closer::DoubleQuote } else { Closer::SingleQuote }
    }
}

#[derive(Default)]
pub(super) struct Searches([Search; Closer::Line as usize + 1]);

#[derive(Default)]
struct Search {
    /// Where the last search started, and what it found.
    last: Option<(usize, Option<usize>)>,
    /// The rest of the text has it only inside EEx tags.
    exhausted: bool,
}

impl Lexer<'_> {
    pub(super) fn find(&mut self, closer: Closer, from: usize) -> Option<usize> {
        let search = &mut self.searches.0[closer as usize];
        if let Some((start, found)) = search.last
            && start <= from
            && found.is_none_or(|found| from <= found)
        {
            return found;
        }
        let rest = &self.text.as_bytes()[from..];
        let found = match closer.text().as_bytes() {
            &[byte] => memchr::memchr(byte, rest),
            b"%>" => memchr::memchr_iter(b'%', rest).find(|&at| rest.get(at + 1) == Some(&b'>')),
            needle => memmem::find(rest, needle),
        };
        search.last = Some((from, found.map(|at| from + at)));
        found.map(|at| from + at)
    }

    pub(super) fn find_outside_eex(&mut self, closer: Closer, mut from: usize) -> Option<usize> {
        while !self.searches.0[closer as usize].exhausted
            && let Some(found) = self.find(closer, from)
        {
            match self.next_eex(from, found) {
                Some(opener) => from = self.eex_extent(opener).end,
                None => return Some(found),
            }
        }
        self.searches.0[closer as usize].exhausted = true;
        None
    }

    /// The first EEx tag that starts between two offsets.
    pub(super) fn next_eex(&self, mut from: usize, to: usize) -> Option<usize> {
        let bytes = self.text.as_bytes();
        loop {
            from += eex_opener(bytes.get(from..to)?)?;
            if bytes.get(from + 2) != Some(&b'%') {
                return Some(from);
            }
            from += 3;
        }
    }

    /// The end of the line, before its line break.
    pub(super) fn line_end(&mut self, from: usize) -> usize {
        let end = self.find(Closer::Line, from).unwrap_or(self.text.len());
        end - usize::from(self.text[from..end].ends_with('\r'))
    }
}

/// The first `<%`, quoted or not.
pub(super) fn eex_opener(bytes: &[u8]) -> Option<usize> {
    memchr::memchr_iter(b'%', bytes).find(|&at| at > 0 && bytes[at - 1] == b'<').map(|at| at - 1)
}

pub(super) fn starts_eex(bytes: &[u8]) -> bool {
    bytes.starts_with(b"<%") && !bytes.starts_with(b"<%%")
}

pub(super) fn indentation(line: &[u8]) -> usize {
    line.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}

/// Whether a tag starts here, rather than an operator.
pub(super) fn starts_markup(bytes: &[u8]) -> bool {
    matches!(bytes, [b'<', b'/' | b'%' | b'!' | b'.' | b':' | b'a'..=b'z' | b'A'..=b'Z', ..])
}

/// Where the first line that starts with a tag begins, other than the first line of all.
pub(super) fn markup_line(text: &str) -> Option<usize> {
    let mut lines = memchr::memchr_iter(b'\n', text.as_bytes()).map(|newline| newline + 1);
    lines.find(|&line| {
        let line = &text.as_bytes()[line..];
        starts_markup(&line[indentation(line)..])
    })
}

/// Whether a space, a name, `=` and the opener of a value start here.
pub(super) fn starts_attribute(bytes: &[u8]) -> bool {
    let [b' ', rest @ ..] = bytes else { return false };
    let name = rest.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"-_:@.".contains(byte)).count();
    name > 0 && matches!(rest[name..], [b'=', b'"' | b'\'' | b'{', ..])
}
