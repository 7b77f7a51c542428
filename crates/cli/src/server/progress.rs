//! Shows the progress of the first load, and of later ones that are large.

use serde_json::{Value, json};

use super::output::Output;

pub(super) const CREATE: &str = "window/workDoneProgress/create";
/// Fewer files are indexed before anyone could read of it.
const WORTH_SHOWING: usize = 200;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    /// The client shows no progress, or has not said `initialized` yet.
    #[default]
    Off,
    Idle,
    /// A token may be used only once the client has accepted it.
    Requested,
    Shown,
}

#[derive(Default)]
pub(super) struct Progress {
    stage: Stage,
    has_ended: bool,
    /// A token serves one load.
    token: u64,
    percentage: usize,
}

impl Progress {
    pub(super) fn enable(&mut self, output: &Output) {
        if self.stage == Stage::Off {
            self.request(output);
        }
    }

    pub(super) fn begin(&mut self, output: &Output) {
        if self.stage == Stage::Requested {
            (self.stage, self.percentage) = (Stage::Shown, 0);
            self.send(output, json!({ "kind": "begin", "title": "Indexing Elixir", "percentage": 0 }));
            if self.has_ended {
                self.end(output);
            }
        }
    }

    pub(super) fn report(&mut self, output: &Output, done: usize, total: usize) {
        self.has_ended = false;
        let percentage = 100 * done / total.max(1);
        match self.stage {
            Stage::Idle if total >= WORTH_SHOWING => self.request(output),
            Stage::Shown if percentage > self.percentage => {
                self.percentage = percentage;
                let message = format!("{done} of {total} files");
                self.send(output, json!({ "kind": "report", "message": message, "percentage": percentage }));
            }
            _ => {}
        }
    }

    pub(super) fn end(&mut self, output: &Output) {
        self.has_ended = true;
        if self.stage == Stage::Shown {
            self.stage = Stage::Idle;
            self.send(output, json!({ "kind": "end" }));
        }
    }

    fn request(&mut self, output: &Output) {
        (self.stage, self.token) = (Stage::Requested, self.token + 1);
        output.request(CREATE, json!({ "token": self.token() }));
    }

    fn token(&self) -> String {
        format!("elixir-analyzer/index/{}", self.token)
    }

    fn send(&self, output: &Output, value: Value) {
        output.notify("$/progress", json!({ "token": self.token(), "value": value }));
    }
}
