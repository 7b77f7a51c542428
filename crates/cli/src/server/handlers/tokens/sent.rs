//! Keeps the tokens that a client has of a document, and brings them up to date by repainting the lines that changed.

use std::ops::Range;

use ide::{Cancellable, HighlightVersion, TextRange, TextSize};

use super::{Context, Edit, TOKEN, encode};

/// The last whole answer for a document, which the next delta starts from.
#[derive(Default)]
pub(in crate::server) struct SentTokens {
    pub(super) result_id: Option<String>,
    /// How often the client had been asked to refresh its tokens by then.
    pub(super) refreshes: u64,
    data: Vec<u32>,
    /// What `data` was painted from. None before the first answer.
    version: Option<HighlightVersion>,
    line_count: u32,
    /// Where the last change was. The next is mostly near it, which saves adding up the lines of all tokens.
    cursor: Cursor,
}

/// A place between two tokens.
#[derive(Clone, Copy, Default)]
struct Cursor {
    /// Into the data.
    index: usize,
    /// Of the token before it, or 0.
    line: u32,
}

impl Cursor {
    /// The place before the first token that starts on `line` or later.
    fn moved_to(mut self, line: u32, data: &[u32]) -> Cursor {
        while self.index > 0 && self.line >= line {
            self.index -= TOKEN;
            self.line -= data[self.index];
        }
        while let Some(lines_down) = data.get(self.index).filter(|lines_down| self.line + **lines_down < line)
        {
            self.line += lines_down;
            self.index += TOKEN;
        }
        self
    }
}

impl SentTokens {
    pub(super) fn data(&self) -> &[u32] {
        &self.data
    }

    /// Gives the edit that it made to the data, if any. When it is cancelled, it changes nothing.
    pub(super) fn update(&mut self, context: &Context<'_>) -> Cancellable<Option<Edit>> {
        let version = context.analysis.highlight_version(context.file)?;
        let line_count = context.source.line_count();
        let lines = match &self.version {
            Some(earlier) => lines_to_repaint(context, version.changed_since(earlier))?,
            None => 0..line_count,
        };
        let range = TextRange::new(line_start(context, lines.start), line_start(context, lines.end));
        let mut fresh = encode(context, &context.analysis.highlight_range(context.file, range)?);

        let old_end = self.line_count.saturating_sub(line_count - lines.end);
        let start = self.cursor.moved_to(lines.start, &self.data);
        let end = start.moved_to(old_end, &self.data);
        // The token after the repainted lines counts its line from the last of them, so it is replaced too.
        let last_line = fresh.iter().step_by(TOKEN).sum::<u32>().max(start.line);
        if let Some(first) = fresh.first_mut() {
            *first -= start.line;
        }
        let replaced = start.index..self.data.len().min(end.index + TOKEN);
        if let Some([lines_down, rest @ ..]) = self.data.get(end.index..replaced.end) {
            fresh.push(end.line + lines_down - old_end + lines.end - last_line);
            fresh.extend(rest);
        }

        let edit = difference(&self.data[replaced.clone()], &fresh);
        self.data.splice(replaced, fresh);
        (self.version, self.line_count, self.cursor) = (Some(version), line_count, start);
        Ok(edit.map(|edit| Edit { start: start.index + edit.start, ..edit }))
    }
}

/// The end of the text for a line past the last.
fn line_start(context: &Context<'_>, line: u32) -> TextSize {
    context.source.line_range(line).map_or(TextSize::of(context.source.text()), TextRange::start)
}

/// Lines that cover `changed`, and that no token leads into or out of.
fn lines_to_repaint(context: &Context<'_>, changed: TextRange) -> Cancellable<Range<u32>> {
    let (source, line_count) = (&context.source, context.source.line_count());
    // One more on each side, as an edit may join a CR and an LF, or a token and the one on the next line.
    let mut start = source.line_at(changed.start()).saturating_sub(1);
    let mut end = line_count.min(source.line_at(changed.end()) + 2);
    if context.client.multiline_tokens {
        // The steps double, so that leaving a long token costs little more than painting it.
        let (mut back, mut forth) = (1, 1);
        while start > 0 && is_inside_token(context, start)? {
            start = start.saturating_sub(back);
            back *= 2;
        }
        while end < line_count && is_inside_token(context, end)? {
            end = line_count.min(end + forth);
            forth *= 2;
        }
    }
    Ok(start..end)
}

/// Whether a colour runs on from the line before `line` into it.
fn is_inside_token(context: &Context<'_>, line: u32) -> Cancellable<bool> {
    let start = line_start(context, line);
    let next_character = context.source.text().ceil_char_boundary(usize::from(start) + 1);
    let around = TextRange::new(start - TextSize::new(1), TextSize::new(next_character as u32));
    let colours = context.analysis.highlight_range(context.file, around)?;
    Ok(colours.first().is_some_and(|first| first.range == around))
}

/// In whole tokens, which some clients count on.
fn difference(old: &[u32], new: &[u32]) -> Option<Edit> {
    let start = TOKEN * old.chunks(TOKEN).zip(new.chunks(TOKEN)).take_while(|(a, b)| a == b).count();
    let (old, new) = (&old[start..], &new[start..]);
    let kept = TOKEN * old.rchunks(TOKEN).zip(new.rchunks(TOKEN)).take_while(|(a, b)| a == b).count();
    (old != new).then(|| Edit {
        start,
        delete_count: old.len() - kept,
        data: new[..new.len() - kept].to_vec(),
    })
}
