//! The expected texts are what `mix format` gives.

mod expressions;
mod layout;
mod limits;
mod options;
mod ranges;
mod refusals;

use crate::{Options, format_elixir};

fn width(line_length: u32) -> Options {
    Options { line_length, ..Options::default() }
}

/// `expected` lacks the final line end.
#[track_caller]
fn check_with(options: &Options, source: &str, expected: &str) {
    assert_eq!(format_elixir(source, options), Ok(format!("{expected}\n")));
}

#[track_caller]
fn check(source: &str, expected: &str) {
    check_with(&Options::default(), source, expected);
}
