//! Goes through the children of an [`Element`], and passes over whole chunks of them where it can.

use rowan::{GreenNodeData, NodeOrToken};
use text_size::{TextRange, TextSize};

use crate::Element;
use crate::chunks::{self, CHUNK};

/// How many chunks on each side of a landmark go with it. That is room for two long lines.
const CHUNKS_AROUND_LANDMARK: usize = 4;

/// A stretch of the children of one node.
#[derive(Clone, Debug, Default)]
pub struct Children<'a> {
    /// None for a token.
    parent: Option<&'a GreenNodeData>,
    /// The remaining children, unless the parent keeps them in chunks.
    unchunked: Option<rowan::Children<'a>>,
    /// The index of the first child that remains, and that after the last.
    front: u32,
    back: u32,
    /// Where the remaining children start and end.
    start: TextSize,
    end: TextSize,
}

impl<'a> Children<'a> {
    #[inline(always)]
    pub(crate) fn of(element: Element<'a>) -> Children<'a> {
        let parent = element.node();
        Children {
            parent,
            unchunked: parent.filter(|node| !chunks::has_chunks(node)).map(GreenNodeData::children),
            front: 0,
            back: parent.map_or(0, chunks::child_count) as u32,
            start: element.range().start(),
            end: element.range().end(),
        }
    }

    /// What the remaining children cover.
    pub fn range(&self) -> TextRange {
        TextRange::new(self.start, self.end)
    }

    /// The index of the next child among all of its parent's.
    pub(crate) fn next_index(&self) -> usize {
        self.front as usize
    }

    /// The children of `parent` that come before these, which are some of its own.
    pub fn earlier_in(&self, parent: Element<'a>) -> Children<'a> {
        let mut all = parent.children();
        all.drop_back((all.back - self.front) as usize, all.end - self.start);
        all
    }

    /// The chunk that the remaining children start with, if all of it remains.
    #[inline]
    fn first_chunk(&self) -> Option<&'a GreenNodeData> {
        let chunk = chunks::chunk_at(self.parent?, self.next_index())?;
        (self.next_index().is_multiple_of(CHUNK) && chunk.children().len() <= self.len()).then_some(chunk)
    }

    /// The chunk that the remaining children end with, if all of it remains.
    #[inline]
    fn last_chunk(&self) -> Option<&'a GreenNodeData> {
        let last = (self.back as usize).checked_sub(1)?;
        let chunk = chunks::chunk_at(self.parent?, last)?;
        let count = chunk.children().len();
        (last % CHUNK + 1 == count && count <= self.len()).then_some(chunk)
    }

    #[inline]
    fn drop_front(&mut self, count: usize, text_len: TextSize) {
        if let Some((children, last)) = self.unchunked.as_mut().zip(count.checked_sub(1)) {
            children.nth(last);
        }
        self.front += count as u32;
        self.start += text_len;
    }

    #[inline]
    fn drop_back(&mut self, count: usize, text_len: TextSize) {
        if let Some((children, last)) = self.unchunked.as_mut().zip(count.checked_sub(1)) {
            children.nth_back(last);
        }
        self.back -= count as u32;
        self.end -= text_len;
    }

    /// Without the chunks that do not touch `range`.
    #[inline(always)]
    pub(crate) fn near(self, range: TextRange) -> Children<'a> {
        if self.parent.is_some_and(chunks::has_chunks) { self.without_far_chunks(range) } else { self }
    }

    #[cold]
    fn without_far_chunks(mut self, range: TextRange) -> Children<'a> {
        while let Some(chunk) = self.first_chunk().filter(|it| self.start + it.text_len() < range.start()) {
            self.drop_front(chunk.children().len(), chunk.text_len());
        }
        while let Some(chunk) = self.last_chunk().filter(|it| self.end - it.text_len() > range.end()) {
            self.drop_back(chunk.children().len(), chunk.text_len());
        }
        self
    }

    /// The children of `parent` with their indices, without the chunks that are far from every landmark. Those are its
    /// two ends, `edit`, and each child that is not [plain](chunks::is_plain).
    pub(crate) fn around_landmarks(parent: Element<'a>, edit: TextRange) -> Vec<(usize, Element<'a>)> {
        let mut is_plain = parent.node().map(chunks::plain_chunks).unwrap_or_default();
        let edited = parent.children_near(edit);
        let edited = edited.next_index() / CHUNK..(edited.back as usize).div_ceil(CHUNK);
        for chunk in edited.chain([0, is_plain.len().saturating_sub(1)]) {
            if let Some(is_plain) = is_plain.get_mut(chunk) {
                *is_plain = false;
            }
        }
        let is_far = |chunk: usize| {
            let around = chunk.saturating_sub(CHUNKS_AROUND_LANDMARK)..=chunk + CHUNKS_AROUND_LANDMARK;
            is_plain.get(around).is_some_and(|around| around.iter().all(|is_plain| *is_plain))
        };
        let mut rest = parent.children();
        // Mostly the only landmarks are the edit and the two ends.
        let mut found = Vec::with_capacity(rest.len().min((4 * CHUNKS_AROUND_LANDMARK + 4) * CHUNK));
        loop {
            let index = rest.next_index();
            if let Some(chunk) = rest.first_chunk().filter(|_| is_far(index / CHUNK)) {
                rest.drop_front(CHUNK, chunk.text_len());
            } else if let Some(child) = rest.next() {
                found.push((index, child));
            } else {
                return found;
            }
        }
    }

    /// Drops the children at either end that `old` and `new` have in common.
    pub(crate) fn drop_shared_ends(old: &mut Children<'a>, new: &mut Children<'a>) {
        while let Some((count, text_len)) = shared_chunk(old.first_chunk(), new.first_chunk())
            .or_else(|| shared_child(old.clone().next()?, new.clone().next()?))
        {
            old.drop_front(count, text_len);
            new.drop_front(count, text_len);
        }
        while let Some((count, text_len)) = shared_chunk(old.last_chunk(), new.last_chunk())
            .or_else(|| shared_child(old.clone().next_back()?, new.clone().next_back()?))
        {
            old.drop_back(count, text_len);
            new.drop_back(count, text_len);
        }
    }
}

/// The number of its children and the length of its text, if the two are one chunk.
#[inline]
fn shared_chunk(old: Option<&GreenNodeData>, new: Option<&GreenNodeData>) -> Option<(usize, TextSize)> {
    let chunk = old?;
    std::ptr::eq(chunk, new?).then(|| (chunk.children().len(), chunk.text_len()))
}

/// As [`shared_chunk`], for one child. Most are told by their address, without a look inside.
#[inline]
fn shared_child(old: Element<'_>, new: Element<'_>) -> Option<(usize, TextSize)> {
    let are_equal = match (old.green(), new.green()) {
        (NodeOrToken::Node(old), NodeOrToken::Node(new)) => std::ptr::eq(old, new) || old == new,
        (NodeOrToken::Token(old), NodeOrToken::Token(new)) => std::ptr::eq(old, new) || old == new,
        _ => false,
    };
    are_equal.then(|| (1, old.range().len()))
}

impl<'a> Iterator for Children<'a> {
    type Item = Element<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Element<'a>> {
        let green = match &mut self.unchunked {
            Some(children) => children.next()?,
            None if self.front == self.back => return None,
            None => chunks::child_in_chunks(self.parent?, self.front as usize)?,
        };
        let start = self.start;
        self.front += 1;
        self.start += green.text_len();
        Some(Element::new(green, start))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let count = (self.back - self.front) as usize;
        (count, Some(count))
    }
}

impl ExactSizeIterator for Children<'_> {}

impl<'a> DoubleEndedIterator for Children<'a> {
    #[inline(always)]
    fn next_back(&mut self) -> Option<Element<'a>> {
        let green = match &mut self.unchunked {
            Some(children) => children.next_back()?,
            None if self.front == self.back => return None,
            None => chunks::child_in_chunks(self.parent?, self.back as usize - 1)?,
        };
        self.back -= 1;
        self.end -= green.text_len();
        Some(Element::new(green, self.end))
    }
}
