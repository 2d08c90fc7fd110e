//! Writes small TIFFs. `.ci/raster_check.py` tries those that GDAL writes.

use std::collections::BTreeMap;
use std::io::Write;

use flate2::{Compression, write::ZlibEncoder};

/// A tag's type, count and bytes.
type Value = (u16, usize, Vec<u8>);

#[derive(Clone, Default)]
pub struct Tiff {
    tags: BTreeMap<u16, Value>,
    /// An empty one is left out, as in a sparse file.
    chunks: Vec<Vec<u8>>,
}

pub const PIXEL_IS_POINT: [u16; 4] = [1025, 0, 1, 2];
pub const WGS84: [[u16; 4]; 2] = [[1024, 0, 1, 2], [2048, 0, 1, 4326]];

impl Tiff {
    /// One strip of 16-bit integers in UTM zone 32 N, with cells of 10 m from 400,000, 5,550,000.
    pub fn new([columns, rows]: [u16; 2], height: impl Fn(u16, u16) -> i16) -> Self {
        let posts = (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row)));
        let strip = posts.flat_map(|(column, row)| height(column, row).to_le_bytes()).collect();
        let plain = [(256, columns), (257, rows), (258, 16), (262, 1), (278, rows), (339, 2)];
        let tiff = Self { chunks: vec![strip], ..Self::default() };
        let tiff = plain.into_iter().fold(tiff, |tiff, (tag, value)| tiff.shorts(tag, &[value]));
        tiff.placed([400e3, 5550e3], 10.0).keys(&[[3072, 0, 1, 32632]])
    }

    pub fn shorts(mut self, tag: u16, values: &[u16]) -> Self {
        let bytes = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        self.tags.insert(tag, (3, values.len(), bytes));
        self
    }

    pub fn doubles(mut self, tag: u16, values: &[f64]) -> Self {
        let bytes = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        self.tags.insert(tag, (12, values.len(), bytes));
        self
    }

    pub fn text(mut self, tag: u16, text: &str) -> Self {
        self.tags.insert(tag, (2, text.len() + 1, [text.as_bytes(), &[0]].concat()));
        self
    }

    pub fn without(mut self, tag: u16) -> Self {
        self.tags.remove(&tag);
        self
    }

    pub fn placed(self, [x, y]: [f64; 2], cell: f64) -> Self {
        self.doubles(33550, &[cell, cell, 0.0]).doubles(33922, &[0.0, 0.0, 0.0, x, y, 0.0])
    }

    pub fn keys(self, keys: &[[u16; 4]]) -> Self {
        self.shorts(34735, &[&[1, 1, 0, keys.len() as u16], keys.as_flattened()].concat())
    }

    pub fn chunks(self, chunks: Vec<Vec<u8>>) -> Self {
        Self { chunks, ..self }
    }

    pub fn tiled(self, side: u16) -> Self {
        self.without(278).shorts(322, &[side]).shorts(323, &[side])
    }

    /// Keeps the low byte of each height.
    pub fn in_eight_bits(self) -> Self {
        let strip = self.chunks[0].iter().step_by(2).copied().collect();
        self.chunks(vec![strip]).shorts(258, &[8]).shorts(339, &[1])
    }

    pub fn deflated(mut self) -> Self {
        for chunk in self.chunks.iter_mut().filter(|chunk| !chunk.is_empty()) {
            let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
            encoder.write_all(chunk).unwrap();
            *chunk = encoder.finish().unwrap();
        }
        self.shorts(259, &[8])
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut file = b"II*\0....".to_vec();
        let (mut offsets, mut counts) = (Vec::new(), Vec::new());
        for chunk in &self.chunks {
            offsets.extend((if chunk.is_empty() { 0 } else { file.len() as u32 }).to_le_bytes());
            counts.extend((chunk.len() as u32).to_le_bytes());
            file.extend(chunk);
        }
        let mut tags = self.tags.clone();
        let places = if tags.contains_key(&322) { [324, 325] } else { [273, 279] };
        tags.extend(
            places.into_iter().zip([offsets, counts].map(|list| (4, self.chunks.len(), list))),
        );
        let mut directory = (tags.len() as u16).to_le_bytes().to_vec();
        for (tag, (kind, count, mut bytes)) in tags {
            if bytes.len() > 4 {
                let offset = (file.len() as u32).to_le_bytes().to_vec();
                file.extend(std::mem::replace(&mut bytes, offset));
            }
            bytes.resize(4, 0);
            directory.extend([tag, kind].iter().flat_map(|short| short.to_le_bytes()));
            directory.extend((count as u32).to_le_bytes().into_iter().chain(bytes));
        }
        let start = (file.len() as u32).to_le_bytes();
        file[4..8].copy_from_slice(&start);
        [file, directory, vec![0; 4]].concat()
    }
}
