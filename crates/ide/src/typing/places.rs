//! The languages around a position, in the form that the assists read them.

use layers::{Level, Levels, Tree};
use syntax::TextSize;

use super::code::Code;
use super::lines::{Lines, prompt};
use super::markup::Markup;
use crate::analysis::Document;

/// A language around a position.
pub(super) enum Place<'a> {
    Code(Code<'a>),
    Markup(Markup<'a>),
    /// A regex, a script, and the like.
    Other(Level<'a>),
}

/// The languages of a path from [`layers::Layer::levels_at_byte`], the innermost first.
pub(super) fn places<'a>(levels: Levels<'a, 'a>) -> impl Iterator<Item = Place<'a>> {
    levels.outward().flat_map(|levels| {
        let level = levels.innermost();
        let in_template = levels.host().is_some_and(|host| host.innermost().template().is_some());
        match (level.layer.tree(), Markup::new(levels)) {
            // A template joins the code of a block's tags, but each tag is typed by itself.
            (Tree::Elixir(_), _) if in_template => [None, None],
            (Tree::Elixir(_), _) => [Code::in_tree(levels).map(Place::Code), None],
            (_, Some(markup)) => [markup.code().map(Place::Code), Some(Place::Markup(markup))],
            (_, None) => [Some(Place::Other(level)), None],
        }
        .into_iter()
        .flatten()
    })
}

/// The answer of the innermost language at a byte that lays out its own lines.
///
/// `answer` gives `None` to pass the question outward, and `Some(None)` to end it with no answer.
pub(super) fn ask_about_lines<T>(
    document: Document<'_>,
    at: usize,
    answer: impl FnMut(Place<'_>) -> Option<Option<T>>,
) -> Option<T> {
    let levels = document.layer().levels_at_byte(document.text(), TextSize::new(at as u32));
    // A line break in a one-line string is a part of its value, and a doctest's lines need their prompts.
    let is_doctest = prompt(Lines::new(document.source).content(at)).is_some();
    let has_lines = |form: syntax::Form| !is_doctest && (form.is_heredoc() || !form.interpolates());
    let usable =
        levels.iter().take_while(|level| level.embed.and_then(|(_, it)| it.form).is_none_or(has_lines));
    places(Levels(&levels[..usable.count()])).find_map(answer)?
}
