//! Row weighting local search on a matrix, whose disks round one centre make a ladder.

use crate::solve::{
    cover::{
        covering::Covering,
        disk::{Disk, ROUNDING},
        presolve::Matrix,
    },
    row_weighting::{Choice, Effort, Ladder, RowWeighting},
};

pub struct LocalSearch {
    search: RowWeighting,
    /// The column on each rung of each ladder.
    columns: Vec<Vec<usize>>,
}

fn ladder(covering: &Covering, matrix: &Matrix, columns: &[usize]) -> Ladder {
    let site = covering.sites_bind().then_some(matrix.columns[columns[0]].disk.site as usize);
    let (mut ladder, mut below) = (Ladder { site, rows: Vec::new(), rungs: Vec::new() }, &[][..]);
    for column in columns.iter().map(|&at| &matrix.columns[at]) {
        ladder.rows.extend(column.rows.iter().filter(|row| below.binary_search(*row).is_err()));
        ladder.rungs.push((ladder.rows.len(), column.disk.cost));
        below = &column.rows;
    }
    ladder
}

impl LocalSearch {
    pub fn new(covering: &Covering, matrix: &Matrix) -> Self {
        let centre = |&at: &usize| Disk { radius: 0.0, ..matrix.columns[at].disk }.key();
        let mut order = Vec::from_iter(0..matrix.columns.len());
        order.sort_by_key(|at| (centre(at), matrix.columns[*at].disk.radius.to_bits()));
        let mut columns =
            Vec::from_iter(order.chunk_by(|a, b| centre(a) == centre(b)).map(<[_]>::to_vec));
        let least = |columns: &[usize]| {
            columns.iter().map(|&at| matrix.reduced_costs[at]).fold(f64::INFINITY, f64::min)
        };
        columns.sort_by(|a, b| least(a).total_cmp(&least(b)));
        let mut start = Vec::new();
        for (ladder, own) in columns.iter().enumerate() {
            for (rungs, &at) in (1..).zip(own) {
                start.extend((0..matrix.copies[at]).map(|_| Choice { ladder, rungs }));
            }
        }
        let ladders = columns.iter().map(|own| ladder(covering, matrix, own)).collect();
        let seed = order.len() as u64;
        Self { search: RowWeighting::new(ladders, &matrix.demands, &start, seed), columns }
    }

    /// The copies of each column in a cheaper cover than the matrix's own, if it finds one.
    /// It ends early with a cover that costs no more than `enough`, or when told to stop.
    pub fn run(
        &mut self,
        covering: &Covering,
        matrix: &Matrix,
        work: usize,
        enough: f64,
    ) -> Option<Vec<u32>> {
        let effort = Effort { work, enough, gain: ROUNDING };
        let found = self.search.run(matrix.cost_of(&matrix.copies), effort, covering.control)?;
        let mut copies = vec![0; matrix.columns.len()];
        found.iter().for_each(|choice| copies[self.columns[choice.ladder][choice.rungs - 1]] += 1);
        Some(copies)
    }
}
