//! Turns a live stream of AIS sentences into a query at each interval.

use std::collections::BTreeMap;
use std::io::{self, BufRead, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, SystemTime};

use serde_json::json;

use crate::geometry::Coord;
use crate::read::nmea::{Decoder, time_of};

/// No sentence is this long, even with a tag block.
const LONGEST_LINE: u64 = 4096;

/// The lines that may wait while a query is answered.
const BACKLOG: usize = 100_000;

/// Each item is a query in JSON. Times are seconds since 1970.
pub struct Traffic {
    lines: Receiver<io::Result<String>>,
    decoder: Decoder,
    /// Each vessel's last position, and when it was heard.
    vessels: BTreeMap<u32, (Coord, f64)>,
    interval: f64,
    timeout: f64,
    /// The latest time in a tag block. Once there is one, it stands in for the clock.
    stamp: Option<f64>,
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
        let (decoder, vessels) = Default::default();
        Self {
            lines,
            decoder,
            vessels,
            interval,
            timeout,
            stamp: None,
            due: None,
            has_ended: false,
        }
    }

    /// The AIS sentences that could not be read.
    pub fn damaged(&self) -> usize {
        self.decoder.damaged
    }

    /// Waits for the next query. The end of the stream brings a last one. Vessels for which
    /// `is_plausible` fails are left out.
    pub fn next_query(
        &mut self,
        is_plausible: impl Fn(Coord) -> bool,
    ) -> io::Result<Option<String>> {
        while !self.has_ended {
            let wait = match (self.stamp, self.due) {
                (None, Some(due)) => (due - clock()).clamp(0.0, self.interval),
                _ => self.interval,
            };
            let line = match self.lines.recv_timeout(Duration::from_secs_f64(wait)) {
                Ok(line) => line?,
                Err(RecvTimeoutError::Timeout) => {
                    // Vessels time out in a silence too.
                    self.stamp = self.stamp.map(|stamp| stamp + wait);
                    String::new()
                }
                Err(RecvTimeoutError::Disconnected) => {
                    self.has_ended = true;
                    return Ok(Some(self.query(self.stamp.unwrap_or_else(clock))));
                }
            };
            if let Some(time) = time_of(&line) {
                if self.stamp.is_none() {
                    self.vessels.values_mut().for_each(|(_, heard)| *heard = time);
                    self.due = None;
                }
                self.stamp = Some(time);
            }
            let now = self.stamp.unwrap_or_else(clock);
            // The second test is for a clock that has been set back.
            let due = self.due.filter(|due| due - now < 10.0 * self.interval + 60.0);
            let due = due.unwrap_or(now + self.interval);
            let query =
                (now >= due).then(|| self.query(if self.stamp.is_some() { due } else { now }));
            self.due =
                Some(due + self.interval * ((now - due) / self.interval + 1.0).floor().max(0.0));
            if let Some(message) = self.decoder.hear(&line)
                && let Some(at) = message.report.and_then(|report| report.position)
                && is_plausible(at)
            {
                self.vessels.insert(message.mmsi, (at, now));
            }
            if query.is_some() {
                return Ok(query);
            }
        }
        Ok(None)
    }

    fn query(&mut self, time: f64) -> String {
        self.vessels.retain(|_, (_, heard)| time - *heard <= self.timeout);
        let target = |(mmsi, (at, _)): (&u32, &(Coord, f64))| json!({"id": mmsi.to_string(), "position": at});
        let targets: Vec<_> = self.vessels.iter().map(target).collect();
        json!({"id": time as u64, "targets": targets}).to_string()
    }
}
