//! How often a line gets its indentation back when a file has lost all of it, and is re-indented.

use rayon::prelude::*;
use syntax::Element;

use crate::editor::{Closing, Editor};
use crate::{File, Score};

pub fn measure(files: &[File]) -> Score {
    files.par_iter().map(measure_file).reduce(Score::default, Score::merged)
}

/// The text without the indentation of its code and its templates. In any other literal, indentation is text.
fn flattened(file: &File) -> String {
    let mut is_kept = vec![false; file.text.len() + 1];
    for element in Element::root(file.parse.green()).descendants() {
        if element.literal().is_some_and(|literal| literal.sigil_name() != Some("H")) {
            let range = std::ops::Range::<usize>::from(element.range());
            is_kept[range.start + 1..range.end].fill(true);
        }
    }
    let (mut flat, mut start) = (String::new(), 0);
    for line in file.text.split_inclusive('\n') {
        flat.push_str(if is_kept[start] { line } else { line.trim_start_matches([' ', '\t']) });
        start += line.len();
    }
    flat
}

fn measure_file(file: &File) -> Score {
    let mut editor = Editor::open(&flattened(file), Closing::Nothing);
    editor.reindent();
    let (source, mut score) = (editor.source(), Score::default());
    for (number, (wanted, given)) in file.text.lines().zip(source.text().lines()).enumerate() {
        score.trials += usize::from(!wanted.trim_ascii().is_empty());
        if wanted != given && !wanted.trim_ascii().is_empty() {
            let indent = |line: &str| line.len() - line.trim_ascii_start().len();
            let place = format!("{}:{}", file.path.display(), number + 1);
            score.misses.push(format!(
                "{place}: {} for {}: {}",
                indent(given),
                indent(wanted),
                wanted.trim()
            ));
        }
    }
    score
}
