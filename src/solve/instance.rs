//! What every method is given, and what it gives back. No file, CRS or terminal appears here.

use std::ops::Range;

use super::trace::Trace;
use crate::{
    geometry::Point,
    scene::{Stands, cost::CostLaw, sight::Sight},
};

/// Who sees what, range apart.
pub(crate) trait Visibility: Sync {
    /// Some neighbouring stands, among them this one, and a bit for each that sees a target under a
    /// condition. One pass mostly answers for a whole site.
    fn seen_from(&self, stand: usize, target: Point, condition: u32) -> (Range<usize>, u64);
}

impl Visibility for Sight {
    fn seen_from(&self, stand: usize, target: Point, _: u32) -> (Range<usize>, u64) {
        (self.siblings(stand), self.seen_from(stand, target).into())
    }
}

/// A covering problem in ground coordinates.
///
/// Each target can be served: the caller has found the others, and taken away their demand.
#[derive(Clone, Copy)]
pub(crate) struct Instance<'a> {
    pub stands: &'a Stands,
    pub law: &'a CostLaw,
    /// Only with stands, whose indices it shares.
    pub sight: Option<&'a dyn Visibility>,
    /// May repeat, and may be empty.
    pub targets: &'a [Point],
    /// How many more radars each target needs; 0 where existing radars suffice.
    pub demands: &'a [u32],
    /// Under what each target must be seen; 0 past the end. Only `sight` knows what they mean.
    pub conditions: &'a [u32],
}

impl<'a> Instance<'a> {
    /// With nothing hidden.
    pub fn new(
        stands: &'a Stands,
        law: &'a CostLaw,
        targets: &'a [Point],
        demands: &'a [u32],
    ) -> Self {
        Self { stands, law, sight: None, targets, demands, conditions: &[] }
    }

    /// The same with one sight for all its targets.
    pub fn under(self, sight: Option<&'a Sight>) -> Self {
        Self { sight: sight.map(|sight| sight as &dyn Visibility), ..self }
    }

    pub fn condition(&self, target: usize) -> u32 {
        self.conditions.get(target).copied().unwrap_or(0)
    }

    /// Infinite if some radar has to reach farther than it may.
    pub fn cost(&self, radars: &[Placement]) -> f64 {
        let cost = |radar: &Placement| {
            let (site_cost, limit) = self.stands.terms(radar.stand);
            site_cost + self.law.of(radar.reach, limit)
        };
        radars.iter().map(cost).fold(0.0, |sum, cost| sum + cost)
    }

    /// Whether a radar on a stand would see a target, were its range long enough.
    pub fn sees(&self, stand: usize, target: usize) -> bool {
        self.sight.is_none_or(|sight| {
            let (stands, seen) =
                sight.seen_from(stand, self.targets[target], self.condition(target));
            seen >> (stand - stands.start) & 1 == 1
        })
    }
}

/// One radar of a solution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Placement {
    pub position: Point,
    /// The distance to the farthest target that it must reach. [`CostLaw::setting`] turns this
    /// into a range and a cost.
    pub reach: f64,
    /// The index of its stand. None on the banks.
    pub stand: Option<usize>,
}

/// Why a method returned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Ending {
    /// The bound is within the gap asked for.
    Proven,
    TimeLimit,
    Interrupted,
    /// The method makes no attempt at a proof.
    #[default]
    Heuristic,
    /// The search can go no further within its memory or its arithmetic.
    Exhausted,
}

/// What a unit of missed weight, a unit of cost and a radar are worth to a certificate.
pub(crate) type Prices = [f64; 3];

/// A plan, and what is known of its quality.
#[derive(Clone, Debug, Default)]
pub(crate) struct Solution {
    pub radars: Vec<Placement>,
    /// No plan for the goal costs less. With the most weight as the objective it is given only if
    /// nothing is missed, and is then for the plans that miss nothing.
    pub bound: Option<f64>,
    /// The weight that the plan leaves out.
    pub missed: f64,
    /// Where the bound is not on cost: no plan for the goal leaves out less.
    pub least_missed: Option<f64>,
    /// The certificate: targets, by index, with their positive weights. No allowed disk holds
    /// more weight than it costs; with one radar per site, each site's largest excess is
    /// subtracted from the bound instead. Empty if the method gives none.
    pub weights: Vec<(usize, f64)>,
    /// The same for the required sites, in their order.
    pub site_weights: Vec<f64>,
    /// If given, a disk may hold what these ask for its cost and for one radar.
    pub prices: Option<Prices>,
    /// Other radars that the relaxation found useful, for a later solve to start from.
    pub columns: Vec<Placement>,
    pub label_hints: LabelHints,
    pub ending: Ending,
}

/// What label setting has learnt of a problem, for a later solve to start from.
#[derive(Clone, Debug, Default)]
pub(crate) struct LabelHints {
    /// A few targets that prove nearly as much as all.
    pub rows: Vec<usize>,
    /// The labels that it had to keep.
    pub width: usize,
}

/// No plan was found. None exists if the ending is [`Ending::Proven`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct NoPlan {
    pub ending: Ending,
    /// Any plan costs, or misses, at least this.
    pub bound: f64,
}

impl NoPlan {
    pub const EXISTS: Self = Self { ending: Ending::Proven, bound: f64::INFINITY };
}

/// How far a search has come.
#[derive(Clone, Copy)]
pub(crate) struct Standing {
    pub cost: f64,
    /// The weight left out, while that is what is made least.
    pub missed: Option<f64>,
    /// On that weight if there is one, and otherwise on the cost.
    pub bound: f64,
}

/// When a method may stop, and where it reports.
#[derive(Clone, Copy)]
pub(crate) struct Control<'a> {
    /// Stop once (cost - bound) / cost is at most this.
    pub gap: f64,
    /// Gives a reason once the method must return. Cheap enough to call every millisecond.
    pub must_stop: &'a (dyn Fn() -> Option<Ending> + Sync),
    pub progress: &'a (dyn Fn(Standing) + Sync),
    pub trace: &'a Trace,
}

/// A step's result, unless it was told to stop.
pub(crate) type Stoppable<T> = Result<T, Ending>;

/// Turns of a quick loop between two looks at the clock.
const TURNS_TO_A_CHECK: usize = 256;

impl Control<'_> {
    /// Runs to the given gap, silently and without a time limit.
    pub fn until_gap(gap: f64) -> Self {
        Self { gap, must_stop: &|| None, progress: &|_| {}, trace: Trace::NONE }
    }

    /// Tells of the cost of the best plan so far, and the bound.
    pub fn report(&self, cost: f64, bound: f64) {
        (self.progress)(Standing { cost, missed: None, bound });
    }

    pub fn check(&self) -> Stoppable<()> {
        (self.must_stop)().map_or(Ok(()), Err)
    }

    /// The same for the turns of a quick loop.
    pub fn check_now_and_then(&self, turn: usize) -> Stoppable<()> {
        if turn.is_multiple_of(TURNS_TO_A_CHECK) { self.check() } else { Ok(()) }
    }
}
