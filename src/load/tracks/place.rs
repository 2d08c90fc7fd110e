//! Places the vessels at each moment, as targets and as hulls.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    legs::{LONGEST_LEG, Track},
    reports::{Fix, gather},
};
use crate::{
    error::{Error, Notes, ReasonKind, Result},
    geometry::{Coord, Frame, Point},
    read::Layer,
    scene::{
        Scene,
        targets::{File, Targets},
        terrain::{Hull, Hulls},
        traffic::{Step, Tally, Traffic},
    },
    settings::{
        COLUMN, ID_COLUMN, MIN_SPEED, Model, SHIP_HEIGHT, SHIPS_HIDE, TRACK_STEP, TrackWeight,
        WHERE, WITHIN, units::KNOT,
    },
    text::{count, number, percent, significant, thousands, time::span},
};

/// More would not fit in the memory of a desktop computer.
const MOST_PLACED: usize = 50_000_000;

/// A larger share of the reports is not lost to bad fixes alone.
const DOUBTFUL_JUMPS: f64 = 0.1;

/// In metres: reports this far beyond what is watched are read too, since a fast ferry's leg may start there.
pub(in crate::load) const MARGIN: f64 = 40.0 * KNOT * LONGEST_LEG;

/// A ship of no stated height is this many times as long as high, up to the tallest, in metres.
const LENGTH_PER_HEIGHT: f64 = 5.0;
const TALLEST: f64 = 35.0;

/// A ship of no stated width is this many times as long as wide.
const LENGTH_PER_WIDTH: f64 = 6.0;

/// A straight sail at even speed.
#[derive(Clone, Copy)]
struct Leg<'a> {
    from: &'a Fix,
    to: &'a Fix,
}

/// The settings and the frame, which every leg consults.
#[derive(Clone, Copy)]
struct Chart<'a> {
    frame: &'a Frame,
    model: &'a Model,
    step: f64,
    /// In metres a second.
    min_speed: f64,
}

/// Appends the vessels under way to the targets.
pub(in crate::load) fn add_tracks(scene: &mut Scene, layers: Vec<Layer>) -> Result<()> {
    let Scene { frame, model, targets, sight, warnings: notes, .. } = scene;
    let Some(row_word) = layers.first().map(|layer| layer.points.row_word) else { return Ok(()) };
    let name = layers.iter().map(|layer| &*layer.name).collect::<Vec<_>>().join(", ");
    let mut tally = Tally::default();
    let (vessels, mut fixes) = gather(frame, &layers, &mut tally, notes)?;
    drop(layers);
    let chart =
        Chart { frame, model, step: model.track_step(), min_speed: model.min_speed() * KNOT };
    let (moving, moored): (Vec<_>, Vec<_>) =
        legs(&mut fixes, &mut tally).into_iter().partition(|leg| chart.is_under_way(leg));
    tally.moored_seconds = moored.iter().fold(0.0, |sum, leg| sum + leg.seconds());
    tally.vessels_under_way = moving.chunk_by(|a, b| a.from.vessel == b.from.vessel).count();
    let placed = chart.count(&moving, "targets", &name)?;
    if placed == 0 {
        return Err(Error::input(&name, None, chart.why_none(&tally, &moving)));
    }

    if tally.jumps as f64 > DOUBTFUL_JUMPS * tally.reports as f64 {
        let text = format!(
            "{name}: {} of the reports jump at an impossible speed, so vessels may share an id or \
             the times may be misread; {ID_COLUMN} and {COLUMN} time=NAME pick other columns",
            percent(tally.jumps as f64 / tally.reports as f64)
        );
        notes.add(ReasonKind::Doubtful, text);
    }

    let first = targets.coords.len();
    let mut steps = Vec::with_capacity(placed);
    targets.weights.resize(first, 1.0);
    targets.weights.reserve_exact(placed);
    targets.coords.reserve_exact(placed);
    for leg in &moving {
        let weight = match model.track_weight() {
            TrackWeight::Time => chart.step,
            TrackWeight::Distance => chart.step * leg.speed(),
        };
        for moment in chart.moments(leg) {
            steps.push(Step { vessel: leg.from.vessel, moment });
            targets.coords.push(chart.position(leg, moment));
            targets.weights.push(weight);
            targets.rows.push(leg.from.row);
        }
    }
    targets.k.resize(first + placed, model.k());
    targets.points.par_extend(targets.coords[first..].par_iter().map(|&at| frame.lift(at)));
    if let Some(sight) = sight.as_mut().filter(|_| model.ships_hide) {
        sight.set_hulls(chart.hulls(targets, &steps, [&moving, &moored], &name)?);
        note_hulls(model, &tally, [&moving, &moored], notes);
    }
    let (step, vessels) = (chart.step, vessels.into());
    targets.files.push(File { name, row_word, end: first + placed });
    targets.traffic = Some(Traffic { step, first, steps, vessels, tally });
    Ok(())
}

/// By vessel, and then by time.
fn legs<'a>(fixes: &'a mut [Fix], tally: &mut Tally) -> Vec<Leg<'a>> {
    let by_vessel = fixes.par_chunk_by_mut(|a, b| a.vessel == b.vessel);
    let tracks: Vec<_> = by_vessel.map(|own| (Track::new(own), &*own)).collect();
    let mut legs = Vec::with_capacity(tracks.iter().map(|(track, _)| track.legs.len()).sum());
    for (track, own) in tracks {
        tally.vessels += 1;
        tally.hulls += usize::from(own[0].size[0] > 0.0);
        tally.repeats += track.repeats;
        tally.jumps += track.jumps;
        let leg = |&[from, to]: &[u32; 2]| Leg { from: &own[from as usize], to: &own[to as usize] };
        legs.extend(track.legs.iter().map(leg));
    }
    legs
}

fn note_hulls(model: &Model, tally: &Tally, legs: [&[Leg]; 2], notes: &mut Notes) {
    let sized = || legs.into_iter().flatten().map(|leg| leg.from).filter(|fix| fix.size[0] > 0.0);
    let vessels = |fixes: &mut dyn Iterator<Item = &Fix>| {
        fixes.map(|fix| fix.vessel).collect::<FxHashSet<_>>().len()
    };
    let lacking = |measure: usize| vessels(&mut sized().filter(|fix| fix.size[measure].is_nan()));
    if tally.hulls < tally.vessels {
        let (blank, all) = (thousands(tally.vessels - tally.hulls), count(tally.vessels, "vessel"));
        let text = format!("{SHIPS_HIDE} knows no length for {blank} of {all}, which hide nothing");
        notes.add(ReasonKind::LeftOut, text);
    }
    let still = legs[1].iter().map(|leg| leg.from);
    let unturned = vessels(&mut still.filter(|fix| fix.size[0] > 0.0 && fix.heading.is_nan()));
    if unturned > 0 {
        let vessels = count(unturned, "vessel");
        let text = format!("left out the hulls of {vessels} while lying still with no heading");
        notes.add(ReasonKind::LeftOut, text);
    }
    if let unknown @ 1.. = lacking(1) {
        let vessels = count(unknown, "vessel");
        let text =
            format!("the width of {vessels} was taken as 1/{LENGTH_PER_WIDTH} of the length");
        notes.add(ReasonKind::Assumed, text);
    }
    match (lacking(2), model.ship_height) {
        (0, Some(_)) => {
            let text = format!("every hull has a height of its own, so {SHIP_HEIGHT} is not used");
            notes.add(ReasonKind::Unused, text);
        }
        (unknown @ 1.., None) => notes.add(
            ReasonKind::Assumed,
            format!(
                "the height of {} was taken as 1/{LENGTH_PER_HEIGHT} of the length, and at most \
                 {TALLEST} m; barges are lower, and {SHIP_HEIGHT} or a column height gives another",
                count(unknown, "vessel")
            ),
        ),
        _ => {}
    }
}

impl Leg<'_> {
    fn seconds(&self) -> f64 {
        self.to.time - self.from.time
    }

    fn speed(&self) -> f64 {
        self.from.point.distance(self.to.point) / self.seconds()
    }
}

impl Chart<'_> {
    fn is_under_way(&self, leg: &Leg) -> bool {
        leg.speed() >= self.min_speed
    }

    /// Those that a leg holds, its end not included.
    fn moments(&self, leg: &Leg) -> Range<i64> {
        let next = |fix: &Fix| (fix.time / self.step).ceil() as i64;
        next(leg.from)..next(leg.to)
    }

    /// How often some legs place a vessel, unless that is too often.
    fn count(&self, legs: &[Leg], what: &str, file: &str) -> Result<usize> {
        let placed = legs.iter().map(|leg| self.moments(leg)).map(|all| all.end - all.start);
        let placed = placed.sum::<i64>() as usize;
        if placed <= MOST_PLACED {
            return Ok(placed);
        }
        // A tenth more, so that rounding to two digits cannot fall short.
        let enough = significant(1.1 * self.step * placed as f64 / MOST_PLACED as f64, 2);
        let cause = format!(
            "a {TRACK_STEP} of {} would make {} {what}, above the limit of {}; give {TRACK_STEP} \
             {}s or more, or keep fewer reports with {WITHIN} or {WHERE}",
            span(self.step),
            thousands(placed),
            thousands(MOST_PLACED),
            number(enough),
        );
        Err(Error::input(file, None, cause))
    }

    fn why_none(&self, tally: &Tally, moving: &[Leg]) -> String {
        if !moving.is_empty() {
            let step = span(self.step);
            format!("no vessel is under way at a multiple of {step}; give a shorter {TRACK_STEP}")
        } else if tally.moored_seconds > 0.0 {
            let speed = number(self.model.min_speed());
            format!("no vessel is under way: none sails at {speed} kn or more ({MIN_SPEED})")
        } else {
            format!(
                "no vessel has two sound reports at most {} apart; of {}, {} lack a vessel, a time \
                 or a position, and {} jump at an impossible speed",
                span(LONGEST_LEG),
                count(tally.reports, "report"),
                thousands(tally.not_available),
                thousands(tally.jumps),
            )
        }
    }

    fn point(&self, leg: &Leg, moment: i64) -> Point {
        let share = (moment as f64 * self.step - leg.from.time) / leg.seconds();
        leg.from.point.toward(leg.to.point, share)
    }

    fn position(&self, leg: &Leg, moment: i64) -> Coord {
        let point = self.point(leg, moment);
        if point == leg.from.point { leg.from.coord } else { self.frame.lower(point) }
    }

    /// The unit vector towards the bow on the flat map, if that is known.
    fn ahead(&self, leg: &Leg) -> Option<Coord> {
        let way = |to: Point| {
            let [from, to] = [leg.from.point, to].map(|point| self.frame.flatten(point));
            let length = (to[0] - from[0]).hypot(to[1] - from[1]);
            (length > 0.0).then(|| [0, 1].map(|axis| (to[axis] - from[axis]) / length))
        };
        way(leg.to.point).filter(|_| self.is_under_way(leg)).or_else(|| {
            let (sin, cos) =
                Some(leg.from.heading).filter(|it| !it.is_nan())?.to_radians().sin_cos();
            let [longitude, latitude] = leg.from.coord;
            let [x, y] = match self.frame.is_planar() {
                true => [0.0, 1.0],
                false => way(self.frame.lift([longitude, latitude + 1e-4]))?,
            };
            Some([x * cos + y * sin, y * cos - x * sin])
        })
    }

    /// The last of the targets are those of `steps`.
    fn hulls(
        &self,
        targets: &mut Targets,
        steps: &[Step],
        legs: [&[Leg]; 2],
        file: &str,
    ) -> Result<Hulls> {
        let mut moments: Vec<i64> = steps.iter().map(|step| step.moment).collect();
        moments.par_sort_unstable();
        moments.dedup();
        let index = |moment: i64| moments.partition_point(|&other| other < moment);
        let mut sized = legs.concat();
        sized.retain(|leg| leg.from.size[0] > 0.0);
        let mut hulls = Vec::with_capacity(self.count(&sized, "hulls", file)?);
        for leg in &sized {
            let (Some(ahead), [length, width, height]) = (self.ahead(leg), leg.from.size) else {
                continue;
            };
            let or = |own: f64, usual: f64| if own.is_nan() { usual } else { own };
            let half = [length / 2.0, or(width, length / LENGTH_PER_WIDTH) / 2.0];
            let usual = self.model.ship_height.unwrap_or(TALLEST.min(length / LENGTH_PER_HEIGHT));
            let (held, height, vessel) = (self.moments(leg), or(height, usual), leg.from.vessel);
            hulls.extend((index(held.start)..index(held.end)).map(|at| {
                let centre = self.frame.flatten(self.point(leg, moments[at]));
                Hull { centre, ahead, half, height, vessel, moment: at as u32 }
            }));
        }
        let first = targets.points.len() - steps.len();
        self.set_apart(targets, first);
        let placed = targets.points[first..].par_iter().zip(steps);
        let placed: Vec<_> = placed.map(|(&at, step)| (at, index(step.moment) as u32)).collect();
        Ok(Hulls::new(self.frame, hulls, moments.len(), &placed))
    }

    /// Moves by nanometres each target from the `first` on that repeats a position.
    fn set_apart(&self, Targets { coords, points, .. }: &mut Targets, first: usize) {
        let mut taken = FxHashSet::with_capacity_and_hasher(points.len(), Default::default());
        taken.extend(points[..first].iter().map(|&point| Hulls::key(point)));
        let mut repeats = FxHashMap::<[u64; 2], u32>::default();
        let least = if self.frame.is_planar() { 1e-12 } else { 3e-14 };
        for target in first..points.len() {
            let (given, key) = (coords[target], Hulls::key(points[target]));
            while !taken.insert(Hulls::key(points[target])) {
                let turn = *repeats.entry(key).and_modify(|turn| *turn += 1).or_insert(1);
                // The turns fill a square from its corner, ring by ring.
                let (ring, along) = (turn.isqrt(), turn - turn.isqrt().pow(2));
                let moves = if along <= ring { [ring, along] } else { [along - ring - 1, ring] };
                coords[target] = [0, 1].map(|axis| {
                    given[axis]
                        + f64::from(moves[axis]) * (given[axis].abs() * f64::EPSILON).max(least)
                });
                points[target] = self.frame.lift(coords[target]);
            }
        }
    }
}
