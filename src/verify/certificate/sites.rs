//! Weighs the disks of every site against their cost.

use super::{
    both,
    clusters::{Cluster, Clusters},
    load::{Load, Step, Tariff, Weighted, accumulate, load_at, staircase},
};
use crate::{
    scene::{Stand, sight::Mast},
    verify::demand::Duty,
};

/// The stands of one site.
type Site<'a> = &'a [(Stand, Mast)];

pub(super) struct Scales<'a> {
    pub duties: &'a [Duty<'a>],
    /// Its site cost and range limit are replaced by those of each site.
    pub tariff: Tariff<'a>,
    pub one_per_site: bool,
}

impl Scales<'_> {
    /// With one radar per site, the sum of each site's largest excess. Otherwise the load.
    pub fn weigh(&self, stands: &[(Stand, Mast)], points: &[Weighted]) -> Load {
        let sites = stands.chunk_by(|a, b| a.0.site == b.0.site).collect();
        let clusters = Clusters::new(sites, |site: &Site| [site[0].0.position; 2]);
        clusters.whole().map_or(Ok(0.0), |cluster| self.weigh_cluster(&cluster, points))
    }

    fn weigh_cluster(&self, cluster: &Cluster<Site>, points: &[Weighted]) -> Load {
        let sites = || cluster.items.iter().copied().flatten().map(|(stand, _)| stand);
        let tariff = Tariff {
            site_cost: sites().map(|site| site.cost).fold(f64::INFINITY, f64::min),
            max_range: sites().map(|site| site.max_range).fold(0.0, f64::max),
            ..self.tariff
        };
        let points = within_suspect_range(cluster, points, &tariff);
        if points.is_empty() {
            return Ok(0.0);
        }
        if let [site] = cluster.items {
            return site.iter().try_fold(0.0, |most, (stand, mast)| {
                let tariff = Tariff { site_cost: stand.cost, max_range: stand.max_range, ..tariff };
                Ok(self.weigh_stand(mast, &points, &tariff)?.max(most))
            });
        }
        let [first, second] = cluster.halves();
        let (first, second) = both(
            cluster.is_large(points.len()),
            || self.weigh_cluster(&first, &points),
            || self.weigh_cluster(&second, &points),
        );
        Ok(if self.one_per_site { first? + second? } else { first?.max(second?) })
    }

    fn weigh_stand(&self, mast: &Mast, points: &[Weighted], tariff: &Tariff) -> Load {
        let mut steps: Vec<Step> = points
            .iter()
            .filter(|weighted| {
                self.duties[weighted.part].demand.sight.is_clear(mast, weighted.point)
            })
            .map(|&Weighted { point, weight, .. }| Step {
                range: point.distance(mast.position),
                weight,
            })
            .collect();
        accumulate(&mut steps, 0.0);
        if self.one_per_site {
            Ok(steps.iter().map(|step| step.weight - tariff.cost(step.range)).fold(0.0, f64::max))
        } else {
            load_at(mast.position, &steps, tariff)
        }
    }
}

/// The points that a disk of this cluster could hold while holding more than it costs.
fn within_suspect_range(
    cluster: &Cluster<Site>,
    points: &[Weighted],
    tariff: &Tariff,
) -> Vec<Weighted> {
    let ball = cluster.ball();
    let nearest =
        |weighted: &Weighted| (weighted.point.distance(ball.centre) - ball.radius).max(0.0);
    let ranges: Vec<f64> = points.iter().map(nearest).collect();
    let steps = staircase(points, &ranges, f64::INFINITY, 0.0);
    let Some(last) = steps.iter().rposition(|step| step.weight > tariff.cost(step.range)) else {
        return Vec::new();
    };
    let beyond = steps.get(last + 1).map_or(f64::INFINITY, |step| step.range);
    points
        .iter()
        .zip(ranges)
        .filter(|&(_, range)| range < beyond)
        .map(|(&point, _)| point)
        .collect()
}
