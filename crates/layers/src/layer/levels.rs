//! The one walk from a file down through its layers, and the way back.

use syntax::{Element, HOLE, TextEdit, TextRange, TextSize};

use super::{Embed, Layer, Tree};

/// One language on the way down.
#[derive(Clone, Copy)]
pub struct Level<'a> {
    pub layer: &'a Layer,
    /// The layer's logical text.
    pub text: &'a str,
    /// The position that was asked for, in that text.
    pub offset: TextSize,
    /// How it sits in the level above, whose offsets are the embed's plus this one. None for the file.
    pub embed: Option<(TextSize, &'a Embed)>,
}

impl<'a> Level<'a> {
    /// The root of the tree, if the level is Elixir.
    pub fn elixir(&self) -> Option<Element<'a>> {
        match self.layer.tree() {
            Tree::Elixir(item) => Some(Element::root(item.green())),
            _ => None,
        }
    }

    pub fn template(&self) -> Option<&'a heex::Template> {
        match self.layer.tree() {
            Tree::Template(template) => Some(template),
            _ => None,
        }
    }

    /// The level of an embed whose ranges count from `start`.
    pub fn inside(start: TextSize, embed: &'a Embed, offset: TextSize) -> Level<'a> {
        Level { layer: &embed.layer, text: embed.text(), offset, embed: Some((start, embed)) }
    }
}

/// A path from the file inward. Never empty.
#[derive(Clone, Copy)]
pub struct Levels<'a, 'b>(pub &'b [Level<'a>]);

impl Layer {
    /// The layers that hold the byte at `offset` of the file's `text`.
    pub fn levels_at_byte<'a>(&'a self, text: &'a str, offset: TextSize) -> Vec<Level<'a>> {
        self.descend(text, offset, |embed, offset| {
            embed
                .injection
                .chars
                .index_at(offset)
                .filter(|index| !embed.text()[usize::from(*index)..].starts_with(HOLE))
        })
    }

    /// The layers that a character typed at `offset` would be part of.
    pub fn levels_at_caret<'a>(&'a self, text: &'a str, offset: TextSize) -> Vec<Level<'a>> {
        self.descend(text, offset, |embed, offset| embed.injection.chars.caret_at(offset))
    }

    fn descend<'a>(
        &'a self,
        text: &'a str,
        offset: TextSize,
        enter: impl Fn(&Embed, TextSize) -> Option<TextSize>,
    ) -> Vec<Level<'a>> {
        let inward = |level: &Level<'a>| {
            let embeds = level.layer.embeds(TextRange::empty(level.offset));
            embeds.into_iter().rev().find_map(|(start, embed)| {
                Some(Level::inside(start, embed, enter(embed, level.offset - start)?))
            })
        };
        std::iter::successors(Some(Level { layer: self, text, offset, embed: None }), inward).collect()
    }

    /// Calls `each` with the path to every layer of the file, outer ones first.
    pub fn walk<'a>(&'a self, text: &'a str, each: &mut dyn FnMut(Levels<'a, '_>)) {
        fn visit<'a>(path: &mut Vec<Level<'a>>, level: Level<'a>, each: &mut dyn FnMut(Levels<'a, '_>)) {
            path.push(level);
            each(Levels(path));
            for (start, embed) in level.layer.embeds(level.layer.range()) {
                visit(path, Level::inside(start, embed, 0.into()), each);
            }
            path.pop();
        }
        visit(&mut Vec::new(), Level { layer: self, text, offset: 0.into(), embed: None }, each);
    }
}

impl<'a, 'b> Levels<'a, 'b> {
    pub fn innermost(self) -> Level<'a> {
        self.0[self.0.len() - 1]
    }

    /// The path to the host of the innermost layer.
    pub fn host(self) -> Option<Levels<'a, 'b>> {
        self.0.split_last().filter(|(_, outer)| !outer.is_empty()).map(|(_, outer)| Levels(outer))
    }

    /// This path, then each shorter one.
    pub fn outward(self) -> impl Iterator<Item = Levels<'a, 'b>> {
        std::iter::successors(Some(self), |levels| levels.host())
    }

    fn embeds(self) -> impl Iterator<Item = (TextSize, &'a Embed)> {
        self.0.iter().rev().filter_map(|level| level.embed)
    }

    /// A range of the innermost text, in the file.
    pub fn range_in_file(self, range: TextRange) -> TextRange {
        self.embeds().fold(range, |range, (start, embed)| embed.injection.chars.source_range(range) + start)
    }

    /// An edit of the innermost text, written for every literal on the way; none if one cannot spell it.
    pub fn edit_in_file(self, edit: TextEdit) -> Option<TextEdit> {
        self.embeds().try_fold(edit, |edit, (start, embed)| {
            embed.edit_in_host(&edit).map(|edit| TextEdit::replace(edit.range + start, edit.text))
        })
    }
}
