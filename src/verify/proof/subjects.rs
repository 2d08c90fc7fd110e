//! Finds the targets, the runs and the sites that a proof speaks of.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::charge::Witness;
use crate::{
    geometry::Point,
    plan::{
        Plan,
        proof::{Proof, Subproof, Under},
    },
    scene::{Scene, Stands},
    text::position,
    verify::{demand::Duty, fairway::Extent},
};

/// A requirement, a place and a demand.
type Key = (usize, [u64; 3], u32);

fn place(Point { x, y, z }: Point) -> [u64; 3] {
    [x, y, z].map(f64::to_bits)
}

/// What a row stands for.
#[derive(Clone, Copy)]
pub(super) struct Subject {
    pub point: Point,
    pub witness: Witness,
    /// What is lost by missing it. None if it may not be missed.
    pub weight: Option<f64>,
}

pub(super) struct Subjects<'a> {
    scene: &'a Scene,
    duties: &'a [Duty<'a>],
    /// For each stretch.
    pub rows: Vec<Vec<Subject>>,
    /// By id, the sites that hold one radar at most.
    pub sites: FxHashMap<&'a str, usize>,
}

impl<'a> Subjects<'a> {
    /// Fails unless each row lies on something that needs as many new radars as it demands.
    pub fn new(
        proof: &Proof,
        plan: &Plan,
        scene: &'a Scene,
        duties: &'a [Duty],
    ) -> Result<Self, String> {
        let rows = proof.stretches.iter().flat_map(|stretch| &stretch.rows);
        let places: FxHashSet<_> = rows.map(|&(x, y, _)| place(scene.frame.lift([x, y]))).collect();
        // A plan that leaves out what cannot be served owes such a point nothing.
        let need = |Duty { demand, .. }: &Duty, point: Point, k: u32| {
            let is_owed = plan.uncovered.is_empty() || demand.can_be_met(point, k);
            is_owed.then(|| demand.remaining(point, k))
        };
        let (mut at_stake, mut fairways) = (FxHashMap::<Key, f64>::default(), Vec::new());
        for (part, duty) in scene.parts().into_iter().zip(duties) {
            let own = duty.demand.scene;
            let subject = |(target, &point): (usize, &Point)| {
                let is_named = part.asks() && places.contains(&place(point));
                let need = is_named.then(|| need(duty, point, own.targets.k[target]))??;
                Some((
                    (part.index, place(point), need),
                    duty.weights.as_ref().map_or(0.0, |it| it[target]),
                ))
            };
            let subjects: Vec<_> =
                own.targets.points.par_iter().enumerate().filter_map(subject).collect();
            subjects
                .into_iter()
                .for_each(|(row, weight)| *at_stake.entry(row).or_default() += weight);
            // A fairway that is weighed has become targets.
            fairways.push(Extent::all(own));
        }
        let mut subject = |(&(x, y, demand), under): (&(f64, f64, u32), &Under)| match *under {
            Under::Site(ref id) => {
                let site =
                    scene.required_sites().into_iter().find(|&site| scene.sites[site].id == *id);
                let site = site
                    .filter(|_| demand == 1)
                    .ok_or_else(|| format!("{id} is no required site"))?;
                Ok(Subject {
                    point: scene.frame.lift(scene.sites[site].coord),
                    witness: Witness::Site(site),
                    weight: None,
                })
            }
            Under::Requirement(number) => {
                let (point, witness) = (scene.frame.lift([x, y]), Witness::Sight(number));
                let on_fairway = |(k, fairway): &(u32, Extent)| {
                    let duty = &duties[number];
                    point.length().is_finite()
                        && fairway.holds(point)
                        && need(duty, point, *k) == Some(demand)
                };
                match at_stake.get_mut(&(number, place(point), demand)) {
                    // A target's weight is lost only once, however many rows name it.
                    Some(weight) => {
                        let weight =
                            duties[number].weights.as_ref().map(|_| std::mem::take(weight));
                        Ok(Subject { point, witness, weight })
                    }
                    None if fairways.get(number).into_iter().flatten().any(on_fairway) => {
                        Ok(Subject { point, witness, weight: None })
                    }
                    None => {
                        let place = position([x, y], scene.frame.is_planar());
                        Err(format!("nothing at {place} has the demand {demand}"))
                    }
                }
            }
        };
        let first = Under::default();
        let rows = proof.stretches.iter().map(|stretch| {
            let under = stretch.under.iter().chain(std::iter::repeat(&first));
            stretch.rows.iter().zip(under).map(&mut subject).collect()
        });
        let rows = rows.collect::<Result<_, String>>()?;
        let binds = matches!(scene.stands, Stands::Sites { one_per_site: true, .. });
        let sites = scene.sites.iter().map(|site| &*site.id).zip(0..).filter(|_| binds).collect();
        Ok(Self { scene, duties, rows, sites })
    }

    /// For each run of a stretch, the rows of which some plan must watch one.
    pub fn runs(&self, number: usize, stretch: &Subproof) -> Result<Vec<Vec<usize>>, String> {
        let mut rows = FxHashMap::<Key, usize>::default();
        for (row, subject) in
            self.rows[number].iter().enumerate().filter(|_| !stretch.runs.is_empty())
        {
            if let Witness::Sight(requirement) = subject.witness {
                rows.insert((requirement, place(subject.point), stretch.rows[row].2), row);
            }
        }
        let mut ends = FxHashMap::default();
        for part in self.scene.asked().into_iter().filter(|_| !stretch.runs.is_empty()) {
            let own = self.duties[part.index].demand.scene;
            let runs = own.targets.traffic.iter().zip(own.model.max_unseen);
            ends.extend(
                runs.flat_map(|(traffic, most)| traffic.runs(most))
                    .map(|run| ((part.index, run.start), run.end)),
            );
        }
        let members = |&(requirement, first): &(usize, usize)| {
            let no_run = || format!("no run that must be watched starts at target {first}");
            let end = *ends.get(&(requirement, first)).ok_or_else(no_run)?;
            let (demand, mut members) = (&self.duties[requirement].demand, Vec::new());
            for target in first..end {
                let (point, k) =
                    (demand.scene.targets.points[target], demand.scene.targets.k[target]);
                match rows.get(&(requirement, place(point), demand.remaining(point, k))) {
                    Some(&row) if stretch.rows[row].2 > 0 => members.push(row),
                    _ if demand.can_be_met(point, k) => return Err(no_run()),
                    _ => {}
                }
            }
            members.sort_unstable();
            members.dedup();
            if members.is_empty() { Err(no_run()) } else { Ok(members) }
        };
        stretch.runs.iter().map(members).collect()
    }
}
