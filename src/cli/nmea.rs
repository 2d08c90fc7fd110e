//! Turns a live stream of AIS sentences into a query at each interval.

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, BufRead, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant, SystemTime};

use serde_json::json;

use super::clock::{Sequel, Timeline};
use crate::geometry::Coord;
use crate::read::nmea::{Decoder, time_of};

/// No sentence is this long, even with a tag block.
const LONGEST_LINE: u64 = 4096;

/// The lines that may wait while a query is answered.
const BACKLOG: usize = 100_000;

/// A stamp that is in doubt is judged by so many of the next lines, if they come so soon.
const LOOK_AHEAD: usize = 200;
const PATIENCE: Duration = Duration::from_secs(1);

/// In seconds. A vessel reports at least this often, so after that any clock may move it.
const SLOWEST_REPORTS: f64 = 180.0;

/// A vessel's newest report.
#[derive(Clone, Copy)]
struct Fix {
    position: Coord,
    heard: f64,
    /// As its receiver stamped it, if that was believed.
    stamp: Option<f64>,
}

impl Fix {
    fn supersedes(&self, held: &Self) -> bool {
        let is_older = self.stamp.zip(held.stamp).is_some_and(|(own, other)| own < other);
        self.heard >= held.heard + if is_older { SLOWEST_REPORTS } else { 0.0 }
    }
}

/// Each item is a query in JSON. Times are seconds since 1970.
pub struct Traffic {
    lines: Receiver<io::Result<String>>,
    /// Lines that were taken early, to judge a stamp by.
    ahead: VecDeque<io::Result<String>>,
    decoder: Decoder,
    vessels: BTreeMap<u32, Fix>,
    interval: f64,
    timeout: f64,
    /// Once a tag block has given a time, this stands in for the clock.
    timeline: Option<Timeline>,
    /// When the next query is due. None until a line has come.
    due: Option<f64>,
    has_ended: bool,
}

fn clock() -> f64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()
}

impl Traffic {
    pub fn from_standard_input(interval: f64, timeout: f64) -> Self {
        let (sender, lines) = mpsc::sync_channel(BACKLOG);
        std::thread::spawn(move || {
            let (mut input, mut line) = (io::stdin().lock(), Vec::new());
            loop {
                line.clear();
                let read = input.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line);
                let is_last = !matches!(read, Ok(1..));
                let text = read.map(|_| String::from_utf8_lossy(&line).into_owned());
                if sender.send(text).is_err() || is_last {
                    break;
                }
            }
        });
        let (ahead, decoder, vessels) = Default::default();
        Self {
            lines,
            ahead,
            decoder,
            vessels,
            interval,
            timeout,
            timeline: None,
            due: None,
            has_ended: false,
        }
    }

    /// What was left out, for people.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.decoder.notes()
    }

    /// Waits for the next query. The end of the stream brings a last one. Vessels for which
    /// `is_plausible` fails are left out.
    pub fn next_query(
        &mut self,
        is_plausible: impl Fn(Coord) -> bool,
    ) -> io::Result<Option<String>> {
        while !self.has_ended {
            let wait = self.due.map_or(self.interval, |due| due - self.now());
            let line = match self.receive(wait.clamp(0.0, self.interval)) {
                Ok(line) => line?,
                Err(RecvTimeoutError::Timeout) => String::new(),
                Err(RecvTimeoutError::Disconnected) => {
                    self.has_ended = true;
                    return Ok(Some(self.query(self.now())));
                }
            };
            let stamp = time_of(&line);
            let heard = stamp.and_then(|stamp| self.place(stamp));
            let now = self.now();
            // The second test is for a computer's clock that has been set back.
            let due = self.due.filter(|due| due - now < 10.0 * self.interval + 60.0);
            let due = due.unwrap_or(now + self.interval);
            let query =
                (now >= due).then(|| self.query(if self.timeline.is_some() { due } else { now }));
            self.due =
                Some(due + self.interval * ((now - due) / self.interval + 1.0).floor().max(0.0));
            if let Some(message) = self.decoder.hear(&line)
                && let Some(position) = message.report.and_then(|report| report.position)
                && is_plausible(position)
            {
                let fix = Fix { position, heard: heard.unwrap_or(now), stamp: heard.and(stamp) };
                let held = self.vessels.entry(message.mmsi).or_insert(fix);
                if fix.stamp.is_none() || fix.supersedes(held) {
                    *held = fix;
                }
            }
            if query.is_some() {
                return Ok(query);
            }
        }
        Ok(None)
    }

    fn now(&self) -> f64 {
        self.timeline.as_ref().map_or_else(clock, |timeline| timeline.now)
    }

    /// Time passes while it waits, so that vessels time out in a silence, or once the stamps cease.
    fn receive(&mut self, wait: f64) -> Result<io::Result<String>, RecvTimeoutError> {
        if let Some(line) = self.ahead.pop_front().or_else(|| self.lines.try_recv().ok()) {
            return Ok(line);
        }
        let start = Instant::now();
        let line = self.lines.recv_timeout(Duration::from_secs_f64(wait));
        self.timeline.iter_mut().for_each(|it| it.now += start.elapsed().as_secs_f64());
        line
    }

    /// When the line with this stamp was heard. None if the stamp is false.
    fn place(&mut self, stamp: f64) -> Option<f64> {
        if let Some(heard) = self.timeline.as_mut().and_then(|timeline| timeline.place(stamp)) {
            return Some(heard);
        }
        let sequel = self.sequel();
        let timeline = self.timeline.get_or_insert_with(|| {
            let timeline = Timeline::starting(stamp, &sequel);
            self.vessels.values_mut().for_each(|fix| fix.heard += timeline.now - clock());
            self.due = None;
            timeline
        });
        timeline.place(stamp).or_else(|| timeline.place_stray(stamp, &sequel))
    }

    /// Reads on until a stamp fits a known clock.
    fn sequel(&mut self) -> Sequel {
        let deadline = Instant::now() + PATIENCE;
        let mut sequel = Sequel { stamps: Vec::new(), is_replay: true };
        for index in 0..LOOK_AHEAD {
            if index == self.ahead.len() {
                match self.lines.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                    Ok(line) => self.ahead.push_back(line),
                    Err(end) => {
                        sequel.is_replay = end == RecvTimeoutError::Disconnected;
                        break;
                    }
                }
            }
            let Some(stamp) = self.ahead[index].as_deref().ok().and_then(time_of) else { continue };
            sequel.stamps.push(stamp);
            if self.timeline.as_ref().is_some_and(|timeline| timeline.fits(stamp)) {
                break;
            }
        }
        sequel
    }

    fn query(&mut self, time: f64) -> String {
        self.vessels.retain(|_, fix| time - fix.heard <= self.timeout);
        let target =
            |(mmsi, fix): (&u32, &Fix)| json!({"id": mmsi.to_string(), "position": fix.position});
        let targets: Vec<_> = self.vessels.iter().map(target).collect();
        let id = self.timeline.as_ref().map_or(time, |timeline| timeline.reading(time));
        json!({"id": id as u64, "targets": targets}).to_string()
    }
}
