//! One time that never runs backwards, from stamps that may be late, far ahead, or of several clocks.

use crate::text::time::DAY;

/// A stamp so many seconds ahead is believed at once. A false one delays the answers that long.
const LEAD: f64 = 60.0;

/// A stamp so many seconds behind is a late report. One that is older may be of another clock.
const LAG: f64 = 300.0;

/// A clock that has not been heard for so many seconds is forgotten.
const MEMORY: f64 = 600.0;

/// Bounds the clocks, since every false stamp may be the first of a new one.
const MOST_CLOCKS: usize = 64;

#[derive(Clone, Copy)]
struct Clock {
    /// Added to its stamps.
    offset: f64,
    heard: f64,
}

/// Seconds since 1970, by the first clock that was heard.
pub struct Timeline {
    pub now: f64,
    /// Never empty. The first is the oldest.
    clocks: Vec<Clock>,
    /// The stamps that fitted no clock, each with the clock that it would be of.
    strays: Vec<(f64, Clock)>,
}

/// The stamps that come after one, as far as they were waited for.
pub struct Sequel {
    pub stamps: Vec<f64>,
    /// Whether they came faster than time passes, as those of a log do.
    pub is_replay: bool,
}

impl Sequel {
    /// Later stamps tell nothing of one, since a log soon passes any that was a little ahead.
    fn witnesses(&self) -> &[f64] {
        &self.stamps[..self.stamps.len().min(3)]
    }
}

impl Timeline {
    /// Starts at the first stamp, unless its witnesses are all well before it.
    pub fn starting(stamp: f64, sequel: &Sequel) -> Self {
        let witnesses = sequel.witnesses();
        let is_false = witnesses.len() > 1 && witnesses.iter().all(|&next| next < stamp - LAG);
        let now = if is_false { witnesses[0] } else { stamp };
        Self { now, clocks: vec![Clock { offset: 0.0, heard: now }], strays: Vec::new() }
    }

    /// What the oldest clock that still runs reads at a time.
    pub fn reading(&self, time: f64) -> f64 {
        time - self.clocks[0].offset
    }

    pub fn fits(&self, stamp: f64) -> bool {
        self.clock_of(stamp).is_some()
    }

    fn clock_of(&self, stamp: f64) -> Option<usize> {
        self.clocks.iter().position(|it| (-LAG..=LEAD).contains(&(stamp + it.offset - self.now)))
    }

    /// When a line was heard, if its stamp is of a known clock.
    pub fn place(&mut self, stamp: f64) -> Option<f64> {
        let clock = self.clock_of(stamp)?;
        let time = stamp + self.clocks[clock].offset;
        self.now = self.now.max(time);
        self.clocks[clock].heard = self.now;
        self.clocks.retain(|clock| self.now - clock.heard <= MEMORY);
        Some(time)
    }

    /// The same for a stamp that fits none. None if it is false, and tells nothing.
    pub fn place_stray(&mut self, stamp: f64, sequel: &Sequel) -> Option<f64> {
        let Sequel { stamps, is_replay } = sequel;
        let is_abandoned = *is_replay && !stamps.iter().any(|&next| self.fits(next));
        let leaps = self.clocks.iter().map(|clock| stamp + clock.offset - self.now);
        let leap = leaps.filter(|&leap| leap > 0.0).reduce(f64::min);
        let own = Clock { offset: self.now - stamp, heard: self.now };
        if let Some(leap) =
            leap.filter(|&leap| is_abandoned && is_silence(stamp, leap, sequel.witnesses()))
        {
            self.now += leap;
            self.clocks.iter_mut().for_each(|clock| clock.heard += leap);
            return Some(self.now);
        }
        // A stamp is of a new clock if it keeps time with an earlier one, or if all the rest do with it.
        self.strays.retain(|(_, clock)| self.now - clock.heard <= MEMORY);
        let keeps_time = |&(earlier, clock): &(f64, Clock)| {
            earlier < stamp && (clock.offset - own.offset).abs() <= LAG
        };
        let is_set_back = is_abandoned && leap.is_none() && stamps.len() > 1;
        if is_set_back || self.strays.iter().any(keeps_time) {
            self.clocks.truncate(MOST_CLOCKS - 1);
            self.clocks.push(own);
            return Some(self.now);
        }
        self.strays.drain(..self.strays.len().saturating_sub(MOST_CLOCKS));
        self.strays.push((stamp, own));
        Some(stamp + self.clocks[0].offset).filter(|&time| time < self.now)
    }
}

/// Whether a log goes on from a stamp that has leapt ahead. At its end only a short leap is believed.
fn is_silence(stamp: f64, leap: f64, sequel: &[f64]) -> bool {
    let go_on = sequel.iter().filter(|&&next| next >= stamp - LAG.min(leap / 2.0)).count();
    if sequel.is_empty() { leap < DAY } else { 2 * go_on >= sequel.len() }
}
