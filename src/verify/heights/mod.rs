//! The checker's own sight over heights, by the rules in docs/terrain.md.
//!
//! It shares the posts with the methods, and nothing else. It draws a line's profile, from
//! the mast at share 0 to the target at 1, and holds the line against every piece of it.

mod hulls;
mod profile;

use std::{
    ops::ControlFlow,
    sync::{OnceLock, PoisonError, RwLock},
};

use rustc_hash::FxHashMap;

pub(super) use self::profile::Profile;
use self::profile::{Deck, Parabola, between, bilinear, grid_lines, planar, spans};
use super::{
    boxes::{Boxes, round, spanning},
    shapes::{Edges, key},
};
use crate::{
    geometry::{Coord, Point},
    scene::terrain::{ASIDE, BANK, EARTH_RADIUS, Hindrance, Obstruction, Structure, TRIM, Terrain},
};

/// A structure, after the span of a line that it stands in.
type Met<'a> = ([f64; 2], &'a Structure);
type Footing = (Option<f64>, i32);

pub(super) struct Heights<'a> {
    terrain: &'a Terrain,
    shoreline: Edges,
    /// Each is indexed when a line first comes near.
    outlines: Vec<OnceLock<Box<Edges>>>,
    boxes: Boxes,
    hull_reach: f64,
    /// For each mast so far, its foot and how often the shoreline winds round it.
    masts: RwLock<FxHashMap<[u64; 2], Footing>>,
}

/// How much of a profile is wanted.
#[derive(Clone, Copy, PartialEq)]
enum Drawn {
    ToFirstHit,
    /// All that the line dips into.
    Hits,
    Whole,
}

fn edges(lines: &[Vec<Point>]) -> Edges {
    let flat = |line: &Vec<Point>| line.iter().map(|at| [at.x, at.y]).collect();
    Edges::new(&lines.iter().map(flat).collect::<Vec<Vec<Coord>>>())
}

impl<'a> Heights<'a> {
    pub fn new(terrain: &'a Terrain) -> Self {
        Self::among(terrain, terrain.structures())
    }

    /// For the ground alone, which is quicker to make.
    pub fn bare(terrain: &'a Terrain) -> Self {
        Self::among(terrain, &[])
    }

    fn among(terrain: &'a Terrain, structures: &[Structure]) -> Self {
        let corners =
            |each: &Structure| round(each.outline.iter().flatten().map(|at| [[at.x, at.y]; 2]));
        let boxes = Boxes::new(structures.iter().map(corners).enumerate().collect());
        let outlines = structures.iter().map(|_| OnceLock::new()).collect();
        Self {
            terrain,
            shoreline: edges(terrain.shoreline()),
            outlines,
            boxes,
            hull_reach: hulls::reach(terrain),
            masts: RwLock::default(),
        }
    }

    /// The height that a mast stands on.
    pub fn foot(&self, mast: Point) -> Option<f64> {
        let place = self.terrain.frame.flatten(mast);
        if self.shoreline.distance(place) > BANK {
            return self.surface(place);
        }
        let land = self.height(place, false)?;
        Some(self.height(place, true).map_or(land, |water| water.max(land)))
    }

    /// How far that lies above the water level.
    pub fn above_water(&self, mast: Point) -> Option<f64> {
        let place = self.terrain.frame.flatten(mast);
        let posts = self.terrain.level_posts(self.terrain.index(planar(place))?)?;
        Some(self.foot(mast)? - bilinear(posts, place, [place])?[0])
    }

    /// In degrees.
    pub fn slope(&self, mast: Point) -> Option<f64> {
        let (place, cell) = (self.terrain.frame.flatten(mast), self.terrain.spacing()?);
        let mut squared = 0.0;
        for axis in 0..2 {
            let known = [-cell, 0.0, cell].into_iter().filter_map(|by| {
                let mut moved = place;
                moved[axis] += by;
                Some((by, self.height(moved, false)?))
            });
            let [first, .., last] = known.collect::<Vec<_>>()[..] else { return None };
            squared += ((last.1 - first.1) / (last.0 - first.0)).powi(2);
        }
        Some(squared.sqrt().atan().to_degrees())
    }

    fn footing(&self, mast: Point) -> (Option<f64>, i32) {
        let place = self.terrain.frame.flatten(mast);
        let known =
            self.masts.read().unwrap_or_else(PoisonError::into_inner).get(&key(place)).copied();
        known.unwrap_or_else(|| {
            let found = (self.foot(mast), self.shoreline.winding(place));
            self.masts.write().unwrap_or_else(PoisonError::into_inner).insert(key(place), found);
            found
        })
    }

    pub fn sees(&self, mast: Point, height: f64, target: Point) -> bool {
        let is_clear = |met: &[Met]| {
            self.profile((mast, height), target, met, Drawn::ToFirstHit)
                .is_ok_and(|all| all.admits(all.foot + height))
        };
        // The ground alone hides most targets, and is quicker to test.
        is_clear(&[])
            && [ASIDE, -ASIDE].into_iter().any(|aside| {
                let met = self.structures_along([mast, target], aside);
                met.is_empty() || is_clear(&met)
            })
    }

    /// All the ground between two places, once for each side on which a line may pass obstacles.
    pub fn whole_profiles(&self, mast: Point, height: f64, target: Point) -> Vec<Profile> {
        let sides = [ASIDE, -ASIDE].map(|aside| self.structures_along([mast, target], aside));
        let sides = if sides.iter().all(Vec::is_empty) { &sides[..1] } else { &sides };
        let drawn = sides.iter().map(|met| self.profile((mast, height), target, met, Drawn::Whole));
        drawn.flatten().collect()
    }

    /// What hides a target from a mast, if anything does.
    pub fn obstruction(&self, mast: Point, height: f64, target: Point) -> Option<Obstruction> {
        if self.sees(mast, height, target) {
            return None;
        }
        let met = self.structures_along([mast, target], ASIDE);
        let (hindrance, share, mast_needed) =
            match self.profile((mast, height), target, &met, Drawn::Hits) {
                Ok(profile) => profile.explain(height),
                Err(share) => (Hindrance::NoGround, share, None),
            };
        let frame = &self.terrain.frame;
        let place = frame.raise(between([mast, target].map(|end| frame.flatten(end)), share));
        Some(Obstruction { hindrance, place, surface: self.foot(place), mast_needed })
    }

    /// Before the water rises.
    fn surface(&self, place: Coord) -> Option<f64> {
        self.height(place, self.shoreline.winding(place) > 0)
    }

    fn height(&self, place: Coord, is_water: bool) -> Option<f64> {
        let layers = self.terrain.layers(self.terrain.index(planar(place))?, is_water);
        layers.iter().find_map(|patch| bilinear(patch, place, [place])).map(|[height]| height)
    }

    /// With the structures that it has `met`. Fails with the end that has no ground.
    fn profile(
        &self,
        (mast, height): (Point, f64),
        target: Point,
        met: &[Met],
        drawn: Drawn,
    ) -> Result<Profile, f64> {
        let Terrain { frame, rules, origin, side, .. } = self.terrain;
        let (line, length) = ([mast, target].map(|end| frame.flatten(end)), mast.distance(target));
        let drop = length * length / (2.0 * rules.refraction * EARTH_RADIUS);
        let bulge = |share: f64| drop * share * (1.0 - share);
        let shores = self.shoreline.crossings(line);
        let (foot, winding) = self.footing(mast);
        let is_water = |share: f64| {
            let passed = shores.iter().filter(|shore| shore.0 <= share);
            winding + passed.map(|shore| shore.1).sum::<i32>() > 0
        };
        let (foot, hulls) = (foot.ok_or(0.0)?, self.hulls_along(line, target));
        let rise = |is_water: bool| if is_water { rules.water_rise } else { 0.0 };
        let afloat = is_water(1.0);
        let target = self.height(line[1], afloat).ok_or(1.0)? + rise(afloat) + rules.target_height;
        let slope = rules.look_down.map(|degrees| degrees.to_radians().tan());
        let steepest = slope.map_or(f64::INFINITY, |slope| target - drop + length * slope);
        let start = steepest.min(foot + height);
        let mut profile = Profile {
            pieces: Vec::new(),
            decks: Vec::new(),
            hole: None,
            foot,
            start,
            target,
            steepest,
            is_whole: drawn == Drawn::Whole,
        };

        for (span, hull) in hulls {
            let top = self.under_hull(hull).unwrap_or(target - rules.target_height) + hull.height;
            let piece = |span @ [from, to]: [f64; 2]| {
                let heights = [from, from.midpoint(to), to].map(|share| top + bulge(share));
                Parabola { span, heights, kind: Hindrance::Hull }
            };
            // A radio path bends over its edges, and fits no smooth Earth to its deck.
            match drawn {
                Drawn::Whole => profile.pieces.extend(span.map(|edge| piece([edge; 2]))),
                _ => profile.pieces.push(piece(span)),
            }
        }

        let mut solids = Vec::new();
        for &(span, structure) in met {
            let [Some(first), Some(last)] =
                span.map(|share| self.height(between(line, share), is_water(share)))
            else {
                profile.hole = Some(span[0]);
                continue;
            };
            let above = |height| [first + bulge(span[0]) + height, last + bulge(span[1]) + height];
            let top = above(structure.height);
            match structure.clearance {
                Some(clearance) => profile.decks.push(Deck { span, under: above(clearance), top }),
                None if span[0] < span[1] => solids.push((span, structure.height)),
                None => profile.pieces.push(Parabola {
                    span,
                    heights: [top[0]; 3],
                    kind: Hindrance::Structure,
                }),
            }
        }

        let open = rules.allowance / length;
        let mut cuts = Vec::with_capacity(32);
        cuts.extend(shores.iter().map(|shore| shore.0));
        cuts.extend(solids.iter().flat_map(|solid| solid.0).chain([open, 1.0 - open]));
        let squares = line.map(|[x, y]| [(x - origin.x) / side, (y - origin.y) / side]);
        cuts.extend(grid_lines(squares, [0.0, 1.0]));
        for span in spans(cuts, [0.0, 1.0]) {
            let middle = span[0].midpoint(span[1]);
            let is_water = is_water(middle);
            let over = solids.iter().filter(|([from, to], _)| *from < middle && middle < *to);
            let built = over.map(|solid| solid.1).fold(f64::NEG_INFINITY, f64::max);
            let is_covered = !is_water && open < middle && middle < 1.0 - open;
            let land = if is_covered { rules.land_height } else { 0.0 };
            let natural = land + rise(is_water);
            let kind = match () {
                () if built > natural => Hindrance::Structure,
                () if land > 0.0 => Hindrance::LandHeight,
                () if self.terrain.is_smooth(is_water) => Hindrance::Horizon,
                () => Hindrance::Ground,
            };
            let square = self.terrain.index(planar(between(line, middle))).ok_or(middle)?;
            let layers = self.terrain.layers(square, is_water);
            let lift = |share| built.max(natural) + bulge(share);
            // Smooth water has few posts, and a line is mostly well above them all.
            let lowest = profile.line(start, span[0]).min(profile.line(start, span[1]));
            let room = lowest - lift(0.5_f64.clamp(span[0], span[1]));
            let is_above = |&post: &f32| room > f64::from(post);
            if profile.is_whole
                || !(self.terrain.is_smooth(is_water) && layers[0].posts.iter().all(is_above))
            {
                profile.add(&layers, line, span, kind, lift);
            }
            if drawn == Drawn::ToFirstHit && !profile.clears_ground(start) {
                break;
            }
        }
        Ok(profile)
    }

    /// The spans that lie in a polygon whose outline is crossed, and those of no length on a line.
    fn structures_along(&self, ends: [Point; 2], aside: f64) -> Vec<Met<'a>> {
        if self.outlines.is_empty() {
            return Vec::new();
        }
        let line = ends.map(|end| self.terrain.frame.flatten(end));
        let ([from, to], mut found) = (line, Vec::new());
        let length = (to[0] - from[0]).hypot(to[1] - from[1]);
        let trim = TRIM / length;
        if trim >= 0.5 {
            return found;
        }
        let shift = [(from[1] - to[1]) / length * aside, (to[0] - from[0]) / length * aside];
        let copy = [trim, 1.0 - trim].map(|share| between(line, share));
        let copy = copy.map(|[x, y]| [x + shift[0], y + shift[1]]);
        // A box that the line meets has its middle no farther off than its corners reach.
        let is_astride = |[low, high]: [Coord; 2]| {
            let [x, y] = [0, 1].map(|axis| low[axis] + high[axis] - 2.0 * from[axis]);
            let [wide, tall] = [0, 1].map(|axis| high[axis] - low[axis] + TRIM);
            let [east, north] = [to[0] - from[0], to[1] - from[1]];
            (x * north - y * east).abs() <= wide * north.abs() + tall * east.abs()
        };
        self.boxes.search_where(spanning(copy), is_astride, |index| {
            let structure = &self.terrain.structures()[index];
            let outline = self.outlines[index].get_or_init(|| Box::new(edges(&structure.outline)));
            let crossings = outline.crossings(copy).into_iter();
            let shares: Vec<f64> =
                crossings.map(|(share, _)| trim + share * (1.0 - 2.0 * trim)).collect();
            if !structure.is_polygon {
                found.extend(shares.iter().map(|&share| ([share; 2], structure)));
            } else if !shares.is_empty() {
                let is_inside = |span: &[f64; 2]| {
                    outline.enclose(between(
                        copy,
                        (span[0].midpoint(span[1]) - trim) / (1.0 - 2.0 * trim),
                    ))
                };
                found.extend(
                    spans(shares, [0.0, 1.0]).filter(is_inside).map(|span| (span, structure)),
                );
            }
            ControlFlow::Continue(())
        });
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::terrain::tests::{random_place, random_terrain};

    #[test]
    fn it_agrees_with_the_methods_on_every_line_and_on_the_mast_needed() {
        let (mut kinds, mut seen) = (Vec::new(), 0);
        for seed in 0..24 {
            let mut random = fastrand::Rng::with_seed(seed);
            let terrain = random_terrain(&mut random);
            let (own, masts) = (Heights::new(&terrain), [3.0, 15.0, 60.0]);
            for _ in 0..150 {
                let [mast, target] = [(); 2].map(|()| random_place(&terrain, &mut random));
                let foot = terrain.foot(mast);
                assert_eq!(own.foot(mast).map(|at| at as f32), foot.map(|at| at as f32));
                let bits = foot.map_or(0, |foot| terrain.seen(mast, foot, &masts, target));
                for (bit, height) in masts.into_iter().enumerate() {
                    let both = (
                        own.obstruction(mast, height, target),
                        terrain.obstruction(mast, height, target),
                    );
                    assert_eq!(both.0.is_none(), bits >> bit & 1 == 1, "seed {seed}: {both:?}");
                    assert_eq!(both.0.is_none(), both.1.is_none(), "seed {seed}: {both:?}");
                    let (Some(ours), Some(theirs)) = both else {
                        seen += 1;
                        continue;
                    };
                    let [a, b] =
                        [ours, theirs].map(|each| each.mast_needed.unwrap_or(1e4).min(1e4));
                    assert!((a - b).abs() < 1e-3 * a.max(1.0), "seed {seed}: {both:?}");
                    if !kinds.contains(&ours.hindrance) {
                        kinds.push(ours.hindrance);
                    }
                }
            }
        }
        assert!(seen > 1000 && kinds.len() == 6, "{seen} seen, and hidden by {kinds:?}");
    }
}
