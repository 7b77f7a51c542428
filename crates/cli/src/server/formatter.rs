//! What the requests for formatting share: the user's choice about plugins, and the commands that are running.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError};
use ide::{Cancellable, Source};
use rustc_hash::FxHashMap;

use super::output::Output;
use crate::plugins::{PluginCommand, PluginPolicy};
use crate::threads;

/// How long a change of another document may have to wait for a request that waits for a command.
const POLL_INTERVAL: Duration = Duration::from_millis(2);

pub(super) struct Formatter {
    pub(super) output: Arc<Output>,
    policy: Mutex<PluginPolicy>,
    /// By document. A request that a change interrupts is asked again, and then takes up its command here.
    running: Mutex<FxHashMap<PathBuf, Run>>,
}

struct Run {
    command: PluginCommand,
    source: Arc<Source>,
    result: Receiver<Result<String, String>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Formatter {
    pub(super) fn new(output: Arc<Output>) -> Formatter {
        Formatter { output, policy: Mutex::default(), running: Mutex::default() }
    }

    pub(super) fn policy(&self) -> PluginPolicy {
        lock(&self.policy).clone()
    }

    pub(super) fn set_policy(&self, policy: PluginPolicy) {
        *lock(&self.policy) = policy;
    }

    /// Drops what a cancelled request left of a document that is now closed.
    pub(super) fn forget(&self, file: &Path) {
        lock(&self.running).remove(file);
    }

    /// What `command` makes of a document. `check_cancelled` is asked all the while, as no change can happen
    /// until the caller lets go of its snapshot.
    pub(super) fn hand_over(
        &self,
        command: &PluginCommand,
        file: &Path,
        source: &Arc<Source>,
        folder: &Path,
        check_cancelled: impl Fn() -> Cancellable<()>,
    ) -> Cancellable<Result<String, String>> {
        let earlier = lock(&self.running).remove(file);
        let earlier = earlier.filter(|run| run.command == *command && run.source.text() == source.text());
        let run = earlier.unwrap_or_else(|| start(command, file, source, folder));
        loop {
            match run.result.recv_timeout(POLL_INTERVAL) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Disconnected) => {
                    return Ok(Err("the command could not be run".to_owned()));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Err(cancelled) = check_cancelled() {
                lock(&self.running).insert(file.to_owned(), run);
                return Err(cancelled);
            }
        }
    }
}

fn start(command: &PluginCommand, file: &Path, source: &Arc<Source>, folder: &Path) -> Run {
    let (sender, result) = crossbeam_channel::bounded(1);
    let run = Run { command: command.clone(), source: source.clone(), result };
    let (command, file, source, folder) =
        (command.clone(), file.to_owned(), source.clone(), folder.to_owned());
    // A thread that does not start drops the sender, which the receiver notices.
    _ = threads::builder("plugin").spawn(move || sender.send(command.run(&file, source.text(), &folder)));
    run
}
