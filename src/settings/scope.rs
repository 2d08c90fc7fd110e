//! Which options each command takes.

use super::*;
use crate::error::{Error, ReasonKind, Result};

/// What a command makes of the declared options.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    pub command: &'static str,
    /// The groups that it does not take.
    pub lacks: &'static [Group],
    /// Options that mean nothing to it. They are parsed, so that they are refused with the reason.
    pub hides: &'static [Setting],
}

/// Each list that a sweep may run through, the option that it stands in for, and that in words.
const VARIED: [(Setting, Setting, &str); 3] = [
    (SITE_COSTS, SITE_COST, "site cost"),
    (BUDGETS, BUDGET, "budget"),
    (RADAR_COUNTS, MAX_RADARS, "number of radars"),
];

impl Scope {
    pub const PLAN: Self = Self {
        command: "plan",
        lacks: &[Group::Sweep, Group::Nearness, Group::Checking],
        hides: &[],
    };
    pub const VERIFY: Self = Self {
        command: "verify",
        lacks: &[Group::Search, Group::Sweep, Group::Nearness],
        hides: &[],
    };
    pub const SWEEP: Self = Self { command: "sweep", lacks: &[Group::Checking], hides: &[] };
    pub const EXPLAIN: Self =
        Self { command: "explain", lacks: &[Group::Sweep, Group::Checking], hides: &[] };
    pub const ACTIVATE: Self = Self {
        command: "activate",
        lacks: &[
            Group::Traffic,
            Group::Stages,
            Group::Sweep,
            Group::Nearness,
            Group::Checking,
            Group::Labels,
        ],
        hides: &[TARGETS, COVER, COVER_WATER, REQUIREMENT, PROVE, REQUIRE, MAX_LOSS],
    };

    pub fn uses(&self, setting: Setting) -> bool {
        !self.lacks.contains(&setting.group) && !self.hides.contains(&setting)
    }

    /// What `options` stand for, of which `own` came with the call and the rest from a project
    /// file. One file serves every command, so what only another can use is set aside with a note.
    pub fn settle(&self, mut options: Options, own: &Options) -> Result<(Settings, Vec<String>)> {
        let mut idle = all();
        idle.retain(|&setting| !self.uses(setting));
        if self.command == Self::SWEEP.command {
            idle.extend(idle_in_sweep(&options, own)?);
        }
        idle.retain(|&setting| options.has(setting) && !own.has(setting));
        idle.iter().for_each(|&setting| options.remove(setting));
        let note =
            |idle: &Setting| format!("{} has no use for the project's {}", self.command, idle.key);
        Ok((options.settings()?, idle.iter().map(note).collect()))
    }
}

fn idle_in_sweep(options: &Options, own: &Options) -> Result<Vec<Setting>> {
    let of_alternatives = [DIFFER, APART];
    let other = VARIED.into_iter().map(|way| way.0).find(|&list| options.has(list));
    let reason = match (options.has(ALTERNATIVES), other) {
        (true, None) => return Ok(Vec::new()),
        (true, Some(list)) => ReasonKind::Conflict
            .because(format!("{ALTERNATIVES} cannot go with {list}: a sweep varies one thing")),
        (false, _) => match of_alternatives.into_iter().find(|&setting| own.has(setting)) {
            Some(setting) => ReasonKind::Missing.because(format!("{setting} needs {ALTERNATIVES}")),
            None => return Ok([&[replaced_in_sweep(options, own)?], &of_alternatives[..]].concat()),
        },
    };
    Err(Error::refusal(reason))
}

fn replaced_in_sweep(options: &Options, own: &Options) -> Result<Setting> {
    let mut given = VARIED.into_iter().filter(|way| options.has(way.0));
    let (list, single, varied) = given.next().unwrap_or(VARIED[0]);
    let cause = match given.next() {
        Some((other, ..)) => format!("{list} cannot go with {other}: a sweep varies one thing"),
        None if own.has(single) => {
            format!("sweep varies the {varied}, so give {list} in place of {single}")
        }
        None => return Ok(single),
    };
    Err(Error::refusal(ReasonKind::Conflict.because(cause)))
}
