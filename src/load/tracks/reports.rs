//! Sorts the reports of any number of files by vessel and time.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::{
    error::{Error, Notes, ReasonKind, Result},
    geometry::{Coord, Frame, Point},
    read::{Layer, nmea::is_beacon},
    scene::traffic::{Tally, Vessel},
    settings::{COLUMN, ID_COLUMN, TRACKS},
    text::time::{SPREADSHEET_EPOCH, iso, of_spreadsheet},
};

/// In seconds. No vessel reports this often, and as a share of a day it is over an hour.
const QUICKEST_PACE: f64 = 0.05;

/// One report of a vessel. What it does not say is NaN.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fix {
    pub vessel: u32,
    pub row: u32,
    pub time: f64,
    pub coord: Coord,
    pub point: Point,
    pub heading: f64,
    /// Length, width and height.
    pub size: [f64; 3],
}

/// Neither order depends on that of the rows.
pub(super) fn gather(
    frame: &Frame,
    layers: &[Layer],
    tally: &mut Tally,
    notes: &mut Notes,
) -> Result<(Vec<Vessel>, Vec<Fix>)> {
    let mut numbers = FxHashMap::<&str, u32>::default();
    let (mut named, mut fixes) = (Vec::<(&str, Option<&str>)>::new(), Vec::new());
    for layer in layers {
        check_columns(layer)?;
        let (points, reading) = (&layer.points, reading_of_dates(layer, notes)?);
        tally.reports += points.coords.len() + layer.skipped + layer.outside;
        tally.far += layer.outside;
        tally.not_available += layer.skipped;
        fixes.reserve(points.coords.len());
        for (index, (&coord, report)) in points.coords.iter().zip(&points.reports).enumerate() {
            // A column of numbers that has gaps is often saved with decimals.
            let id = points.ids.get(index).map_or("", |id| id.strip_suffix(".0").unwrap_or(id));
            let time = report.time[reading];
            let is_unfixed = !frame.is_planar() && (coord == [0.0; 2] || id == "0");
            if id.is_empty() || time.is_nan() || is_unfixed {
                tally.not_available += 1;
            } else if id.parse().is_ok_and(is_beacon) {
                tally.beacons += 1;
            } else {
                let vessel = *numbers.entry(id).or_insert_with(|| {
                    named.push((id, None));
                    named.len() as u32 - 1
                });
                let name = &mut named[vessel as usize].1;
                *name = (*name).max(points.names.get(index).filter(|&name| name != id));
                let (row, point) = (points.rows[index], Point::default());
                let (heading, size) = (report.heading, report.size);
                fixes.push(Fix { vessel, row, time, coord, point, heading, size });
            }
        }
    }
    let mut order: Vec<usize> = (0..named.len()).collect();
    order.sort_unstable_by_key(|&vessel| named[vessel].0);
    let mut ranks = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&vessel, rank)| ranks[vessel] = rank);
    fixes.par_iter_mut().for_each(|fix| {
        (fix.vessel, fix.point) = (ranks[fix.vessel as usize], frame.lift(fix.coord));
    });
    let rest = |Fix { coord: [x, y], heading, size: [length, width, height], .. }: &Fix| {
        [x, y, heading, length, width, height].map(|value| value.to_bits())
    };
    fixes.par_sort_unstable_by(|a, b| {
        a.vessel.cmp(&b.vessel).then(a.time.total_cmp(&b.time)).then_with(|| rest(a).cmp(&rest(b)))
    });
    read_days(&mut fixes, notes);
    let vessel =
        |&at: &usize| Vessel { id: ungrouped(named[at].0), name: named[at].1.map(Into::into) };
    Ok((order.iter().map(vessel).collect(), fixes))
}

/// A spreadsheet may show an MMSI with thousands separators.
fn ungrouped(id: &str) -> String {
    let groups: Vec<_> = id.split([',', '.', ' ', '\u{a0}', '\u{202f}', '\'']).collect();
    let is_group = |group: &&str| group.len() == 3 && group.bytes().all(|it| it.is_ascii_digit());
    if groups.len() == 3 && groups.iter().all(is_group) { groups.concat() } else { id.to_owned() }
}

/// Times that a spreadsheet has saved as bare counts of days look like seconds, but for their pace.
fn read_days(fixes: &mut [Fix], notes: &mut Notes) {
    let is_a_day = |fix: &Fix| (SPREADSHEET_EPOCH..3.0 * SPREADSHEET_EPOCH).contains(&fix.time);
    let pairs = fixes.array_windows().filter(|[a, b]| a.vessel == b.vessel && a.time < b.time);
    let votes = pairs.map(|[a, b]| if b.time - a.time < QUICKEST_PACE { 1 } else { -1 });
    if fixes.iter().all(is_a_day) && votes.sum::<i64>() > 0 {
        fixes.iter_mut().for_each(|fix| fix.time = of_spreadsheet(fix.time));
        let text = format!("times were read as a spreadsheet's days, as in {}", iso(fixes[0].time));
        notes.add(ReasonKind::Assumed, text);
    }
}

fn check_columns(layer: &Layer) -> Result<()> {
    let has = |role: &str| layer.columns.used.iter().any(|used| used.0 == role);
    let (lacking, remedy) = match (has("id"), has("time")) {
        (true, true) => return Ok(()),
        (false, _) => ("vessel, such as MMSI", format!("{ID_COLUMN} NAME")),
        (_, false) => ("time, such as BaseDateTime", format!("{COLUMN} time=NAME")),
    };
    let others = match &layer.columns.ignored[..] {
        [] => String::new(),
        names => format!(", among: {}", names.join(", ")),
    };
    let cause = format!("{TRACKS} needs a column for the {lacking}; {remedy} names one{others}");
    Err(Error::input(&layer.name, None, cause))
}

/// Whether a date such as 03/04/2020 has its day first (0) or its month (1). Where every date can be
/// read both ways, the right way keeps successive days together.
fn reading_of_dates(layer: &Layer, notes: &mut Notes) -> Result<usize> {
    let times = || layer.points.reports.iter().map(|report| report.time);
    let refuting = |way: usize| times().position(|it| it[way].is_nan() && !it[1 - way].is_nan());
    match [refuting(0), refuting(1)] {
        [Some(month_first), Some(day_first)] => {
            let Layer { points, name, .. } = layer;
            let place = |at: usize| format!("{} {}", points.row_word, points.rows[at]);
            let cause = format!("its month comes first, but in {} the day does", place(day_first));
            Err(Error::input(name, Some(place(month_first)), cause))
        }
        [Some(_), None] => Ok(1),
        [None, Some(_)] => Ok(0),
        [None, None] => {
            let Some(doubtful) = times().find(|it| (it[0] - it[1]).abs() > 0.0) else {
                return Ok(0);
            };
            let span = |way: usize| {
                let each = || times().map(|it| it[way]);
                each().fold(f64::MIN, f64::max) - each().fold(f64::MAX, f64::min)
            };
            let way = usize::from(span(1) < span(0));
            let (first, example) = (["day", "month"][way], iso(doubtful[way]));
            let text = format!("its dates were read with the {first} first, as in {example}");
            notes.add(ReasonKind::Assumed, format!("{}: {text}", layer.name));
            Ok(way)
        }
    }
}
