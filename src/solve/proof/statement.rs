//! States a listing as an integer programme, and has the tree bound that in steps.

use super::listing::{ROOM, Stated};
use crate::{
    geometry::Coord,
    plan::proof::{Column, Runs, Subproof, Under},
    scene::Scene,
    solve::{
        bits::rising,
        cover::{covering::Covering, programme::of_cover},
        goal::Goal,
        incumbent::{Tolerance, Unit},
        instance::{Control, Ending},
        mip::{Found, Patience, Plugins, Programme, Tree},
    },
};

/// The checker lets a disk be charged this many times its cost, and lowers the bound to match.
pub const ALLOWANCE: f64 = 1.0 + 1e-10;

/// A site's excess is raised by this share, since the checker adds weights in another order.
const EXCESS_ROOM: f64 = 1e-12;

/// The tree's nodes are counted after each so much work.
const WORK_AT_A_TIME: usize = 5_000_000;

/// How the plan file names things.
#[derive(Clone, Copy)]
pub(crate) struct Names<'a> {
    pub scene: &'a Scene,
    /// A row's position, and the index of its requirement.
    pub row: &'a (dyn Fn(usize) -> (Coord, usize) + Sync),
}

/// The same, where the rows from `own` on are those of required sites.
#[derive(Clone, Copy)]
pub struct Namer<'a> {
    pub names: Names<'a>,
    own: usize,
    goal: &'a Goal<'a>,
}

impl<'a> Names<'a> {
    pub(super) fn for_goal(self, own: usize, goal: &'a Goal) -> Namer<'a> {
        Namer { names: self, own, goal }
    }
}

impl Namer<'_> {
    /// How many constraints the checker has for limits.
    pub fn limits(&self) -> usize {
        2 + self.goal.shares.len().max(1)
    }

    fn row(&self, target: usize) -> (Coord, Under) {
        let Some(number) = target.checked_sub(self.own) else {
            let (position, requirement) = (self.names.row)(target);
            return (position, Under::Requirement(requirement));
        };
        let site = &self.names.scene.sites[self.goal.required[number]];
        (site.coord, Under::Site(site.id.clone()))
    }
}

/// The programme of a cover, and a stretch that proves what the weights do.
pub fn state(covering: &Covering, namer: Namer, listing: &Stated) -> (Programme, Subproof) {
    let Stated { rows, certificate, columns } = listing;
    let sites = columns.iter().map(|column| column.disk.site).filter(|_| covering.one_per_site);
    let sites = rising(sites.chain(certificate.excesses.keys().copied()));
    let programme = of_cover(covering, &rows.demands, columns, &sites);
    let written = columns.iter().map(|column| {
        let site = sites.binary_search(&column.disk.site).ok().map(|at| (rows.len() + at) as u32);
        Column(column.disk.cost, Runs::of(column.rows.iter().copied().chain(site)))
    });
    let excesses = sites.iter().map(|&site| certificate.excess(site) * (1.0 + EXCESS_ROOM));
    let prices = (0..).zip(certificate.weights.iter().copied().chain(excesses));
    let prices = prices.filter(|&(_, price)| price > 0.0).collect();
    let row = |(&target, &demand): (&usize, &u32)| {
        let ([x, y], under) = namer.row(covering.targets.origin[target] as usize);
        ((x, y, demand), under)
    };
    let (rows, mut under): (_, Vec<_>) = rows.targets.iter().zip(&rows.demands).map(row).unzip();
    if under.iter().all(|under| *under == Under::default()) {
        under.clear();
    }
    let scene = namer.names.scene;
    let site = |&site: &u32| Some(scene.site_of(covering.piece(site).stand? as usize).id.clone());
    let stretch = Subproof {
        bound: programme.bound(&prices).0,
        sites: sites.iter().filter_map(site).collect(),
        columns: written.collect(),
        rows,
        under,
        prices,
        ..Subproof::default()
    };
    (programme, stretch)
}

/// What a tree is to prove.
#[derive(Clone, Copy)]
pub struct Aim {
    pub goal: f64,
    pub unit: Unit,
    pub most_nodes: usize,
}

/// What else came of a tree.
pub struct Branched {
    /// Why it stopped short, if it did.
    pub ending: Option<Ending>,
    pub found: Option<Found>,
    /// The relaxation's, after its cuts.
    pub values: Vec<f64>,
}

struct Evident;

impl Plugins for Evident {
    /// More rounds of cuts make the tree smaller, but each is written down.
    fn patience(&self) -> Patience {
        Patience(6, 0.1)
    }
}

/// Gives a stretch the steps that bound its programme, and that bound. Without them it needs no columns.
pub fn branch(
    programme: Programme,
    stretch: &mut Subproof,
    aim: Aim,
    control: Control,
) -> Branched {
    // Exactly the goal suffices. It falls to a trace below any solution that turns up.
    let slack = 0.1 * ROOM * aim.goal;
    let value = (aim.goal + slack) / (1.0 - Tolerance::default().gap());
    let tolerance = Tolerance { unit: aim.unit, allowance: slack, ..Tolerance::default() };
    let mut tree = Tree::new(programme, value, tolerance, control).keeping_evidence();
    let mut ending = None;
    while ending.is_none() && !tree.is_finished() {
        let has_run_out = tree.is_spent() || tree.nodes > aim.most_nodes;
        let run = |tree: &mut Tree| tree.run(&Evident, value, 0.0, WORK_AT_A_TIME).err();
        ending = if has_run_out { Some(Ending::Exhausted) } else { run(&mut tree) };
    }
    let (found, values) = (tree.found.take(), std::mem::take(&mut tree.root_values));
    let bound = tree.bound().min(aim.goal);
    if bound > stretch.bound {
        (stretch.bound, stretch.steps) = (bound, tree.steps());
    }
    Branched { ending, found, values }
}
