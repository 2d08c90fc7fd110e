//! A fingerprint of what was read, whatever its format, line endings or unused columns.

use std::{
    fs::{self, File},
    io::{self, Read, Seek, SeekFrom},
    path::Path,
};

use xxhash_rust::xxh3::Xxh3;

use super::layer::{Layer, Points, Report};
use super::quantity::QUANTITIES;

/// So many numbers go to the hash at a time, which is far faster than singly.
const BATCH: usize = 512;

/// Terrain may be far larger than what is read of it, so about so many bytes stand for more.
const SAMPLED_BYTES: u64 = 64 << 20;
const SAMPLES_PER_FILE: u64 = 16;

/// Of the bytes of a file, or of the files in a folder: all of them, or else their sizes and samples.
pub(crate) fn digest_of_files(path: &Path) -> io::Result<String> {
    let mut files = vec![path.to_owned()];
    if path.is_dir() {
        files = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
        files.sort();
    }
    files.retain(|file| file.is_file());
    let (mut hash, mut bytes) = (Xxh3::new(), Vec::new());
    for path in &files {
        let mut file = File::open(path)?;
        let size = file.metadata()?.len();
        let stride = size.div_ceil(SAMPLES_PER_FILE);
        let sample = stride.min(SAMPLED_BYTES / SAMPLES_PER_FILE / files.len() as u64);
        hash.update(&size.to_le_bytes());
        for part in 0..SAMPLES_PER_FILE {
            bytes.clear();
            file.seek(SeekFrom::Start(part * stride))?;
            (&mut file).take(sample).read_to_end(&mut bytes)?;
            hash.update(&bytes);
        }
    }
    Ok(format!("{:032x}", hash.digest128()))
}

impl Layer {
    /// The digest is of its positions and the attributes that were read, in their order. It tells a changed
    /// file from the same one, and is no defence against forgery.
    pub fn with_digest(mut self) -> Self {
        let mut hash = Xxh3::new();
        add_points(&mut hash, &mut self.points);
        for (shapes, attributes) in [
            (self.lines.iter().map(std::slice::from_ref).collect::<Vec<_>>(), &mut self.of_lines),
            (self.polygons.iter().map(Vec::as_slice).collect(), &mut self.of_polygons),
        ] {
            for lines in shapes {
                add_numbers(&mut hash, &[lines.len() as f64]);
                lines.iter().for_each(|line| add_numbers(&mut hash, line.as_flattened()));
            }
            add_attributes(&mut hash, attributes);
        }
        Self { digest: format!("{:032x}", hash.digest128()), ..self }
    }
}

fn add_points(hash: &mut Xxh3, points: &mut Points) {
    add_numbers(hash, points.coords.as_flattened());
    for texts in [&points.ids, &points.statuses].into_iter().filter(|texts| !texts.is_empty()) {
        for index in 0..points.coords.len() {
            hash.update(texts.get(index).unwrap_or_default().as_bytes());
            hash.update(&[0]);
        }
    }
    for &Report { time: [a, b], heading, size: [length, width, height] } in &points.reports {
        hash.update([a, b, heading, length, width, height].map(f64::to_le_bytes).as_flattened());
    }
    add_attributes(hash, points);
}

/// An absent attribute adds nothing, so that a later version that knows more gives the same digest.
fn add_attributes(hash: &mut Xxh3, points: &mut Points) {
    for quantity in &QUANTITIES {
        let values = (quantity.values)(points);
        if !values.is_empty() {
            hash.update(quantity.name.as_bytes());
            add_numbers(hash, values);
        }
    }
}

fn add_numbers(hash: &mut Xxh3, numbers: &[f64]) {
    hash.update(&(numbers.len() as u64).to_le_bytes());
    let mut bytes = [[0; 8]; BATCH];
    for batch in numbers.chunks(BATCH) {
        bytes.iter_mut().zip(batch).for_each(|(bytes, number)| *bytes = number.to_le_bytes());
        hash.update(bytes[..batch.len()].as_flattened());
    }
}
