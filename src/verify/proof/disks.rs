//! Confirms that no allowed disk costs less than the stretches charge it.
//!
//! Moving every row as near as a cluster of bank segments or of stands allows overstates the charges
//! there. Rows beyond the last range that then looks too cheap are dropped, and the cluster is halved.
//! At the end each smallest disk is charged in full.

use super::charge::{Account, Row, Witness, ceilings, charge};
use crate::{
    geometry::Point,
    scene::{Scene, Stands},
    verify::{
        certificate::{
            clusters::{Cluster, Clusters},
            load::Tariff,
            rounding,
        },
        demand::Duty,
        shapes::segments,
    },
};

/// A disk may be charged this many times its cost. The bound is lowered to match.
pub(super) const GREATEST_CHARGE: f64 = 1.0 + 1e-10;

/// A segment is halved until it has so few rows, or is so short beside their distance, that few
/// pairs of them change places along it.
const FEW_ROWS: usize = 6;
const SHORT: f64 = 0.05;

/// A segment of bank, or a stand.
struct Place<'a> {
    ends: [Point; 2],
    tariff: Tariff<'a>,
    stand: Option<usize>,
}

/// A disk that is charged more than it costs.
pub(super) struct Bargain {
    pub centre: Point,
    pub range: f64,
    pub cost: f64,
    pub charge: f64,
}

pub(super) struct Audit<'a> {
    pub accounts: &'a [Account],
    pub scene: &'a Scene,
    pub duties: &'a [Duty<'a>],
}

/// A row, how near it can be, and the most that a disk which ends there can be charged.
struct Near<'a> {
    row: &'a Row,
    distance: f64,
    ceiling: f64,
}

fn affords(cost: f64, charge: f64) -> bool {
    charge <= cost * GREATEST_CHARGE
}

impl Audit<'_> {
    pub fn everywhere(&self, rows: &[Row]) -> Result<(), Bargain> {
        let (scene, stands) = (self.scene, &self.scene.stands);
        let rounding = rounding(scene, rows.iter().map(|row| row.point));
        let place = |ends, stand| {
            let (site_cost, max_range) = stands.terms(stand);
            Place {
                ends,
                stand,
                tariff: Tariff {
                    law: &scene.law,
                    site_cost,
                    max_range,
                    prices: [1.0, 0.0],
                    rounding,
                },
            }
        };
        let places = match stands {
            Stands::Banks { lines, .. } => {
                lines.iter().flat_map(|line| segments(line)).map(|ends| place(ends, None)).collect()
            }
            Stands::Sites { stands, .. } => {
                (0..stands.len()).map(|at| place([stands[at].position; 2], Some(at))).collect()
            }
        };
        let clusters = Clusters::new(places, |place| place.ends);
        clusters.whole().map_or(Ok(()), |whole| self.cluster(&whole, &Vec::from_iter(rows)))
    }

    fn cluster(&self, cluster: &Cluster<Place>, rows: &[&Row]) -> Result<(), Bargain> {
        let tariff = cluster.items.iter().fold(cluster.items[0].tariff, |best, place| Tariff {
            site_cost: best.site_cost.min(place.tariff.site_cost),
            max_range: best.max_range.max(place.tariff.max_range),
            ..best
        });
        let ball = cluster.ball();
        let nearest = |point: Point| (point.distance(ball.centre) - ball.radius).max(0.0);
        let rows =
            Vec::from_iter(self.suspects(rows, nearest, &tariff).iter().map(|near| near.row));
        match *cluster.items {
            _ if rows.is_empty() => Ok(()),
            [Place { ends, stand: None, .. }] => self.segment(ends, &rows, &tariff),
            [Place { stand: Some(stand), .. }] => self.stand(stand, rows, &tariff),
            _ => {
                let [first, second] = cluster.halves();
                let halves =
                    rayon::join(|| self.cluster(&first, &rows), || self.cluster(&second, &rows));
                halves.0.and(halves.1)
            }
        }
    }

    /// The rows by rising distance, up to the last at which a disk may be charged too much.
    fn suspects<'a>(
        &self,
        rows: &[&'a Row],
        nearest: impl Fn(Point) -> f64,
        tariff: &Tariff,
    ) -> Vec<Near<'a>> {
        let near = |&row: &&'a Row| Near { row, distance: nearest(row.point), ceiling: 0.0 };
        let mut rows: Vec<Near> = rows.iter().map(near).collect();
        rows.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        let ceilings = ceilings(self.accounts, rows.iter().map(|near| near.row));
        rows.iter_mut().zip(ceilings).for_each(|(near, ceiling)| near.ceiling = ceiling);
        let last = rows.iter().rposition(|near| !affords(tariff.cost(near.distance), near.ceiling));
        rows.truncate(last.map_or(0, |last| last + 1));
        rows
    }

    fn stand(&self, stand: usize, mut rows: Vec<&Row>, tariff: &Tariff) -> Result<(), Bargain> {
        let scene = self.scene;
        let (site, mast) = (scene.stands.list()[stand].site, scene.mast_of(stand));
        rows.retain(|row| match row.witness {
            Witness::Sight(number) => {
                let demand = &self.duties[number].demand;
                demand.sight.is_clear(&demand.scene.mast_of(stand), row.point)
            }
            Witness::Site(own) => own == site,
        });
        let rows = self.suspects(&rows, |point| point.distance(mast.position), tariff);
        // Of the ranges that cost the same, the longest is charged most.
        let steps = rows.chunk_by(|a, b| tariff.cost(a.distance) == tariff.cost(b.distance));
        let mut ranges = steps.map(|step| step[step.len() - 1].distance);
        ranges.try_for_each(|range| self.disk((mast.position, range), Some(site), &rows, tariff))
    }

    fn segment(
        &self,
        [start, end]: [Point; 2],
        rows: &[&Row],
        tariff: &Tariff,
    ) -> Result<(), Bargain> {
        let rows = self.suspects(rows, |at| at.distance(at.onto_segment(start, end)), tariff);
        let (length, farthest) = (start.distance(end), rows.last().map_or(0.0, |at| at.distance));
        if rows.len() > FEW_ROWS && length > (SHORT * farthest).max(tariff.rounding) {
            let rows = Vec::from_iter(rows.iter().map(|near| near.row));
            let middle = start.toward(end, 0.5);
            self.segment([start, middle], &rows, tariff)?;
            return self.segment([middle, end], &rows, tariff);
        }
        // A smallest disk is centred at the foot of one row, or is equally far from two.
        for (index, near) in rows.iter().enumerate() {
            let point = near.row.point;
            let at_most = point.distance(start).max(point.distance(end));
            let rivals = rows[index + 1..].iter().take_while(|other| other.distance <= at_most);
            let ties = rivals.filter_map(|other| {
                let (apart, midway) = (other.row.point - point, point.toward(other.row.point, 0.5));
                let share = (midway - start).dot(apart) / (end - start).dot(apart);
                (0.0..=1.0).contains(&share).then(|| start.toward(end, share))
            });
            for centre in ties.chain([point.onto_segment(start, end)]) {
                // The rim is widened, lest rounding drop one of the rows that tie.
                let range = centre.distance(point) * (1.0 + 1e-13) + tariff.rounding;
                self.disk((centre, range), None, &rows, tariff)?;
            }
        }
        Ok(())
    }

    /// Charges the smallest disk at a centre that holds the rows within a range.
    fn disk(
        &self,
        (centre, range): (Point, f64),
        site: Option<usize>,
        rows: &[Near],
        tariff: &Tariff,
    ) -> Result<(), Bargain> {
        let rows = &rows[..rows.partition_point(|near| near.distance <= range)];
        let least_cost = tariff.cost((range * (1.0 - 1e-12) - 2.0 * tariff.rounding).max(0.0));
        if rows.last().is_none_or(|last| affords(least_cost, last.ceiling)) {
            return Ok(());
        }
        let distance = |row: &&Row| row.point.distance(centre);
        let mut held =
            Vec::from_iter(rows.iter().map(|near| near.row).filter(|row| distance(row) <= range));
        let range = held.iter().map(distance).fold(0.0, f64::max);
        let cost = tariff.cost(range);
        if ceilings(self.accounts, held.iter().copied())
            .last()
            .is_none_or(|&most| affords(cost, most))
        {
            return Ok(());
        }
        let charge = charge(self.accounts, &mut held, site);
        if affords(cost, charge) { Ok(()) } else { Err(Bargain { centre, range, cost, charge }) }
    }
}
