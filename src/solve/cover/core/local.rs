//! Row weighting local search on a matrix, each of whose columns is a ladder of one rung.

use crate::solve::{
    cover::{covering::Covering, disk::ROUNDING, presolve::Matrix},
    row_weighting::{Choice, Effort, Ladder, RowWeighting},
};

pub struct LocalSearch {
    search: RowWeighting,
    /// The column of each ladder, by rising reduced cost.
    order: Vec<usize>,
}

impl LocalSearch {
    pub fn new(covering: &Covering, matrix: &Matrix) -> Self {
        let mut order = Vec::from_iter(0..matrix.columns.len());
        order.sort_by(|&a, &b| matrix.reduced_costs[a].total_cmp(&matrix.reduced_costs[b]));
        let ladders = order.iter().map(|&index| &matrix.columns[index]).map(|column| Ladder {
            site: covering.sites_bind().then_some(column.disk.site as usize),
            rows: column.rows.clone(),
            rungs: vec![(column.rows.len(), column.disk.cost)],
        });
        let start = Vec::from_iter(order.iter().enumerate().flat_map(|(ladder, &index)| {
            std::iter::repeat_n(Choice { ladder, rungs: 1 }, matrix.copies[index] as usize)
        }));
        let seed = order.len() as u64;
        Self { search: RowWeighting::new(ladders.collect(), &matrix.demands, &start, seed), order }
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
        found.iter().for_each(|choice| copies[self.order[choice.ladder]] += 1);
        Some(copies)
    }
}
