//! Runs a job over the files that a command names: on all cores, in a stable order, in bounded memory.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use ide::{Analysis, AnalysisHost, Cancellable, FileId, FileKind, MixProjects, Origin, Source};
use indicatif::ProgressBar;
use rustc_hash::FxHashSet;

use crate::args::Inputs;
use crate::discovery::projects::{self, Fetched};
use crate::discovery::{self, Found, Problem, Search, SourceFile};
use crate::disk::{self, Disk, System};
use crate::positions::{Encoding, Positions};
use crate::{Status, terminal, threads};

/// The source whose trees are held at once, per thread and in all.
const CHUNK_BYTES: usize = 1 << 20;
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
    path: PathBuf,
}

/// What a job gets for one file.
pub(crate) struct Task<'a> {
    pub(crate) analysis: &'a Analysis,
    pub(crate) file: &'a Input,
    pub(crate) source: &'a Source,
}

impl<'a> Task<'a> {
    pub(crate) fn positions(&self) -> Positions<'a> {
        Positions::new(self.source, Encoding::Characters)
    }
}

pub(crate) struct Batch {
    /// Freeing it would only delay the exit.
    pub(crate) host: ManuallyDrop<AnalysisHost>,
    pub(crate) files: Vec<Input>,
    /// The files that count only for their definitions.
    pub(crate) dependencies: Vec<Input>,
    pub(crate) threads: usize,
    /// What reading has come to so far.
    pub(crate) status: Status,
    disk: Arc<Disk>,
}

impl Batch {
    pub(crate) fn load(inputs: &Inputs, reach: Reach) -> io::Result<Batch> {
        let threads = inputs.threads.map_or_else(threads::cores, usize::from);
        let mut gathering = Gathering { base: std::env::current_dir()?, ..Gathering::default() };
        gathering.add_all(inputs, reach);
        let further =
            if reach == Reach::Dependencies { gathering.follow_projects(inputs) } else { Vec::new() };
        let Gathering { base, found, named, disk } = gathering;

        let disk = Arc::new(disk);
        let mut host = ManuallyDrop::new(AnalysisHost::with_reader(disk.clone()));
        let (mut files, mut dependencies) = (Vec::new(), Vec::new());
        let mut sources: Vec<_> = found.files.into_iter().enumerate().collect();
        // A file that is named is the project's, even if a search also met it in `deps`.
        sources.sort_by_key(|(_, source)| source.origin != Origin::Project);
        for (index, SourceFile { path: given, kind, origin }) in sources {
            let path = disk::absolute(&base, &given);
            if host.file_id(&path).is_some() {
                continue;
            }
            let shown = given.strip_prefix(".").ok().filter(|_| inputs.paths.is_empty()).unwrap_or(&given);
            let name = shown.to_string_lossy().into_owned();
            let id = host.track_file(&path, kind, origin);
            let list = if origin == Origin::Project { &mut files } else { &mut dependencies };
            list.push(Input { id, name, kind, is_named: named.contains(&index), path });
        }

        for SourceFile { path, kind, origin } in further {
            if host.file_id(&path).is_none() {
                let name = path.strip_prefix(&base).unwrap_or(&path).to_string_lossy().into_owned();
                let id = host.track_file(&path, kind, origin);
                dependencies.push(Input { id, name, kind, is_named: false, path });
            }
        }

        for problem in &found.problems {
            terminal::report(if problem.is_error { "error" } else { "warning" }, &problem.message);
        }
        let failed = found.problems.iter().any(|problem| problem.is_error);
        if files.is_empty() && !failed {
            terminal::report(
                "warning",
                "found no .ex, .exs, .heex, .eex or .leex file that git does not ignore",
            );
        }
        let status = if failed { Status::Trouble } else { Status::Clean };
        Ok(Batch { host, files, dependencies, threads, status, disk })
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

    /// Indexes the project and its dependencies.
    pub(crate) fn index(&mut self) -> io::Result<()> {
        let own = self.files.len();
        self.files.append(&mut self.dependencies);
        self.in_chunks(|analysis, file, _| analysis.index_file(file.id), |_, _| Ok(()))?;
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

/// The files that the arguments come to.
#[derive(Default)]
struct Gathering {
    base: PathBuf,
    found: Found,
    /// Indices into the found files.
    named: FxHashSet<usize>,
    disk: Disk,
}

impl Gathering {
    fn add_all(&mut self, inputs: &Inputs, reach: Reach) {
        let with_dependencies = reach == Reach::Dependencies;
        let search = |root| {
            let search = Search::new(root, Origin::Project);
            if with_dependencies { search } else { search.without_dependencies() }
        };
        let stdin_name = inputs.stdin_name.as_deref();
        let reads_stdin = stdin_name.is_some() || inputs.paths.iter().any(|path| path.as_os_str() == "-");
        if reads_stdin {
            self.add_file(stdin_name.unwrap_or(Path::new("-")), Some(&mut io::stdin().lock()));
        } else if inputs.paths.is_empty() {
            self.found.search(search(Path::new(".")));
        }
        for path in inputs.paths.iter().filter(|path| path.as_os_str() != "-") {
            match path.metadata() {
                Ok(metadata) if metadata.is_dir() => self.found.search(search(path)),
                Ok(metadata) if metadata.is_file() => self.add_file(path, None),
                Ok(_) => match File::open(path) {
                    Ok(mut pipe) => self.add_file(path, Some(&mut pipe)),
                    Err(cause) => self.fail(discovery::unreadable(path, &cause)),
                },
                Err(cause) => self.fail(discovery::unreadable(path, &cause)),
            }
        }
        if let Some(root) = inputs.elixir_source.as_deref().filter(|_| with_dependencies) {
            match root.read_dir() {
                Ok(_) => self.found.search(Search::new(root, Origin::Dependency)),
                Err(cause) => self.fail(discovery::unreadable(root, &cause)),
            }
        }
    }

    /// The files in the places that the projects in the searched folders name, the user's own first.
    fn follow_projects(&mut self, inputs: &Inputs) -> Vec<SourceFile> {
        let absolute = |path: &Path| disk::absolute(&self.base, path);
        let unnamed = self.found.files.iter().enumerate().filter(|(index, _)| !self.named.contains(index));
        let searched: BTreeSet<_> =
            unnamed.filter_map(|(_, file)| projects::project_defined_by(file)).map(absolute).collect();
        let mut places = MixProjects::default().places(&searched, &BTreeSet::new(), &System);
        projects::retain_unsearched(&mut places, &searched);

        let fetched = Fetched::new(&places);
        if !fetched.is_empty() {
            let named: Vec<_> =
                inputs.paths.iter().chain(&inputs.stdin_name).map(|path| absolute(path)).collect();
            for file in
                self.found.files.iter_mut().filter(|file| fetched.holds(&absolute(&file.path), &named))
            {
                file.origin = Origin::Dependency;
            }
        }
        let mut further = Found::default();
        further.search_places(&places, None);
        further.files.sort_by_key(|file| file.origin != Origin::Project);
        further.files
    }

    fn add_file(&mut self, path: &Path, stream: Option<&mut dyn io::Read>) {
        let script = path.extension().is_none().then_some(FileKind::Elixir);
        let Some(kind) = FileKind::of_path(path).or(script) else {
            return self.fail(format!(
                "{} is not an .ex, .exs, .heex, .eex or .leex file; to read it as Elixir, pipe it in and name `-`",
                path.display()
            ));
        };
        if let Some(stream) = stream
            && let Err(cause) = self.disk.add_stream(disk::absolute(&self.base, path), stream)
        {
            return self.fail(discovery::unreadable(path, &cause));
        }
        self.named.insert(self.found.files.len());
        self.found.files.push(SourceFile { path: path.to_owned(), kind, origin: Origin::Project });
    }

    fn fail(&mut self, message: String) {
        self.found.problems.push(Problem { message, is_error: true });
    }
}
