//! What a radar must cost, at least, for the stretches that it serves.

use rustc_hash::FxHashMap;

use crate::geometry::Point;

/// Which radars can see a row.
#[derive(Clone, Copy)]
pub(super) enum Witness {
    /// Those that have it in sight, under the requirement with this index.
    Sight(usize),
    /// Those on this site.
    Site(usize),
}

/// A row of some stretch.
pub(super) struct Row {
    pub point: Point,
    pub witness: Witness,
    pub stretch: usize,
    pub price: f64,
    /// The columns that hold it: a rising list of blocks of 64 columns, each with its bits.
    pub holders: Vec<(usize, u64)>,
}

impl Row {
    /// Columns must come in rising order.
    pub fn add_holder(&mut self, column: usize) {
        let (block, bit) = (column / 64, 1 << (column % 64));
        match self.holders.last_mut() {
            Some(last) if last.0 == block => last.1 |= bit,
            _ => self.holders.push((block, bit)),
        }
    }
}

/// A stretch's terms. It charges a radar the cost of a column that can stand for it or, if that is
/// less, enough to make it too dear for any plan that beats the stretch's bound.
pub(super) struct Account {
    /// The cost of each column, and its site if it names one.
    pub columns: Vec<(f64, Option<usize>)>,
    pub site_prices: FxHashMap<usize, f64>,
    /// How far the stretch's bound is above that of its opening prices.
    pub margin: f64,
    /// What those prices and the objective make of a unit of cost, and of a radar.
    pub per_cost: f64,
    pub per_radar: f64,
}

impl Account {
    /// The cost at which a radar that earns so much has a reduced cost of the margin.
    fn too_dear(&self, earned: f64) -> f64 {
        let owed = earned + self.margin - self.per_radar;
        if owed > 0.0 { owed / self.per_cost } else { 0.0 }
    }

    fn charge(&self, rows: &[&Row], site: Option<usize>) -> f64 {
        let mut holders = rows[0].holders.clone();
        // The farthest rows leave the fewest columns.
        for row in rows[1..].iter().rev() {
            let mut rest = &row.holders[..];
            holders.retain_mut(|(block, bits)| {
                // Both lists rise, and mostly in step.
                if rest.first().is_some_and(|entry| entry.0 < *block) {
                    rest = &rest[rest.partition_point(|entry| entry.0 < *block)..];
                }
                let is_shared = rest.first().is_some_and(|entry| entry.0 == *block);
                *bits &= if is_shared { rest[0].1 } else { 0 };
                rest = &rest[usize::from(is_shared)..];
                *bits != 0
            });
        }
        let columns = holders.iter().flat_map(|&(block, bits)| {
            (0..64)
                .filter(move |bit| bits >> bit & 1 == 1)
                .map(move |bit| self.columns[64 * block + bit])
        });
        let site_price = site.and_then(|site| self.site_prices.get(&site)).unwrap_or(&0.0);
        let earned = rows.iter().map(|row| row.price).sum::<f64>() - site_price;
        let costs = columns.filter(|column| column.1.is_none() || column.1 == site);
        costs.map(|column| column.0).fold(self.too_dear(earned), f64::min)
    }
}

/// The charges on a radar that holds these rows. They never fall as rows are added.
pub(super) fn charge(accounts: &[Account], rows: &mut [&Row], site: Option<usize>) -> f64 {
    rows.sort_by_key(|row| row.stretch);
    let stretches = rows.chunk_by(|a, b| a.stretch == b.stretch);
    stretches.map(|rows| accounts[rows[0].stretch].charge(rows, site)).sum()
}

/// For the first row, the first two and so on, a figure that their charges cannot exceed.
pub(super) fn ceilings<'a>(accounts: &[Account], rows: impl Iterator<Item = &'a Row>) -> Vec<f64> {
    let (mut tallies, mut total) = (FxHashMap::<usize, [f64; 2]>::default(), 0.0);
    let add = |row: &Row| {
        let [earned, charged] = tallies.entry(row.stretch).or_default();
        *earned += row.price;
        let ceiling = accounts[row.stretch].too_dear(*earned);
        if ceiling > *charged {
            total += ceiling - std::mem::replace(charged, ceiling);
        }
        total
    };
    rows.map(add).collect()
}
