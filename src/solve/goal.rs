//! What is asked of a plan for an instance: what it may leave out, and the limits that it keeps.

use std::{borrow::Cow, ops::Range};

use crate::scene::Stands;

/// By default: watch every target, at the least cost. Targets are named by their index in the instance.
#[derive(Clone, Debug, Default)]
pub(crate) struct Goal<'a> {
    pub objective: Objective,
    pub budget: Option<f64>,
    pub max_radars: Option<u32>,
    /// What each target weighs; 0 past the end. One that no plan can serve must have no demand.
    pub weights: &'a [f64],
    /// The targets that may be left out, in sets that do not overlap. All others must be watched.
    pub shares: Vec<Share>,
    /// Of each of these runs of targets, at least one is watched. They lie in shares, and one with no
    /// demand counts as unwatched.
    pub runs: &'a [Range<usize>],
    /// Sites that get a new radar.
    pub required: Vec<usize>,
    pub quotas: Vec<Quota>,
    pub max_loss: Option<MaxLoss<'a>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Objective {
    #[default]
    LeastCost,
    /// The most weight of the targets in `shares`, and of such plans a cheap one.
    MostWeight,
}

#[derive(Clone, Debug)]
pub(crate) struct Share {
    pub targets: Range<usize>,
    /// The most weight of them that may be missed, which may be infinite. Targets with no demand
    /// are never missed.
    pub spare: f64,
}

/// At most so many new radars stand on these sites.
#[derive(Clone, Debug)]
pub(crate) struct Quota {
    /// Rising.
    pub sites: Vec<usize>,
    pub most: u32,
}

/// The failure of any one radar loses at most this `weight`. A target is lost with a radar that sees
/// it if the new radars on it are exactly its demand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MaxLoss<'a> {
    pub weight: f64,
    /// For each existing radar, the targets that it sees and that existing radars see at most `k` times.
    pub existing: &'a [Vec<usize>],
}

impl Goal<'_> {
    pub fn weight(&self, target: usize) -> f64 {
        self.weights.get(target).copied().unwrap_or(0.0)
    }

    /// The stands, with no range at all on the sites whose quota is 0.
    pub fn allowed<'s>(&self, stands: &'s Stands) -> Cow<'s, Stands> {
        let mut allowed = Cow::Borrowed(stands);
        for quota in self.quotas.iter().filter(|quota| quota.most == 0) {
            if let Stands::Sites { stands, .. } = allowed.to_mut() {
                let barred = stands.iter_mut().filter(|at| quota.holds(at.site));
                barred.for_each(|stand| stand.max_range = -1.0);
            }
        }
        allowed
    }
}

impl Quota {
    pub fn holds(&self, site: usize) -> bool {
        self.sites.binary_search(&site).is_ok()
    }
}
