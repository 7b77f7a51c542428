//! Which language a literal is written in, and the tree of the languages that are nested in a file.
//!
//! Features read a file through its [`Layer`], which is plain data. `detect` gives a literal its language, `layer`
//! builds the layers, and `queries` memoizes them.

mod annotations;
mod closed_items;
pub mod codes;
mod context;
mod declarations;
mod detect;
mod layer;
mod queries;
mod settings;
mod sigils;
mod sinks;
mod spelling;

pub use annotations::{collect_annotations, scan_for_annotations};
pub use closed_items::{ClosedItems, layer_of_text, parse_around, template_without_memos};
pub use layer::{Embed, Layer, Level, Levels, SharedEnds, Tree, dialect};
pub use queries::{diagnostics, item_layer, layer, layer_in_place_of, read_layer, release_closed_files};
pub use settings::Settings;
pub use spelling::Spelling;
