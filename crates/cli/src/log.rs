//! The log on standard error, which is off unless a variable asks for it.

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;

use crate::terminal;

const VARIABLE: &str = "ELIXIR_ANALYZER_LOG";

pub(crate) fn start() {
    let Some(value) = std::env::var_os(VARIABLE).filter(|value| !value.is_empty()) else { return };
    let Some(level) = value.to_str().and_then(|name| name.trim().parse::<LevelFilter>().ok()) else {
        let message = format!("{VARIABLE} was ignored: it must be `off`, `info`, `debug` or `trace`");
        return terminal::report("warning", &message);
    };
    // salsa traces every query, which would drown our own lines.
    let ours = Targets::new().with_target(env!("CARGO_CRATE_NAME"), level);
    let lines = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .with_target(false)
        .with_thread_names(true);
    let lines = lines.with_timer(tracing_subscriber::fmt::time::uptime());
    _ = tracing::subscriber::set_global_default(tracing_subscriber::registry().with(ours).with(lines));
    tracing::info!(version = env!("CARGO_PKG_VERSION"), "elixir-analyzer has started");
}
