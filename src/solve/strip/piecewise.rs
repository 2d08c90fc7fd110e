//! `piecewise`: a river between two bank lines, solved as a chain of strips. A heuristic.

use rayon::prelude::*;

use super::{
    completion,
    model::{self, Bank, BankDisk, Strip, StripSpot, Terms},
    rounds::{self, Thoroughness},
    scope::Method,
    shore::Shore,
    trim,
};
use crate::{
    error::Result,
    geometry::{Frame, Point},
    scene::Stands,
    solve::instance::{Control, Ending, Instance, Placement, Solution},
};

const PIECEWISE: Method = Method("piecewise");

/// How far a bank may stray from straight within a leg, in river widths. Long ranges need
/// long legs and short ones need straight legs, so each is tried.
const STRAIGHTNESS: [f64; 3] = [0.5, 2.0, 8.0];

/// Straightening loses more than this, so solving a leg more exactly gains nothing.
const LEG_GAP: f64 = 0.01;

/// A single cover of a river between two bank lines, solved as a chain of strips.
pub(crate) fn piecewise(instance: Instance, frame: &Frame, control: Control) -> Result<Solution> {
    let targets = PIECEWISE.single_cover(instance)?;
    let shores = two_banks(instance.stands)?.map(Shore::new);
    let width = shores[0].width_to(&shores[1]);
    let feet = |&target: &Point| shores.each_ref().map(|shore| shore.nearest(target));
    let feet: Vec<_> = targets.par_iter().map(feet).collect();
    let bank = Bank { spans: vec![[f64::NEG_INFINITY, f64::INFINITY]], posts: Vec::new() };
    let best_terms = Terms::of(instance.stands, None);
    let strip = Strip { banks: vec![bank; 2], law: instance.law, best_terms };
    let control = Control { gap: control.gap.max(LEG_GAP), progress: &|_| {}, ..control };

    let cover = |straightness: f64| {
        let joints = shores[0].joints(frame, straightness * width);
        let mut legs: Vec<_> = joints.windows(2).map(|ends| Leg::new(&shores, ends)).collect();
        for (&target, feet) in targets.iter().zip(&feet) {
            let leg = joints[1..joints.len() - 1].partition_point(|&joint| joint <= feet[0].1);
            legs[leg].add(target, feet.map(|(foot, _)| foot));
        }
        let covers: Option<Vec<_>> =
            legs.into_par_iter().map(|leg| leg.cover(&strip, control)).collect();
        Some(trim::trimmed(instance, targets.clone(), covers?.concat()))
    };
    let in_time = |&cut: &usize| cut == 0 || (control.must_stop)().is_none();
    let covers =
        (0..STRAIGHTNESS.len()).take_while(in_time).filter_map(|cut| cover(STRAIGHTNESS[cut]));
    let radars = covers
        .min_by(|a, b| instance.cost(a).total_cmp(&instance.cost(b)))
        .ok_or_else(|| PIECEWISE.undecided())?;
    let ending = (control.must_stop)().unwrap_or(Ending::Heuristic);
    Ok(Solution { radars, bound: None, ending, ..Solution::default() })
}

fn two_banks(stands: &Stands) -> Result<[&Vec<Point>; 2]> {
    let Stands::Banks { lines, .. } = stands else {
        return Err(
            PIECEWISE.refusal("sets radars anywhere on two bank lines, not at sites", "exact")
        );
    };
    let ring = |line: &Vec<Point>| line.len() > 2 && line.first() == line.last();
    let found = match &lines[..] {
        _ if lines.iter().any(ring) => "a closed shore".to_owned(),
        [first, second] if first.len() > 1 && second.len() > 1 => return Ok([first, second]),
        _ => lines.len().to_string(),
    };
    Err(PIECEWISE
        .refusal(format!("needs a river of exactly two bank lines, and found {found}"), "exact"))
}

/// A nearly straight stretch of river.
struct Leg<'a> {
    shores: &'a [Shore<'a>; 2],
    direction: Point,
    members: Vec<LegTarget>,
}

/// A target of a leg. In the strip it keeps its true distance from each bank.
struct LegTarget {
    target: Point,
    spot: StripSpot,
    /// The nearest point of each bank.
    feet: [Point; 2],
}

impl<'a> Leg<'a> {
    fn new(shores: &'a [Shore; 2], ends: &[usize]) -> Self {
        let chord = shores[0].line[ends[1]] - shores[0].line[ends[0]];
        let direction = if chord.length() > 0.0 { chord * chord.length().recip() } else { chord };
        Self { shores, direction, members: Vec::new() }
    }

    fn add(&mut self, target: Point, feet: [Point; 2]) {
        let off = feet.map(|foot| foot.distance(target));
        self.members.push(LegTarget {
            target,
            spot: StripSpot { along: target.dot(self.direction), off, weight: 0.0 },
            feet,
        });
    }

    /// None if some target is out of every reach.
    fn cover(mut self, strip: &Strip, control: Control) -> Option<Vec<Placement>> {
        self.members.sort_by(|a, b| a.spot.along.total_cmp(&b.spot.along));
        let mut spots: Vec<StripSpot> = self.members.iter().map(|member| member.spot).collect();
        model::sort(&mut spots);
        let mut disks = rounds::solve(strip, &spots, Thoroughness::Rough, control)?.disks;
        completion::sort(&mut disks);
        let mut radars: Vec<Placement> = disks.iter().map(|disk| self.on_true_bank(disk)).collect();
        for member in &self.members {
            let latest = radars.len().saturating_sub(2).max(disks.len())..radars.len();
            let near = completion::neighbours(&disks, member.spot.along).chain(latest);
            member.reach_from(&mut radars, near, strip)?;
        }
        Some(radars)
    }

    /// Finds the bank by way of the target that is most nearly abreast of the disk.
    fn on_true_bank(&self, disk: &BankDisk) -> Placement {
        let (bank, along) = (disk.centre.bank, disk.centre.along());
        let after = self.members.partition_point(|member| member.spot.along < along);
        let foot = self.members[after.min(self.members.len() - 1)].feet[bank];
        let abreast = foot + self.direction * (along - foot.dot(self.direction));
        let abreast = if disk.centre.shift == 0.0 { foot } else { abreast };
        Placement {
            position: self.shores[bank].nearest(abreast).0,
            reach: disk.radius,
            stand: None,
        }
    }
}

impl LegTarget {
    /// Grows one of the `near` radars to reach this target, or adds a radar if that is cheaper.
    fn reach_from(
        &self,
        radars: &mut Vec<Placement>,
        near: impl Iterator<Item = usize> + Clone,
        strip: &Strip,
    ) -> Option<()> {
        let distance = |index: usize| radars[index].position.distance(self.target);
        if near.clone().any(|index| distance(index) <= radars[index].reach) {
            return Some(());
        }
        let own = (None, self.feet[self.spot.nearer_bank()], 0.0);
        let grown = near.map(|index| {
            (Some(index), radars[index].position, strip.least_cost(radars[index].reach))
        });
        let options = grown.chain([own]).filter_map(|(index, position, paid)| {
            let (reach, cost) =
                strip.best_terms.radar(strip.law, position.distance(self.target))?;
            Some((cost - paid, index, Placement { position, reach, stand: None }))
        });
        match options.min_by(|a, b| a.0.total_cmp(&b.0))? {
            (_, Some(index), radar) => radars[index] = radar,
            (_, None, radar) => radars.push(radar),
        }
        Some(())
    }
}
