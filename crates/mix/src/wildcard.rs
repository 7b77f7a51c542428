//! The patterns of `Path.wildcard/2`: matching a path against one, and finding the paths that match.
//!
//! They are not the globs of a shell or of git. For one thing, braces neither nest nor hold a `/`.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

use crate::paths::expand_path;
use crate::system::{EntryKind, FileSystem};

/// The most names that a search for files looks at. It ends a search of a whole disk.
pub(crate) const MAX_NAMES: usize = 5_000_000;

/// The files that `pattern` names as seen from `folder`, in order, as `mix format PATTERN` finds them.
///
/// A pattern that is malformed, or leads to millions of names, gives none.
pub fn files_matching(folder: &Path, pattern: &str, system: &dyn FileSystem) -> Vec<PathBuf> {
    let mut allowance = MAX_NAMES;
    let found = Pattern::new(folder, pattern).and_then(|it| it.find_files(system, &mut allowance).ok());
    let mut files = found.unwrap_or_default();
    files.sort();
    files
}

/// Whether a search sees the names that start with a dot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum DotNames {
    Seen,
    Hidden,
}

/// A search met more names than it was allowed to.
pub(crate) struct TooManyNames;

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    /// The part before the first wildcard. It is absolute.
    prefix: PathBuf,
    segments: Vec<Segment>,
}

/// What stands between two slashes.
#[derive(Clone, Debug)]
enum Segment {
    /// `**`.
    AnyFolders,
    Name(Vec<Token>),
}

#[derive(Clone, Debug)]
enum Token {
    Character(char),
    /// `?`.
    AnyCharacter,
    /// `*`.
    AnyText,
    /// `[a-c]`, as inclusive ranges.
    Class(Vec<(char, char)>),
    /// `{a,b}`.
    Alternatives(Vec<Vec<Token>>),
}

impl Pattern {
    /// The pattern `text` as seen from `folder`. None if its braces nest, or one is never closed.
    ///
    /// The folder's own name is no pattern, even if it holds a `[` or a `*`.
    pub(crate) fn new(folder: &Path, text: &str) -> Option<Pattern> {
        let whole = expand_path(folder, Path::new(text));
        let mut pattern = Pattern { prefix: PathBuf::new(), segments: Vec::new() };
        for component in whole.components() {
            let is_in_prefix = pattern.segments.is_empty();
            let is_of_folder = is_in_prefix && folder.starts_with(pattern.prefix.join(component));
            if is_of_folder || !matches!(component, Component::Normal(_)) {
                pattern.prefix.push(component);
                continue;
            }
            let segment = Segment::parse(&component.as_os_str().to_string_lossy())?;
            match segment.plain_name() {
                Some(name) if is_in_prefix => pattern.prefix.push(name),
                _ => pattern.segments.push(segment),
            }
        }
        Some(pattern)
    }

    /// Whether a search that sees every name would find `path`, if it existed.
    pub(crate) fn matches(&self, path: &Path) -> bool {
        let Ok(rest) = path.strip_prefix(&self.prefix) else { return false };
        let positions = rest.iter().fold(vec![0], |positions, name| self.advance(&positions, name));
        positions.contains(&self.segments.len())
    }

    /// What matches on the disk, in no order. Each name that is looked at costs one of `allowance`.
    pub(crate) fn find(
        &self,
        system: &dyn FileSystem,
        dot_names: DotNames,
        allowance: &mut usize,
    ) -> Result<Vec<(PathBuf, EntryKind)>, TooManyNames> {
        if self.segments.is_empty() {
            return Ok(Vec::from_iter(system.kind(&self.prefix).map(|kind| (self.prefix.clone(), kind))));
        }
        let mut found = Vec::new();
        let mut waiting = vec![Visit { folder: self.prefix.clone(), positions: vec![0], depth: 0 }];
        // The real paths of the folders on the way to the one in hand.
        let mut ancestors = Vec::new();
        while let Some(Visit { folder, positions, depth }) = waiting.pop() {
            ancestors.truncate(depth);
            let real_path = system.real_path(&folder);
            if ancestors.contains(&real_path) {
                continue;
            }
            ancestors.push(real_path);
            for (name, kind) in system.list(&folder) {
                *allowance = allowance.checked_sub(1).ok_or(TooManyNames)?;
                if dot_names == DotNames::Hidden && name.as_encoded_bytes().starts_with(b".") {
                    continue;
                }
                let mut positions = self.advance(&positions, &name);
                if positions.pop_if(|last| *last == self.segments.len()).is_some() {
                    found.push((folder.join(&name), kind));
                }
                if kind == EntryKind::Folder && !positions.is_empty() {
                    waiting.push(Visit { folder: folder.join(&name), positions, depth: depth + 1 });
                }
            }
        }
        Ok(found)
    }

    /// The regular files that match, whether or not their names start with a dot.
    pub(crate) fn find_files(
        &self,
        system: &dyn FileSystem,
        allowance: &mut usize,
    ) -> Result<Vec<PathBuf>, TooManyNames> {
        let found = self.find(system, DotNames::Seen, allowance)?;
        Ok(found.into_iter().filter(|(_, kind)| *kind == EntryKind::File).map(|(path, _)| path).collect())
    }

    /// The indices of the segments that may come after `name`, if those of `positions` may come at it.
    ///
    /// Following all of them at once reads each folder once, however many `**` there are.
    fn advance(&self, positions: &[usize], name: &OsStr) -> Vec<usize> {
        let name: Vec<char> = name.to_string_lossy().chars().collect();
        let mut next = Vec::new();
        let mut unvisited = 0;
        for &position in positions {
            if position < unvisited {
                continue;
            }
            for (index, segment) in self.segments.iter().enumerate().skip(position) {
                unvisited = index + 1;
                match segment {
                    Segment::AnyFolders if unvisited == self.segments.len() => {
                        next.extend([index, index + 1])
                    }
                    // It may also stand for no folder, so the next segment is tried too.
                    Segment::AnyFolders => next.push(index),
                    Segment::Name(tokens) => {
                        next.extend(matches_name(tokens, &name).then_some(index + 1));
                        break;
                    }
                }
            }
        }
        next.dedup();
        next
    }
}

/// A folder that a search has yet to read.
struct Visit {
    folder: PathBuf,
    positions: Vec<usize>,
    depth: usize,
}

impl Segment {
    fn parse(text: &str) -> Option<Segment> {
        if text == "**" {
            return Some(Segment::AnyFolders);
        }
        let characters: Vec<char> = text.chars().collect();
        let (mut rest, mut tokens) = (characters.as_slice(), Vec::new());
        // The index among the tokens of the `{` that is open, and of each `,` after it.
        let mut marks: Vec<usize> = Vec::new();
        while let Some((token, after)) = first_token(rest) {
            match rest[0] {
                '{' if !marks.is_empty() => return None,
                '{' => marks.push(tokens.len()),
                ',' if !marks.is_empty() => marks.push(tokens.len()),
                _ => {}
            }
            if rest[0] == '}' && !marks.is_empty() {
                let alternatives = marks.drain(..).rev().map(|mark| tokens.drain(mark..).skip(1).collect());
                let alternatives = Token::Alternatives(alternatives.collect());
                tokens.push(alternatives);
            } else {
                tokens.push(token);
            }
            rest = after;
        }
        marks.is_empty().then_some(Segment::Name(tokens))
    }

    /// The one name that matches, if the segment has no wildcard.
    fn plain_name(&self) -> Option<String> {
        let Segment::Name(tokens) = self else { return None };
        let character = |token: &Token| match token {
            Token::Character(character) => Some(*character),
            _ => None,
        };
        tokens.iter().map(character).collect()
    }
}

/// No name of a file is longer, so a class need not be either. It keeps a run of `[` from costing a square.
const MAX_CLASS: usize = 255;

/// The token that `text` starts with, and what follows it. Braces and commas are left to the caller.
fn first_token(text: &[char]) -> Option<(Token, &[char])> {
    Some(match text {
        [] | ['\\'] => return None,
        ['\\', escaped, rest @ ..] => (Token::Character(*escaped), rest),
        ['?', rest @ ..] => (Token::AnyCharacter, rest),
        ['*', rest @ ..] => (Token::AnyText, rest),
        ['[', rest @ ..] => class(rest).unwrap_or((Token::Character('['), rest)),
        [character, rest @ ..] => (Token::Character(*character), rest),
    })
}

/// Reads what follows a `[`. A `]` that comes first is a member.
fn class(mut text: &[char]) -> Option<(Token, &[char])> {
    let mut ranges = Vec::new();
    while ranges.len() <= MAX_CLASS {
        let (range, rest) = match text {
            [] => break,
            [']', rest @ ..] if !ranges.is_empty() => return Some((Token::Class(ranges), rest)),
            ['\\', escaped, rest @ ..] => ((*escaped, *escaped), rest),
            [first, '-', last, rest @ ..] if first <= last => ((*first, *last), rest),
            [member, rest @ ..] => ((*member, *member), rest),
        };
        ranges.push(range);
        text = rest;
    }
    None
}

fn matches_name(tokens: &[Token], name: &[char]) -> bool {
    ends_of(tokens, name, vec![0]).last() == Some(&name.len())
}

/// The offsets in `name` at which `tokens` may end, if they start at any of `offsets`. Both are in order.
fn ends_of(tokens: &[Token], name: &[char], mut offsets: Vec<usize>) -> Vec<usize> {
    for token in tokens {
        let Some(&first) = offsets.first() else { break };
        let mut take_one = |fits: &dyn Fn(char) -> bool| {
            offsets.retain(|&offset| name.get(offset).is_some_and(|&character| fits(character)));
            offsets.iter_mut().for_each(|offset| *offset += 1);
        };
        match token {
            Token::Character(expected) => take_one(&|character| character == *expected),
            Token::AnyCharacter => take_one(&|_| true),
            Token::Class(ranges) => {
                take_one(&|character| ranges.iter().any(|&(first, last)| (first..=last).contains(&character)))
            }
            Token::AnyText => offsets = (first..=name.len()).collect(),
            Token::Alternatives(alternatives) => {
                offsets = alternatives.iter().flat_map(|it| ends_of(it, name, offsets.clone())).collect();
                offsets.sort_unstable();
                offsets.dedup();
            }
        }
    }
    offsets
}
