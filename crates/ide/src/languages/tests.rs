//! Tests are a file's text with marks: `$$` is the place that is asked about, and `[|…|]` a range.

mod completion;
mod literals;
mod properties;
mod registry;
mod trees;

use embedded::Markup;

use crate::{AnalysisHost, FileId, FileKind};

fn open(name: &str, marked: &str) -> (AnalysisHost, FileId, Markup) {
    let (mut host, marks) = (AnalysisHost::new(), Markup::parse(marked));
    let file = host.open_file(name, FileKind::of_path(name.as_ref()).unwrap(), marks.text.as_str());
    (host, file, marks)
}
