//! Reads rasters of heights.
//!
//! `member` finds the files, each format opens one as a `grid`, `locate` places it, and tiles on
//! one lattice join in a `mosaic`. Opening reads headers and a sample; the rest waits to be asked for.

mod ascii;
mod bytes;
mod geokeys;
mod geotiff;
mod grid;
mod hgt;
mod lent;
mod limits;
mod locate;
mod member;
mod mosaic;
mod placement;
mod plausible;
mod sidecar;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex};

use bytes::Spool;
use grid::Grid;
use locate::Locator;
use member::{Member, within};
use mosaic::{Cache, Mosaic, Tile};

use super::Source;
use super::crs::Crs;
use super::fault::{Fault, Outcome, listed, quoted};
use crate::error::{Error, Reason, ReasonKind, Result};
use crate::geometry::Raster;
use crate::settings::lent::Lent;
use crate::settings::{HEIGHT_UNIT, INPUT_CRS, LAYER};
use crate::text::{count, inert, thousands};

const CONVERT: &str = "GDAL converts it: `gdal_translate -of COG IN OUT.tif`";

/// The ground, from all the inputs that describe it.
pub(crate) struct Terrain {
    /// The first that has data at a place counts.
    pub rasters: Vec<Arc<dyn Raster>>,
    /// One for each source.
    pub inputs: Vec<TerrainInput>,
    pub notes: Vec<Reason>,
}

/// What one source turned out to hold, for people.
#[derive(Default)]
pub(crate) struct TerrainInput {
    pub name: String,
    /// `1,201 by 1,201 posts`, or `12 tiles`.
    pub holds: String,
    pub crs: String,
    pub took_given_crs: bool,
}

/// Why a file is not used.
enum Refusal {
    Fault(Fault),
    /// With what kind of picture it is.
    Picture(&'static str),
    Shade,
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl From<Refusal> for Fault {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Fault(fault) => fault,
            Refusal::Picture(kind) => {
                format!("it is {kind}, not heights; terrain is an elevation model, with a height in each cell").into()
            }
            Refusal::Shade => format!("it looks like a hillshade or a grey picture, not heights: its values are \
                shades from 0 to 255. Give the elevation model that it was made from; if these are \
                heights, say so with {HEIGHT_UNIT} m")
                .into(),
        }
    }
}

/// Opens files, folders and archives of heights. A source's `layer` is the number of a band.
pub(crate) fn read_terrain(sources: &[Source], planar: bool) -> Result<Terrain> {
    let mut reader = Reader {
        planar,
        locator: Locator::new(planar),
        spool: Spool::new(),
        cache: Cache::shared(),
        mosaics: Vec::new(),
        tiles: 0,
        notes: Vec::new(),
    };
    let read = |source: &Source| {
        source.crs.as_deref().map(Crs::from_option).transpose().map_err(Error::setting)?;
        reader.read(source).map_err(|fault| fault.in_file(&source.name()))
    };
    let inputs = sources.iter().map(read).collect::<Result<_>>()?;
    let rasters = reader.mosaics.into_iter().map(|mosaic| Arc::new(mosaic) as Arc<dyn Raster>);
    Ok(Terrain { rasters: rasters.collect(), inputs, notes: reader.notes })
}

struct Reader {
    planar: bool,
    locator: Locator,
    spool: Spool,
    cache: Arc<Mutex<Cache>>,
    mosaics: Vec<Mosaic>,
    tiles: usize,
    notes: Vec<Reason>,
}

impl Reader {
    fn read(&mut self, source: &Source) -> Outcome<TerrainInput> {
        let choices = Choices::of(source)?;
        let grids = match &source.lent {
            Some(Lent::Band(band)) => {
                vec![(String::new(), lent::open(band, choices.unit, self.planar)?)]
            }
            _ => self.open_all(source, choices)?,
        };
        let holds = match &grids[..] {
            [(_, only)] => {
                format!("{} by {} posts", thousands(only.size[0]), thousands(only.size[1]))
            }
            _ => count(grids.len(), "tile"),
        };
        let mut input = TerrainInput { name: source.name(), holds, ..TerrainInput::default() };
        // A tile must not overtake what earlier sources gave, so of those only the last may grow.
        let first_open = self.mosaics.len().saturating_sub(1);
        let file = Arc::<str>::from(source.name());
        for (place, mut grid) in grids {
            let location = self.locator.locate(&mut grid, source.crs.as_deref());
            let location = location.map_err(|fault| within(fault, &place))?;
            location.notes.iter().for_each(|note| self.note(ReasonKind::Assumed, source, note));
            if grid.bands > 1 && source.layer.is_none() {
                let note = format!(
                    "the first of its {} bands was read; {LAYER} picks another",
                    grid.bands
                );
                self.note(ReasonKind::Assumed, source, &note);
            }
            input.took_given_crs |= location.took_given_crs;
            let crs = inert(&match location.origin.as_str() {
                "" => location.system.label.clone(),
                origin => format!("{} ({origin})", location.system.label),
            });
            if !input.crs.contains(&crs) {
                input.crs += &if input.crs.is_empty() { crs } else { format!(" and {crs}") };
            }
            self.tiles += 1;
            let tile = Tile { serial: self.tiles, file: file.clone(), place, grid };
            let mut open = self.mosaics[first_open..].iter_mut();
            match open.find_map(|mosaic| {
                Some((
                    mosaic.corner_for(&location.system, location.affine, tile.grid.size)?,
                    mosaic,
                ))
            }) {
                Some((corner, mosaic)) => mosaic.add(corner, tile),
                None => self.mosaics.push(Mosaic::new(
                    location.system,
                    location.affine,
                    tile,
                    self.cache.clone(),
                )),
            }
        }
        Ok(input)
    }

    /// Each with its place in the source. Downloads hold previews and masks, which are left out.
    fn open_all(&mut self, source: &Source, choices: Choices) -> Outcome<Vec<(String, Grid)>> {
        let (mut grids, mut pictures) = (Vec::<(String, Grid)>::new(), Vec::new());
        for member in member::find(&source.path, &self.spool)? {
            let opened = open(&member, choices).and_then(|grid| {
                // A sample of each would read much of a large folder.
                let is_doubtful =
                    grid.has_eight_bits || member.place.to_lowercase().contains("shade");
                if is_doubtful || grids.iter().all(|(_, other)| other.has_eight_bits) {
                    plausible::check(&grid, member.file_name(), self.planar)?;
                }
                Ok(grid)
            });
            match opened {
                Ok(grid) => grids.push((member.place, grid)),
                Err(Refusal::Fault(fault)) => return Err(within(fault, &member.place)),
                Err(picture) => pictures.push((member.place, picture)),
            }
        }
        if grids.is_empty() {
            let (place, picture) = pictures.swap_remove(0);
            return Err(within(picture.into(), &place));
        }
        let mut left_out: Vec<String> = pictures.into_iter().map(|(place, _)| place).collect();
        if grids.iter().all(|(_, grid)| grid.has_eight_bits) {
            if grids.iter().any(|(_, grid)| grid.facts.unit.or(grid.facts.scale).is_none()) {
                let note =
                    "its values have only 8 bits, as a picture's do, and were read as heights";
                self.note(ReasonKind::Doubtful, source, note);
            }
        } else {
            left_out.extend(
                grids.extract_if(.., |(_, grid)| grid.has_eight_bits).map(|(place, _)| place),
            );
        }
        if !left_out.is_empty() {
            let note =
                format!("these are pictures or masks, and were left out: {}", listed(left_out));
            self.note(ReasonKind::LeftOut, source, &note);
        }
        Ok(grids)
    }

    fn note(&mut self, kind: ReasonKind, source: &Source, text: &str) {
        let note = kind.because(inert(&format!("{}: {text}", source.name())));
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}

/// What the user says of a source.
#[derive(Clone, Copy)]
struct Choices {
    /// Counted from 0.
    band: usize,
    unit: Option<f64>,
}

impl Choices {
    fn of(source: &Source) -> Outcome<Self> {
        let mut given = Source::SETTINGS.iter().filter(|&&option| source.has(option));
        if let Some(option) = given.find(|option| ![LAYER, INPUT_CRS, HEIGHT_UNIT].contains(option))
        {
            return Err(format!("{option} does not apply to a raster").into());
        }
        let layer = source.layer.as_deref().unwrap_or("1");
        let band = layer.parse::<usize>().ok().and_then(|band| band.checked_sub(1));
        let band = band.ok_or_else(|| {
            format!("{LAYER} {} must be the number of a band, from 1", quoted(layer))
        })?;
        let unit = source.height_unit.as_deref().map(|name| {
            sidecar::height_unit(name).ok_or_else(|| {
                format!("{HEIGHT_UNIT} {} is not m, ft, us-ft, dm, cm or mm", quoted(name))
            })
        });
        Ok(Self { band, unit: unit.transpose()? })
    }
}

fn open(member: &Member, Choices { band, unit }: Choices) -> std::result::Result<Grid, Refusal> {
    let mut grid = match &member.head[..] {
        head if geotiff::is_tiff(head) => geotiff::open(member, band)?,
        _ if member.extension() == "hgt" => hgt::open(member)?,
        head if ascii::is_grid(head) && !head.starts_with(b"<") => ascii::open(member)?,
        head => return Err(other_format(head)),
    };
    if band >= grid.bands {
        return Err(Fault::from(format!("it has no band {}", band + 1)).into());
    }
    grid.facts = sidecar::complete(grid.facts, member, band)?;
    grid.facts.settle_unit(unit)?;
    Ok(grid)
}

fn other_format(head: &[u8]) -> Refusal {
    const SIGNATURES: [(&[u8], &str); 12] = [
        (b"<VRTDataset", "a GDAL virtual raster"),
        (b"EHFA_HEADER_TAG", "an Erdas Imagine file"),
        (b"CDF", "a netCDF file"),
        (b"\x89HDF", "an HDF5, netCDF or BAG file"),
        (b"\x0e\x03\x13\x01", "an HDF4 file"),
        (b"\0\0\0\x0cjP", "a JPEG 2000 file"),
        (b"SQLite format", "a GeoPackage or another SQLite file"),
        (b"UHL1", "a DTED file"),
        (b"DSAA", "a Surfer grid"),
        (b"DSBB", "a Surfer grid"),
        (b"DSRB", "a Surfer grid"),
        (b"north:", "a GRASS ASCII grid"),
    ];
    let known = SIGNATURES.iter().find(|(start, _)| head.starts_with(start));
    let cause = match (head, known) {
        ([], _) => "it is empty".to_owned(),
        ([0x89, b'P', b'N', b'G', ..], _) => return Refusal::Picture("a PNG picture"),
        ([0xff, 0xd8, 0xff, ..], _) => return Refusal::Picture("a JPEG picture"),
        ([b'L', b'A', b'S', b'F', ..], _) => {
            "it is a point cloud; make a raster of heights from it first".to_owned()
        }
        (_, Some((_, name))) => format!("it is {name}, which is not read. {CONVERT}"),
        _ => format!(
            "it is no GeoTIFF, SRTM .hgt or Esri ASCII grid. If it is another raster, {CONVERT}"
        ),
    };
    Refusal::Fault(cause.into())
}
