//! The bodies of `~D`, `~T`, `~N` and `~U`, as `Calendar.ISO` reads them.

use std::ops::RangeInclusive;

use syntax::{Diagnostic, HOLE, TextEdit, span};

use crate::codes::INVALID_DATE_TIME;
use crate::scan::run_end;
use crate::tree::{Builder, Tree};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    Date,
    Time,
    Naive,
    Utc,
}

/// The text keeps the colour of its literal, so the tree is one token.
pub(crate) fn parse(text: &str, shape: Shape) -> Tree {
    let mut tree = Builder::new(text);
    let iso = match text.rsplit_once(' ') {
        _ if text.contains(HOLE) => None,
        Some((value, "Calendar.ISO")) => Some(value),
        Some((_, calendar)) if calendar.starts_with(|first: char| first.is_ascii_uppercase()) => None,
        _ => Some(text),
    };
    if let Some(Err(diagnostic)) = iso.map(|text| Reader { text, at: 0, shape }.value()) {
        tree.report(diagnostic);
    }
    tree.finish()
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    shape: Shape,
}

impl Reader<'_> {
    fn value(&mut self) -> Result<(), Diagnostic> {
        if self.shape == Shape::Time {
            self.eat("T");
        } else {
            self.date()?;
        }
        if matches!(self.shape, Shape::Naive | Shape::Utc) {
            self.expect(" T")?;
        }
        if self.shape != Shape::Date {
            self.time()?;
            self.offset()?;
        }
        if self.at < self.text.len() { Err(self.malformed()) } else { Ok(()) }
    }

    fn date(&mut self) -> Result<(), Diagnostic> {
        self.eat("+-");
        let year = self.field("year", 4, 0..=9999)?;
        self.expect("-")?;
        let month = self.field("month", 2, 1..=12)?;
        self.expect("-")?;
        let days = match month {
            2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
            2 => 28,
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        self.field("day of this month", 2, 1..=days).map(drop)
    }

    fn time(&mut self) -> Result<(), Diagnostic> {
        self.field("hour", 2, 0..=23)?;
        for name in ["minute", "second"] {
            self.expect(":")?;
            self.field(name, 2, 0..=59)?;
        }
        if self.eat(".,") {
            self.expect("0123456789")?;
            self.at = run_end(self.text, self.at, u8::is_ascii_digit);
        }
        Ok(())
    }

    fn offset(&mut self) -> Result<(), Diagnostic> {
        let start = self.at;
        let rest = span(start, self.text.len());
        if &self.text[start..] == "-00:00" {
            return Err(INVALID_DATE_TIME.at(rest, "`-00:00` is not an offset; write `Z`"));
        }
        if self.eat("+-") {
            let hours = self.field("hour of an offset", 2, 0..=23)?;
            let has_minutes = self.eat(":") || self.at < self.text.len();
            let minutes = if has_minutes { self.field("minute of an offset", 2, 0..=59)? } else { 0 };
            if self.shape == Shape::Utc && hours + minutes > 0 {
                return Err(INVALID_DATE_TIME.at(rest, "`~U` takes only UTC; convert the time and write `Z`"));
            }
        } else if !self.eat("Z") && self.shape == Shape::Utc && rest.is_empty() {
            let diagnostic =
                INVALID_DATE_TIME.at(span(0, start), "a UTC datetime needs an offset; end it with `Z`");
            return Err(diagnostic.with_fix("Add `Z`", vec![TextEdit::insert(rest.start(), "Z")]));
        }
        Ok(())
    }

    fn field(&mut self, name: &str, width: usize, valid: RangeInclusive<u32>) -> Result<u32, Diagnostic> {
        let start = self.at;
        (0..width).try_for_each(|_| self.expect("0123456789"))?;
        let digits = &self.text[start..self.at];
        digits.parse().ok().filter(|value| valid.contains(value)).ok_or_else(|| {
            let (first, last) = valid.into_inner();
            let message = format!("`{digits}` is out of range: the {name} runs from {first:02} to {last}");
            INVALID_DATE_TIME.at(span(start, self.at), message)
        })
    }

    fn eat(&mut self, any_of: &str) -> bool {
        let found = self.text[self.at..].starts_with(|next| any_of.contains(next));
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, any_of: &str) -> Result<(), Diagnostic> {
        if self.eat(any_of) { Ok(()) } else { Err(self.malformed()) }
    }

    fn malformed(&self) -> Diagnostic {
        let (name, form) = match self.shape {
            Shape::Date => ("date", "YYYY-MM-DD"),
            Shape::Time => ("time", "hh:mm:ss"),
            Shape::Naive => ("naive datetime", "YYYY-MM-DD hh:mm:ss"),
            Shape::Utc => ("UTC datetime", "YYYY-MM-DD hh:mm:ssZ"),
        };
        INVALID_DATE_TIME
            .at(span(0, self.text.len()), format!("invalid format for a {name}; write it as `{form}`"))
    }
}
