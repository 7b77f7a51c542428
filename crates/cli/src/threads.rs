//! Threads whose stacks hold the deepest terms and outlines that the facade returns.

use std::thread;

use ide::Analysis;

const STACK_SIZE: usize = 64 << 20;

pub(crate) fn builder(name: &str) -> thread::Builder {
    thread::Builder::new().name(name.to_owned()).stack_size(STACK_SIZE)
}

pub(crate) fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// Runs `work` on `count` threads, this one included, each with its own snapshot.
///
/// These are not a pool's threads: one of those, while it waits inside a query, could steal a task that
/// enters another snapshot or waits for that same query.
pub(crate) fn fan_out<T: Send>(
    analysis: Analysis,
    count: usize,
    work: impl Fn(&Analysis) -> T + Sync,
) -> Vec<T> {
    thread::scope(|scope| {
        let work = &work;
        let others: Vec<_> = (1..count)
            .filter_map(|_| {
                let analysis = analysis.clone();
                builder("analysis").spawn_scoped(scope, move || work(&analysis)).ok()
            })
            .collect();
        let mut results = vec![work(&analysis)];
        for other in others {
            results.push(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    })
}
