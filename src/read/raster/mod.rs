//! Reads rasters of heights.
//!
//! `member` finds the files, `open` makes each a `grid`, `locate` places it, and tiles on one lattice
//! join in a `mosaic`. Opening reads headers and a sample, and `survey` looks at what lies under the
//! scene. The rest waits to be asked for.

mod ascii;
mod bytes;
mod companions;
mod fill;
mod geokeys;
mod geotiff;
mod grid;
mod hgt;
mod lent;
mod limits;
mod locate;
mod member;
mod mosaic;
mod open;
mod placement;
mod plausible;
mod refusal;
mod seams;
mod sidecar;
mod survey;
#[cfg(test)]
mod tests;
mod vertical;

use std::sync::{Arc, Mutex, OnceLock};

use bytes::Spool;
use locate::Locator;
use member::within;
use mosaic::{Cache, Mosaic, Tile};
use open::Opened;
use seams::Widened;
use survey::Survey;

use super::crs::Crs;
use super::fault::Outcome;
use crate::error::{Error, Reason, ReasonKind, Result};
use crate::geometry::{Coord, Raster};
use crate::settings::{LAYER, Source};
use crate::text::{count, inert, thousands};

/// The ground, from all the inputs that describe it.
pub(crate) struct Terrain {
    mosaics: Vec<Arc<Mosaic>>,
    /// One for each source.
    pub inputs: Vec<TerrainInput>,
    pub notes: Vec<Reason>,
}

impl Terrain {
    /// The first that has data at a place counts.
    pub fn rasters(&self) -> Vec<Arc<dyn Raster>> {
        let own = self.mosaics.iter().map(|mosaic| mosaic.clone() as Arc<dyn Raster>);
        let meeting = self.mosaics.iter().filter(|_| self.mosaics.len() > 1);
        own.chain(meeting.map(|it| Arc::new(Widened(it.clone())) as Arc<dyn Raster>)).collect()
    }

    /// Looks at some places of the scene. Any fill that it finds has no data from then on.
    pub fn survey(&self, places: &[Coord]) -> Survey {
        let names: Vec<_> = self.inputs.iter().map(|input| input.name.as_str()).collect();
        survey::survey(&self.mosaics, &names, places)
    }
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
    let read = |(number, source): (usize, &Source)| {
        source.crs.as_deref().map(Crs::from_option).transpose().map_err(Error::setting)?;
        reader.read(number, source).map_err(|fault| fault.in_file(&source.name()))
    };
    let inputs = sources.iter().enumerate().map(read).collect::<Result<_>>()?;
    reader.mosaics.iter_mut().for_each(Mosaic::join_across_antimeridian);
    Ok(Terrain {
        mosaics: reader.mosaics.into_iter().map(Arc::new).collect(),
        inputs,
        notes: reader.notes,
    })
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
    fn read(&mut self, number: usize, source: &Source) -> Outcome<TerrainInput> {
        let Opened { grids, notes } = open::open(source, &self.spool, self.planar)?;
        notes.iter().for_each(|(kind, note)| self.note(*kind, source, note));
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
            let tile = Tile {
                serial: self.tiles,
                source: number,
                file: file.clone(),
                place,
                grid,
                fill: OnceLock::new(),
            };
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

    fn note(&mut self, kind: ReasonKind, source: &Source, text: &str) {
        let note = kind.because(inert(&format!("{}: {text}", source.name())));
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}
