//! How much a raster may ask of the machine.

use super::refusal::CONVERT;
use crate::text::thousands;

/// A zipped or gzipped file is unpacked whole, to a temporary file.
pub(super) const UNPACKED_BYTES: u64 = 4 << 30;
/// A grid in text is parsed whole, to a temporary file of four bytes a cell.
const TEXT_CELLS: usize = 1 << 30;
/// A strip or tile is decoded whole, in memory.
pub(super) const BLOCK_BYTES: usize = 256 << 20;
pub(super) const SIDE: usize = 1 << 24;
const TILES: usize = 50_000;
const OTHER_FILES: usize = 1_000_000;
const DEPTH: usize = 8;

pub(super) fn check_unpacked(bytes: u64) -> Result<(), String> {
    if bytes <= UNPACKED_BYTES {
        return Ok(());
    }
    Err("it unpacks to more than the limit of 4 GiB; unpack it first".into())
}

pub(super) fn check_size([columns, rows]: [usize; 2]) -> Result<(), String> {
    if (1..=SIDE).contains(&columns) && (1..=SIDE).contains(&rows) {
        return Ok(());
    }
    let [columns, rows, most] = [columns, rows, SIDE].map(thousands);
    Err(format!("it has {columns} by {rows} cells, and the limits are 1 and {most} each way"))
}

pub(super) fn check_text_cells(cells: usize) -> Result<(), String> {
    if cells <= TEXT_CELLS {
        return Ok(());
    }
    let [cells, most] = [cells, TEXT_CELLS].map(thousands);
    Err(format!("it has {cells} cells, and the limit for a grid in text is {most}. {CONVERT}"))
}

pub(super) fn check_block(bytes: f64) -> Result<(), String> {
    if bytes <= BLOCK_BYTES as f64 {
        return Ok(());
    }
    Err(format!("each of its strips or tiles unpacks to more than the limit of 256 MiB. {CONVERT}"))
}

pub(super) fn check_search(tiles: usize, others: usize, depth: usize) -> Result<(), String> {
    if tiles >= TILES || others >= OTHER_FILES {
        let [tiles, others] = [TILES, OTHER_FILES].map(thousands);
        return Err(format!("it reaches the limit of {tiles} tiles or {others} other files"));
    }
    if depth > DEPTH {
        return Err(format!(
            "its folders and archives are nested deeper than the limit of {DEPTH}"
        ));
    }
    Ok(())
}
