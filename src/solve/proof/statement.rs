//! States a listing as an integer programme, for the search and for the proof.

use super::listing::Listing;
use crate::solve::exact::integer::programme::{Constraint, Programme};
use crate::{
    geometry::Coord,
    plan::proof::{Column, Runs, Subproof},
    scene::Scene,
    solve::exact::covering::Covering,
};

/// A site's excess is raised by this share, since the checker adds weights in another order.
const EXCESS_ROOM: f64 = 1e-12;

/// How the plan file names things.
#[derive(Clone, Copy)]
pub(crate) struct Names<'a> {
    pub scene: &'a Scene,
    /// A row's position, and the index of its requirement.
    pub row: &'a (dyn Fn(usize) -> (Coord, usize) + Sync),
}

/// The programme, and a stretch that proves what the weights do.
pub fn state(covering: &Covering, names: Names, listing: &Listing) -> (Programme, Subproof) {
    let Listing { rows, certificate, columns } = listing;
    let bound_sites =
        columns.iter().map(|column| column.disk.site).filter(|_| covering.sites_bind());
    let mut sites: Vec<u32> = bound_sites.chain(certificate.excesses.keys().copied()).collect();
    sites.sort_unstable();
    sites.dedup();

    let sides = rows.demands.iter().map(|&k| f64::from(k)).chain(sites.iter().map(|_| -1.0));
    let mut constraints: Vec<_> = sides.map(|least| Constraint::new(Vec::new(), least)).collect();
    let mut written = Vec::new();
    for (variable, column) in (0..).zip(columns) {
        let site = sites.binary_search(&column.disk.site).ok().map(|at| (rows.len() + at) as u32);
        column.rows.iter().for_each(|&row| constraints[row as usize].terms.push((variable, 1.0)));
        site.iter().for_each(|&site| constraints[site as usize].terms.push((variable, -1.0)));
        written.push(Column(column.disk.cost, Runs::of(column.rows.iter().copied().chain(site))));
    }
    constraints.extend([(); 3].map(|()| Constraint::default()));
    let most = |held: &[u32]| held.iter().map(|&row| rows.demands[row as usize]).max().unwrap_or(0);
    let programme = Programme {
        costs: columns.iter().map(|column| column.disk.cost).collect(),
        objective: columns.iter().map(|column| column.disk.cost).collect(),
        most: columns.iter().map(|column| f64::from(most(&column.rows))).collect(),
        constraints,
    };

    let excesses = sites.iter().map(|&site| certificate.excess(site) * (1.0 + EXCESS_ROOM));
    let prices = (0..).zip(certificate.weights.iter().copied().chain(excesses));
    let prices = prices.filter(|&(_, price)| price > 0.0).collect();
    let row = |(&target, &demand): (&usize, &u32)| {
        let ([x, y], _) = (names.row)(covering.targets.origin[target] as usize);
        (x, y, demand)
    };
    let site =
        |&site: &u32| Some(names.scene.site_of(covering.piece(site).stand? as usize).id.clone());
    let stretch = Subproof {
        bound: programme.bound(&prices).0,
        rows: rows.targets.iter().zip(&rows.demands).map(row).collect(),
        sites: sites.iter().filter_map(site).collect(),
        columns: written,
        steps: Vec::new(),
        prices,
    };
    (programme, stretch)
}
