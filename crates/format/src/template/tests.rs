//! Templates before and after formatting, and those that are refused.

mod layout;
mod properties;
mod refusals;

use super::format_file;
use crate::options::{Options, TemplateOptions};

fn options(line_length: u32) -> Options {
    Options { line_length, template: Some(TemplateOptions::default()), ..Options::default() }
}

fn options_with(change: impl FnOnce(&mut TemplateOptions)) -> Options {
    let mut template = TemplateOptions::default();
    change(&mut template);
    Options { template: Some(template), ..Options::default() }
}

/// `expected` is written without its final line break.
#[track_caller]
fn check_with(options: &Options, text: &str, expected: &str) {
    assert_eq!(format_file(text, options), Ok(format!("{expected}\n")));
}

#[track_caller]
fn check(text: &str, expected: &str) {
    check_with(&options(40), text, expected);
}

#[track_caller]
fn check_unchanged(text: &str) {
    check(text, text);
}
