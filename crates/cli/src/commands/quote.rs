//! `quote`: the term that `Code.string_to_quoted` gives.

use std::io;

use ide::{FileKind, Term};

use crate::Status;
use crate::args::{Format, Listing};
use crate::batch::{Batch, Reach};
use crate::json::{self, Row};
use crate::terminal::{self, put};

pub(super) fn run(args: &Listing) -> io::Result<Status> {
    let mut batch = Batch::load(&args.inputs, Reach::Project)?;
    // A template has no quoted form, which is no fault of a folder that holds one.
    batch.files.retain(|file| file.is_named || file.kind == FileKind::Elixir);
    let several = batch.files.len() > 1;
    batch.print(|task, out| {
        let name = &task.file.name;
        let quoted = task.analysis.quote(task.file.id)?;
        match (&quoted, args.format) {
            (Ok(term), Format::Json) => {
                Row::new(out, name).field_with("quoted", |out| write_json(out, term)).end()
            }
            (Err(error), Format::Json) => Row::new(out, name)
                .field("error", &error.message)
                .field("code", error.code)
                .place(error.range, &mut task.positions())
                .end(),
            (Ok(term), Format::Text) => {
                if several {
                    put!(out, "# {}\n", terminal::inline(name));
                }
                write_elixir(out, term);
                out.push(b'\n');
            }
            (Err(error), Format::Text) => {
                let (line, column) = task.positions().for_people(error.range.start());
                let (name, message) = (terminal::inline(name), terminal::inline(&error.message));
                put!(out, "{name}:{line}:{column}: error[{}]: {message}\n", error.code);
            }
        }
        Ok(if quoted.is_ok() { Status::Clean } else { Status::Findings })
    })
}

fn write_all<T>(out: &mut Vec<u8>, marks: [&str; 3], items: &[T], write: impl Fn(&mut Vec<u8>, &T)) {
    let [open, separator, close] = marks.map(str::as_bytes);
    out.extend_from_slice(open);
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            out.extend_from_slice(separator);
        }
        write(out, item);
    }
    out.extend_from_slice(close);
}

fn write_json(out: &mut Vec<u8>, term: &Term) {
    match term {
        Term::Atom(name) => write_all(out, ["{\"atom\":", "", "}"], &[name], json::value),
        Term::Integer(digits) => out.extend_from_slice(digits.as_bytes()),
        Term::Float(number) => write_all(out, ["{\"float\":", "", "}"], &[number], json::value),
        Term::Binary(bytes) => match str::from_utf8(bytes) {
            Ok(text) => json::value(out, text),
            Err(_) => {
                write_all(out, ["{\"bytes\":\"", "", "\"}"], bytes, |out, byte| put!(out, "{byte:02x}"))
            }
        },
        Term::List(items) => write_all(out, ["[", ",", "]"], items, write_json),
        Term::Tuple(items) => write_all(out, ["{\"tuple\":[", ",", "]}"], items, write_json),
        _ => out.extend_from_slice(b"null"),
    }
}

/// Writes a literal that Elixir reads back as the term.
fn write_elixir(out: &mut Vec<u8>, term: &Term) {
    match term {
        Term::Atom(name) if matches!(name.as_str(), "nil" | "true" | "false") => put!(out, "{name}"),
        Term::Atom(name) if is_word(name) => put!(out, ":{name}"),
        Term::Atom(name) => {
            out.push(b':');
            write_string(out, name);
        }
        Term::Integer(digits) => put!(out, "{digits}"),
        Term::Float(number) => {
            let text = format!("{number:?}");
            put!(out, "{}", if text.contains('.') { text } else { text.replace('e', ".0e") });
        }
        Term::Binary(bytes) => match str::from_utf8(bytes) {
            Ok(text) => write_string(out, text),
            Err(_) => write_all(out, ["<<", ", ", ">>"], bytes, |out, byte| put!(out, "{byte}")),
        },
        Term::List(items) => match items.iter().map(keyword_pair).collect::<Option<Vec<_>>>() {
            Some(pairs) => write_all(out, ["[", ", ", "]"], &pairs, |out, (key, value)| {
                put!(out, "{key}: ");
                write_elixir(out, value);
            }),
            None => write_all(out, ["[", ", ", "]"], items, write_elixir),
        },
        Term::Tuple(items) => write_all(out, ["{", ", ", "}"], items, write_elixir),
        _ => put!(out, "nil"),
    }
}

fn keyword_pair(term: &Term) -> Option<(&str, &Term)> {
    let Term::Tuple(items) = term else { return None };
    let [Term::Atom(key), value] = items.as_slice() else { return None };
    is_word(key).then_some((key, value))
}

fn is_word(name: &str) -> bool {
    name.starts_with(|it: char| it.is_ascii_alphabetic() || it == '_')
        && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
}

fn write_string(out: &mut Vec<u8>, text: &str) {
    out.push(b'"');
    for (at, character) in text.char_indices() {
        match character {
            '"' | '\\' => put!(out, "\\{character}"),
            '#' if text[at..].starts_with("#{") => put!(out, "\\#"),
            '\n' => put!(out, "\\n"),
            _ if terminal::stand_in(character).is_some() => put!(out, "\\u{:04X}", u32::from(character)),
            _ => put!(out, "{character}"),
        }
    }
    out.push(b'"');
}
