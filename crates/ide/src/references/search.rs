//! Visits the files of the workspace on several threads, and keeps neither their texts nor their trees.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use base_db::{Database, File, Origin, Workspace};
use hir::{Member, Semantics, usages};
use syntax::WordFinder;

use crate::{Cancellable, Cancelled};

/// A thread of its own pays off only for this many files.
const FILES_PER_THREAD: usize = 32;
/// With a large stack, the walk of a deep tree seldom has to allocate another.
const STACK_SIZE: usize = 16 << 20;

/// Steers a search of the workspace. Its clones steer the same search.
#[derive(Clone, Default)]
pub struct SearchControl {
    threads: Option<usize>,
    is_stopped: Arc<AtomicBool>,
    on_progress: Option<Arc<dyn Fn(usize, usize) + Send + Sync>>,
}

impl SearchControl {
    /// Uses at most this many threads. The default is one per core.
    pub fn with_threads(self, threads: usize) -> SearchControl {
        SearchControl { threads: Some(threads), ..self }
    }

    /// `report` gets the files done and the files in all, from any thread. A request may make several passes.
    pub fn with_progress(self, report: impl Fn(usize, usize) + Send + Sync + 'static) -> SearchControl {
        SearchControl { on_progress: Some(Arc::new(report)), ..self }
    }

    /// Ends the search after the files that it is reading. It then gives [`Cancelled`], as does every later one.
    pub fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    /// A search that was stopped has only a part of its answer.
    pub(super) fn unless_stopped<T>(&self, answer: Cancellable<T>) -> Cancellable<T> {
        if self.is_stopped.load(Relaxed) { Err(Cancelled) } else { answer }
    }
}

/// What a search may ask about in a file that mentions a name. Only that much of the file's tree is built.
#[derive(Clone, Copy)]
pub(super) enum Interest {
    WholeFile,
    MentioningItems,
}

#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    pub(super) db: &'a Database,
    control: &'a SearchControl,
}

impl<'a> Search<'a> {
    pub(super) fn new(db: &'a Database, control: &'a SearchControl) -> Search<'a> {
        Search { db, control }
    }

    pub(super) fn all_files(self) -> impl Iterator<Item = File> + use<'a> {
        let files = Workspace::get(self.db).files(self.db).iter().copied();
        let files = files.filter(move |file| file.origin(self.db) != Origin::Apart);
        files.filter(move |file| file.is_on_disk(self.db) || base_db::is_open(self.db, *file))
    }

    /// The files that may name what `definer` defines. No dependency names the project's own code.
    pub(super) fn files_that_may_name(self, definer: File) -> Vec<File> {
        if definer.origin(self.db) == Origin::Apart {
            return vec![definer];
        }
        let is_shared = definer.origin(self.db) == Origin::Dependency;
        self.all_files().filter(|file| is_shared || file.origin(self.db) == Origin::Project).collect()
    }

    /// What implements or overrides a callback, a protocol's function or a function in a quote.
    pub(super) fn implementations(self, declared: &Member) -> Vec<Member> {
        if !usages::may_be_implemented(self.db, declared) {
            return Vec::new();
        }
        let files = self.files_that_may_name(declared.place.file);
        self.each_file(&files, |db, file| usages::implementations(db, file, declared))
    }

    /// Visits the files whose text has one of the `spellings` as a word. Resolving the names of all would be slow.
    pub(super) fn each_mention<T: Send>(
        self,
        files: &[File],
        spellings: &[&str],
        interest: Interest,
        visit: impl Fn(&Database, &Semantics<'_>) -> Vec<T> + Sync,
    ) -> Vec<T> {
        let finders: Vec<_> = spellings.iter().copied().map(WordFinder::new).collect();
        self.each_file(files, |db, file| {
            let source = usages::passing_source(db, file);
            match (&WordFinder::offsets_of_all(&finders, source.text())[..], interest) {
                ([], _) => Vec::new(),
                (_, Interest::WholeFile) => visit(db, &Semantics::passing(db, file, source)),
                (offsets, Interest::MentioningItems) => {
                    visit(db, &Semantics::around(db, file, source, offsets))
                }
            }
        })
    }

    /// Joins what `visit` gives for each file, in the order of their paths.
    pub(super) fn each_file<T: Send>(
        self,
        files: &[File],
        visit: impl Fn(&Database, File) -> Vec<T> + Sync,
    ) -> Vec<T> {
        let (control, next) = (self.control, AtomicUsize::new(0));
        let work = |db: &Database| {
            let mut found = Vec::new();
            while !control.is_stopped.load(Relaxed) {
                base_db::check_cancelled(db);
                let index = next.fetch_add(1, Relaxed);
                let Some(file) = files.get(index) else { break };
                found.extend(Some((*file, visit(db, *file))).filter(|(_, results)| !results.is_empty()));
                if let Some(report) = &control.on_progress {
                    report(index + 1, files.len());
                }
            }
            found
        };
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = match files.len() / FILES_PER_THREAD {
            0 | 1 => 1,
            worthwhile => worthwhile.min(control.threads.unwrap_or_else(cores)),
        };
        let mut found = std::thread::scope(|scope| {
            let spawn = |_| {
                let (db, work) = (self.db.clone(), &work);
                std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, move || work(&db)).ok()
            };
            let others: Vec<_> = (1..threads).filter_map(spawn).collect();
            let mut found = work(self.db);
            for other in others {
                // A change of the host ends a thread by unwinding, which the request passes on.
                found.extend(other.join().unwrap_or_else(|cause| std::panic::resume_unwind(cause)));
            }
            found
        });
        found.sort_by_key(|(file, _)| file.path(self.db));
        found.into_iter().flat_map(|(_, results)| results).collect()
    }
}
