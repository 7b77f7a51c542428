//! How often Enter at the end of the line before gives the indentation that a line has.

use rayon::prelude::*;
use syntax::Element;
use syntax::SyntaxKind::*;

use crate::editor::{Closing, Editor};
use crate::{File, Score};

pub fn measure(files: &[File]) -> Score {
    files.par_iter().map(measure_file).reduce(Score::default, Score::merged)
}

/// For each byte, whether a line whose text starts there is left out.
fn left_out(file: &File) -> Vec<bool> {
    let mut marks = vec![false; file.text.len() + 1];
    for element in Element::root(file.parse.green()).descendants() {
        let range = std::ops::Range::<usize>::from(element.range());
        if element.literal().is_some_and(|literal| literal.form().is_heredoc()) {
            marks[range.start + 1..range.end].fill(true);
        } else if element.kind().is_closer() || matches!(element.kind(), SECTION | CLAUSE) {
            marks[range.start] = true;
        }
    }
    marks
}

fn measure_file(file: &File) -> Score {
    let (left_out, mut editor, mut score) =
        (left_out(file), Editor::open(&file.text, Closing::Nothing), Score::default());
    let mut start = 0;
    for (number, line) in file.text.split_inclusive('\n').enumerate() {
        let content = line.trim_ascii_start();
        let wanted = &line[..line.len() - content.len()];
        if number > 0 && !content.is_empty() && !left_out[start + wanted.len()] {
            let ending = if file.text[..start].ends_with("\r\n") { "\r\n" } else { "\n" };
            editor.caret = start - ending.len();
            editor.press(ending);
            let given =
                editor.source().text()[..editor.caret].rsplit('\n').next().unwrap_or_default().to_owned();
            score.trials += 1;
            if given != wanted {
                let place = format!("{}:{}", file.path.display(), number + 1);
                score.misses.push(format!(
                    "{place}: {} for {}: {}",
                    given.len(),
                    wanted.len(),
                    content.trim_end()
                ));
            }
            editor.restore(&file.text);
        }
        start += line.len();
    }
    score
}
