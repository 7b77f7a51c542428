//! What a handler works with: a snapshot, its document, and the conversions to the client's positions.

use std::sync::Arc;

use ide::{Analysis, Cancellable, FileId, SearchControl, Source, TextEdit, TextRange, TextSize};
use lsp_server::ErrorCode;
use lsp_types::{Position, Range};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::positions::Positions;
use crate::server::capabilities::Client;
use crate::server::choices::ProjectChoices;
use crate::server::documents::{self, Handles};
use crate::server::output::{Failure, Output};
use crate::server::uri;

#[derive(Deserialize)]
pub(super) struct AtPosition {
    pub(super) position: Position,
}

#[derive(Deserialize)]
pub(super) struct InRange {
    pub(super) range: Range,
}

#[derive(Deserialize)]
pub(super) struct Whole {}

#[derive(Serialize)]
pub(super) struct Location {
    pub(super) uri: String,
    pub(super) range: Range,
}

pub(in crate::server) struct Snapshot {
    /// None where the request names no document, or one that we do not know.
    pub(in crate::server) target: Option<Target>,
    pub(in crate::server) client: Arc<Client>,
    pub(in crate::server) output: Arc<Output>,
    pub(in crate::server) handles: Handles,
    pub(in crate::server) analysis: Analysis,
    /// Whether every file has been read, so that a look at the index waits for nothing.
    pub(in crate::server) is_indexed: bool,
    /// Whether so much is unread that the analysis looks only into the likely files.
    pub(in crate::server) is_indexing: bool,
    /// How often the client has been asked to refresh its tokens.
    pub(in crate::server) token_refreshes: u64,
    pub(in crate::server) choices: Arc<ProjectChoices>,
    pub(in crate::server) search: SearchState,
}

/// What only a search of the workspace needs. Any other request has the default.
#[derive(Default)]
pub(in crate::server) struct SearchState {
    pub(in crate::server) control: SearchControl,
    /// The versions of the open documents.
    pub(in crate::server) versions: FxHashMap<FileId, i64>,
    /// The files that the client is about to move, with their new paths.
    pub(in crate::server) moving: Vec<(FileId, std::path::PathBuf)>,
}

pub(in crate::server) struct Target {
    pub(in crate::server) file: FileId,
    pub(in crate::server) drift: Option<Drift>,
}

impl Snapshot {
    pub(super) fn context(&self) -> Result<Context<'_>, Failure> {
        let Target { file, drift } = self.target.as_ref().ok_or_else(|| {
            let message =
                "the document is not open, and is no source file of the workspace; send didOpen first";
            Failure::new(ErrorCode::InvalidParams, message)
        })?;
        let source = match drift {
            Some(drift) => drift.source.clone(),
            None => self.analysis.source(*file)?,
        };
        let (analysis, client) = (&self.analysis, &*self.client);
        Ok(Context { snapshot: self, analysis, client, file: *file, source, drift: drift.as_ref() })
    }

    pub(super) fn uri(&self, file: FileId) -> Cancellable<String> {
        Ok(match self.handles.get(&file) {
            Some(handle) => handle.uri.clone(),
            None => uri::from_path(&self.analysis.path(file)?),
        })
    }

    /// An editor drops a byte order mark when it opens a file, so that of a closed file takes no column.
    pub(super) fn positions<'a>(&self, file: FileId, source: &'a Source) -> Positions<'a> {
        if self.handles.contains_key(&file) {
            Positions::new(source, self.client.encoding)
        } else {
            Positions::on_disk(source, self.client.encoding)
        }
    }

    pub(super) fn location(&self, file: FileId, range: TextRange) -> Cancellable<Option<Location>> {
        let source = self.analysis.source(file)?;
        // A closed file is read again here, and may have changed on disk since it was indexed.
        if source.text().get(std::ops::Range::<usize>::from(range)).is_none() {
            return Ok(None);
        }
        Ok(Some(Location { uri: self.uri(file)?, range: self.positions(file, &source).range(range) }))
    }
}

pub(super) struct Context<'a> {
    pub(super) snapshot: &'a Snapshot,
    pub(super) analysis: &'a Analysis,
    pub(super) client: &'a Client,
    pub(super) file: FileId,
    /// The text that the request was asked about.
    pub(super) source: Arc<Source>,
    /// Only a request of `Cost::Index` can have one.
    pub(super) drift: Option<&'a Drift>,
}

impl Context<'_> {
    pub(super) fn offset(&self, position: Position) -> TextSize {
        self.client.encoding.offset(&self.source, position.line, position.character)
    }

    /// Where the position is in the present text. None if an edit has removed it since the request was sent.
    pub(super) fn caret(&self, position: Position) -> Option<TextSize> {
        let asked = self.offset(position);
        self.drift.map_or(Some(asked), |drift| drift.forward(asked))
    }

    pub(super) fn text_range(&self, range: Range) -> TextRange {
        documents::text_range(&self.source, self.client.encoding, range)
    }

    pub(super) fn positions(&self) -> Positions<'_> {
        self.snapshot.positions(self.file, &self.source)
    }
}

pub(super) fn text_edit(positions: &mut Positions<'_>, edit: &TextEdit) -> lsp_types::TextEdit {
    lsp_types::TextEdit { range: positions.range(edit.range), new_text: edit.text.clone() }
}

/// The edits to a document since a request was asked about it.
#[derive(Clone)]
pub(in crate::server) struct Drift {
    source: Arc<Source>,
    /// Each edit's range before and after it.
    edits: Vec<(TextRange, TextRange)>,
}

impl Drift {
    pub(in crate::server) fn new(source: Arc<Source>) -> Drift {
        Drift { source, edits: Vec::new() }
    }

    pub(in crate::server) fn push(&mut self, edit: &TextEdit) {
        self.edits.push((edit.range, TextRange::at(edit.range.start(), TextSize::of(&edit.text))));
    }

    /// Where an offset of the old text is now, unless an edit removed it.
    pub(super) fn forward(&self, offset: TextSize) -> Option<TextSize> {
        let moved =
            self.edits.iter().try_fold(TextRange::empty(offset), |at, &(old, new)| carry(at, old, new));
        moved.map(TextRange::start)
    }

    /// Where a range of the present text was, unless an edit wrote some of it.
    pub(super) fn back(&self, range: TextRange) -> Option<TextRange> {
        self.edits.iter().rev().try_fold(range, |range, &(old, new)| carry(range, new, old))
    }
}

fn carry(range: TextRange, from: TextRange, to: TextRange) -> Option<TextRange> {
    if range.start() >= from.end() {
        Some(range - from.end() + to.end())
    } else {
        (range.end() <= from.start()).then_some(range)
    }
}
