//! Links each tag that opens an element or a block to those that continue and close it.
//!
//! Neighbours whose indentation agrees are linked first, whatever stands around them. That is what
//! lets a piece be kept. The few tags that remain are linked as LiveView would, if they nest, and
//! otherwise by their indentation.

use rustc_hash::FxHashMap;

use crate::ElementKind;
use crate::item::{Item, Role};

/// How many open tags a closer may look past. It keeps recovery linear.
const REACH: usize = 64;

/// What two tags must share to be a pair.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'a> {
    Block,
    /// LiveView does not compare the names of slots.
    Slot,
    Name(&'a str),
}

fn key<'a>(item: &Item<'a>) -> Key<'a> {
    match item.role {
        Role::StartTag { name, .. } | Role::EndTag { name } => match ElementKind::of(name) {
            ElementKind::Slot => Key::Slot,
            _ => Key::Name(name),
        },
        _ => Key::Block,
    }
}

/// Whether the layout says that `later` belongs to `opener`.
fn lines_up(opener: &Item<'_>, later: &Item<'_>) -> bool {
    let (outer, inner) = (opener.before.indent, later.before.indent);
    // The clauses of a `case` stand one step in.
    inner == outer
        || (inner > outer && (!later.before.starts_line || (later.continues() && inner <= outer + 2)))
}

/// Gives whether the tags nest as LiveView demands.
pub(crate) fn link(items: &mut [Item<'_>]) -> bool {
    let tags =
        (0..items.len()).filter(|&at| items[at].opens() || items[at].continues() || items[at].closes());
    let tags: Vec<usize> = tags.collect();
    let mut links = Vec::with_capacity(tags.len());
    let doubtful = reduce(items, &tags, &mut links, lines_up);
    let sure = links.len();
    let nests = reduce(items, &doubtful, &mut links, |_, _| true).is_empty();
    if !nests {
        links.truncate(sure);
        Recovery { items, open: Vec::new(), surplus: FxHashMap::default(), links: &mut links }.run(&doubtful);
    }
    for at in doubtful {
        items[at].unsettled = true;
    }
    for (from, to) in links {
        items[from].next = Some(to);
        items[to].linked = true;
    }
    nests
}

/// Links the tags that have only linked ones between them, and gives the rest.
fn reduce(
    items: &[Item<'_>],
    tags: &[usize],
    links: &mut Vec<(usize, usize)>,
    accept: impl Fn(&Item<'_>, &Item<'_>) -> bool,
) -> Vec<usize> {
    let mut rest: Vec<usize> = Vec::new();
    for &at in tags {
        rest.push(at);
        let closer = &items[at];
        if !closer.closes() {
            continue;
        }
        let is_middle = |tag: usize| key(closer) == Key::Block && items[tag].continues();
        let Some(first) = rest[..rest.len() - 1].iter().rposition(|&tag| !is_middle(tag)) else { continue };
        let opener = &items[rest[first]];
        if opener.opens() && key(opener) == key(closer) && accept(opener, closer) {
            links.extend(rest[first..].windows(2).map(|pair| (pair[0], pair[1])));
            rest.truncate(first);
        }
    }
    rest
}

struct Open {
    first: usize,
    last: usize,
}

struct Recovery<'r, 'a> {
    items: &'r [Item<'a>],
    open: Vec<Open>,
    /// Openers less closers, among the tags that are not yet given up on.
    surplus: FxHashMap<Key<'a>, isize>,
    links: &'r mut Vec<(usize, usize)>,
}

impl<'a> Recovery<'_, 'a> {
    fn run(mut self, tags: &[usize]) {
        for item in tags.iter().map(|&at| &self.items[at]) {
            *self.surplus.entry(key(item)).or_default() +=
                isize::from(item.opens()) - isize::from(item.closes());
        }
        for &at in tags {
            let item = &self.items[at];
            let owner = if item.opens() { None } else { self.owner(item) };
            let Some(owner) = owner else {
                if !item.opens() {
                    self.count(at, 1);
                }
                // A middle with no head takes the rest of its block, so that they give one error.
                if !item.closes() {
                    self.open.push(Open { first: at, last: at });
                }
                continue;
            };
            for unclosed in self.open.split_off(owner + 1) {
                self.count(unclosed.first, -1);
            }
            self.links.push((std::mem::replace(&mut self.open[owner].last, at), at));
            if item.closes() {
                self.count(self.open[owner].first, -1);
                self.count(at, 1);
                self.open.pop();
            }
        }
    }

    fn count(&mut self, at: usize, change: isize) {
        *self.surplus.entry(key(&self.items[at])).or_default() += change;
    }

    /// The place in `open` of the tag that `item` continues or closes.
    fn owner(&self, item: &Item<'a>) -> Option<usize> {
        let openers = || self.open.iter().map(|open| &self.items[open.first]).enumerate().rev().take(REACH);
        let alike = || openers().filter(|(_, opener)| key(opener) == key(item));
        let nearest = alike().next();
        let aligned = alike().find(|(_, opener)| lines_up(opener, item));
        let owner = match self.surplus[&key(item)] {
            0 => nearest,
            1.. => aligned.or(nearest),
            // Some closer of this name has no opener. If this one lines up with a tag that has no closer, one is misspelled.
            _ => {
                let misspelled = openers().find(|(_, opener)| {
                    key(opener) != Key::Block
                        && key(item) != Key::Block
                        && self.surplus[&key(opener)] > 0
                        && lines_up(opener, item)
                });
                let outdented = nearest.filter(|(_, opener)| opener.before.indent > item.before.indent);
                [aligned, misspelled].into_iter().flatten().max_by_key(|(at, _)| *at).or(outdented)
            }
        };
        owner.map(|(at, _)| at)
    }
}
