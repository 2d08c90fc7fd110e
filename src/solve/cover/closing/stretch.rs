//! A part of the problem that shares no useful disk with any other.

use rustc_hash::FxHashMap;

use crate::solve::{
    bits::rising,
    cover::{
        certificate::Certificate,
        covering::Covering,
        rows::{Column, Rows},
    },
};

/// How far along the order the disks up to some reduced cost can extend.
#[derive(Clone)]
pub struct Horizon {
    /// The least reduced cost of a disk that extends past the horizon before this one.
    pub from_cost: f64,
    /// For each row, one past the last row of any such disk that holds it or an earlier one.
    pub ends: Vec<u32>,
}

impl Horizon {
    /// The nearest horizon. With one radar to a site, the columns of one site count as one.
    pub fn of_columns(covering: &Covering, rows: usize, columns: &[Column]) -> Self {
        if covering.one_per_site {
            Self::new(0.0, rows, site_spans(columns).into_values())
        } else {
            Self::new(0.0, rows, columns.iter().map(span))
        }
    }

    /// `spans` are the first and last rows of disks.
    pub fn new(from_cost: f64, rows: usize, spans: impl Iterator<Item = [u32; 2]>) -> Self {
        let mut ends: Vec<u32> = (1..=rows as u32).collect();
        for [first, last] in spans {
            ends[first as usize] = ends[first as usize].max(last + 1);
        }
        for row in 1..rows {
            ends[row] = ends[row].max(ends[row - 1]);
        }
        Self { from_cost, ends }
    }
}

pub fn span(column: &Column) -> [u32; 2] {
    [column.rows[0], column.rows[column.rows.len() - 1]]
}

/// For each site, the first and last rows of its columns.
pub fn site_spans(columns: &[Column]) -> FxHashMap<u32, [u32; 2]> {
    let mut spans = FxHashMap::<u32, [u32; 2]>::default();
    for column in columns {
        let [first, last] = span(column);
        let known = spans.entry(column.disk.site).or_insert([first, last]);
        *known = [known[0].min(first), known[1].max(last)];
    }
    spans
}

/// Rows are numbered from the stretch's first.
pub struct Stretch<'a> {
    pub demands: &'a [u32],
    pub weights: &'a [f64],
    pub certificate: &'a Certificate,
    pub columns: Vec<Column>,
    /// By rising cost, each taking in the one before; the first is that of `columns`.
    pub horizons: Vec<Horizon>,
}

impl<'a> Stretch<'a> {
    /// Splits the rows wherever the last horizon allows. `columns` rise by their first rows.
    pub fn split(
        rows: &'a Rows,
        certificate: &'a Certificate,
        columns: Vec<Column>,
        horizons: &[Horizon],
    ) -> Vec<Self> {
        debug_assert!(columns.is_sorted_by_key(|column| column.rows[0]));
        let mut columns = columns.into_iter().peekable();
        let (mut stretches, mut start) = (Vec::new(), 0);
        for end in 1..=rows.len() {
            if horizons.iter().any(|horizon| horizon.ends[end - 1] as usize > end) {
                continue;
            }
            let shifted = |rows: &[u32]| rows.iter().map(|row| row - start as u32).collect();
            stretches.push(Self {
                demands: &rows.demands[start..end],
                weights: &certificate.weights[start..end],
                certificate,
                columns: std::iter::from_fn(|| columns.next_if(|at| (at.rows[0] as usize) < end))
                    .map(|column| Column { rows: shifted(&column.rows), ..column })
                    .collect(),
                horizons: (horizons.iter())
                    .map(|at| Horizon {
                        from_cost: at.from_cost,
                        ends: shifted(&at.ends[start..end]),
                    })
                    .collect(),
            });
            start = end;
        }
        stretches
    }

    pub fn reduced_cost(&self, column: &Column) -> f64 {
        (column.disk.cost + self.certificate.excess(column.disk.site) - column.weight(self.weights))
            .max(0.0)
    }

    /// What the weights prove for this stretch alone.
    pub fn certified(&self) -> f64 {
        let sites = rising(self.columns.iter().map(|column| column.disk.site));
        let worth: f64 =
            self.weights.iter().zip(self.demands).map(|(y, &k)| y * f64::from(k)).sum();
        worth - sites.iter().map(|&site| self.certificate.excess(site)).sum::<f64>()
    }
}
