//! A receiver's NMEA 0183 log. Each position that a vessel reports is a point.

mod message;
mod sentence;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::ReasonKind::LeftOut;
use crate::geometry::Coord;
use crate::read::collect::Collector;
use crate::read::fault::{Fault, Outcome};
use crate::read::input::Input;
use crate::read::limits;
use crate::read::names::key;
use crate::read::role::Role;
use crate::read::shapes::Shapes;
use crate::read::text::TextStream;
use crate::read::time::Readings;
use crate::text::{count, time::iso};
pub(crate) use message::is_beacon;
use message::{LONG_RANGE, Message, Particulars, Report};
pub(crate) use sentence::{Decoder, time_of};
use sentence::{time_beside, time_of_fix};

const ATTRIBUTES: [&str; 9] =
    ["mmsi", "name", "ship_type", "status", "message_type", "time", "heading", "length", "width"];

/// Loose points have only so many of them.
const UNTIMED: usize = 5;

pub(super) fn is_log(head: &str) -> bool {
    let is_sentence = |line: &&str| {
        let word = line.trim_start().strip_prefix('$').and_then(|rest| rest.split_once(','));
        let is_other = word.is_some_and(|(word, _)| {
            word.len() >= 5 && word.bytes().all(|it| it.is_ascii_uppercase())
        });
        is_other || sentence::start(line).is_some()
    };
    let lines = || head.split(['\r', '\n']).filter(|line| !line.trim().is_empty()).take(50);
    // A table may keep the raw sentence beside the position.
    let is_header =
        |line: &str| !is_sentence(&line) && ["lat", "lon"].iter().all(|it| key(line).contains(it));
    3 * lines().filter(is_sentence).count() >= lines().count().max(1)
        && !lines().take(1).any(is_header)
}

/// A report, and where and when it was logged.
struct Entry {
    line: u32,
    mmsi: u32,
    position: Coord,
    report: Report,
    time: Option<Readings>,
}

/// What a log has told so far.
#[derive(Default)]
struct Log {
    decoder: Decoder,
    entries: Vec<Entry>,
    /// A vessel may give its name long after its first position.
    vessels: FxHashMap<u32, Particulars>,
    unfixed: usize,
    /// By the receiver's own GPS, for the lines that state no time.
    clock: Option<f64>,
}

impl Log {
    fn hear(&mut self, text: &str, line: u32, collector: &mut Collector) {
        let is_timed = collector.request.role == Role::Tracks;
        let Some(Message { mmsi, report, particulars }) = self.decoder.hear(text) else {
            self.clock = is_timed.then(|| time_of_fix(text)).flatten().or(self.clock);
            return;
        };
        if particulars != Particulars::default() {
            self.vessels.entry(mmsi).or_default().update(particulars);
        }
        let Some(report) = report else { return };
        let is_far = |at| collector.window.as_ref().is_some_and(|window| window.excludes(at));
        let time = || match time_of(text) {
            Some(time) => Some([time; 2]),
            None => time_beside(text).or(self.clock.map(|time| [time; 2])),
        };
        match report.position {
            None => self.unfixed += 1,
            Some(at) if is_far(at) && !self.entries.is_empty() => collector.layer.outside += 1,
            Some(position) => {
                let time = is_timed.then(time).flatten();
                self.entries.push(Entry { line, mmsi, position, report, time });
            }
        }
    }

    /// A rounded position between exact ones would set a moored vessel moving.
    fn drop_rounded(&mut self) -> usize {
        let is_rounded = |entry: &Entry| entry.report.message_type == LONG_RANGE;
        let exact = self.entries.iter().filter(|entry| !is_rounded(entry));
        let (exact, before): (FxHashSet<_>, _) =
            (exact.map(|it| it.mmsi).collect(), self.entries.len());
        self.entries.retain(|entry| !is_rounded(entry) || !exact.contains(&entry.mmsi));
        before - self.entries.len()
    }

    /// One for each of [`ATTRIBUTES`]. The time is left empty.
    fn cells(&self, Entry { mmsi, report, .. }: &Entry) -> [String; ATTRIBUTES.len()] {
        fn text(value: Option<impl ToString>) -> String {
            value.map(|value| value.to_string()).unwrap_or_default()
        }
        let vessel = self.vessels.get(mmsi).cloned().unwrap_or_default();
        [
            mmsi.to_string(),
            text(vessel.name),
            text(vessel.ship_type),
            text(report.status),
            report.message_type.to_string(),
            String::new(),
            text(report.heading),
            text(vessel.length),
            text(vessel.width),
        ]
    }
}

pub(super) fn read(input: Input, collector: &mut Collector) -> Outcome<()> {
    collector.layer.points.row_word = "line";
    collector.aim_window();
    let mut stream = TextStream::new(input, collector.request.source.encoding.as_deref())?;
    let (mut log, mut text, mut number) = (Log::default(), String::new(), 0_u32);
    while !stream.ended {
        stream.read_block(&mut text)?;
        let ending = if text.contains('\n') { '\n' } else { '\r' };
        let whole =
            if stream.ended { text.len() } else { text.rfind(ending).map_or(0, |at| at + 1) };
        for line in text[..whole].split_terminator(ending) {
            number += 1;
            log.hear(line, number, collector);
        }
        text.drain(..whole);
        limits::check_row(text.len())?;
        limits::check_rows(number.into())?;
        limits::check_positions(log.entries.len())?;
    }
    let is_timed = collector.request.role == Role::Tracks;
    if log.entries.is_empty() {
        return Err(Fault::barren(
            "it is an NMEA log, with no sound AIS report of a vessel's position",
        ));
    } else if is_timed && log.entries.iter().all(|entry| entry.time.is_none()) {
        return Err(Fault::barren(
            "it is an NMEA log with no times: no tag block (c:), no time beside a sentence, and \
             no RMC or ZDA sentence",
        ));
    }
    let rounded = if is_timed { log.drop_rounded() } else { 0 };
    let names = &ATTRIBUTES[..if is_timed { ATTRIBUTES.len() } else { UNTIMED }];
    let schema = collector.schema_for(names.iter().map(|&name| name.to_owned()).collect())?;
    for entry in &log.entries {
        let (mut cells, line) = (log.cells(entry), entry.line);
        cells[UNTIMED] = entry.time.map(|[a, b]| iso(a.min(b))).unwrap_or_default();
        let cell = |column: usize| cells[column].as_str();
        if collector.admits(&schema, &cell) {
            let before = collector.layer.points.reports.len();
            let taken = collector.shapes(line, Shapes::point(entry.position), &schema, &cell);
            taken.map_err(|cause| collector.fault_at(line, cause))?;
            // No text holds both readings of a date.
            if let Some((report, time)) =
                collector.layer.points.reports.get_mut(before).zip(entry.time)
            {
                report.time = time;
            }
        }
    }
    log.decoder.notes().for_each(|note| collector.warn_as(LeftOut, note));
    let others = [
        (log.unfixed, "with no position fix"),
        (rounded, "for satellites, whose positions are rounded"),
    ];
    for (number, why) in others.into_iter().filter(|kind| kind.0 > 0) {
        collector.warn_as(LeftOut, format!("left out {} {why}", count(number, "report")));
    }
    Ok(())
}
