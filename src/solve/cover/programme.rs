//! States columns as an integer programme, for the search and for a proof alike.

use super::{covering::Covering, rows::Column};
use crate::solve::{
    bits::rising,
    mip::{Constraint, Programme},
};

/// The cheapest cover of rows with these demands, with one radar at most on each of the rising `sites`.
pub fn of_cover(
    covering: &Covering,
    demands: &[u32],
    columns: &[Column],
    sites: &[u32],
) -> Programme {
    let sides = demands.iter().map(|&k| f64::from(k)).chain(sites.iter().map(|_| -1.0));
    let mut constraints = Vec::from_iter(sides.map(|least| Constraint::new(Vec::new(), least)));
    for (variable, Column { disk, rows }) in (0..).zip(columns) {
        rows.iter().for_each(|&row| constraints[row as usize].terms.push((variable, 1.0)));
        if let Ok(site) = sites.binary_search(&disk.site) {
            constraints[demands.len() + site].terms.push((variable, -1.0));
        }
    }
    let most = |column: &Column| column.rows.iter().map(|&row| demands[row as usize]).max();
    let radar = |Column { disk, .. }: &Column| {
        ((disk.site, disk.centre.distance(covering.piece(disk.piece).start)), disk.cost)
    };
    Programme {
        objective: columns.iter().map(|column| column.disk.cost).collect(),
        most: columns.iter().map(|column| most(column).map_or(0.0, f64::from)).collect(),
        radars: columns.iter().map(radar).collect(),
        loose: Vec::new(),
        sites: demands.len()..constraints.len(),
        constraints,
    }
}

/// The same, with one radar to a site where that binds.
pub fn of_columns(covering: &Covering, demands: &[u32], columns: &[Column]) -> Programme {
    let sites = columns.iter().map(|column| column.disk.site).filter(|_| covering.one_per_site);
    of_cover(covering, demands, columns, &rising(sites))
}
