//! Says what cannot be served, why, and what would help.

use rayon::prelude::*;

use super::{bans::sites_in_words, search::Search, service::Service, undetected::NearMiss};
use crate::{
    error::{Cause, Error, Result, Uncovered},
    geometry::{Near, Point},
    scene::cost::CostLaw,
    settings::{CATALOGUE, COST_CURVE, MAX_RANGE, RADAR},
    solve::fairway::{Unserved, Waters},
    text::{count, length, listed, position, significant, thousands},
};

/// A target, or a stretch of the fairway, that no plan can serve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortfall {
    subject: Subject,
    point: Point,
    demand: u32,
    cause: Cause,
    /// How many sites could serve it.
    serving: usize,
    /// To the nearest place where a radar may stand.
    distance: f64,
    near_miss: Option<NearMiss>,
}

#[derive(Clone, Copy, Debug)]
enum Subject {
    Target(usize),
    Stretch { number: usize, radius: f64 },
}

impl Shortfall {
    pub fn target(&self) -> Option<usize> {
        if let Subject::Target(index) = self.subject { Some(index) } else { None }
    }
}

/// What the targets need of new radars.
pub(crate) struct Needs {
    /// 0 for the targets in `left_out`.
    pub demands: Vec<u32>,
    pub left_out: Vec<Shortfall>,
}

impl Service<'_> {
    /// Fails if some target cannot be served, unless it may be left out.
    pub fn needs(&self, search: &Search) -> Result<Needs> {
        let needs = self.servable_needs(search)?;
        match needs.left_out.is_empty() || self.scene.model.allow_uncovered {
            true => Ok(needs),
            false => Err(self.no_plan(needs.left_out, search)),
        }
    }

    pub fn servable_needs(&self, search: &Search) -> Result<Needs> {
        let targets = &self.scene.targets;
        let mut demands = self.scene.demands(&targets.points, &targets.k).into_owned();
        let left_out = self.shortfalls(&demands, search)?;
        left_out.iter().filter_map(Shortfall::target).for_each(|target| demands[target] = 0);
        Ok(Needs { demands, left_out })
    }

    /// The problem's targets that cannot be served, the farthest from any radar first.
    fn shortfalls(&self, demands: &[u32], search: &Search) -> Result<Vec<Shortfall>> {
        let points = &self.scene.targets.points;
        let diagnose = |index: usize| match self.may_give_up(search) {
            true => Err(Error::Interrupted),
            false => Ok(self.diagnose(Subject::Target(index), points[index], demands[index])),
        };
        let unserved = self.unserved(points, demands, search)?;
        let mut found: Vec<_> = unserved.into_par_iter().map(diagnose).collect::<Result<_>>()?;
        found.par_sort_by(|a, b| b.distance.total_cmp(&a.distance));
        Ok(found)
    }

    /// For targets, by index and with their demands, that were left out for the sake of others.
    pub fn target_shortfalls(&self, targets: impl Iterator<Item = (usize, u32)>) -> Vec<Shortfall> {
        let points = &self.scene.targets.points;
        targets.map(|(at, demand)| self.diagnose(Subject::Target(at), points[at], demand)).collect()
    }

    pub fn stretch_shortfalls(&self, pieces: &[Unserved], fairways: &[Waters]) -> Vec<Shortfall> {
        let stretches = joined(pieces);
        let points: Vec<_> = stretches.iter().map(|stretch| stretch.worst).collect();
        let k: Vec<_> = stretches.iter().map(|stretch| fairways[stretch.fairway].k).collect();
        let demands = self.scene.demands(&points, &k);
        let diagnose = |(index, &Unserved { worst, radius, .. }): (usize, &Unserved)| {
            self.diagnose(Subject::Stretch { number: index + 1, radius }, worst, demands[index])
        };
        stretches.iter().enumerate().map(diagnose).collect()
    }

    fn diagnose(&self, subject: Subject, point: Point, demand: u32) -> Shortfall {
        let ((cause, serving), distance) = (self.cause(point, demand), self.distance(point));
        let is_open = matches!(cause, Cause::Hidden | Cause::OutOfRange);
        let near_miss = is_open.then(|| self.near_miss(point)).flatten();
        let cause = near_miss.map_or(cause, |miss| miss.shortcoming.cause());
        Shortfall { subject, point, demand, cause, serving, distance, near_miss }
    }

    pub fn describe(&self, shortfalls: &[Shortfall]) -> Vec<Uncovered> {
        let (targets, frame) = (&self.scene.targets, &self.scene.frame);
        let describe = |shortfall: &Shortfall| {
            let (id, position) = match shortfall.subject {
                Subject::Target(index) => (targets.id(index), targets.coords[index]),
                Subject::Stretch { number, .. } => {
                    (format!("stretch {number}"), frame.lower(shortfall.point))
                }
            };
            let mut left = Uncovered::new(id, position, shortfall.cause, self.reason(shortfall));
            if matches!(shortfall.cause, Cause::Hidden | Cause::TooFewSites)
                && let Some((site, obstruction)) = self.obstruction(shortfall.point)
            {
                obstruction.explain(frame, &format!("site {site}"), &mut left);
            }
            if let Some(miss) = &shortfall.near_miss {
                miss.shortcoming.explain(&self.radar_in_words(miss), frame.is_planar(), &mut left);
            }
            let mut unfit = self.scene.unfit.iter().filter(|_| shortfall.cause == Cause::Excluded);
            if let Some((site, option)) = unfit.find(|it| self.could_serve(&it.0, shortfall.point))
            {
                let text = format!("; {option} rules out {}, which would serve it", site.id);
                left.reason += &self.scene.warnings.spelling.apply(&text);
            }
            if let Subject::Stretch { radius, .. } = shortfall.subject {
                let radius = length(radius, frame.is_planar());
                left.reason += &format!("; the stretch lies within {radius} of here");
            }
            left
        };
        shortfalls.par_iter().map(describe).collect()
    }

    fn reason(
        &self,
        &Shortfall { point, cause, distance, serving, demand, .. }: &Shortfall,
    ) -> String {
        let stand = if self.scene.has_sites() { "site" } else { "bank" };
        match cause {
            Cause::OutOfRange if distance.is_infinite() => {
                format!("out of range: no {stand} is in use")
            }
            Cause::OutOfRange => {
                format!(
                    "out of range: {} from the nearest {stand}",
                    length(distance, self.scene.frame.is_planar())
                )
            }
            Cause::Hidden => "hidden: no site within range can see it".to_owned(),
            Cause::Undetected => "undetected: no type has margin enough on it".to_owned(),
            Cause::Unresolved => "unresolved: no type has the separation there".to_owned(),
            Cause::NoTerrain => "no terrain: no raster has data there".to_owned(),
            Cause::Excluded => match &self.bans_on(&[point])[..] {
                [] => format!("excluded: it needs a {stand} where no radar may stand"),
                bans => format!("excluded: {} could serve it", sites_in_words("forbidden", bans)),
            },
            Cause::Missed => "not watched".to_owned(),
            Cause::MastsClash => {
                "masts clash: it needs another mast on a site that already holds one".to_owned()
            }
            Cause::TooFewSites => {
                let needed = self.sites_needed(demand);
                format!("too few sites for k: it needs {needed}, and only {serving} can serve it")
            }
        }
    }

    /// The error for a list of shortfalls that is not empty.
    pub fn no_plan(&self, mut shortfalls: Vec<Shortfall>, search: &Search) -> Error {
        let range = |shortfall: &Shortfall| {
            (!search.is_interrupted())
                .then(|| self.range_needed(shortfall.point, shortfall.demand))?
        };
        let ranges: Option<Vec<f64>> = shortfalls.par_iter().map(range).collect();
        let longest = ranges
            .as_deref()
            .unwrap_or_default()
            .iter()
            .enumerate()
            .rev()
            .max_by(|a, b| a.1.total_cmp(b.1));
        let range_needed = longest.map(|(worst, &range)| {
            shortfalls[..=worst].rotate_right(1);
            range
        });
        let uncovered = self.describe(&shortfalls);
        let mut cause =
            format!("{} cannot be served ({}).", subjects(&shortfalls), tally(&shortfalls));
        if let Some(Uncovered { id, position: at, reason, .. }) = uncovered.first() {
            let at = position(*at, self.scene.frame.is_planar());
            cause += &format!(" The worst is {id} at {at}, {reason}.");
        }
        cause.extend(self.bans_at_fault(&shortfalls));
        cause.extend(range_needed.map(|range| self.remedy(range)));
        Error::no_plan(cause, uncovered, range_needed)
    }

    /// A sentence on the bans that keep some of these from being served.
    pub fn bans_at_fault(&self, shortfalls: &[Shortfall]) -> Option<String> {
        let barred = shortfalls.iter().filter(|shortfall| shortfall.cause == Cause::Excluded);
        let bans = self.bans_on(&barred.map(|shortfall| shortfall.point).collect::<Vec<_>>());
        let ban = if bans.len() == 1 { "ban at fault is" } else { "bans at fault are" };
        (!bans.is_empty()).then(|| format!(" The {ban} on {}.", listed(&bans)))
    }

    fn remedy(&self, range: f64) -> String {
        let unit = if self.scene.frame.is_planar() { "" } else { " m" };
        let means = match self.scene.law {
            _ if !self.scene.model.catalogue.is_empty() => {
                format!("a type that long in the {CATALOGUE}, within any {MAX_RANGE}")
            }
            CostLaw::Types(_) => format!("a {RADAR} that long, within any {MAX_RANGE}"),
            CostLaw::Curve(_) => format!("a {COST_CURVE} that long, within any {MAX_RANGE}"),
            _ => MAX_RANGE.to_string(),
        };
        let least = match (&self.scene.fairway, self.scene.model.inlet_sites) {
            // The default sites move with the range.
            (_, true) => "about ",
            // Only some points of a fairway were measured, and others may need more.
            (Some(_), _) => "at least ",
            (None, _) => "",
        };
        format!(
            " The smallest range that would work is {least}{}{unit} ({means}).",
            round_up(range)
        )
    }
}

/// Joins the pieces whose disks touch. They come worst first, and so do the stretches.
fn joined(pieces: &[Unserved]) -> Vec<Unserved> {
    let near = Near::points(pieces.iter().map(|piece| piece.worst));
    let widest = pieces.iter().map(|piece| piece.radius).fold(0.0, f64::max);
    let (mut stretches, mut is_joined) = (Vec::new(), vec![false; pieces.len()]);
    for (first, &(mut stretch)) in pieces.iter().enumerate() {
        if std::mem::replace(&mut is_joined[first], true) {
            continue;
        }
        let mut pending = vec![stretch];
        while let Some(Unserved { worst, radius, .. }) = pending.pop() {
            stretch.radius = stretch.radius.max(stretch.worst.distance(worst) + radius);
            for (other, distance) in
                near.by_distance(worst).take_while(|near| near.1 <= radius + widest)
            {
                if distance <= radius + pieces[other].radius && !is_joined[other] {
                    is_joined[other] = true;
                    pending.push(pieces[other]);
                }
            }
        }
        stretches.push(stretch);
    }
    stretches
}

/// To six significant digits, and never down, so that the number can be given as it stands.
fn round_up(range: f64) -> f64 {
    let rounded = |value: f64| significant(value, 6);
    let step = 10f64.powf(range.log10().floor() - 5.0);
    if rounded(range) >= range { rounded(range) } else { rounded(rounded(range) + step) }
}

/// `3 targets and 1 stretch of the fairway`.
pub(crate) fn subjects(shortfalls: &[Shortfall]) -> String {
    let targets = shortfalls.iter().filter_map(Shortfall::target).count();
    let stretches = match shortfalls.len() - targets {
        0 => None,
        1 => Some("1 stretch of the fairway".to_owned()),
        many => Some(format!("{} stretches of the fairway", thousands(many))),
    };
    let targets = (targets > 0).then(|| count(targets, "target"));
    targets.into_iter().chain(stretches).collect::<Vec<_>>().join(" and ")
}

/// `3 out of range, 1 hidden`.
pub(crate) fn tally(shortfalls: &[Shortfall]) -> String {
    let names = [
        (Cause::OutOfRange, "out of range"),
        (Cause::Hidden, "hidden"),
        (Cause::Undetected, "undetected"),
        (Cause::Unresolved, "unresolved"),
        (Cause::NoTerrain, "with no terrain"),
        (Cause::Excluded, "excluded"),
        (Cause::TooFewSites, "with too few sites for k"),
        (Cause::MastsClash, "for which masts clash"),
    ];
    let found = names.into_iter().filter_map(|(cause, name)| {
        let many = shortfalls.iter().filter(|shortfall| shortfall.cause == cause).count();
        (many > 0).then(|| format!("{} {name}", thousands(many)))
    });
    found.collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_suggested_range_is_never_rounded_down() {
        let rounded = [5.0, 1234.561, 999_999.2, 0.012_345_61].map(super::round_up);
        assert_eq!(rounded, [5.0, 1234.57, 1e6, 0.012_345_7]);
    }
}
