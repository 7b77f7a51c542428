//! Formatting a whole folder on one thread, against the time that the peer takes only to parse it.

use std::hint::black_box;

use format::{Options, TemplateOptions};
use ide::FileKind;

use crate::input::{File, Input};
use crate::peer;
use crate::report::{Report, seconds};

const ROUNDS: usize = 3;

/// Output that equals its input needs no check. At this width most files change, so they are also read back.
const NARROW: u32 = 60;

pub fn run(input: &Input, report: &mut Report) {
    let files = &input.files;
    let mut usual = Options::default();
    usual.template = Some(TemplateOptions::default());
    let mut narrow = usual.clone();
    narrow.line_length = NARROW;
    let time = |options| seconds(|| files.iter().for_each(|file| drop(black_box(formatted(file, options)))));
    let mut best = [f64::MAX; 3];
    // The sides take turns, so that a busy moment does not fall on one of them.
    for _ in 0..ROUNDS {
        let round = [peer::parse(files), time(&usual), time(&narrow)];
        best.iter_mut().zip(round).for_each(|(best, time)| *best = best.min(time));
    }
    report.compare("Format", best[1], best[0]);
    print_outcomes(files, &usual);
    report.compare("Format to 60 columns", best[2], best[0]);
    print_outcomes(files, &narrow);
}

fn formatted(file: &File, options: &Options) -> Result<String, format::Error> {
    match file.kind {
        FileKind::Heex => format::format_template(&file.text, options),
        _ => format::format_elixir(&file.text, options),
    }
}

/// A file that is refused or unchanged takes less time, so the times mean little without these counts.
fn print_outcomes(files: &[File], options: &Options) {
    let (mut changed, mut refused) = (0, 0);
    for file in files {
        match formatted(file, options) {
            Ok(text) => changed += usize::from(text != file.text),
            Err(_) => refused += 1,
        }
    }
    println!("  {changed} files change, {refused} are refused");
}
