//! Reads binary fields, and trusts no length until the bytes for it are there.

use crate::geometry::Coord;

pub(super) type Field<T> = Result<T, &'static str>;

const SHORT: &str = "a length points past the end of the data";

pub(super) struct Bytes<'a> {
    pub rest: &'a [u8],
    pub big_endian: bool,
}

impl<'a> Bytes<'a> {
    pub fn little_endian(rest: &'a [u8]) -> Self {
        Self { rest, big_endian: false }
    }

    pub fn big_endian(rest: &'a [u8]) -> Self {
        Self { rest, big_endian: true }
    }

    pub fn take(&mut self, count: usize) -> Field<&'a [u8]> {
        self.rest.split_off(..count).ok_or(SHORT)
    }

    /// The next bytes, least significant first.
    pub fn array<const N: usize>(&mut self) -> Field<[u8; N]> {
        let mut bytes = *self.take(N)?.first_chunk().ok_or(SHORT)?;
        if self.big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    pub fn integer(&mut self) -> Field<usize> {
        Ok(u32::from_le_bytes(self.array()?) as usize)
    }

    /// Reads `count` positions of `dimensions` numbers each, and keeps x and y.
    pub fn coords(&mut self, count: usize, dimensions: usize) -> Field<Vec<Coord>> {
        let block = self.take(count.checked_mul(8 * dimensions).ok_or(SHORT)?)?;
        let coord = |rest| {
            let mut numbers = Self { rest, ..*self };
            Ok([f64::from_le_bytes(numbers.array()?), f64::from_le_bytes(numbers.array()?)])
        };
        block.chunks_exact(8 * dimensions).map(coord).collect()
    }
}
