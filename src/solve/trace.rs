//! Which part of the search found what, what each part took, and which are switched off.

use std::{
    fmt,
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use crate::text::number;

/// A part of the search, by its published name. Each is declared beside its code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Part(pub &'static str);

/// What a part can improve.
#[derive(Clone, Copy)]
pub(crate) enum Gain {
    Plan,
    Bound,
}

#[derive(Default)]
struct Account {
    time: Duration,
    /// How often it improved each, and by how much in all.
    gains: [(usize, f64); 2],
    is_optional: bool,
}

struct Log {
    start: Instant,
    write: Box<dyn Fn(&str) + Send + Sync>,
    accounts: Mutex<Vec<(Part, Account)>>,
}

pub(crate) struct Trace {
    switched_off: Vec<String>,
    log: Option<Log>,
}

impl Trace {
    /// Keeps nothing, and allows every part.
    pub const NONE: &'static Self = {
        static NONE: Trace = Trace { switched_off: Vec::new(), log: None };
        &NONE
    };

    /// `write` is given a line for each better plan and bound.
    pub fn new(switched_off: Vec<String>, write: impl Fn(&str) + Send + Sync + 'static) -> Self {
        let log = Log { start: Instant::now(), write: Box::new(write), accounts: Mutex::default() };
        Self { switched_off, log: Some(log) }
    }

    /// Whether a part that the search can do without may run.
    pub fn allows(&self, part: Part) -> bool {
        self.book(part, |account| account.is_optional = true);
        !self.switched_off.iter().any(|name| name == part.0)
    }

    /// Charges some work to a part, with that of the parts that it calls.
    pub fn timed<T>(&self, part: Part, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.book(part, |account| account.time += start.elapsed());
        result
    }

    /// Notes that a part has moved the plan's value, or the bound.
    pub fn gained(&self, part: Part, gain: Gain, [before, after]: [f64; 2]) {
        let Some(log) = &self.log else { return };
        self.book(part, |account| {
            let (count, sum) = &mut account.gains[gain as usize];
            *count += 1;
            *sum += if before.is_finite() { (after - before).abs() } else { 0.0 };
        });
        let (seconds, what) = (log.start.elapsed().as_secs_f64(), ["plan", "bound"][gain as usize]);
        (log.write)(&format!("{seconds:8.3} s  {what:5} {:>14}  {}", number(after), part.0));
    }

    fn book(&self, part: Part, entry: impl FnOnce(&mut Account)) {
        let Some(mut accounts) = self.accounts() else { return };
        let place = accounts.iter().position(|known| known.0 == part).unwrap_or_else(|| {
            accounts.push((part, Account::default()));
            accounts.len() - 1
        });
        entry(&mut accounts[place].1);
    }

    fn accounts(&self) -> Option<MutexGuard<'_, Vec<(Part, Account)>>> {
        Some(self.log.as_ref()?.accounts.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// The table of each part's time and gain.
impl fmt::Display for Trace {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut row = |[part, time, plans, saved, bounds, raised, switch]: [&str; 7]| {
            let row =
                format!("{part:24}{time:>9}{plans:>7}{saved:>13}{bounds:>8}{raised:>13}  {switch}");
            writeln!(out, "{}", row.trim_end())
        };
        row(["part", "seconds", "plans", "saved", "bounds", "raised", "switch"])?;
        for (part, account) in self.accounts().iter().flat_map(|accounts| accounts.iter()) {
            let [[plans, saved], [bounds, raised]] =
                account.gains.map(|(count, sum)| [count.to_string(), number(sum)]);
            let is_off = self.switched_off.iter().any(|name| name == part.0);
            let switch = if account.is_optional { ["on", "off"][usize::from(is_off)] } else { "" };
            let time = format!("{:.3}", account.time.as_secs_f64());
            row([part.0, &time, &plans, &saved, &bounds, &raised, switch])?;
        }
        Ok(())
    }
}
