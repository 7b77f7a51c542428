//! The chunks of a `.beam` file, the tables among them, and the ways in which they are packed.

use std::io::Read;

use flate2::read::{GzDecoder, ZlibDecoder};

use crate::error::Error;
use crate::term::{Term, take_number, take_sized};

/// No file, and no part of one once it is unpacked, may be larger, as a small packed file could otherwise fill the
/// memory. Erlang's own largest is a few megabytes.
pub const MAX_FILE_BYTES: usize = 64 << 20;

/// An atom has at most 255 characters, each of up to four bytes, so a longer one shows a damaged file.
const MAX_ATOM_BYTES: usize = 255 * 4;
/// Far above any real module. Each export copies its name, so a small file could otherwise ask for much memory.
const MAX_EXPORTS: usize = 100_000;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const TERM_VERSION: u8 = 131;
const COMPRESSED_TERM: u8 = 80;

/// A whole file, unpacked if it was compressed.
pub(crate) struct Container {
    bytes: Vec<u8>,
}

fn inflate(stream: impl Read) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    stream
        .take(MAX_FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|_| Error::Damaged("compressed data"))?;
    if bytes.len() > MAX_FILE_BYTES { Err(Error::TooLarge) } else { Ok(bytes) }
}

/// The bytes of the term that `term_to_binary` wrote, once it is known to be whole.
pub(crate) fn unpack_term(packed: &[u8]) -> Result<Vec<u8>, Error> {
    let bytes = match packed {
        _ if packed.len() > MAX_FILE_BYTES => return Err(Error::TooLarge),
        [TERM_VERSION, COMPRESSED_TERM, _, _, _, _, stream @ ..] => inflate(ZlibDecoder::new(stream))?,
        [TERM_VERSION, plain @ ..] => plain.to_vec(),
        _ => return Err(Error::Foreign),
    };
    Term::new(&bytes).next().ok_or(Error::Truncated)?;
    Ok(bytes)
}

impl Container {
    pub(crate) fn new(bytes: Vec<u8>) -> Result<Container, Error> {
        if bytes.len() > MAX_FILE_BYTES {
            return Err(Error::TooLarge);
        }
        let bytes = if bytes.starts_with(&GZIP_MAGIC) { inflate(GzDecoder::new(&bytes[..]))? } else { bytes };
        let mut rest = bytes.strip_prefix(b"FOR1").ok_or(Error::Foreign)?;
        let form = take_sized(&mut rest, 4).ok_or(Error::Truncated)?;
        if form.starts_with(b"BEAM") { Ok(Container { bytes }) } else { Err(Error::Foreign) }
    }

    pub(crate) fn len(&self) -> usize {
        self.bytes.len()
    }

    pub(crate) fn chunk(&self, id: &[u8; 4]) -> Option<&[u8]> {
        let mut rest = self.bytes.get("FOR1sizeBEAM".len()..)?;
        loop {
            let (found, data) = (rest.split_off(..4)?, take_sized(&mut rest, 4)?);
            if found == id {
                return Some(data);
            }
            rest.split_off(..data.len().next_multiple_of(4) - data.len())?;
        }
    }

    /// The first is the module's name.
    pub(crate) fn atoms(&self) -> Option<Vec<&str>> {
        let mut table = self.chunk(b"AtU8").or_else(|| self.chunk(b"Atom"))?;
        // Since OTP 28 the count is negative, which says that the lengths are in the compact form.
        let count = take_number(&mut table, 4)? as i32;
        let mut take_atom = || {
            let length = if count < 0 { take_compact(&mut table)? } else { take_number(&mut table, 1)? };
            let name = table.split_off(..length).filter(|name| name.len() <= MAX_ATOM_BYTES)?;
            Some(str::from_utf8(name).unwrap_or_default())
        };
        (0..count.unsigned_abs()).map(|_| take_atom()).collect()
    }

    /// The name and the arity of each exported function.
    pub(crate) fn exports<'a>(&self, atoms: &[&'a str]) -> Option<Vec<(&'a str, u8)>> {
        let mut table = self.chunk(b"ExpT")?;
        let count = take_number(&mut table, 4).filter(|count| *count <= MAX_EXPORTS)?;
        let mut take_export = || {
            let (atom, arity) = (take_number(&mut table, 4)?, take_number(&mut table, 4)?);
            let _label = take_number(&mut table, 4)?;
            Some((*atoms.get(atom.checked_sub(1)?)?, arity.try_into().ok()?))
        };
        (0..count).map(|_| take_export()).collect()
    }

    /// Calls `each` with every constant of the module's code.
    pub(crate) fn each_literal(&self, mut each: impl FnMut(Term<'_>)) -> Option<()> {
        let mut packed = self.chunk(b"LitT")?;
        // Since OTP 28 a size of zero says that the table is not compressed.
        let table = match take_number(&mut packed, 4)? {
            0 => packed.to_vec(),
            _ => inflate(ZlibDecoder::new(packed)).ok()?,
        };
        let mut rest = &table[..];
        for _ in 0..take_number(&mut rest, 4)? {
            each(Term::new(take_sized(&mut rest, 4)?.strip_prefix(&[TERM_VERSION])?));
        }
        Some(())
    }
}

/// A number below 2048, as the operands of instructions are written: in the high bits of one byte, or of two.
fn take_compact(bytes: &mut &[u8]) -> Option<usize> {
    let first = take_number(bytes, 1)?;
    match first & 0b1_1000 {
        0b0_1000 => Some((first >> 5) << 8 | take_number(bytes, 1)?),
        0b1_1000 => None,
        _ => Some(first >> 4),
    }
}

#[cfg(test)]
mod tests {
    use super::{Error, MAX_FILE_BYTES, inflate, unpack_term};

    #[test]
    fn a_stream_may_unpack_to_the_limit() {
        let unpacked = |length| inflate(&vec![0; length][..]).map(|bytes| bytes.len());
        assert_eq!(
            [MAX_FILE_BYTES, MAX_FILE_BYTES + 1].map(unpacked),
            [Ok(MAX_FILE_BYTES), Err(Error::TooLarge)]
        );
    }

    #[test]
    fn a_term_is_looked_at_unless_it_is_past_the_limit() {
        let error = |length| unpack_term(&vec![0; length]).unwrap_err();
        assert_eq!([MAX_FILE_BYTES, MAX_FILE_BYTES + 1].map(error), [Error::Foreign, Error::TooLarge]);
    }
}
