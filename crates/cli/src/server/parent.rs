//! Ends the server when the editor that started it has gone.
//!
//! Our input usually closes then. It stays open if another child of the editor has inherited the pipe.

use std::time::Duration;

use crate::threads;

const POLL_INTERVAL: Duration = Duration::from_millis(500);

/// A process that we cannot see now runs in another container or on another machine, and is not followed.
pub(super) fn exit_with(process_id: i64) {
    if !is_running(process_id) {
        return;
    }
    _ = threads::builder("parent").spawn(move || {
        while is_running(process_id) {
            std::thread::sleep(POLL_INTERVAL);
        }
        tracing::info!(process_id, "the editor has gone");
        // The server writes no file, so there is nothing to finish.
        std::process::exit(crate::Status::Findings as i32);
    });
}

#[cfg(unix)]
fn is_running(process_id: i64) -> bool {
    use rustix::process::{Pid, test_kill_process};

    let process = i32::try_from(process_id).ok().filter(|id| *id > 0).and_then(Pid::from_raw);
    process.is_some_and(|process| test_kill_process(process) != Err(rustix::io::Errno::SRCH))
}

#[cfg(not(unix))]
fn is_running(_: i64) -> bool {
    false
}
