//! GeoTIFF, BigTIFF and cloud-optimised GeoTIFF. `tiff_reader` decodes the strips and tiles.

use std::sync::Arc;

use tiff_reader::{ByteOrder, Ifd, OpenOptions, ParseBudgets, TiffError, TiffFile};

use super::bytes::Bytes;
use super::geokeys::GeoKeys;
use super::grid::{Cells, Facts, Grid, Kind, Rows, SQUARE, Sample, Window};
use super::member::Member;
use super::placement::Affine;
use super::refusal::{CONVERT, Refusal};
use super::{limits, sidecar};
use crate::read::fault::{Fault, Outcome, quoted};

const SUBFILE_TYPE: u16 = 254;
const EXTRA_SAMPLES: u16 = 338;
const PIXEL_SCALE: u16 = 33550;
const TIE_POINTS: u16 = 33922;
const TRANSFORMATION: u16 = 34264;
const GDAL_METADATA: u16 = 42112;
const GDAL_NO_DATA: u16 = 42113;

const UNCOMPRESSED: u16 = 1;
/// None, LZW, Deflate (twice), PackBits, LERC and ZSTD.
const COMPRESSIONS: [u16; 7] = [UNCOMPRESSED, 5, 8, 32946, 32773, 34887, 50000];
/// Of a strip this many columns are kept. More would crowd the cache; fewer, decode it more often.
const STRIP_COLUMNS: usize = 4096;

pub(super) fn is_tiff(head: &[u8]) -> bool {
    matches!(head, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])
}

fn damaged(error: TiffError) -> Fault {
    match error {
        TiffError::UnsupportedPredictor(_) => format!("it has an {error}. {CONVERT}").into(),
        TiffError::UnsupportedSampleFormat(_) => unread_numbers("complex numbers"),
        TiffError::UnsupportedBitsPerSample(bits) => {
            unread_numbers(&format!("{bits}-bit floats or integers"))
        }
        _ => Fault::corrupt("TIFF", error),
    }
}

fn unread_numbers(kind: &str) -> Fault {
    let command = "gdal_translate -of COG -ot Float32 IN OUT.tif";
    format!("it holds {kind}, which are not read. GDAL converts it: `{command}`").into()
}

fn parse(bytes: Bytes) -> Outcome<Arc<TiffFile>> {
    let parse_budgets =
        ParseBudgets { max_metadata_value_bytes: 128 << 20, ..ParseBudgets::default() };
    let decode_output_bytes = limits::BLOCK_BYTES;
    let options = OpenOptions {
        block_cache_bytes: 0,
        block_cache_slots: 0,
        parse_budgets,
        decode_output_bytes,
    };
    Ok(Arc::new(TiffFile::from_source_with_options(Arc::new(bytes), options).map_err(damaged)?))
}

/// `band` counts from 0.
pub(super) fn open(member: &Member, band: usize) -> Result<Grid, Refusal> {
    let bytes = member.bytes()?;
    let file = parse(bytes.clone())?;
    let subfile_type =
        |ifd: &Ifd| ifd.tag(SUBFILE_TYPE).and_then(|tag| tag.value.as_u32()).unwrap_or(0);
    let index = file.ifds().iter().position(|ifd| subfile_type(ifd) & 0b101 == 0).unwrap_or(0);
    let ifd = file.ifd(index).map_err(damaged)?;
    let bands = usize::from(ifd.samples_per_pixel());
    let has_eight_bits = ifd.bits_per_sample().map_err(damaged)?.iter().all(|&bits| bits <= 8);
    match ifd.photometric_interpretation() {
        Some(2 | 5..=10) => return Err(Refusal::Picture("a colour picture")),
        Some(3) if has_eight_bits => return Err(Refusal::Picture("a picture with a palette")),
        _ if has_eight_bits && bands >= 3 => return Err(Refusal::Picture("a colour picture")),
        _ if band >= bands => {
            return Err(Fault::from(format!("it has no band {}", band + 1)).into());
        }
        _ => {}
    }
    let heights = Band::new(&file, index, band)?;
    let (size, mut block) = (heights.size, heights.block());

    let extra = ifd.tag(EXTRA_SAMPLES).and_then(|tag| tag.value.as_u16_slice()).unwrap_or_default();
    let has_alpha = matches!(extra.last(), Some(1 | 2)) && band + 1 < bands;
    let mask = match file.ifds().iter().position(|ifd| subfile_type(ifd) == 0b100) {
        Some(mask) => Some(Band::new(&file, mask, 0)?),
        None if has_alpha => Some(Band::new(&file, index, bands - 1)?),
        None => member
            .sidecar("msk")?
            .map(|mask| Band::new(&parse(mask.bytes()?)?, 0, 0))
            .transpose()?,
    };
    let mut cells: Box<dyn Cells> = if let Some(rows) = heights.as_plain_rows(ifd, bytes) {
        block = [SQUARE; 2];
        Box::new(rows)
    } else {
        Box::new(heights.within_limits()?)
    };
    if let Some(mask) = mask {
        if mask.size != size {
            return Err(Fault::corrupt("TIFF", "its mask has another size than its heights").into());
        }
        cells = Box::new(Masked { cells, mask: mask.within_limits()? });
    }
    let bands = bands - usize::from(has_alpha);
    Ok(Grid { size, block, has_eight_bits, bands, facts: facts(ifd, band)?, cells })
}

fn facts(ifd: &Ifd, band: usize) -> Outcome<Facts> {
    let numbers = |code| ifd.tag(code).and_then(|tag| tag.value.as_f64_vec()).unwrap_or_default();
    let text = |code| ifd.tag(code).and_then(|tag| tag.value.as_str());
    let keys = GeoKeys::of(ifd);
    let (scales, ties) = (numbers(PIXEL_SCALE), numbers(TIE_POINTS));
    let affine = match (&scales[..], &ties[..], &numbers(TRANSFORMATION)[..]) {
        // GDAL takes the rows to run south whatever the sign, and files are made to suit it.
        (&[across, down, ..], &[column, row, _, x, y, ..], _) => Some(Affine::north_up(
            [x - column * across, y + row * down.abs()],
            [across, down.abs()],
        )),
        (_, _, &[a, b, _, x, d, e, _, y, ..]) => {
            Some(Affine { first: [x, y], across: [a, d], down: [b, e] })
        }
        (_, [_, ..], _) => {
            return Err(
                "it is placed by control points alone; `gdalwarp IN OUT.tif` puts it on a grid"
                    .into(),
            );
        }
        _ => None,
    };
    let no_data = text(GDAL_NO_DATA)
        .map(|text| text.trim_matches(['\0', ' ']))
        .filter(|text| !text.is_empty());
    let mark = |text: &str| {
        sidecar::number(text)
            .ok_or_else(|| format!("its no-data value {} is not a number", quoted(text)))
    };
    let mut own = Facts {
        crs: keys.definition().map(|definition| (definition, "its GeoTIFF keys")),
        affine: affine.map(|affine| if keys.has_point_cells() { affine } else { affine.centred() }),
        no_data: no_data.map(mark).transpose()?,
        unit_of_crs: keys.height_unit()?,
        ..Facts::default()
    };
    if let (&[_, _, scale], &[_, _, stored, _, _, height], true) =
        (&scales[..], &ties[..], keys.has_vertical_crs())
        && scale != 0.0
    {
        (own.scale, own.offset) = (Some(scale), Some(height - stored * scale));
    }
    let metadata = text(GDAL_METADATA).map(|xml| sidecar::gdal_metadata(xml, band));
    Ok(metadata.transpose()?.unwrap_or_default().or(own))
}

/// One band of one image in the file.
struct Band {
    file: Arc<TiffFile>,
    image: usize,
    band: usize,
    size: [usize; 2],
    /// The size of a strip or tile.
    chunk: [usize; 2],
    is_tiled: bool,
    sample: Sample,
    /// The bytes of a cell in a strip or tile, which may hold every band.
    cell_bytes: usize,
    /// For each strip or tile of this band. None for one that a sparse file leaves out.
    offsets: Vec<Option<u64>>,
}

impl Band {
    fn new(file: &Arc<TiffFile>, image: usize, band: usize) -> Outcome<Self> {
        let ifd = file.ifd(image).map_err(damaged)?;
        if !COMPRESSIONS.contains(&ifd.compression()) {
            let name = compression_name(ifd.compression());
            return Err(
                format!("it is compressed with {name}, which is not read. {CONVERT}").into()
            );
        }
        let layout = ifd.raster_layout().map_err(damaged)?;
        let size = [layout.width, layout.height];
        limits::check_size(size)?;
        let kind =
            [Kind::Unsigned, Kind::Signed, Kind::Float][usize::from(layout.sample_format - 1)];
        let sample = Sample {
            kind,
            bytes: layout.bytes_per_sample,
            is_big_endian: cfg!(target_endian = "big"),
        };
        let bits = usize::from(layout.bits_per_sample);
        if sample.decode(&[]).is_none() || (kind != Kind::Unsigned && bits != 8 * sample.bytes) {
            return Err(unread_numbers(&format!("signed numbers of {bits} bits")));
        }
        let is_tiled = ifd.is_tiled();
        let (chunk, offsets, counts) = if is_tiled {
            let chunk =
                [ifd.tile_width(), ifd.tile_height()].map(|side| side.unwrap_or(0) as usize);
            (chunk, ifd.tile_offsets(), ifd.tile_byte_counts())
        } else {
            let chunk = [size[0], size[1].min(ifd.rows_per_strip() as usize)];
            (chunk, ifd.strip_offsets(), ifd.strip_byte_counts())
        };
        let (offsets, counts) = (offsets.unwrap_or_default(), counts.unwrap_or_default());
        if chunk.contains(&0) {
            return Err(Fault::corrupt("TIFF", "its strips or tiles have no size"));
        }
        let chunks = size[0].div_ceil(chunk[0]) * size[1].div_ceil(chunk[1]);
        let is_interleaved = layout.planar_configuration == 1;
        let first = if is_interleaved { 0 } else { band.saturating_mul(chunks) };
        let stored = offsets.into_iter().zip(counts).skip(first).take(chunks);
        let locate = |(offset, count): (u64, u64)| match offset.saturating_add(count) {
            _ if offset == 0 || count == 0 => Ok(None),
            end if end <= file.source().len() => Ok(Some(offset)),
            end => Err(Fault::corrupt("TIFF", format!("it ends before byte {end}"))),
        };
        let offsets = stored.map(locate).collect::<Outcome<Vec<_>>>()?;
        if offsets.len() < chunks {
            return Err(Fault::corrupt("TIFF", "it lists too few strips or tiles"));
        }
        let cell_bytes = sample.bytes * if is_interleaved { layout.samples_per_pixel } else { 1 };
        Ok(Self {
            file: file.clone(),
            image,
            band,
            size,
            chunk,
            is_tiled,
            sample,
            cell_bytes,
            offsets,
        })
    }

    fn within_limits(self) -> Outcome<Self> {
        // Whatever its own width, a number is four bytes or more once it is a height.
        limits::check_block(
            self.chunk[0] as f64 * self.chunk[1] as f64 * self.cell_bytes.max(4) as f64,
        )?;
        Ok(self)
    }

    fn block(&self) -> [usize; 2] {
        let whole = |axis: usize| SQUARE.next_multiple_of(self.chunk[axis]);
        [if self.is_tiled || self.chunk[1] > SQUARE { whole(0) } else { STRIP_COLUMNS }, whole(1)]
    }

    /// Uncompressed strips that follow one another need not be read whole, however large they are.
    fn as_plain_rows(&self, ifd: &Ifd, bytes: Bytes) -> Option<Rows> {
        let layout = ifd.raster_layout().ok()?;
        let is_plain = !self.is_tiled
            && ifd.compression() == UNCOMPRESSED
            && (layout.predictor, ifd.fill_order()) == (1, 1)
            && usize::from(layout.bits_per_sample) == 8 * self.cell_bytes;
        let start = self.offsets[0].filter(|_| is_plain)?;
        let strip = (self.chunk[0] * self.chunk[1] * self.cell_bytes) as u64;
        let follows =
            self.offsets.iter().zip(0..).all(|(&at, index)| at == Some(start + index * strip));
        let sample =
            Sample { is_big_endian: self.file.byte_order() == ByteOrder::BigEndian, ..self.sample };
        follows.then(|| Rows::new(start, self.size[0], sample, Box::new(move || Ok(bytes.clone()))))
    }
}

impl Cells for Band {
    fn read(
        &self,
        Window { corner: [left, top], size: [across, down] }: Window,
    ) -> Outcome<Vec<f64>> {
        let bytes =
            self.file.read_band_window_bytes(self.image, self.band, top, left, down, across);
        let mut values = self.sample.decode(&bytes.map_err(damaged)?).unwrap_or_default();
        // The decoder gives zeros for what a sparse file leaves out.
        let chunks_across = self.size[0].div_ceil(self.chunk[0]);
        for (row, values) in (top..).zip(values.chunks_mut(across)) {
            for chunk in left / self.chunk[0]..(left + across).div_ceil(self.chunk[0]) {
                if self.offsets[row / self.chunk[1] * chunks_across + chunk].is_none() {
                    let edge =
                        |chunk: usize| (chunk * self.chunk[0]).saturating_sub(left).min(across);
                    values[edge(chunk)..edge(chunk + 1)].fill(f64::NAN);
                }
            }
        }
        Ok(values)
    }
}

/// Cells that have no data where a mask or an alpha band is 0.
struct Masked {
    cells: Box<dyn Cells>,
    mask: Band,
}

impl Cells for Masked {
    fn read(&self, window: Window) -> Outcome<Vec<f64>> {
        let pairs = self.cells.read(window)?.into_iter().zip(self.mask.read(window)?);
        Ok(pairs.map(|(value, mask)| if mask > 0.0 { value } else { f64::NAN }).collect())
    }
}

fn compression_name(code: u16) -> String {
    let name = match code {
        2..=4 => "CCITT",
        6 | 7 => "JPEG",
        33003 | 33005 | 34712 => "JPEG 2000",
        34925 => "LZMA",
        50001 => "WebP",
        50002 | 52546 => "JPEG XL",
        _ => return format!("method {code}"),
    };
    name.to_owned()
}
