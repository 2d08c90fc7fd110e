//! Notices AIS that was given as loose points, though much of it comes from vessels that lie still.

use rustc_hash::FxHashMap;

use crate::{
    error::{Reason, ReasonKind},
    geometry::{Frame, Point},
    read::Layer,
    settings::{TARGETS, TRACKS},
    text::percent,
};

/// A vessel lies still where so many of its successive reports stay within so many metres.
const STILL_REPORTS: usize = 8;
const STILL_RADIUS: f64 = 40.0;

/// From this share of the reports on, berths weigh enough to change a plan.
const NOTABLE_SHARE: f64 = 1.0 / 3.0;

/// So many of the first reports stand for an archive.
const SAMPLE: usize = 200_000;

pub(in crate::load) fn note_moored(frame: &Frame, layer: &Layer) -> Option<Reason> {
    let is_mmsi =
        |(role, name): &(&str, String)| *role == "id" && name.eq_ignore_ascii_case("mmsi");
    layer.columns.used.iter().find(|used| is_mmsi(used))?;
    let coords = &layer.points.coords[..layer.points.coords.len().min(SAMPLE)];
    // For each vessel, where it last stopped, and how often it has reported there.
    let (mut stops, mut still) = (FxHashMap::<&str, (Point, usize)>::default(), 0);
    for (index, &coord) in coords.iter().enumerate() {
        let (Some(id), point) = (layer.points.ids.get(index), frame.lift(coord)) else { continue };
        let stop = stops.entry(id).or_insert((point, 0));
        *stop =
            if stop.0.distance(point) <= STILL_RADIUS { (stop.0, stop.1 + 1) } else { (point, 1) };
        still += if stop.1 == STILL_REPORTS { stop.1 } else { usize::from(stop.1 > STILL_REPORTS) };
    }
    let share = still as f64 / coords.len() as f64;
    (share >= NOTABLE_SHARE).then(|| {
        let text = format!(
            "about {} of its reports are of vessels that lie still, and {TARGETS} counts every \
             report; {TRACKS} follows the vessels that are under way",
            percent(share)
        );
        ReasonKind::Doubtful.because(text).about(&layer.name)
    })
}
