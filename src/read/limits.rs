//! How much an input may ask of the machine. `docs/inputs.md` states the main figures.

const MEBIBYTE: u64 = 1 << 20;

/// Every format but tables is held in memory whole.
const DOCUMENT_BYTES: u64 = 2048 * MEBIBYTE;
pub(super) const ROW_BYTES: usize = 64 * MEBIBYTE as usize;
pub(super) const COLUMNS: usize = 16_384;
const POSITIONS: usize = 100_000_000;
/// Rows that are not kept take no memory, but their numbers must fit in 32 bits.
const ROWS: u64 = 4_000_000_000;
pub(super) const DEPTH: usize = 64;
/// Real tables and maps shrink about tenfold, and deflate can reach a thousandfold.
const EXPANSION: u64 = 200;
const FREE_EXPANSION_BYTES: u64 = 32 * MEBIBYTE;

pub(super) fn check_document(bytes: u64) -> Result<(), String> {
    if bytes <= DOCUMENT_BYTES {
        return Ok(());
    }
    Err("it is larger than the limit of 2 GiB; only text tables, Parquet and NMEA may be larger"
        .into())
}

pub(super) fn check_expansion(packed: u64, unpacked: u64) -> Result<(), String> {
    if unpacked <= FREE_EXPANSION_BYTES.max(packed.saturating_mul(EXPANSION)) {
        return Ok(());
    }
    Err(format!("it unpacks to more than the limit of {EXPANSION} times its size"))
}

pub(super) fn check_positions(count: usize) -> Result<(), String> {
    if count <= POSITIONS {
        return Ok(());
    }
    Err(format!("it holds more than the limit of {POSITIONS} positions"))
}

pub(super) fn check_row(bytes: usize) -> Result<(), String> {
    if bytes <= ROW_BYTES {
        return Ok(());
    }
    Err("a row is longer than the limit of 64 MiB; a quote may have been left open".into())
}

#[inline]
pub(super) fn check_columns(count: usize) -> Result<(), String> {
    if count <= COLUMNS {
        return Ok(());
    }
    Err(format!("it has more than the limit of {COLUMNS} columns"))
}

pub(super) fn check_rows(count: u64) -> Result<(), String> {
    if count <= ROWS {
        return Ok(());
    }
    Err(format!("it holds more than the limit of {ROWS} rows"))
}

pub(super) fn check_depth(depth: usize) -> Result<(), String> {
    if depth <= DEPTH {
        return Ok(());
    }
    Err(format!("it is nested deeper than the limit of {DEPTH} levels"))
}

/// Checks the brackets of JSON or WKT before a parser recurses into them.
pub(super) fn check_brackets(text: &str) -> Result<(), String> {
    let (mut depth, mut in_string) = (0_usize, false);
    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' if in_string => drop(bytes.next()),
            b'[' | b'{' | b'(' if !in_string => {
                depth += 1;
                check_depth(depth)?;
            }
            b']' | b'}' | b')' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

/// The vertices that a file may build by referring to the same arcs or ways again and again.
pub(super) struct Budget(usize);

impl Budget {
    pub fn for_stored(vertices: usize) -> Self {
        Self(1_000_000 + 20 * vertices)
    }

    pub fn spend(&mut self, vertices: usize) -> Result<(), String> {
        let left = self.0.checked_sub(vertices);
        self.0 = left.ok_or("it repeats its vertices more than the limit of 20 times")?;
        Ok(())
    }
}
