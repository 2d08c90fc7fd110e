//! SRTM tiles: a square degree of big-endian posts, placed by the file's name.

use super::grid::{Facts, Grid, Kind, Rows, SQUARE, Sample};
use super::member::Member;
use super::placement::{Affine, Definition};
use crate::geometry::Coord;
use crate::read::fault::Outcome;
use crate::text::thousands;

const SECONDS_IN_DEGREE: u64 = 3600;

pub(super) fn open(member: &Member) -> Outcome<Grid> {
    let name = member.file_name().to_ascii_uppercase();
    let [west, south] = name.as_bytes().windows(7).find_map(corner).ok_or(
        "only its name can place an .hgt tile, so that must give the south-west corner, as in N50E007.hgt",
    )?;
    let bytes = member.stated_size()?;
    let size = posts_in(bytes).ok_or_else(|| {
        format!(
            "the .hgt tile is cut short or corrupt: it has {} bytes, where 1,201 or 3,601 posts \
             each way take 2,884,802 or 25,934,402",
            thousands(bytes as usize)
        )
    })?;
    let [across, down] = size.map(|posts| 1.0 / (posts - 1) as f64);
    let facts = Facts {
        crs: Some((Definition::code(4326), "the format")),
        affine: Some(Affine::north_up([west, south + 1.0], [across, down])),
        unit: Some(1.0),
        ..Facts::default()
    };
    let (member, sample) =
        (member.clone(), Sample { kind: Kind::Signed, bytes: 2, is_big_endian: true });
    let cells = Box::new(Rows::new(0, size[0], sample, Box::new(move || member.bytes())));
    Ok(Grid { size, block: [SQUARE; 2], has_eight_bits: false, bands: 1, facts, cells })
}

fn corner(name: &[u8]) -> Option<Coord> {
    let angle = |part: &[u8], [positive, negative]: [u8; 2], most: u8| {
        let degrees = str::from_utf8(&part[1..]).ok()?.parse::<u8>().ok().filter(|&d| d <= most)?;
        let sign = if part[0] == negative { -1.0 } else { 1.0 };
        [positive, negative].contains(&part[0]).then(|| sign * f64::from(degrees))
    };
    Some([angle(&name[3..], *b"EW", 180)?, angle(&name[..3], *b"NS", 90)?])
}

/// Only round spacings count, since a file that is cut short may happen to be a square.
fn posts_in(bytes: u64) -> Option<[usize; 2]> {
    // Far north, some tiles have every other column.
    if bytes == 2 * 1801 * 3601 {
        return Some([1801, 3601]);
    }
    let side = (bytes / 2).isqrt();
    let cells = side.saturating_sub(1);
    let is_round =
        SECONDS_IN_DEGREE.is_multiple_of(cells) || cells.is_multiple_of(SECONDS_IN_DEGREE);
    (2 * side * side == bytes && cells >= 60 && is_round).then_some([side as usize; 2])
}
