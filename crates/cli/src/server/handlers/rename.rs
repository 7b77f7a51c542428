//! Rename, and the rename of a module that follows the move of its file. The server only returns edits.

use ide::{Cancellable, FileMoves, Rename};
use lsp_server::ErrorCode;
use lsp_types::{Position, Range};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::context::{AtPosition, Context, Snapshot, Whole, text_edit};
use super::references::locations;
use crate::server::output::Failure;
use crate::server::uri;

/// How many of the places to review a message names, as an editor shows it in a small box. The client's log gets them
/// all.
const PLACES_SHOWN: usize = 5;
const CHANGED: &str = "the text has changed meanwhile; try again";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Renaming {
    position: Position,
    new_name: String,
}

fn failed(reason: impl ToString) -> Failure {
    Failure::new(ErrorCode::RequestFailed, reason.to_string())
}

pub(super) fn prepare(context: &Context<'_>, at: AtPosition) -> Result<Range, Failure> {
    let caret = context.caret(at.position).ok_or_else(|| failed(CHANGED))?;
    let range = context.analysis.prepare_rename(context.file, caret)?.map_err(failed)?;
    let as_asked = context.drift.map_or(Some(range), |drift| drift.back(range));
    Ok(context.positions().range(as_asked.ok_or_else(|| failed(CHANGED))?))
}

pub(super) fn rename(context: &Context<'_>, params: Renaming) -> Result<Value, Failure> {
    // Without versions, the client could not tell which text the edits are for.
    let is_clear = context.drift.is_none() || context.client.takes_versioned_edits;
    let caret = context.caret(params.position).filter(|_| is_clear).ok_or_else(|| failed(CHANGED))?;
    let (snapshot, name) = (context.snapshot, params.new_name.trim());
    let renamed =
        context.analysis.rename(context.file, caret, name, file_moves(snapshot), &snapshot.search.control)?;
    workspace_edit(snapshot, &renamed.map_err(failed)?)
}

/// A refusal must not stop the move, so it is only shown.
pub(super) fn before_moves(snapshot: &Snapshot, _: Whole) -> Result<Option<Value>, Failure> {
    // The renames of several modules are computed for the same text, and may not fit together.
    let [(file, new_path)] = snapshot.search.moving.as_slice() else { return Ok(None) };
    match snapshot.analysis.rename_for_move(
        *file,
        new_path,
        file_moves(snapshot),
        &snapshot.search.control,
    )? {
        Some(Ok(rename)) => workspace_edit(snapshot, &rename).map(Some),
        Some(Err(refusal)) => {
            snapshot.output.explain(&format!("the module keeps its name: {refusal}"));
            Ok(None)
        }
        None => Ok(None),
    }
}

fn file_moves(snapshot: &Snapshot) -> FileMoves {
    if snapshot.client.moves_files { FileMoves::Allowed } else { FileMoves::Unavailable }
}

fn workspace_edit(snapshot: &Snapshot, rename: &Rename) -> Result<Value, Failure> {
    let (mut by_uri, mut in_order) = (Map::new(), Vec::new());
    for of_file in &rename.edits {
        let source = snapshot.analysis.source_in_passing(of_file.file)?;
        if source.content_hash() != of_file.content_hash {
            let path = snapshot.analysis.path(of_file.file)?;
            return Err(failed(format!("{} has just changed on disk; try again", path.display())));
        }
        let mut positions = snapshot.positions(of_file.file, &source);
        let edits: Vec<_> = of_file.edits.iter().map(|edit| text_edit(&mut positions, edit)).collect();
        let (uri, version) = (snapshot.uri(of_file.file)?, snapshot.search.versions.get(&of_file.file));
        if snapshot.client.takes_versioned_edits {
            in_order.push(json!({ "textDocument": { "uri": uri, "version": version }, "edits": edits }));
        } else {
            by_uri.insert(uri, json!(edits));
        }
    }
    for file_move in &rename.moves {
        // The analysis knows only the source files.
        if file_move.to.symlink_metadata().is_ok() {
            let (from, to) = (file_move.from.display(), file_move.to.display());
            return Err(failed(format!("{from} cannot move, as {to} exists already")));
        }
        let [from, to] = [&file_move.from, &file_move.to].map(|path| uri::from_path(path));
        in_order.push(json!({ "kind": "rename", "oldUri": from, "newUri": to }));
    }
    ask_for_review(snapshot, rename)?;
    Ok(match snapshot.client.takes_versioned_edits {
        true => json!({ "documentChanges": in_order }),
        false => json!({ "changes": by_uri }),
    })
}

fn ask_for_review(snapshot: &Snapshot, rename: &Rename) -> Cancellable<()> {
    let found = locations(snapshot, &Vec::from_iter(rename.to_review.iter().map(|it| (it.file, it.range))))?;
    let mut places: Vec<_> = found
        .iter()
        .map(|it| format!("{}:{}", uri::to_path(&it.uri).display(), it.range.start.line + 1))
        .collect();
    places.dedup();
    if places.is_empty() {
        return Ok(());
    }
    let mut message = format!(
        "these places may use the old name too, and were not changed: {}",
        places[..places.len().min(PLACES_SHOWN)].join(", ")
    );
    if places.len() > PLACES_SHOWN {
        message += &format!(", and {} more that the server's log lists", places.len() - PLACES_SHOWN);
        let all = format!("Places that may use the old name:\n{}", places.join("\n"));
        snapshot.output.notify("window/logMessage", json!({ "type": 2, "message": all }));
    }
    snapshot.output.warn(&message);
    Ok(())
}
