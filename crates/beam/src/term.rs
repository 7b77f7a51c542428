//! Erlang's external term format, read in place.
//!
//! The crates for this format build a whole tree by recursion, and reserve what a length claims. So a few bad bytes
//! can end the process. Here a term is only a position in the bytes, and passing over one is a loop.

/// The bytes from the start of a term on.
#[derive(Clone, Copy)]
pub(crate) struct Term<'a>(&'a [u8]);

enum Shape<'a> {
    Atom(&'a [u8]),
    Integer(i128),
    Binary(&'a [u8]),
    /// A list of integers below 256.
    ByteList(&'a [u8]),
    Tuple,
    List,
    Map,
    Other,
}

/// The start of a term. The terms inside it follow in `rest`.
struct Header<'a> {
    shape: Shape<'a>,
    /// A list counts its tail, and a map its keys and its values.
    inner_terms: usize,
    rest: &'a [u8],
}

/// Takes a big-endian number of `width` bytes off the front.
#[inline]
pub(crate) fn take_number(bytes: &mut &[u8], width: usize) -> Option<usize> {
    Some(bytes.split_off(..width)?.iter().fold(0, |number, byte| number << 8 | usize::from(*byte)))
}

/// Takes a length of `width` bytes off the front, and then that many bytes.
#[inline]
pub(crate) fn take_sized<'a>(bytes: &mut &'a [u8], width: usize) -> Option<&'a [u8]> {
    let length = take_number(bytes, width)?;
    bytes.split_off(..length)
}

fn take_big_integer<'a>(bytes: &mut &'a [u8], width: usize) -> Option<Shape<'a>> {
    let length = take_number(bytes, width)?;
    let sign = if take_number(bytes, 1)? == 0 { 1 } else { -1 };
    let digits = bytes.split_off(..length)?;
    let value = || digits.iter().rev().fold(0, |number, byte| number << 8 | i128::from(*byte));
    // A number of more digits might not fit beside the sign.
    Some(if length < size_of::<i128>() { Shape::Integer(sign * value()) } else { Shape::Other })
}

mod tag {
    pub(super) const FLOAT: u8 = 70;
    pub(super) const BITSTRING: u8 = 77;
    pub(super) const SMALL_INTEGER: u8 = 97;
    pub(super) const INTEGER: u8 = 98;
    pub(super) const FLOAT_AS_TEXT: u8 = 99;
    pub(super) const LATIN1_ATOM: u8 = 100;
    pub(super) const SMALL_TUPLE: u8 = 104;
    pub(super) const LARGE_TUPLE: u8 = 105;
    pub(super) const EMPTY_LIST: u8 = 106;
    pub(super) const BYTE_LIST: u8 = 107;
    pub(super) const LIST: u8 = 108;
    pub(super) const BINARY: u8 = 109;
    pub(super) const SMALL_BIG_INTEGER: u8 = 110;
    pub(super) const LARGE_BIG_INTEGER: u8 = 111;
    pub(super) const CLOSURE: u8 = 112;
    pub(super) const CAPTURE: u8 = 113;
    pub(super) const SMALL_LATIN1_ATOM: u8 = 115;
    pub(super) const MAP: u8 = 116;
    pub(super) const ATOM: u8 = 118;
    pub(super) const SMALL_ATOM: u8 = 119;
}

impl<'a> Term<'a> {
    /// `bytes` start after the format's version byte.
    pub(crate) fn new(bytes: &'a [u8]) -> Term<'a> {
        Term(bytes)
    }

    // Passing over terms calls this in a loop, where the compiler can then leave the shape out.
    #[inline(always)]
    fn header(self) -> Option<Header<'a>> {
        let (tag, mut rest) = self.0.split_first()?;
        let bytes = &mut rest;
        let (shape, inner_terms) = match *tag {
            tag::SMALL_ATOM | tag::SMALL_LATIN1_ATOM => (Shape::Atom(take_sized(bytes, 1)?), 0),
            tag::ATOM | tag::LATIN1_ATOM => (Shape::Atom(take_sized(bytes, 2)?), 0),
            tag::SMALL_INTEGER => (Shape::Integer(take_number(bytes, 1)? as i128), 0),
            tag::INTEGER => (Shape::Integer((take_number(bytes, 4)? as i32).into()), 0),
            tag::SMALL_BIG_INTEGER => (take_big_integer(bytes, 1)?, 0),
            tag::LARGE_BIG_INTEGER => (take_big_integer(bytes, 4)?, 0),
            tag::BINARY => (Shape::Binary(take_sized(bytes, 4)?), 0),
            tag::BYTE_LIST => (Shape::ByteList(take_sized(bytes, 2)?), 0),
            tag::SMALL_TUPLE => (Shape::Tuple, take_number(bytes, 1)?),
            tag::LARGE_TUPLE => (Shape::Tuple, take_number(bytes, 4)?),
            tag::EMPTY_LIST => (Shape::List, 0),
            tag::LIST => (Shape::List, take_number(bytes, 4)?.checked_add(1)?),
            tag::MAP => (Shape::Map, take_number(bytes, 4)?.checked_mul(2)?),
            tag::CAPTURE => (Shape::Other, 3),
            other => {
                let length = match other {
                    tag::FLOAT => 8,
                    tag::FLOAT_AS_TEXT => 31,
                    tag::BITSTRING => take_number(bytes, 4)?.checked_add(1)?,
                    tag::CLOSURE => take_number(bytes, 4)?.checked_sub(4)?,
                    _ => return None,
                };
                bytes.split_off(..length)?;
                (Shape::Other, 0)
            }
        };
        Some(Header { shape, inner_terms, rest })
    }

    /// What follows this term. None if the term is cut short or damaged.
    pub(crate) fn next(self) -> Option<Term<'a>> {
        let (mut at, mut pending) = (self, 1usize);
        while pending > 0 {
            let header = at.header()?;
            pending = (pending - 1).checked_add(header.inner_terms)?;
            at = Term(header.rest);
        }
        Some(at)
    }

    pub(crate) fn atom(self) -> Option<&'a str> {
        match self.header()?.shape {
            Shape::Atom(name) => str::from_utf8(name).ok(),
            _ => None,
        }
    }

    pub(crate) fn is_atom(self, name: &str) -> bool {
        self.atom() == Some(name)
    }

    pub(crate) fn integer(self) -> Option<i128> {
        match self.header()?.shape {
            Shape::Integer(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn binary(self) -> Option<&'a str> {
        match self.header()?.shape {
            Shape::Binary(bytes) => str::from_utf8(bytes).ok(),
            _ => None,
        }
    }

    /// A binary or a charlist.
    pub(crate) fn text(self) -> Option<String> {
        match self.header()?.shape {
            Shape::ByteList(bytes) => Some(bytes.iter().copied().map(char::from).collect()),
            Shape::List => self.list().map(|it| char::from_u32(it.integer()?.try_into().ok()?)).collect(),
            _ => self.binary().map(str::to_owned),
        }
    }

    /// None unless it is a tuple of this very size.
    pub(crate) fn tuple<const SIZE: usize>(self) -> Option<[Term<'a>; SIZE]> {
        let header = self.header().filter(|it| matches!(it.shape, Shape::Tuple) && it.inner_terms == SIZE)?;
        let (mut elements, mut terms) = ([self; SIZE], row(header.rest, SIZE));
        for element in &mut elements {
            *element = terms.next()?;
        }
        Some(elements)
    }

    /// The elements of a list. Anything else has none.
    pub(crate) fn list(self) -> impl Iterator<Item = Term<'a>> {
        match self.header() {
            Some(Header { shape: Shape::List, inner_terms, rest }) => {
                row(rest, inner_terms.saturating_sub(1))
            }
            _ => row(&[], 0),
        }
    }

    /// The keys and the values of a map. Anything else has none.
    pub(crate) fn entries(self) -> impl Iterator<Item = (Term<'a>, Term<'a>)> {
        let mut terms = match self.header() {
            Some(Header { shape: Shape::Map, inner_terms, rest }) => row(rest, inner_terms),
            _ => row(&[], 0),
        };
        std::iter::from_fn(move || Some((terms.next()?, terms.next()?)))
    }

    /// The value under an atom, in a map or in a keyword list.
    pub(crate) fn get(self, key: &str) -> Option<Term<'a>> {
        let pairs = self.list().filter_map(|pair| pair.tuple().map(|[key, value]| (key, value)));
        self.entries().chain(pairs).find(|(found, _)| found.is_atom(key)).map(|(_, value)| value)
    }
}

/// The `count` terms at the start of `bytes`. A term is passed over only when the one after it is asked for.
fn row(bytes: &[u8], count: usize) -> impl Iterator<Item = Term<'_>> {
    let mut previous: Option<Term<'_>> = None;
    (0..count).map_while(move |_| {
        previous = Some(previous.map_or(Some(Term(bytes)), Term::next)?);
        previous
    })
}
