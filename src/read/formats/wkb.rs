//! Well-known binary, the geometry encoding inside GeoPackage and GeoParquet.

use super::bytes::{Bytes, Field};
use crate::read::limits;
use crate::read::shapes::Shapes;

/// The commonest geometry, without the cost of [`Shapes`].
#[cfg(feature = "parquet")]
#[inline]
pub(super) fn plain_point(bytes: &[u8]) -> Option<crate::geometry::Coord> {
    match bytes.strip_prefix(&[1, 1, 0, 0, 0])?.as_chunks() {
        (&[x, y], []) => Some([x, y].map(f64::from_le_bytes)),
        _ => None,
    }
}

pub(super) fn parse(bytes: &mut Bytes, shapes: &mut Shapes, depth: usize) -> Field<()> {
    if depth > limits::DEPTH {
        return Err("collections are nested deeper than the limit");
    }
    bytes.big_endian = bytes.array()? == [0];
    let code = bytes.integer()?;
    // ISO adds 1000 for Z, 2000 for M and 3000 for both. Older writers set the top two bits.
    let (flags, code) = (code >> 30, code & 0x3fff_ffff);
    let extra = [0, 1, 1, 2].get(code / 1000).ok_or("its type is unknown")?;
    let dimensions = 2 + extra + flags.count_ones() as usize;
    let line =
        |bytes: &mut Bytes| bytes.integer().and_then(|count| bytes.coords(count, dimensions));
    match code % 1000 {
        // An empty point is written as NaN.
        1 => shapes.points.extend(
            bytes
                .coords(1, dimensions)?
                .iter()
                .filter(|coord| !coord.iter().all(|value| value.is_nan())),
        ),
        2 => shapes.lines.push(line(bytes)?),
        3 => {
            shapes.polygons.push((0..bytes.integer()?).map(|_| line(bytes)).collect::<Field<_>>()?)
        }
        // Collections, and the curve types that hold straight parts where no arc was drawn.
        4..=7 | 9 | 11 | 12 => {
            (0..bytes.integer()?).try_for_each(|_| parse(bytes, shapes, depth + 1))?
        }
        10 => {
            let mut rings = Vec::new();
            for _ in 0..bytes.integer()? {
                let mut ring = Shapes::default();
                parse(bytes, &mut ring, depth + 1)?;
                rings.push(ring.lines.concat());
            }
            shapes.polygons.push(rings);
        }
        8 => {
            return Err(
                "it has circular arcs; straighten them with ogr2ogr -nlt CONVERT_TO_LINEAR",
            );
        }
        _ => return Err("its type is unknown"),
    }
    Ok(())
}
