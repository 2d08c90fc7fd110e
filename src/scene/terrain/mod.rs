//! The heights of the ground and the water, and the sight lines over them.
//!
//! The flat map is cut into squares. Each gets its shoreline, its water level and its window of
//! each raster when a line first needs them.

mod blocks;
mod ground;
mod hulls;
mod lattice;
mod level;
mod obstruction;
mod patch;
mod profile;
mod shore;
mod sight_line;
mod structures;
#[cfg(test)]
pub(crate) mod tests;
mod trace;

use std::{
    fmt,
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

use ground::{Ground, Layers, Stored};
pub(crate) use hulls::{Hull, Hulls, TOUCH};
use lattice::{Course, Index, Lattice};
use level::Gauge;
pub(crate) use obstruction::{Hindrance, Obstruction};
pub(crate) use patch::Patch;
pub(crate) use profile::{Line, Piece, Profile};
use shore::{Shore, Shoreline};
use structures::Structures;
pub(crate) use structures::{ASIDE, Structure, TRIM};

use super::river::{
    Area,
    edges::{coord, flat, point},
};
use crate::{
    error::Result,
    geometry::{Frame, Point, Raster},
    settings::WaterLevel,
};

/// In metres, before refraction.
pub(crate) const EARTH_RADIUS: f64 = 6_371_000.0;
/// A line may dip so many metres into the ground, so that touching does not block.
pub(crate) const GRAZE: f64 = 1e-6;
/// A mast within so many metres of the shoreline stands on the bank.
pub(crate) const BANK: f64 = 0.5;
/// Over a square this many metres wide a projection is linear to a centimetre or two.
const WIDEST_SQUARE: f64 = 512.0;
/// A square spans at most so many posts. More make fewer steps, and read more that is not needed.
const POSTS_PER_SQUARE: f64 = 128.0;
/// A hole in a raster is water up to so many metres from the shoreline, which seldom matches it.
const HOLE_MARGIN: f64 = 25.0;

/// What decides sight, besides the ground. Lengths are metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rules {
    pub target_height: f64,
    pub refraction: f64,
    pub level: WaterLevel,
    /// Of the water and its targets above `level`. Masts and obstacles stand where `level` has them.
    pub water_rise: f64,
    pub land_height: f64,
    /// The land height does not apply within this distance of either end.
    pub allowance: f64,
    /// In degrees below the horizontal.
    pub look_down: Option<f64>,
}

impl Rules {
    fn steepest(&self) -> Option<f64> {
        self.look_down.map(|degrees| degrees.to_radians().tan())
    }

    #[inline]
    fn rise(&self, is_water: bool) -> f64 {
        if is_water { self.water_rise } else { 0.0 }
    }
}

/// Clones share all that has been read and worked out.
#[derive(Clone)]
pub(crate) struct Terrain {
    pub frame: Frame,
    pub rules: Rules,
    /// The corner of the first square, and the side of each.
    pub origin: Point,
    pub side: f64,
    squares: Arc<Lattice<Square>>,
    ground: Arc<Ground>,
    shoreline: Option<Arc<Shoreline>>,
    gauge: Option<Arc<Gauge>>,
    hole_margin: f64,
    structures: Arc<Structures>,
    /// Only where ships hide ships.
    pub hulls: Option<Arc<Hulls>>,
    /// The tangent of the look-down limit.
    steepest: Option<f64>,
    hole: Arc<Mutex<Option<Point>>>,
}

struct Square {
    index: Index,
    centre: Point,
    shore: Shore,
    level: OnceLock<[Patch; 1]>,
    ground: OnceLock<Stored>,
}

impl fmt::Debug for Terrain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Terrain").field("rules", &self.rules).finish_non_exhaustive()
    }
}

impl Terrain {
    /// With no rasters the ground is at height 0. `amid` is any ground point of the scene.
    pub fn new(
        frame: &Frame,
        amid: Point,
        rasters: Vec<Arc<dyn Raster>>,
        water: Option<Area>,
        structures: Vec<Structure>,
        rules: Rules,
    ) -> Self {
        let (ground, shoreline) = (Ground::new(frame, rasters), water.map(Shoreline::new));
        let spacings = ground.spacings();
        let side = match spacings {
            Some([finest, _]) => WIDEST_SQUARE.min(POSTS_PER_SQUARE * finest),
            None if shoreline.is_some() => WIDEST_SQUARE,
            None => EARTH_RADIUS,
        };
        // Off centre, so that lines between round numbers seldom run along the sides of squares.
        let middle = (lattice::WIDTH / 2) as f64 + 0.437;
        let origin = coord(flat(frame, amid)).map(|at| ((at / side).round() - middle) * side);
        let gauge =
            shoreline.as_ref().zip(spacings).map(|(line, [cell, _])| Gauge::new(line, cell));
        Self {
            frame: *frame,
            rules,
            origin: point(origin),
            side,
            squares: Arc::new(Lattice::new()),
            ground: Arc::new(ground),
            shoreline: shoreline.map(Arc::new),
            gauge: gauge.map(Arc::new),
            hole_margin: spacings.map_or(0.0, |[_, coarsest]| HOLE_MARGIN.max(2.0 * coarsest)),
            structures: Arc::new(Structures::new(structures)),
            hulls: None,
            steepest: rules.steepest(),
            hole: Arc::default(),
        }
    }

    /// The same ground and water under other rules, and with more obstacles. Nothing is read
    /// again, and so the water level stays this one's, whatever `rules` say.
    pub fn under(&self, rules: Rules, more: Vec<Structure>) -> Self {
        let structures = if more.is_empty() {
            self.structures.clone()
        } else {
            Arc::new(Structures::new([self.structures().to_vec(), more].concat()))
        };
        let rules = Rules { level: self.rules.level, ..rules };
        Self { rules, structures, steepest: rules.steepest(), ..self.clone() }
    }

    pub fn rasters(&self) -> &[Arc<dyn Raster>] {
        &self.ground.rasters
    }

    /// The metres between the posts of the finest raster, if there is one.
    pub fn spacing(&self) -> Option<f64> {
        self.ground.spacings().map(|[finest, _]| finest)
    }

    pub fn structures(&self) -> &[Structure] {
        &self.structures.all
    }

    /// Rings on the flat map, with the water on their left.
    pub fn shoreline(&self) -> &[Vec<Point>] {
        self.shoreline.as_ref().map_or(&[], |shoreline| &shoreline.rings)
    }

    /// An error if a raster has proved damaged. What could not be read counts as missing.
    pub fn check(&self) -> Result<()> {
        self.ground.check()
    }

    /// A ground point with no data, if one has hidden a target that nothing else hides.
    pub fn hole(&self) -> Option<Point> {
        *self.hole.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Keeps the westernmost, so that the order in which threads come does not matter.
    fn note_hole(&self, at: Point) {
        let mut hole = self.hole.lock().unwrap_or_else(PoisonError::into_inner);
        *hole = hole.filter(|known| known.x <= at.x).or(Some(at));
    }

    /// Whether the surface is smooth, so that only the Earth's curve hides anything.
    pub fn is_smooth(&self, is_water: bool) -> bool {
        self.rasters().is_empty() || is_water && self.rules.level != WaterLevel::Terrain
    }

    /// The height of the ground, or of the water once it has risen, at a ground point.
    pub fn surface(&self, at: Point) -> Option<f64> {
        Some(self.surface_at(flat(&self.frame, at))?.0)
    }

    pub fn is_water(&self, at: Point) -> bool {
        let place = flat(&self.frame, at);
        self.index(place).is_some_and(|index| self.square(index).shore.winding_at(place) > 0)
    }

    /// The height that a mast at a ground point stands on: on the shoreline, the bank's.
    pub fn foot(&self, at: Point) -> Option<f64> {
        let place = flat(&self.frame, at);
        let square = self.square(self.index(place)?);
        let [land, water] =
            [false, true].map(|is_water| move || self.height(square, is_water, place));
        if self.shoreline.as_ref().is_some_and(|shoreline| shoreline.is_near(place, BANK)) {
            land().map(|land| water().map_or(land, |water| water.max(land)))
        } else if square.shore.winding_at(place) > 0 {
            water()
        } else {
            land()
        }
    }

    /// The level of the nearest water before it rises, which is known under the land too.
    pub fn water_level(&self, at: Point) -> Option<f64> {
        let place = flat(&self.frame, at);
        self.level_posts(self.index(place)?)?.height(place)
    }

    /// How far the [`foot`](Self::foot) of a mast lies above the water level.
    pub fn above_water(&self, at: Point) -> Option<f64> {
        Some(self.foot(at)? - self.water_level(at)?)
    }

    /// In degrees, from the ground one cell to each side, or to one side where the other has none.
    pub fn slope(&self, at: Point) -> Option<f64> {
        let (place, cell) = (flat(&self.frame, at), self.spacing()?);
        let ground = |place: Point| self.height(self.square(self.index(place)?), false, place);
        let [east, north] = [[cell, 0.0], [0.0, cell]].map(point).map(|step| {
            let [before, here, after] = [place - step, place, place + step].map(ground);
            let rise = |from: Option<f64>, to: Option<f64>| Some((to? - from?) / cell);
            rise(before, after).map(|both| both / 2.0).or(rise(before, here)).or(rise(here, after))
        });
        Some(east?.hypot(north?).atan().to_degrees())
    }

    /// As a raster has it, with no hole filled.
    pub fn nearest_post(&self, at: Point) -> Option<f64> {
        self.ground.nearest_post(flat(&self.frame, at))
    }

    /// The posts of the water level under a square, if the water is known.
    pub fn level_posts(&self, index: Index) -> Option<&Patch> {
        self.shoreline.is_some().then(|| &self.level(self.square(index))[0])
    }

    /// The posts of the water's surface before it rises, or of the ground, under a square.
    pub fn layers(&self, index: Index, is_water: bool) -> Layers<'_> {
        self.layers_of(self.square(index), is_water)
    }

    /// The square of a place on the flat map, unless that is thousands of kilometres off.
    #[inline]
    pub fn index(&self, place: Point) -> Option<Index> {
        let at = coord((place - self.origin) * self.side.recip());
        let is_within = at.iter().all(|value| (0.0..lattice::WIDTH as f64).contains(value));
        is_within.then(|| at.map(|value| value as u32 as usize))
    }

    #[inline]
    fn course(&self, start: Point, along: Point) -> Option<Course> {
        self.index(start + along)?;
        let scale = self.side.recip();
        Some(Course::new(coord((start - self.origin) * scale), coord(along * scale)))
    }

    /// The height at a place on the flat map, and the winding of the shoreline there.
    #[inline]
    fn surface_at(&self, place: Point) -> Option<(f64, i32)> {
        let (height, winding) = self.base_at(place)?;
        Some((height + self.rules.rise(winding > 0), winding))
    }

    /// The same before the water rises, which is what obstacles stand on.
    #[inline]
    fn base_at(&self, place: Point) -> Option<(f64, i32)> {
        let square = self.square(self.index(place)?);
        let winding = square.shore.winding_at(place);
        Some((self.height(square, winding > 0, place)?, winding))
    }

    #[inline]
    fn height(&self, square: &Square, is_water: bool, place: Point) -> Option<f64> {
        self.layers_of(square, is_water).iter().find_map(|patch| patch.height(place))
    }

    #[inline]
    fn square(&self, index: Index) -> &Square {
        self.squares.get(index, || {
            let centre = self.origin + point(index.map(|at| at as f64 + 0.5)) * self.side;
            let shore = self.shoreline.as_ref().map(|line| line.within(centre, self.side));
            let (level, ground) = (OnceLock::new(), OnceLock::new());
            Square { index, centre, shore: shore.unwrap_or_default(), level, ground }
        })
    }

    #[inline]
    fn highest(&self, square: &Square, is_water: bool) -> f64 {
        if is_water && self.rules.level != WaterLevel::Terrain {
            self.level(square)[0].highest
        } else {
            self.stored(square).highest
        }
    }

    /// No surface in a box of the flat map is higher before the water rises. Infinite if any of it
    /// may be missing.
    fn highest_within(&self, corners: [Point; 2]) -> f64 {
        let [Some(first), Some(last)] = corners.map(|corner| self.index(corner)) else {
            return f64::INFINITY;
        };
        let mut highest = f64::NEG_INFINITY;
        for index in
            (first[1]..=last[1]).flat_map(|row| (first[0]..=last[0]).map(move |it| [it, row]))
        {
            let square = self.square(index);
            let half = point([self.side / 2.0; 2]);
            let [low, high] = [square.centre - half, square.centre + half];
            let within =
                corners.map(|at| point([at.x.clamp(low.x, high.x), at.y.clamp(low.y, high.y)]));
            for is_water in [false, true].into_iter().filter(|&it| square.shore.may_have(it)) {
                let layers = self.layers_of(square, is_water);
                let is_whole = layers.iter().any(|patch| {
                    let (top, is_whole) = patch.highest_within(within);
                    highest = highest.max(top);
                    is_whole
                });
                if !is_whole {
                    return f64::INFINITY;
                }
            }
        }
        highest
    }

    #[inline]
    fn layers_of<'a>(&self, square: &'a Square, is_water: bool) -> Layers<'a> {
        if is_water && self.rules.level != WaterLevel::Terrain {
            Layers::Kept(self.level(square))
        } else {
            self.ground.layers(square.index, self.stored(square), || self.read(square))
        }
    }

    #[inline]
    fn stored<'a>(&self, square: &'a Square) -> &'a Stored {
        square.ground.get_or_init(|| self.ground.store(square.index, self.read(square)))
    }

    #[inline]
    fn level<'a>(&self, square: &'a Square) -> &'a [Patch; 1] {
        square.level.get_or_init(|| {
            let sampled = |cells, level: &dyn Fn(Point) -> Option<f64>| {
                [Patch::sampled(square.centre, self.side, cells, level)]
            };
            match (self.rules.level, self.gauge.as_ref().zip(self.shoreline.as_ref())) {
                (WaterLevel::Fixed(level), _) => sampled(1, &|_| Some(level)),
                (_, None) => sampled(1, &|_| Some(0.0)),
                (_, Some((gauge, shoreline))) => {
                    let cells = (self.side / gauge.spacing).ceil() as usize;
                    sampled(cells, &|place| gauge.level(shoreline, &self.ground, place))
                }
            }
        })
    }

    /// The windows of the rasters and, last, the same with their holes on the water filled.
    fn read(&self, square: &Square) -> Vec<Patch> {
        let mut patches = self.ground.windows(square.centre, self.side);
        if let Some(shoreline) = &self.shoreline
            && patches.last().is_some_and(|patch| patch.highest.is_infinite())
            && shoreline.is_beside(square.centre, self.side + 2.0 * self.hole_margin)
        {
            let level = |place: Point| {
                let index =
                    self.index(place).filter(|_| shoreline.is_beside(place, self.hole_margin));
                self.level(self.square(index?))[0].height(place)
            };
            let filled: Vec<_> = patches.iter().filter_map(|patch| patch.filled(level)).collect();
            patches.extend(filled);
        }
        patches
    }
}
