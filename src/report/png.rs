//! The one kind of PNG that maps need.

use std::io::Read;

use base64::{Engine, engine::general_purpose::STANDARD};
use flate2::{Compression, Crc, read::ZlibEncoder};

/// More would show no better, and pack worse.
const LEVELS: u8 = 64;

/// A data URI of one colour, such as `#4a4a3c`, whose opacity in each pixel is a share of `opacity`.
pub(super) fn veil(colour: &str, opacity: f64, columns: usize, shares: &[f32]) -> String {
    const PALETTE_OF_EIGHT_BITS: [u8; 5] = [8, 3, 0, 0, 0];
    const CHANGE_FROM_THE_LEFT: u8 = 1;
    let mut rows = Vec::new();
    for row in shares.chunks(columns) {
        let levels = row.iter().map(|share| (share * f32::from(LEVELS - 1)).round() as u8);
        rows.push(CHANGE_FROM_THE_LEFT);
        rows.extend(
            levels.scan(0, |left, level| Some(level.wrapping_sub(std::mem::replace(left, level)))),
        );
    }
    let mut packed = Vec::new();
    // Reading from memory cannot fail.
    let _ = ZlibEncoder::new(&rows[..], Compression::default()).read_to_end(&mut packed);
    let [width, height] = [columns, shares.len() / columns].map(|side| (side as u32).to_be_bytes());
    let colour = u32::from_str_radix(&colour[1..], 16).unwrap_or(0).to_be_bytes();
    let alpha = |level| (255.0 * opacity * f64::from(level) / f64::from(LEVELS - 1)).round() as u8;
    let chunks = [
        (b"IHDR", [&width[..], &height, &PALETTE_OF_EIGHT_BITS].concat()),
        (b"PLTE", colour[1..].repeat(LEVELS.into())),
        (b"tRNS", (0..LEVELS).map(alpha).collect()),
        (b"IDAT", packed),
        (b"IEND", Vec::new()),
    ];
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    for (name, content) in chunks {
        let (named, mut check) = ([&name[..], &content].concat(), Crc::new());
        check.update(&named);
        file.extend(
            [&(content.len() as u32).to_be_bytes()[..], &named, &check.sum().to_be_bytes()]
                .concat(),
        );
    }
    format!("data:image/png;base64,{}", STANDARD.encode(file))
}
