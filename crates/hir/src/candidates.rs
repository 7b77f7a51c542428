//! What could be written at a place.
//!
//! `code` and `markup` tell from the syntax what kind of name belongs at the caret, `scope` tells what is in force
//! there, and the other modules list the names. Their order and their text are the caller's job.
//!
//! What libraries declare (`components`, `structs`, `routes`) is read from the defining file when it is asked for, so
//! that the index stays small. It is plain data that says whether it is known to be whole.

mod assigns;
mod candidate;
mod code;
pub mod components;
pub(crate) mod directive_place;
mod html;
mod keys;
pub(crate) mod libraries;
mod markup;
mod members;
pub(crate) mod modules;
mod parameters;
mod paths;
mod request;
pub mod routes;
mod scope;
pub(crate) mod statements;
pub mod structs;
mod usage;

use base_db::{Db, File};
use hir_def::Reach;
use layers::Levels;
use syntax::TextSize;

pub use candidate::{CallSite, Candidate, CandidateKind, Candidates, Distance, Fit, Subject};
pub use parameters::parameter_names;
use request::Request;
pub use usage::{NameCounts, project_name_counts};

/// The names that could stand at the caret and fit what is typed before it. None where no name belongs.
pub fn at(db: &dyn Db, file: File, caret: TextSize, reach: Reach) -> Option<Candidates> {
    let text = base_db::source(db, file).analysed_text();
    text.get(..caret.into())?;
    let levels = layers::layer(db, file).levels_at_caret(text, caret);
    let mut request = Request::new(db, file, reach, text, caret, &levels);
    let innermost = Levels(&levels).innermost();
    match innermost.template() {
        Some(template) => markup::collect(&mut request, template),
        None => code::collect(&mut request, innermost.elixir()?),
    }?;
    Some(request.found)
}
