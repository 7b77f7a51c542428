//! Runs a job over the files that a command names: on all cores, in a stable order, in bounded memory.

mod gathering;
mod holding;

use std::io::{self, BufWriter, Write};
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use ide::{Analysis, AnalysisHost, Cancellable, FileId, FileKind, Hold, Origin, Source};
use indicatif::ProgressBar;
use rustc_hash::FxHashSet;

use self::gathering::{Gathered, Gathering, Projects};
use self::holding::Holding;
use crate::args::Inputs;
use crate::config::Configs;
use crate::discovery::{Problem, SourceFile};
use crate::disk::{self, Disk};
use crate::installation::{Machine, Tool, listing};
use crate::positions::{Encoding, Positions};
use crate::{Status, terminal, threads};

/// How much source a thread works through before the results are printed and the trees dropped. The threads wait for each
/// other at the end of a chunk, so it must be many files long.
const CHUNK_BYTES: usize = 1 << 20;
/// The most for all threads together, so that memory does not grow with the number of cores.
const MAX_CHUNK_BYTES: usize = 6 << 20;
/// What a file counts for besides its text, so that a chunk of tiny files is bounded too.
const FILE_OVERHEAD: usize = 256;
const PROGRESS_AFTER: Duration = Duration::from_millis(500);

/// Whether a command's answers can depend on the definitions in `deps`, and in the places that projects name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    Project,
    Dependencies,
}

pub(crate) struct Input {
    pub(crate) id: FileId,
    /// The path as it was given.
    pub(crate) name: String,
    pub(crate) kind: FileKind,
    /// Whether it was named itself, and not found in a folder.
    pub(crate) is_named: bool,
    /// It is absolute.
    pub(crate) path: PathBuf,
}

/// What a job gets for one file.
pub(crate) struct Task<'a> {
    pub(crate) analysis: &'a Analysis,
    pub(crate) file: &'a Input,
    pub(crate) source: &'a Source,
}

impl<'a> Task<'a> {
    pub(crate) fn positions(&self) -> Positions<'a> {
        Positions::on_disk(self.source, Encoding::Characters)
    }
}

pub(crate) struct Batch {
    /// Freeing it would only delay the exit.
    pub(crate) host: ManuallyDrop<AnalysisHost>,
    pub(crate) files: Vec<Input>,
    /// The files that count only for their definitions: those of dependencies, and those that are excluded.
    pub(crate) dependencies: Vec<Input>,
    pub(crate) threads: usize,
    /// What reading has come to so far.
    pub(crate) status: Status,
    pub(crate) configs: Configs,
    pub(crate) working_folder: PathBuf,
    /// Of all files so far, so that none comes again under another name.
    real_paths: FxHashSet<PathBuf>,
    projects: Projects,
    disk: Arc<Disk>,
    /// As with the host, freeing it would only delay the exit.
    holding: ManuallyDrop<Arc<Holding>>,
}

impl Batch {
    pub(crate) fn load(inputs: &Inputs, reach: Reach) -> io::Result<Batch> {
        let working_folder = std::env::current_dir()?;
        let Gathered { asked_for, further, problems, projects, disk } =
            Gathering::run(&working_folder, inputs, reach);
        let disk = Arc::new(disk);
        let mut batch = Batch {
            host: ManuallyDrop::new(AnalysisHost::with_reader(disk.clone())),
            files: Vec::new(),
            dependencies: Vec::new(),
            threads: inputs.threads.map_or_else(threads::cores, usize::from),
            status: Status::Clean,
            configs: Configs::default(),
            working_folder,
            real_paths: FxHashSet::default(),
            projects,
            disk,
            holding: ManuallyDrop::default(),
        };
        for (file, is_named) in asked_for {
            let shown = file.path.strip_prefix(".").ok().filter(|_| inputs.paths.is_empty());
            let name = shown.unwrap_or(&file.path).to_string_lossy().into_owned();
            let origin = file.origin;
            let input = batch.track(file, name).map(|input| Input { is_named, ..input });
            let list = if origin == Origin::Project { &mut batch.files } else { &mut batch.dependencies };
            list.extend(input);
        }
        batch.track_for_definitions(further);

        batch.report(problems);
        if batch.files.is_empty() && batch.status == Status::Clean {
            terminal::report(
                "warning",
                "found no .ex, .exs, .heex, .eex or .leex file that git does not ignore",
            );
        }
        let mut configs = std::mem::take(&mut batch.configs);
        batch.exclude(|path| configs.choices_for(path).is_excluded);
        batch.report(configs.take_problems());
        batch.configs = configs;
        tracing::info!(files = batch.files.len(), others = batch.dependencies.len(), "found the files");
        Ok(batch)
    }

    /// None if the file is there already, under any name.
    fn track(&mut self, file: SourceFile, name: String) -> Option<Input> {
        self.real_paths.insert(file.real_path).then(|| {
            let path = disk::absolute(&self.working_folder, &file.path);
            let id = self.host.track_file(&path, file.kind, file.origin);
            Input { id, name, kind: file.kind, is_named: false, path }
        })
    }

    fn track_for_definitions(&mut self, files: Vec<SourceFile>) {
        for file in files {
            let shown = file.path.strip_prefix(&self.working_folder).unwrap_or(&file.path);
            let name = shown.to_string_lossy().into_owned();
            let input = self.track(file, name);
            self.dependencies.extend(input);
        }
    }

    /// Prints the problems. An error among them decides the status of the run.
    pub(crate) fn report(&mut self, problems: Vec<Problem>) {
        for problem in problems {
            terminal::report(if problem.is_error { "error" } else { "warning" }, &problem.message);
            if problem.is_error {
                self.status = Status::Trouble;
            }
        }
    }

    /// Keeps the matching files only for their definitions. A file that was named is never excluded.
    pub(crate) fn exclude(&mut self, mut is_excluded: impl FnMut(&Path) -> bool) {
        let had_files = !self.files.is_empty();
        self.dependencies.extend(self.files.extract_if(.., |file| !file.is_named && is_excluded(&file.path)));
        if had_files && self.files.is_empty() {
            terminal::report("warning", "every file that was found is excluded");
        }
    }

    /// Loads and indexes all that the code in these files can name, as the server does: the whole of their Mix
    /// projects, the dependencies, what the projects have built, and the installed Elixir and Erlang.
    pub(crate) fn load_surroundings(&mut self, files: &[PathBuf]) {
        let further = self.projects.complete_around(files);
        self.track_for_definitions(further);

        let (projects, machine) = (self.projects.folders(), Machine::this());
        let mut compiled = Vec::new();
        for project in &projects {
            compiled.extend(listing::built(project, &listing::build_folders(project)));
        }
        for tool in [Tool::Elixir, Tool::Erlang] {
            let applications = machine.find(tool, projects.first().map(PathBuf::as_path));
            compiled.extend(applications.iter().flat_map(|folder| listing::installed(folder)));
        }
        tracing::info!(?projects, compiled = compiled.len(), "loaded the surroundings");
        self.host.set_compiled_files(compiled);

        let own = self.files.iter().map(|file| (file.id, Hold::TextAndTree));
        let all: Vec<_> = own.chain(self.dependencies.iter().map(|file| (file.id, Hold::Text))).collect();
        let holding = &self.holding;
        self.prepare_each(&all, |analysis, (file, hold)| {
            holding.hold(analysis, *file, *hold)?;
            analysis.index_file(*file)
        });
    }

    /// Reads the project's files before a job that needs the annotations of them all, so that none is read twice.
    pub(crate) fn read_ahead(&self) {
        let holding = &self.holding;
        self.prepare_each(&self.files, |analysis, file| holding.hold(analysis, file.id, Hold::Text));
    }

    /// A file that fails here is reported when its turn comes, if it is one that was asked for.
    fn prepare_each<T: Sync>(&self, files: &[T], prepare: impl Fn(&Analysis, &T) -> Cancellable<()> + Sync) {
        let next = AtomicUsize::new(0);
        threads::fan_out(self.host.analysis(), self.threads.min(files.len()), |analysis| {
            while let Some(file) = files.get(next.fetch_add(1, Relaxed)) {
                _ = catch_unwind(AssertUnwindSafe(|| prepare(analysis, file)));
            }
        });
    }

    /// Prints what `job` writes for each of the project's files, and returns the worst status.
    pub(crate) fn print(
        &mut self,
        job: impl Fn(&Task<'_>, &mut Vec<u8>) -> Cancellable<Status> + Sync,
    ) -> io::Result<Status> {
        let mut worst = Status::Clean;
        self.run(
            |task| {
                let mut out = Vec::new();
                job(task, &mut out).map(|status| (status, out))
            },
            |_, results| {
                let mut stdout =
                    BufWriter::with_capacity(1 << 16, anstream::AutoStream::always(io::stdout().lock()));
                for (status, out) in results {
                    worst = worst.max(status);
                    stdout.write_all(&out)?;
                }
                stdout.flush()
            },
        )?;
        Ok(worst.max(self.status))
    }

    /// Runs `job` on the project's files. `finish` gets each chunk's results in order, before its trees go.
    pub(crate) fn run<T: Send>(
        &mut self,
        job: impl Fn(&Task<'_>) -> Cancellable<T> + Sync,
        finish: impl FnMut(&mut AnalysisHost, Vec<T>) -> io::Result<()>,
    ) -> io::Result<()> {
        let with_source = |analysis: &Analysis, file: &Input, held: &AtomicUsize| {
            let source = analysis.source(file.id)?;
            held.fetch_add(source.text().len(), Relaxed);
            job(&Task { analysis, file, source: &source })
        };
        self.in_chunks(with_source, finish)
    }

    /// `job` adds to its last argument the bytes of source that it leaves in the database.
    fn in_chunks<T: Send>(
        &mut self,
        job: impl Fn(&Analysis, &Input, &AtomicUsize) -> Cancellable<T> + Sync,
        mut finish: impl FnMut(&mut AnalysisHost, Vec<T>) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut progress = None;
        let started = std::time::Instant::now();
        let mut done = 0;
        while done < self.files.len() {
            if done > 0 {
                self.host.trim();
            }
            let outcomes = self.run_chunk(&self.files[done..], &job);
            done += outcomes.len();
            let deliver = || {
                let mut results = Vec::with_capacity(outcomes.len());
                for outcome in outcomes {
                    match outcome {
                        Ok(result) => results.push(result),
                        Err(message) => {
                            terminal::report("error", &message);
                            self.status = Status::Trouble;
                        }
                    }
                }
                finish(&mut self.host, results)
            };
            if started.elapsed() < PROGRESS_AFTER {
                deliver()?;
            } else {
                let bar = progress.get_or_insert_with(|| progress_bar(self.files.len()));
                bar.set_position(done as u64);
                bar.suspend(deliver)?;
            }
        }
        Ok(())
    }

    /// Works through the first of `files`, until their text fills a chunk.
    fn run_chunk<T: Send>(
        &self,
        files: &[Input],
        job: &(impl Fn(&Analysis, &Input, &AtomicUsize) -> Cancellable<T> + Sync),
    ) -> Vec<Result<T, String>> {
        let (next, bytes) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let budget = (CHUNK_BYTES * self.threads).min(MAX_CHUNK_BYTES);
        let disk = &self.disk;
        let shares = threads::fan_out(self.host.analysis(), self.threads.min(files.len()), |analysis| {
            let mut share = Vec::new();
            while bytes.load(Relaxed) < budget {
                let index = next.fetch_add(1, Relaxed);
                let Some(file) = files.get(index) else { break };
                bytes.fetch_add(FILE_OVERHEAD, Relaxed);
                let result =
                    catch_unwind(AssertUnwindSafe(|| job(analysis, file, &bytes).ok())).ok().flatten();
                let fault = || Err(format!("a fault in elixir-analyzer left {} unanalysed", file.name));
                let unreadable = disk
                    .take_failure(&file.path)
                    .map(|cause| Err(format!("cannot read {}: {cause}", file.name)));
                share.push((index, unreadable.or(result.map(Ok)).unwrap_or_else(fault)));
            }
            share
        });
        let mut outcomes: Vec<_> = shares.into_iter().flatten().collect();
        outcomes.sort_unstable_by_key(|(index, _)| *index);
        outcomes.into_iter().map(|(_, outcome)| outcome).collect()
    }

    /// Indexes the project and its dependencies, and keeps their texts for what follows.
    pub(crate) fn index(&mut self) -> io::Result<()> {
        let own = self.files.len();
        self.files.append(&mut self.dependencies);
        let holding = Arc::clone(&self.holding);
        let index_file = |analysis: &Analysis, file: &Input, _: &AtomicUsize| {
            holding.hold(analysis, file.id, Hold::Text)?;
            analysis.index_file(file.id)
        };
        self.in_chunks(index_file, |_, _| Ok(()))?;
        self.dependencies = self.files.split_off(own);
        self.host.analysis().build_index().map_err(interrupted)
    }
}

/// No edit happens during a command, so only a fault on another thread can cancel a request.
pub(crate) fn interrupted(_: ide::Cancelled) -> io::Error {
    io::Error::other("a fault in elixir-analyzer interrupted the analysis")
}

/// It shows only on a terminal, and clears itself when dropped.
fn progress_bar(files: usize) -> ProgressBar {
    ProgressBar::new(files as u64).with_finish(indicatif::ProgressFinish::AndClear)
}
