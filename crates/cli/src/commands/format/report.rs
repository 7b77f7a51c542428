//! What `format` prints: results on standard output, and what went wrong on standard error.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use anstream::AutoStream;
use ide::ConfigError;
use rustc_hash::FxHashSet;
use similar::TextDiff;

use super::Mode;
use super::file::{self, Cause, Outcome, Refusal};
use super::selection::{Content, Problem, Selected};
use crate::Status;
use crate::args::Formatting;
use crate::json::Row;
use crate::positions::{Encoding, Positions};
use crate::terminal::{self, counted, put};

/// After this a diff is made coarser, as the shortest one may cost the square of a file's length.
const DIFF_PATIENCE: Duration = Duration::from_millis(500);

pub(super) struct Report {
    mode: Mode,
    /// Whether a file that would change is a failure.
    wants_no_change: bool,
    has_color: bool,
    status: Status,
    changed: usize,
    unchanged: usize,
    refused: usize,
    /// The files that are left to plugins, by the reason. A project has many, so each reason is said once.
    left_to_plugins: BTreeMap<String, Vec<String>>,
    has_printed_text: bool,
}

impl Report {
    pub(super) fn new(args: &Formatting, mode: Mode) -> Report {
        Report {
            mode,
            wants_no_change: args.check || args.diff,
            has_color: terminal::use_color(args.color, false),
            status: Status::Clean,
            changed: 0,
            unchanged: 0,
            refused: 0,
            left_to_plugins: BTreeMap::new(),
            has_printed_text: false,
        }
    }

    pub(super) fn problems(&mut self, problems: &[Problem]) -> io::Result<()> {
        let (mut out, mut said) = (Vec::new(), FxHashSet::default());
        for problem in problems {
            match problem {
                Problem::NoInputs(folder) => {
                    terminal::report(
                        "warning",
                        &format!("the `inputs` of .formatter.exs select no file in {folder}"),
                    );
                    continue;
                }
                Problem::Unreadable(message) => terminal::report("error", message),
                Problem::Config { error, name, file } => {
                    let mut shown = error.clone();
                    shown.file = name.into();
                    let message = shown.to_string();
                    let is_new = said.insert(message.clone());
                    if is_new {
                        terminal::report("error", &message);
                    }
                    match file {
                        _ if self.mode != Mode::Json => {}
                        Some(file) => Row::new(&mut out, file).field("error", &message).end(),
                        None if is_new => write_config_row(&mut out, name, error),
                        None => {}
                    }
                }
            }
            self.status = Status::Trouble;
        }
        print(&out)
    }

    pub(super) fn files<'a>(
        &mut self,
        outcomes: impl Iterator<Item = (&'a Selected, Result<Outcome, Refusal>)>,
    ) -> io::Result<()> {
        let mut out = Vec::new();
        for (selected, outcome) in outcomes {
            match outcome {
                Ok(Outcome::Formatted { old, new }) => self.formatted(&mut out, selected, &old, &new),
                Ok(Outcome::NotTaken) if selected.is_named => self.not_taken(&mut out, selected),
                Ok(Outcome::NotTaken) => {}
                Err(refusal) => self.refused(&mut out, selected, refusal),
            }
        }
        print(&out)
    }

    pub(super) fn finish(self) -> Status {
        for (reason, names) in &self.left_to_plugins {
            let files = match names.as_slice() {
                [name] => format!("{name} was"),
                _ => format!("{} were", counted(names.len(), "file")),
            };
            let advice = "pass --ignore-plugins to do without, or --plugin-command 'mix format -'";
            terminal::report("error", &format!("{files} left alone: {reason}; {advice}"));
        }
        if self.mode != Mode::Json
            && !self.has_printed_text
            && self.changed + self.unchanged + self.refused > 0
        {
            let verb = if self.mode == Mode::Write { "Formatted" } else { "Would format" };
            let refused =
                if self.refused > 0 { format!(", {} left alone", self.refused) } else { String::new() };
            let changed = counted(self.changed, "file");
            _ = writeln!(io::stderr(), "{verb} {changed}; {} already formatted{refused}", self.unchanged);
        }
        self.status
    }

    fn formatted(&mut self, out: &mut Vec<u8>, selected: &Selected, old: &str, new: &str) {
        let is_changed = old != new;
        *if is_changed { &mut self.changed } else { &mut self.unchanged } += 1;
        if is_changed && self.wants_no_change {
            self.status = self.status.max(Status::Findings);
        }
        match self.mode {
            Mode::Json => {
                Row::new(out, &selected.name).field("formatted", new).field("changed", &is_changed).end()
            }
            Mode::Write if matches!(selected.content, Content::Streamed(_)) => {
                self.has_printed_text = true;
                let shown = if io::stdout().is_terminal() { terminal::block(new) } else { new.into() };
                out.extend_from_slice(shown.as_bytes());
            }
            Mode::Check if is_changed => put!(out, "{}\n", terminal::inline(&selected.name)),
            Mode::Diff if is_changed => self.write_diff(out, &selected.name, old, new),
            _ => {}
        }
    }

    /// Whoever names a file expects something to happen to it, and whoever pipes one in expects it back.
    fn not_taken(&mut self, out: &mut Vec<u8>, selected: &Selected) {
        let reason = if selected.path.extension().is_some_and(|extension| extension == "heex") {
            ".formatter.exs does not list Phoenix.LiveView.HTMLFormatter in `plugins`"
        } else {
            "only .ex, .exs and .heex files are formatted"
        };
        terminal::report("warning", &format!("{} was left as it is: {reason}", selected.name));
        if self.mode == Mode::Json || matches!(selected.content, Content::Streamed(_)) {
            match file::read(selected) {
                Ok(text) => self.formatted(out, selected, &text, &text),
                Err(refusal) => self.refused(out, selected, refusal),
            }
        }
    }

    fn refused(&mut self, out: &mut Vec<u8>, selected: &Selected, refusal: Refusal) {
        self.refused += 1;
        self.status = self.status.max(refusal.status());
        let name = &selected.name;
        let place = refusal
            .place
            .as_ref()
            .map(|(source, range)| (Positions::on_disk(source, Encoding::Characters), *range));
        if self.mode == Mode::Json {
            let row = Row::new(out, name).field("error", &refusal.message);
            match place {
                Some((mut positions, range)) => row.place(range, &mut positions).end(),
                None => row.end(),
            }
        } else if let Some((mut positions, range)) = place {
            let (line, column) = positions.for_people(range.start());
            terminal::report("error", &format!("{name}:{line}:{column}: {}", refusal.message));
        } else if refusal.cause == Cause::MissingPlugin {
            self.left_to_plugins.entry(refusal.message).or_default().push(name.clone());
        } else {
            terminal::report("error", &format!("{name}: {}", refusal.message));
        }
    }

    /// A unified diff, which `patch -p0` takes.
    fn write_diff(&self, out: &mut Vec<u8>, name: &str, old: &str, new: &str) {
        let diff = TextDiff::configure().timeout(DIFF_PATIENCE).diff_lines(old, new);
        let name = terminal::inline(name);
        put!(out, "--- {name}\n+++ {name}\n");
        let keeps_crlf = !io::stdout().is_terminal();
        for line in diff.unified_diff().to_string().split_terminator('\n') {
            let (line, ending) = match line.strip_suffix('\r') {
                Some(line) if keeps_crlf => (line, "\r\n"),
                _ => (line, "\n"),
            };
            let color = match line.as_bytes().first() {
                Some(b'-') => Some(31),
                Some(b'+') => Some(32),
                Some(b'@') => Some(36),
                _ => None,
            };
            match color.filter(|_| self.has_color) {
                Some(color) => put!(out, "\x1b[{color}m{}\x1b[0m{ending}", terminal::inline(line)),
                None => put!(out, "{}{ending}", terminal::inline(line)),
            }
        }
    }
}

fn write_config_row(out: &mut Vec<u8>, name: &str, error: &ConfigError) {
    let row = Row::new(out, name).field("error", &error.message);
    match error.position {
        Some(at) => row.range(at.range).field("line", &at.line).field("column", &at.column).end(),
        None => row.end(),
    }
}

/// A reader that has gone, as in `format --check | head`, must not turn a failure into a success.
fn print(out: &[u8]) -> io::Result<()> {
    let mut stdout = AutoStream::always(io::stdout().lock());
    match stdout.write_all(out).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}
