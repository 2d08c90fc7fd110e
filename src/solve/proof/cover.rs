//! Proves a bound on the cost of covering every target.
//!
//! It works on a few of the targets, as the relaxation did. Where their cheapest cover costs too
//! little, the targets that it misses become rows, and the tree runs again.

use rustc_hash::FxHashMap;

use super::{
    listing::{ROOM, Stated},
    statement::{ALLOWANCE, Aim, Branched, Namer, branch, state},
};
use crate::{
    plan::proof::{Proof, Subproof},
    solve::{
        cover::{
            certificate::{Certificate, Relaxed},
            covering::{Covering, Stoppable},
            pricing,
            rows::Rows,
            separation,
        },
        incumbent::Unit,
        instance::{Control, Ending, Instance, Solution},
        mip::{Constraint, WHOLE},
    },
};

/// The tree is first given this many nodes, and then ever more while no row is missing.
const FIRST_NODES: usize = 40;
/// No tree that needs more would fit in a file.
const MOST_NODES: usize = 400_000;
/// No proof aims nearer than this share to the cost of a cover, which rounding would foil.
const LEAST_SLACK: f64 = 3e-10;
/// Of the targets that a cover misses, those within so many radii of a worse one wait.
const SPACING: [f64; 2] = [0.02, 0.05];

/// Proves the solution's bound, as far as the gap calls for, and leaves it the bound so proven.
pub fn prove(
    instance: Instance,
    solution: &mut Solution,
    weights: &[(usize, f64)],
    namer: Namer,
    control: Control,
) -> Proof {
    // The weights alone make a proof in little time, and that much is done even past the limit.
    let mut covering = Covering::new(instance, Control { must_stop: &|| None, ..control });
    let given: FxHashMap<usize, f64> = weights.iter().copied().collect();
    let origins = covering.targets.origin.iter().enumerate();
    let weighted = origins.filter_map(|(at, &origin)| Some((at, *given.get(&(origin as usize))?)));
    let (targets, weights): (Vec<usize>, Vec<f64>) = weighted.unzip();
    let rows = Rows::of_each(&covering, targets);
    let priced =
        covering.one_per_site.then(|| pricing::price(&covering, &rows, &weights, 0.0).ok());
    let certificate =
        priced.flatten().map_or(Certificate { weights, ..Certificate::default() }, |it| it.1);
    let mut best = state(&covering, namer, &Stated::bare(&covering, &rows, &certificate)).1;
    let relaxed = Relaxed {
        rows,
        certificate: Certificate { bound: best.bound, ..certificate },
        is_ordered: false,
    };
    covering.control = control;

    let (unit, found) = (Unit(covering.cost_step()), solution.bound.unwrap_or(0.0));
    let needed = instance.cost(&solution.radars) * (1.0 - control.gap * (1.0 - 1e-4));
    let goal = unit.enough_for(needed.min(found * (1.0 - LEAST_SLACK))) * ALLOWANCE;
    let aim = Aim { goal, unit, most_nodes: FIRST_NODES };
    if let Err(ending) = raise(&covering, namer, relaxed, aim, &mut best) {
        solution.ending = ending;
    }
    solution.bound = Some(unit.rounded_up(best.bound.max(0.0) / ALLOWANCE));
    Proof { weight_unit: None, cost_unit: unit.0, stretches: vec![best] }
}

/// Leaves the best proof so far in `best`, however it ends.
fn raise(
    covering: &Covering,
    namer: Namer,
    mut relaxed: Relaxed,
    mut aim: Aim,
    best: &mut Subproof,
) -> Stoppable<()> {
    while best.bound < aim.goal {
        let (listing, goal) = list(covering, &relaxed, aim.goal)?;
        let (mut programme, mut stretch) = state(covering, namer, &listing);
        programme.constraints.extend((0..namer.limits()).map(|_| Constraint::default()));
        let Branched { ending, found, values } =
            branch(programme, &mut stretch, Aim { goal, ..aim }, covering.control);
        if stretch.bound > best.bound && !stretch.steps.is_empty() {
            *best = stretch;
        }
        if best.bound >= aim.goal {
            break;
        }
        covering.check()?;
        let whole = found.map(|found| Vec::from_iter(found.values.into_iter().map(f64::from)));
        let missed = whole.into_iter().chain([values]).flat_map(|shares| {
            let shares = listing.columns.iter().map(|column| column.disk).zip(shares);
            separation::worst(
                covering,
                &Vec::from_iter(shares.filter(|it| it.1 > WHOLE)),
                0.01,
                SPACING,
            )
        });
        let known = relaxed.rows.len();
        relaxed = relaxed.with_rows(covering, missed);
        if relaxed.rows.len() == known {
            if ending.is_none() || aim.most_nodes >= MOST_NODES {
                return Err(Ending::Exhausted);
            }
            aim.most_nodes *= 10;
        }
    }
    Ok(())
}

/// The columns that a cover below the goal could use or, if they are too many, below a lower one.
fn list(covering: &Covering, relaxed: &Relaxed, goal: f64) -> Stoppable<(Stated, f64)> {
    let Relaxed { rows, certificate, .. } = relaxed;
    for shortfall in [0.0, 0.7, 0.9, 0.99] {
        let goal = goal - shortfall * (goal - certificate.bound);
        let limit = goal - certificate.bound + ROOM * goal;
        if let Some(listing) = Stated::new(covering, (rows, certificate), limit, true)? {
            return Ok((listing, goal));
        }
    }
    Err(Ending::Exhausted)
}
