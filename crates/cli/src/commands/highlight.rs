//! `highlight`: colours for a terminal, a page or a program.

use std::io::{self, Write};

use ide::{Highlight, HighlightKind as Kind};

use crate::Status;
use crate::args::{self, HighlightFormat};
use crate::batch::{Batch, Reach};
use crate::json::Row;
use crate::terminal::{self, put};

/// About how long a row of JSON is after its file.
const BYTES_OF_FIELDS: usize = 56;

pub(super) fn run(args: &args::Highlight) -> io::Result<Status> {
    let mut batch = Batch::load(&args.inputs, Reach::Dependencies)?;
    batch.read_ahead();
    let (color, several) = (terminal::use_color(args.color, true), batch.files.len() > 1);
    let is_page = args.format == HighlightFormat::Html && !batch.files.is_empty();
    if is_page {
        io::stdout().write_all(&page_head(if several { "Source files" } else { &batch.files[0].name }))?;
    }
    let status = batch.print(|task, out| {
        let (name, text) = (&task.file.name, task.source.text());
        let highlights = task.analysis.highlight(task.file.id)?;
        match args.format {
            HighlightFormat::Json => {
                let start = Row::start(name);
                out.reserve(highlights.len() * (start.len() + BYTES_OF_FIELDS));
                for highlight in highlights {
                    Row::after(out, &start).range(highlight.range).field("kind", highlight.kind.name()).end();
                }
            }
            HighlightFormat::Html => write_html(out, name, text, &highlights),
            HighlightFormat::Ansi => {
                if several {
                    put!(out, "==> {} <==\n", terminal::inline(name));
                }
                write_ansi(out, text, if color { &highlights } else { &[] });
            }
        }
        Ok(Status::Clean)
    })?;
    if is_page {
        io::stdout().write_all(b"</body>\n</html>\n")?;
    }
    Ok(status)
}

/// Cuts `text` into coloured and plain pieces. A CRLF is never cut in two.
fn for_pieces(text: &str, highlights: &[Highlight], mut each: impl FnMut(&str, Option<Kind>)) {
    let before_crlf =
        |at: usize| at - usize::from(text[..at].ends_with('\r') && text[at..].starts_with('\n'));
    let mut done = 0;
    for highlight in highlights {
        let (start, end) =
            (before_crlf(highlight.range.start().into()), before_crlf(highlight.range.end().into()));
        each(&text[done..start], None);
        each(&text[start..end], Some(highlight.kind));
        done = end;
    }
    each(&text[done..], None);
}

fn write_ansi(out: &mut Vec<u8>, text: &str, highlights: &[Highlight]) {
    for_pieces(text, highlights, |piece, kind| {
        let piece = terminal::block(piece);
        let Some(color) = kind.and_then(color) else { return out.extend_from_slice(piece.as_bytes()) };
        // Pagers reset the colour at each line.
        for line in piece.split_inclusive('\n') {
            let content = line.trim_end_matches('\n');
            put!(out, "\x1b[{}m{content}\x1b[0m{}", color.ansi, &line[content.len()..]);
        }
    });
    if !text.is_empty() && !text.ends_with('\n') {
        out.push(b'\n');
    }
}

fn write_html(out: &mut Vec<u8>, name: &str, text: &str, highlights: &[Highlight]) {
    put!(out, "<h2>{}</h2>\n<pre><code>", html_text(name));
    for_pieces(text, highlights, |piece, kind| match kind {
        Some(kind) => put!(out, "<span class=\"{}\">{}</span>", kind.name(), html_text(piece)),
        None => out.extend_from_slice(html_text(piece).as_bytes()),
    });
    out.extend_from_slice(b"</code></pre>\n");
}

fn html_text(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in terminal::block(text).chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            _ => escaped.push(character),
        }
    }
    escaped
}

fn page_head(title: &str) -> Vec<u8> {
    let mut head = Vec::new();
    let out = &mut head;
    put!(out, "<!DOCTYPE html>\n<html>\n<head>\n<meta charset=\"utf-8\">\n");
    put!(out, "<title>{}</title>\n<style>\n", html_text(title));
    put!(out, ":root {{ color-scheme: light dark; }}\nh2 {{ font: bold 1rem sans-serif; }}\n");
    for &kind in Kind::ALL {
        if let Some(Color { light, dark, .. }) = color(kind) {
            put!(out, ".{} {{ color: light-dark({light}, {dark}); }}\n", kind.name());
        }
    }
    put!(out, ".{} {{ text-decoration: underline wavy; }}\n", Kind::InvalidEscape.name());
    put!(out, "</style>\n</head>\n<body>\n");
    head
}

struct Color {
    ansi: &'static str,
    light: &'static str,
    dark: &'static str,
}

fn color(kind: Kind) -> Option<Color> {
    let (ansi, light, dark) = match kind {
        Kind::Keyword | Kind::RegexAnchor => ("35", "#8a2bb8", "#d49cf2"),
        Kind::Namespace | Kind::Type | Kind::Component | Kind::Slot => ("33", "#8f5b00", "#e8c070"),
        Kind::Function | Kind::Tag | Kind::RegexGroup => ("34", "#1d56c4", "#82b4ff"),
        Kind::String | Kind::Regexp => ("32", "#22722e", "#98d48a"),
        Kind::Atom | Kind::Property | Kind::Attribute | Kind::RegexClass => ("36", "#08707f", "#6cd0dc"),
        Kind::Number | Kind::Escape | Kind::FormatSpecifier | Kind::RegexQuantifier => {
            ("93", "#b3470b", "#f5a570")
        }
        Kind::Macro | Kind::Decorator | Kind::Interpolation => ("95", "#b52a72", "#f58fc0"),
        Kind::Comment | Kind::Markup | Kind::TagDelimiter => ("90", "#676e78", "#949ca8"),
        Kind::InvalidEscape => ("4;31", "#cc1a1a", "#ff7b7b"),
        _ => return None,
    };
    Some(Color { ansi, light, dark })
}
