//! The open documents, and their incremental sync.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use ide::{FileId, FileKind, Source, TextEdit, TextRange, TextSize};
use lsp_server::ErrorCode;
use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::formatter::Formatter;
use super::handlers::SentTokens;
use super::output::Failure;
use super::{Server, uri};
use crate::discovery::kinds;
use crate::positions::Encoding;

/// What requests on other threads need to know of an open document.
pub(super) struct Handle {
    /// As the client spells it.
    pub(super) uri: String,
    pub(super) kind: FileKind,
    pub(super) tokens: Mutex<SentTokens>,
    pub(super) formatter: Arc<Formatter>,
    /// The fingerprint of the diagnostics that the client has last pulled, or was last asked to pull.
    pulled: Mutex<Option<u64>>,
}

impl Handle {
    /// Returns whether they differ from the last.
    pub(super) fn note_diagnostics(&self, fingerprint: u64) -> bool {
        self.pulled.lock().unwrap_or_else(PoisonError::into_inner).replace(fingerprint) != Some(fingerprint)
    }

    pub(super) fn was_pulled(&self) -> bool {
        self.pulled.lock().unwrap_or_else(PoisonError::into_inner).is_some()
    }
}

pub(super) type Handles = Arc<FxHashMap<FileId, Arc<Handle>>>;

pub(super) struct Document {
    pub(super) file: FileId,
    /// The path that the host knows it by. It is the client's, unless the workspace has the file under another name.
    name: PathBuf,
    pub(super) version: Option<i64>,
    /// The epoch in which a request last analysed it.
    warm_in: Option<u64>,
}

#[derive(Default)]
pub(super) struct Documents {
    by_path: FxHashMap<PathBuf, Document>,
    pub(super) handles: Handles,
    /// Counts the changes, other than edits, after which a request may have much to recompute.
    pub(super) epoch: u64,
}

impl Documents {
    pub(super) fn get(&self, path: &Path) -> Option<&Document> {
        self.by_path.get(path)
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.by_path.keys()
    }

    /// The client's path for the document that the host knows as `name`.
    fn path_of(&self, name: &Path) -> Option<&PathBuf> {
        self.by_path.iter().find(|(_, document)| document.name == name).map(|(path, _)| path)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.by_path.is_empty()
    }

    pub(super) fn is_warm(&self, path: &Path) -> bool {
        self.get(path).is_some_and(|document| document.warm_in == Some(self.epoch))
    }

    pub(super) fn warm_up(&mut self, path: &Path, epoch: u64) {
        if let Some(document) = self.by_path.get_mut(path) {
            document.warm_in = Some(epoch);
        }
    }

    pub(super) fn cool_down(&mut self) {
        self.epoch += 1;
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Opened {
    text_document: Item,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Item {
    uri: String,
    #[serde(default)]
    language_id: String,
    version: Option<i64>,
    text: Text,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Changed {
    text_document: Versioned,
    content_changes: Vec<Change>,
}

#[derive(Deserialize)]
struct Versioned {
    uri: String,
    version: Option<i64>,
}

#[derive(Deserialize)]
struct Change {
    range: Option<lsp_types::Range>,
    text: Text,
}

impl Server {
    pub(super) fn open(&mut self, params: Opened) -> Result<(), Failure> {
        let Item { uri, language_id, version, text } = params.text_document;
        let path = uri::to_path(&uri);
        let kind = kind(&path, &language_id).ok_or_else(|| {
            Failure::new(
                ErrorCode::InvalidParams,
                format!("{uri} is not Elixir, HEEx or EEx, but {language_id}"),
            )
        })?;
        let kind = kinds::of_text(&path, kind, &text.0);
        // The buffer of a link may have stood in for this file. It goes back to its own name.
        if let Some(other) = self.documents.path_of(&path).cloned() {
            self.move_buffer(&other, other.clone());
        }
        // The same holds for this document, if it is open already.
        self.move_buffer(&path, path.clone());
        self.workspace.opened(&path, self.host.file_id(&path));
        let file = if self.is_part_of_workspace(&uri) {
            self.host.open_file(&path, kind, text.0)
        } else {
            self.host.open_file_apart(&path, kind, text.0)
        };
        let formatter = self.formatter.clone();
        let handle = Handle { uri, kind, tokens: Mutex::default(), formatter, pulled: Mutex::default() };
        Arc::make_mut(&mut self.documents.handles).insert(file, handle.into());
        self.documents
            .by_path
            .insert(path.clone(), Document { file, name: path.clone(), version, warm_in: None });
        self.documents.cool_down();
        self.index.join_again();
        self.publish(path);
        Ok(())
    }

    /// Whether other files may see what the document defines. Beside files on disk, a document of another scheme is
    /// another version of one of them, as in a diff view. Without them, such documents are all that there is.
    fn is_part_of_workspace(&self, uri: &str) -> bool {
        match uri.split(':').next().unwrap_or_default().to_ascii_lowercase().as_str() {
            "file" | "untitled" => true,
            "git" => false,
            _ => self.workspace.folders.is_empty(),
        }
    }

    /// Makes the buffer of the document at `path` that of the host's file `name`, unless that has a buffer.
    pub(super) fn move_buffer(&mut self, path: &Path, name: PathBuf) {
        if self.documents.path_of(&name).is_some() {
            return;
        }
        let Some(document) = self.documents.by_path.get_mut(path) else { return };
        let handles = Arc::make_mut(&mut self.documents.handles);
        let Some(handle) = handles.remove(&document.file) else { return };
        tracing::debug!(?path, ?name, "the workspace has this document under another name");
        let text = self.host.source(document.file).text().to_owned();
        self.host.close_file(document.file);
        document.file = self.host.open_file(&name, handle.kind, text);
        document.name = name;
        handles.insert(document.file, handle);
        self.documents.cool_down();
        self.index.add(Vec::new());
    }

    pub(super) fn change(&mut self, params: Changed) -> Result<(), Failure> {
        let Versioned { uri, version } = params.text_document;
        let path = uri::to_path(&uri);
        let refusal = |cause: &str| Failure::new(ErrorCode::InvalidParams, format!("{uri} {cause}"));
        let document = self.documents.by_path.get_mut(&path).ok_or_else(|| refusal("is not open"))?;
        document.version = version;
        let file = document.file;
        for change in params.content_changes {
            let source = self.host.source(file);
            let edit = match change.range {
                Some(range) => {
                    TextEdit::replace(text_range(&source, self.client.encoding, range), change.text.0)
                }
                None => difference(source.text(), &change.text.0),
            };
            self.requests.note_edit(&path, &source, &edit);
            // While we share the text, the host would have to copy it.
            drop(source);
            self.host.edit_file(file, &edit).map_err(|_| refusal("could not take an edit"))?;
        }
        self.publish(path);
        Ok(())
    }

    pub(super) fn close(&mut self, uri: &str) {
        let path = uri::to_path(uri);
        let Some(document) = self.documents.by_path.remove(&path) else { return };
        Arc::make_mut(&mut self.documents.handles).remove(&document.file);
        self.host.close_file(document.file);
        self.documents.cool_down();
        self.index.join_again();
        self.unpublish(&path, uri);
        self.formatter.forget(&document.name);
        self.workspace.closed(path, document.name);
    }
}

/// The extension counts first: some clients call every file of a Phoenix project `elixir`.
fn kind(path: &Path, language_id: &str) -> Option<FileKind> {
    FileKind::of_path(path).or(match language_id.to_ascii_lowercase().as_str() {
        "elixir" => Some(FileKind::Elixir),
        "heex" | "phoenix-heex" | "html-heex" => Some(FileKind::Heex),
        "eex" | "leex" | "eelixir" => Some(FileKind::Eex),
        "html-eex" => Some(FileKind::HtmlEex),
        _ => None,
    })
}

/// The ends may come in either order.
pub(super) fn text_range(source: &Source, encoding: Encoding, range: lsp_types::Range) -> TextRange {
    let [start, end] = [range.start, range.end].map(|at| encoding.offset(source, at.line, at.character));
    TextRange::new(start.min(end), start.max(end))
}

/// The one edit that makes `new` of `old`, so that a waiting request can follow a whole-text change too.
fn difference(old: &str, new: &str) -> TextEdit {
    let prefix = old.floor_char_boundary(old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count());
    let (old, new) = (&old[prefix..], &new[prefix..]);
    let suffix = old.bytes().rev().zip(new.bytes().rev()).take_while(|(a, b)| a == b).count();
    let removed = old.ceil_char_boundary(old.len() - suffix);
    let range = TextRange::at(TextSize::new(prefix as u32), TextSize::new(removed as u32));
    TextEdit::replace(range, &new[..new.len() - (old.len() - removed)])
}

/// A JSON string that may hold half a surrogate pair, as an editor's buffer can. Each half becomes U+FFFD,
/// which is as wide in every encoding; refusing it would leave our copy of the text behind the client's.
struct Text(String);

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Text, D::Error> {
        struct Visitor;
        impl serde::de::Visitor<'_> for Visitor {
            type Value = Text;

            fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str("a string")
            }

            fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Text, E> {
                let mut text = String::with_capacity(bytes.len());
                for chunk in bytes.utf8_chunks() {
                    text.push_str(chunk.valid());
                    // The three bytes of a half come one at a time.
                    if chunk.invalid() == [0xED] {
                        text.push(char::REPLACEMENT_CHARACTER);
                    }
                }
                Ok(Text(text))
            }
        }
        deserializer.deserialize_bytes(Visitor)
    }
}
