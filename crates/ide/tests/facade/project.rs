//! A workspace from one text, in which a line `--- PATH` starts each file after the first.

use std::sync::Arc;

use elixir_analyzer_ide::{AnalysisHost, FileId, FileKind, Origin};
use embedded::Markup;

use crate::files::{Disk, workspace, write};

pub struct Project {
    pub host: AnalysisHost,
    pub disk: Arc<Disk>,
    pub files: Vec<(FileId, String, Markup)>,
}

impl Project {
    /// All files are closed. The first is `lib/a.ex`, unless the text starts with a path.
    pub fn new(marked: &str) -> Project {
        let marked = if marked.starts_with("--- ") {
            format!("\n{marked}")
        } else {
            format!("\n--- lib/a.ex\n{marked}")
        };
        let (mut host, disk) = workspace();
        let mut files = Vec::new();
        for (name, text) in marked.split("\n--- ").skip(1).map(|file| file.split_once('\n').unwrap()) {
            let marks = Markup::parse(text);
            let file = write(&mut host, &disk, name, marks.text.clone());
            if name.starts_with("deps/") {
                host.track_file(name, FileKind::Elixir, Origin::Dependency);
            }
            files.push((file, name.to_owned(), marks));
        }
        Project { host, disk, files }
    }

    pub fn open(&mut self, index: usize) -> FileId {
        let (_, name, marks) = &self.files[index];
        self.host.open_file(name, FileKind::of_path(name.as_ref()).unwrap(), marks.text.clone())
    }

    /// Runs `check` with all files closed, and again after opening each.
    pub fn in_every_state(&mut self, check: impl Fn(&Project)) {
        check(self);
        for index in 0..self.files.len() {
            self.open(index);
            check(self);
        }
    }
}
