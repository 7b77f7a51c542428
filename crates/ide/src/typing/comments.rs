//! Commenting lines out and in, in the syntax of the language that they are written in.
//!
//! A toggle takes out only what it would put back, so that toggling twice gives the text back.

mod marks;

use std::fmt;
use std::ops::Range;

use heex::{Dialect, SyntaxKind};
use layers::{Level, Levels};
use syntax::{Language, span};

use self::marks::{ELIXIR, HTML, Marks, OLD_TEMPLATE, SCRIPT, STYLE, TEMPLATE};
use super::TypingEdit;
use super::lines::{Lines, prompt};
use super::markup::{Markup, tag_opener};
use crate::analysis::Document;
use crate::{TextEdit, TextRange, TextSize};

/// What [`Analysis::comment`](crate::Analysis::comment) is to do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CommentAction {
    /// Uncomments the lines if each is a comment, and otherwise comments each.
    #[default]
    Toggle,
    /// Comments each line, even one that is a comment already.
    Add,
    /// Uncomments each line that is a comment of any kind, and a comment of several lines.
    Remove,
    /// Toggles one comment around exactly the range. A language without such comments toggles its lines.
    ToggleBlock,
}

/// Why text is not commented or uncommented. It displays as a sentence for the user.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CommentRefusal {
    /// The range starts inside a tag, where HEEx allows no comment.
    InsideTag,
    /// The range starts or ends inside a comment, which a further one would cut short.
    InsideComment,
    /// The range starts in one language, and ends outside it.
    LeavesLanguage,
    /// There is no comment to remove.
    NoComment,
}

impl fmt::Display for CommentRefusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            CommentRefusal::InsideTag => "HEEx allows no comment inside a tag; select the whole tag",
            CommentRefusal::InsideComment => {
                "this is a part of a longer comment, and comments do not nest; remove that comment instead"
            }
            CommentRefusal::LeavesLanguage => {
                "the selection starts in an embedded language and ends outside it, so no one kind of comment fits"
            }
            CommentRefusal::NoComment => "there is no comment here to remove",
        })
    }
}

impl std::error::Error for CommentRefusal {}

pub(crate) fn toggle_comment(document: Document<'_>, range: TextRange) -> Option<TypingEdit> {
    comment(document, range, CommentAction::Toggle).ok()
}

pub(super) fn comment(
    document: Document<'_>,
    range: TextRange,
    action: CommentAction,
) -> Result<TypingEdit, CommentRefusal> {
    let (lines, text) = (Lines::new(document.source), document.text());
    let (contents, selected) = (contents(document, range), trimmed(text, range.into()));
    let as_block = (action == CommentAction::ToggleBlock && !selected.is_empty())
        .then(|| Surroundings::of(document, selected.start, selected.end - 1))
        .filter(|found| found.as_ref().is_ok_and(|it| it.block_marks().is_some()));
    let edits = match as_block {
        Some(surroundings) => surroundings?.toggle_block(text, selected)?,
        None => {
            let written = || contents.iter().filter(|content| !content.is_empty());
            let (first, last) =
                (written().next().unwrap_or(&contents[0]), written().next_back().unwrap_or(&contents[0]));
            Surroundings::of(document, first.start, last.start)?.change_lines(lines, &contents, action)?
        }
    };
    // A caret at the start of a line's text stays with that text, and one on an empty line lands in the comment.
    let caret = usize::from(range.end());
    let at_caret = edits.first().filter(|edit| usize::from(edit.range.start()) == caret);
    let advance = at_caret.map_or(0, |edit| edit.text.len());
    Ok(TypingEdit::new(edits, caret, advance))
}

fn trimmed(text: &str, range: Range<usize>) -> Range<usize> {
    let start = range.end - text[range.clone()].trim_ascii_start().len();
    start..start + text[range].trim_ascii().len()
}

fn levels_at(document: Document<'_>, at: usize) -> Vec<Level<'_>> {
    let text = document.text();
    let byte = text.floor_char_boundary(at.min(text.len().saturating_sub(1)));
    document.layer().levels_at_byte(text, TextSize::new(byte as u32))
}

/// The text of each line that the range touches, without its indentation or a doctest's prompt. Never empty.
fn contents(document: Document<'_>, range: TextRange) -> Vec<Range<usize>> {
    let (lines, text) = (Lines::new(document.source), document.text());
    let touched = lines.touched(range);
    let starts =
        std::iter::successors(Some(touched.start), |at| lines.below(*at).filter(|at| *at <= touched.end));
    let contents: Vec<Range<usize>> = starts.map(|at| lines.first(at)..lines.end(at)).collect();

    let after_prompt =
        |content: &Range<usize>| Some(content.start + prompt(&text[content.clone()])?..content.end);
    let written = contents.iter().filter(|content| !content.is_empty());
    let in_doctest = written.map(after_prompt).collect::<Option<Vec<_>>>();
    in_doctest
        .filter(|it| it.first().is_some_and(|first| levels_at(document, first.start).len() > 1))
        .unwrap_or(contents)
}

/// The language of a selection, and what its ends stand in.
struct Surroundings {
    marks: Marks,
    is_in_tag: bool,
    /// The template's comments that hold the first and the last position, in the file.
    comments: [Option<Range<usize>>; 2],
}

impl Surroundings {
    fn of(document: Document<'_>, first: usize, last: usize) -> Result<Surroundings, CommentRefusal> {
        let (from, to) = (levels_at(document, first), levels_at(document, last));
        let shared = from.iter().zip(&to).take_while(|(a, b)| std::ptr::eq(a.layer, b.layer)).count();
        let depth = from[..shared].iter().rposition(|level| marks_of(*level).is_some()).unwrap_or(0);
        let marks = marks_of(from[depth]).unwrap_or(ELIXIR);
        let starts_in_another =
            from[shared..].iter().filter_map(|level| marks_of(*level)).any(|inner| inner != marks);
        // A mark in front of a heredoc's closing quotes would be a part of the heredoc.
        let token = from[depth].elixir().and_then(|root| root.path_to(from[depth].offset).pop());
        let starts_at_closer = token.is_some_and(|token| token.kind() == syntax::SyntaxKind::STRING_END);
        if starts_in_another || starts_at_closer {
            return Err(CommentRefusal::LeavesLanguage);
        }
        let [start, end] = [&from, &to].map(|levels| Markup::new(Levels(&levels[..=depth])));
        let is_in_tag = start.as_ref().is_some_and(|markup| {
            markup.template.dialect() == Dialect::Heex
                && tag_opener(&markup.token).is_some_and(|opener| opener != markup.token)
        });
        let comments = [start, end].map(|markup| comment_at(&markup?));
        Ok(Surroundings { marks, is_in_tag, comments })
    }

    fn block_marks(&self) -> Option<Marks> {
        match self.marks {
            SCRIPT => Some(STYLE),
            marks => marks.close.is_some().then_some(marks),
        }
    }

    /// The marks of `text`, if it is a comment in any of the language's ways.
    fn marks_around(&self, text: &str) -> Option<Marks> {
        let others: &[Marks] = match self.marks {
            TEMPLATE => &[OLD_TEMPLATE, HTML],
            SCRIPT => &[STYLE],
            _ => &[],
        };
        std::iter::once(self.marks).chain(others.iter().copied()).find(|marks| marks.encloses(text))
    }

    /// The edits that remove the one comment which both ends of the selection stand in.
    fn remove_whole(&self, text: &str) -> Option<Vec<TextEdit>> {
        let [first, last] = &self.comments;
        let comment = first.clone().filter(|_| first == last)?;
        Some(self.marks_around(&text[comment.clone()])?.remove(text, comment))
    }

    /// Fails where a new comment around `extent` would not compile, or would let the text of another show.
    fn check_room(&self, text: &str, extent: Range<usize>) -> Result<(), CommentRefusal> {
        let is_cut = |comment: &Range<usize>| {
            let reaches_out = comment.start < extent.start || comment.end > extent.end;
            reaches_out && !text[comment.clone()].starts_with(HTML.open)
        };
        match self.comments.iter().flatten().any(is_cut) {
            _ if self.is_in_tag => Err(CommentRefusal::InsideTag),
            true => Err(CommentRefusal::InsideComment),
            false => Ok(()),
        }
    }

    fn toggle_block(&self, text: &str, selected: Range<usize>) -> Result<Vec<TextEdit>, CommentRefusal> {
        if let Some(marks) = self.marks_around(&text[selected.clone()]).filter(|marks| marks.close.is_some())
        {
            return Ok(marks.remove(text, selected));
        } else if let Some(edits) = self.remove_whole(text) {
            return Ok(edits);
        }
        self.check_room(text, selected.clone())?;
        Ok(self.block_marks().unwrap_or(self.marks).add(text, selected))
    }

    fn change_lines(
        &self,
        lines: Lines<'_>,
        contents: &[Range<usize>],
        action: CommentAction,
    ) -> Result<Vec<TextEdit>, CommentRefusal> {
        let (text, marks) = (lines.text(), self.marks);
        // A closing mark goes before the white space at the end of its line.
        let extent =
            |it: &Range<usize>| if marks.close.is_some() { trimmed(text, it.clone()) } else { it.clone() };
        let written: Vec<Range<usize>> = contents.iter().filter(|it| !it.is_empty()).map(extent).collect();
        // `## Title` is a heading, whose uncommented form would be a comment again.
        let is_ours = |content: &Range<usize>| {
            marks.encloses(&text[content.clone()]) && !text[content.clone()].starts_with("##")
        };
        let removes_any = matches!(action, CommentAction::Remove | CommentAction::ToggleBlock);
        if action != CommentAction::Add && !written.is_empty() && written.iter().all(is_ours) {
            // An empty line could not be told from one that never was a comment.
            let would_be_empty =
                |it: &&Range<usize>| it.len() == marks.open.len() && lines.start(it.start) == it.start;
            let removed =
                written.iter().filter(|it| removes_any || written.len() == 1 || !would_be_empty(it));
            return Ok(removed.flat_map(|content| marks.remove(text, content.clone())).collect());
        } else if removes_any && let Some(edits) = self.remove_whole(text) {
            return Ok(edits);
        } else if action == CommentAction::Remove {
            let remove = |content: Range<usize>| {
                Some(self.marks_around(&text[content.clone()])?.remove(text, content))
            };
            let edits: Vec<TextEdit> = written.into_iter().filter_map(remove).flatten().collect();
            return if edits.is_empty() { Err(CommentRefusal::NoComment) } else { Ok(edits) };
        }

        let (Some(first), Some(last)) = (written.first(), written.last()) else {
            self.check_room(text, contents[0].clone())?;
            return Ok(marks.add(text, contents[0].clone()));
        };
        self.check_room(text, first.start..last.end)?;
        if marks.close.is_some() {
            return Ok(written.iter().flat_map(|content| marks.add(text, content.clone())).collect());
        }
        Ok(add_in_one_column(lines, contents, marks))
    }
}

/// Comments lines with marks that stand one below the other.
fn add_in_one_column(lines: Lines<'_>, contents: &[Range<usize>], marks: Marks) -> Vec<TextEdit> {
    let (text, column_of) =
        (lines.text(), |content: &Range<usize>| content.start - lines.start(content.start));
    let column = contents.iter().filter(|content| !content.is_empty()).map(column_of).min().unwrap_or(0);
    // Lines that were a part of the comment above, and indented inside it, go back in line with it.
    let comment_above = lines.above(contents[0].start).filter(|above| marks.encloses(lines.content(*above)));
    let column = comment_above.map_or(column, |above| column.min(lines.indentation(above).len()));
    let mut edits = Vec::new();
    for content in contents {
        let at = text.floor_char_boundary(lines.start(content.start) + column);
        // These two are what uncommenting leaves of a mark that has a line to itself.
        let is_lone_mark = column_of(content) == 0 && &text[content.clone()] == marks.open;
        let is_just_indentation = content.is_empty() && column > 0 && column_of(content) == column;
        if is_just_indentation {
            edits.push(TextEdit::replace(span(at, at), marks.open));
        } else if !content.is_empty() && !is_lone_mark {
            edits.extend(marks.add(text, at..content.end));
        }
    }
    edits
}

fn marks_of(level: Level<'_>) -> Option<Marks> {
    match level.embed.map(|(_, embed)| embed.language()) {
        _ if level.elixir().is_some() => Some(ELIXIR),
        _ if level.template().is_some() => Some(TEMPLATE),
        Some(Language::JavaScript) => Some(SCRIPT),
        Some(Language::Css) => Some(STYLE),
        _ => None,
    }
}

/// The range in the file of a template's comment that holds the position.
fn comment_at(markup: &Markup<'_>) -> Option<Range<usize>> {
    let comment = markup.token.parent()?;
    let is_comment = matches!(comment.kind(), SyntaxKind::EexComment | SyntaxKind::Comment);
    is_comment.then(|| markup.levels.range_in_file(comment.text_range()).into())
}
