//! A required site is one more row, which lies on it and which no other site sees.

use std::ops::Range;

use super::instance::{Instance, Visibility};
use crate::{geometry::Point, scene::Stand};

/// Works on the instance with a row for each of `sites` after its own. None if one has no stand.
pub(crate) fn with_rows<T>(
    instance: Instance,
    sites: &[usize],
    work: impl FnOnce(Instance) -> T,
) -> Option<T> {
    if sites.is_empty() {
        return Some(work(instance));
    }
    let (mut targets, mut demands) = (instance.targets.to_vec(), instance.demands.to_vec());
    let mut conditions =
        Vec::from_iter((0..targets.len()).map(|target| instance.condition(target)));
    let (stands, first) =
        (instance.stands.list(), conditions.iter().max().map_or(0, |last| last + 1));
    for (&site, condition) in sites.iter().zip(first..) {
        targets.push(stands.iter().find(|stand| stand.site == site)?.position);
        demands.push(1);
        conditions.push(condition);
    }
    let sight = Required { sight: instance.sight, stands, first, sites };
    let (targets, demands, conditions) = (&targets[..], &demands[..], &conditions[..]);
    Some(work(Instance { sight: Some(&sight), targets, demands, conditions, ..instance }))
}

/// Sight, with a condition from `first` on for each required site.
struct Required<'a> {
    sight: Option<&'a dyn Visibility>,
    stands: &'a [Stand],
    first: u32,
    sites: &'a [usize],
}

impl Visibility for Required<'_> {
    fn seen_from(&self, stand: usize, target: Point, condition: u32) -> (Range<usize>, u64) {
        let alone = |sees: bool| (stand..stand + 1, u64::from(sees));
        match (condition.checked_sub(self.first), self.sight) {
            (Some(number), _) => alone(self.stands[stand].site == self.sites[number as usize]),
            (None, Some(sight)) => sight.seen_from(stand, target, condition),
            (None, None) => alone(true),
        }
    }
}
