//! Dominance among the columns of a matrix, and among its rows.

use rustc_hash::FxHashMap;

use super::{
    covering::{Covering, Stoppable},
    order::transposed,
    rows::Column,
};
use crate::solve::bits::Bits;

/// For each column, an undominated one that holds all its rows for no more, if there is one. Where
/// `sites_differ`, that one stands on its site. Of equal columns the first is kept.
pub fn dominators(
    covering: &Covering,
    columns: &[Column],
    sites_differ: bool,
) -> Stoppable<Vec<Option<usize>>> {
    let bits = Vec::from_iter(columns.iter().map(|column| Bits::of(&column.rows)));
    let mut order = Vec::from_iter(0..columns.len());
    order.sort_by(|&a, &b| {
        let (a, b) = (&columns[a], &columns[b]);
        a.disk.cost.total_cmp(&b.disk.cost).then(b.rows.len().cmp(&a.rows.len()))
    });
    // The columns kept so far, by row or by site, each with its number of rows.
    let rows = bits.iter().map(|set| set.end).max().unwrap_or(0);
    let mut by_row = vec![Vec::<(u32, u32)>::new(); rows];
    let mut by_site = FxHashMap::<u32, Vec<(u32, u32)>>::default();
    let mut dominators = vec![None; columns.len()];
    for (count, index) in order.into_iter().enumerate() {
        covering.check_now_and_then(count)?;
        let Column { disk, rows } = &columns[index];
        let own = (index as u32, rows.len() as u32);
        let rivals = if sites_differ {
            by_site.get(&disk.site)
        } else {
            rows.iter().map(|&row| &by_row[row as usize]).min_by_key(|rivals| rivals.len())
        };
        let dominates = |&&(rival, size): &&(u32, u32)| {
            size >= own.1 && bits[index].is_within(&bits[rival as usize])
        };
        match rivals.into_iter().flatten().rev().find(dominates) {
            Some(&(rival, _)) => dominators[index] = Some(rival as usize),
            None if sites_differ => by_site.entry(disk.site).or_default().push(own),
            None => rows.iter().for_each(|&row| by_row[row as usize].push(own)),
        }
    }
    Ok(dominators)
}

/// One row is *easier* than another if it has all the other's holders.
pub struct RowDominance<'a> {
    columns: &'a [Column],
    /// For each row: its holders, their number, and the one with the fewest rows.
    holders: Vec<(Bits, usize, Option<u32>)>,
}

impl<'a> RowDominance<'a> {
    pub fn new(rows: usize, columns: &'a [Column]) -> Self {
        let (starts, lists) = transposed(rows, columns.iter().map(|column| &column.rows[..]));
        let holders = starts.windows(2).map(|run| &lists[run[0]..run[1]]).map(|all| {
            let shortest = all.iter().copied().min_by_key(|&at| columns[at as usize].rows.len());
            (Bits::of(all), all.len(), shortest)
        });
        Self { columns, holders: holders.collect() }
    }

    pub fn is_held(&self, row: usize) -> bool {
        self.holders[row].1 > 0
    }

    pub fn hardest_first(&self, demands: &[u32]) -> Vec<usize> {
        let mut order = Vec::from_iter(0..demands.len());
        order.sort_by_key(|&row| (self.holders[row].1, std::cmp::Reverse(demands[row])));
        order
    }

    /// The other rows that are `wanted` and easier than this one. None if it has no holder.
    pub fn easier(&self, hard: usize, wanted: impl Fn(usize) -> bool) -> Vec<usize> {
        let (own, _, shortest) = &self.holders[hard];
        let rows = shortest.iter().flat_map(|&column| &self.columns[column as usize].rows);
        let is_easier =
            |&row: &usize| row != hard && wanted(row) && own.is_within(&self.holders[row].0);
        rows.map(|&row| row as usize).filter(is_easier).collect()
    }
}
