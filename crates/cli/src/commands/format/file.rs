//! Formats one selected file, in memory.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

use ide::{AnalysisHost, FileKind, FormatErrorKind, Origin, Source, TextRange, Treatment};

use super::selection::{Content, Selected};
use crate::Status;
use crate::disk::{self, Disk};
use crate::plugins::{self, PluginPolicy};

/// A smaller text is surely within the limit on a file's size, so it is spared the copy that decoding makes.
const SURELY_SMALL: usize = 1 << 20;

pub(super) enum Outcome {
    Formatted {
        old: String,
        new: String,
    },
    /// No formatter takes a file of this kind, so `mix format` leaves it too.
    NotTaken,
}

/// Why a file is left as it is.
#[derive(Debug)]
pub(super) struct Refusal {
    pub(super) message: String,
    /// The text, and where in it the cause is.
    pub(super) place: Option<(Arc<Source>, TextRange)>,
    pub(super) cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    /// The file's own text, or a change of it.
    Text,
    MissingPlugin,
    /// A read, a write or the plugins' command failed.
    Machine,
}

impl Refusal {
    pub(super) fn new(cause: Cause, message: impl Into<String>) -> Refusal {
        Refusal { message: message.into(), place: None, cause }
    }

    pub(super) fn status(&self) -> Status {
        if self.cause == Cause::Machine { Status::Trouble } else { Status::Findings }
    }
}

pub(super) fn format(selected: &Selected, policy: &PluginPolicy) -> Result<Outcome, Refusal> {
    catch_unwind(AssertUnwindSafe(|| format_or_panic(selected, policy))).unwrap_or_else(|_| {
        Err(Refusal::new(Cause::Machine, "a fault in elixir-analyzer left it unformatted"))
    })
}

fn format_or_panic(selected: &Selected, policy: &PluginPolicy) -> Result<Outcome, Refusal> {
    let rules = policy.apply(&selected.rules);
    let hand_over = |old: String, reason: String| match policy {
        PluginPolicy::HandTo(command) => match command.run(&selected.path, &old, &rules.working_folder) {
            Ok(new) => Ok(Outcome::Formatted { old, new }),
            Err(message) => Err(Refusal::new(Cause::Machine, message)),
        },
        _ => Err(Refusal::new(Cause::MissingPlugin, reason)),
    };
    let kind = match rules.treatment(&selected.path) {
        Treatment::Elixir => FileKind::Elixir,
        Treatment::Template => FileKind::Heex,
        Treatment::NeedsPlugins(names) => {
            return hand_over(read(selected)?, plugins::describe_missing(&names));
        }
        _ => return Ok(Outcome::NotTaken),
    };
    let old = read(selected)?;
    match ide::format_text(&old, kind, &rules.options) {
        Ok(new) => Ok(Outcome::Formatted { old, new }),
        Err(error) if error.kind == FormatErrorKind::NeedsPlugin => hand_over(old, error.message),
        Err(error) => {
            let place = Some((decode(old.as_bytes()), error.range));
            Err(Refusal { place, ..Refusal::new(Cause::Text, error.message) })
        }
    }
}

/// The file's text, if its bytes are exactly that text.
pub(super) fn read(selected: &Selected) -> Result<String, Refusal> {
    let bytes = match &selected.content {
        Content::Streamed(bytes) => bytes.clone(),
        Content::OnDisk => disk::read_file(&selected.path)
            .map_err(|cause| Refusal::new(Cause::Machine, format!("it cannot be read: {cause}")))?,
    };
    let bytes = match String::from_utf8(bytes) {
        Ok(text) if text.len() < SURELY_SMALL && !text.contains('\0') => return Ok(text),
        Ok(text) => text.into_bytes(),
        Err(error) => error.into_bytes(),
    };
    let source = decode(&bytes);
    match source.problem() {
        Some(problem) => Err(Refusal {
            place: Some((source, problem.range)),
            ..Refusal::new(Cause::Text, problem.message)
        }),
        None => Ok(source.text().to_owned()),
    }
}

/// The bytes as every other command reads them, so that a bad encoding gets the same message here.
fn decode(bytes: &[u8]) -> Arc<Source> {
    let (path, mut disk) = (Path::new("file"), Disk::default());
    disk.add_stream(path.to_owned(), bytes).expect("reading from memory cannot fail");
    let mut host = AnalysisHost::with_reader(Arc::new(disk));
    let file = host.track_file(path, FileKind::Elixir, Origin::Project);
    host.source(file)
}
