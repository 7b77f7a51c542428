//! What to do with a file whose project lists a formatter plugin that we do not have.
//!
//! The choice is the user's alone: it comes from a flag or a setting, and never from a project's files.

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use ide::{AnalysisHost, FileKind, FormatRules};

use crate::disk;

/// Long enough for `mix format` to compile its plugins first.
const PATIENCE: Duration = Duration::from_secs(120);
const POLL_INTERVAL: Duration = Duration::from_millis(2);
/// What a command's arguments call the file.
const FILE_PLACEHOLDER: &str = "{file}";
/// How many of the lines that a failed command wrote are shown. They go into a message of one line, which has no room
/// for a whole stack trace.
const SHOWN_LINES: usize = 3;

#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) enum PluginPolicy {
    #[default]
    LeaveFilesAlone,
    /// Format as if the plugins were not listed.
    Ignore,
    HandTo(PluginCommand),
}

impl PluginPolicy {
    pub(crate) fn apply(&self, rules: &Arc<FormatRules>) -> Arc<FormatRules> {
        match self {
            PluginPolicy::Ignore => rules.ignoring_missing_plugins().into(),
            _ => rules.clone(),
        }
    }
}

/// The start of a message about a file that is left alone.
pub(crate) fn describe_missing(plugins: &[String]) -> String {
    let (noun, verb) = if plugins.len() == 1 { ("plugin", "is") } else { ("plugins", "are") };
    format!(".formatter.exs lists the {noun} {}, which {verb} not built in", plugins.join(", "))
}

/// A program that reads a file's text on standard input, and writes it formatted. No shell runs it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PluginCommand {
    program: String,
    arguments: Vec<String>,
}

impl PluginCommand {
    /// Splits a line into words, with quotes as a shell has them.
    pub(crate) fn parse(line: &str) -> Result<PluginCommand, String> {
        let words = shlex::split(line).ok_or("it has a quote that is never closed")?;
        PluginCommand::from_words(words).ok_or_else(|| "it is empty; try `mix format -`".to_owned())
    }

    pub(crate) fn from_words(words: Vec<String>) -> Option<PluginCommand> {
        let mut words = words.into_iter();
        let (program, mut arguments) = (words.next()?, words.collect::<Vec<_>>());
        // Without the name, Mix would take a template for Elixir, and miss the options of a subdirectory.
        let is_mix_format = Path::new(&program).file_stem().is_some_and(|name| name == "mix")
            && arguments.first().is_some_and(|task| task == "format");
        if is_mix_format && !arguments.iter().any(|argument| argument.starts_with("--stdin-filename")) {
            arguments.splice(1..1, ["--stdin-filename".to_owned(), FILE_PLACEHOLDER.to_owned()]);
        }
        Some(PluginCommand { program, arguments })
    }

    /// What the command makes of `text`, which is that of `file`, or why its answer cannot be used.
    pub(crate) fn run(&self, file: &Path, text: &str, folder: &Path) -> Result<String, String> {
        let output =
            self.output(file, text, folder).map_err(|cause| format!("`{}` {cause}", self.program))?;
        let refusal = |cause: &str| Err(format!("the output of `{}` was not used: {cause}", self.program));
        match String::from_utf8(output) {
            Err(_) => refusal("it is not UTF-8"),
            Ok(output) if output.trim().is_empty() && !text.trim().is_empty() => refusal("it is empty"),
            Ok(output) if FileKind::of_path(file) == Some(FileKind::Elixir) && !is_elixir(&output) => {
                refusal("it is not valid Elixir")
            }
            Ok(output) => Ok(output),
        }
    }

    fn output(&self, file: &Path, text: &str, folder: &Path) -> Result<Vec<u8>, String> {
        let name = file.to_string_lossy();
        let mut child = Command::new(&self.program)
            .args(self.arguments.iter().map(|argument| argument.replace(FILE_PLACEHOLDER, &name)))
            .current_dir(folder)
            // Mix would else report what it compiles, in front of the text.
            .env("MIX_QUIET", "1")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .map_err(|cause| format!("could not be started: {cause}"))?;
        let (input, text) = (child.stdin.take(), text.to_owned());
        // A command that stops reading is judged by its exit status.
        std::thread::spawn(move || input.map(|mut input| input.write_all(text.as_bytes())));
        let (output, errors) =
            (read_in_background(child.stdout.take()), read_in_background(child.stderr.take()));

        let deadline = Instant::now() + PATIENCE;
        let status = loop {
            match child.try_wait() {
                Ok(Some(status)) if output.is_finished() && errors.is_finished() => break status,
                Ok(_) if Instant::now() < deadline => std::thread::sleep(POLL_INTERVAL),
                _ => return Err(stop(child)),
            }
        };
        let collect = |reader: JoinHandle<io::Result<Vec<u8>>>| reader.join().ok()?.ok();
        if !status.success() {
            let errors = collect(errors).unwrap_or_default();
            let errors = String::from_utf8_lossy(&errors);
            let lines: Vec<_> =
                errors.lines().map(str::trim).filter(|it| !it.is_empty()).take(SHOWN_LINES).collect();
            return Err(format!("failed ({status}) {}", lines.join(" ")).trim_end().to_owned());
        }
        collect(output).ok_or_else(|| "wrote more than could be read".to_owned())
    }
}

fn read_in_background(pipe: Option<impl Read + Send + 'static>) -> JoinHandle<io::Result<Vec<u8>>> {
    std::thread::spawn(move || disk::read_whole(pipe.ok_or(io::ErrorKind::BrokenPipe)?))
}

fn stop(mut child: Child) -> String {
    _ = child.kill();
    _ = child.wait();
    format!("gave no answer in {} seconds, and was stopped", PATIENCE.as_secs())
}

fn is_elixir(text: &str) -> bool {
    let mut host = AnalysisHost::new();
    let file = host.open_file("output.exs", FileKind::Elixir, text);
    matches!(host.analysis().quote(file), Ok(Ok(_)))
}
