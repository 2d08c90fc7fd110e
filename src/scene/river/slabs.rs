//! A test for what closed rings enclose, which looks at a few edges only.

use crate::geometry::Coord;

/// The rings' edges, listed for each of many thin parallel slabs that they pass through.
#[derive(Clone, Debug, Default)]
pub(super) struct Slabs {
    /// The coordinate that picks the slab.
    axis: usize,
    low: f64,
    per_unit: f64,
    /// Where each slab's edges begin, and the last one's end.
    starts: Vec<usize>,
    /// With `axis` second, and the lower end first.
    edges: Vec<[Coord; 2]>,
}

impl Slabs {
    pub fn new<'a>(rings: impl IntoIterator<Item = &'a Vec<Coord>>) -> Self {
        let mut edges: Vec<[Coord; 2]> = rings
            .into_iter()
            .flat_map(|ring| ring.windows(2).map(|edge| [edge[0], edge[1]]))
            .collect();
        if edges.is_empty() {
            return Self::default();
        }
        let spans = [0, 1].map(|axis| Span::of(&edges, axis));
        let axis = usize::from(spans[1].crossings <= spans[0].crossings);
        let Span { low, height, crossings } = spans[axis];
        for edge in &mut edges {
            *edge = edge.map(|at| [at[1 - axis], at[axis]]);
            if edge[0][1] > edge[1][1] {
                edge.swap(0, 1);
            }
        }
        // With so many slabs, each edge is listed three times on average.
        let count = (2.0 * edges.len() as f64 / crossings.max(2.0)).ceil();
        let mut slabs = Self { axis, low, per_unit: count / height, ..Self::default() };
        slabs.fill(&edges, count as usize + 1);
        slabs
    }

    fn fill(&mut self, edges: &[[Coord; 2]], count: usize) {
        let crossed =
            |edge: &[Coord; 2]| self.slab(edge[0][1])..=self.slab(edge[1][1]).min(count - 1);
        let mut starts = vec![0; count + 1];
        edges.iter().flat_map(crossed).for_each(|slab| starts[slab] += 1);
        for slab in 0..count {
            starts[slab + 1] += starts[slab];
        }
        let mut listed = vec![[[0.0; 2]; 2]; starts[count]];
        for edge in edges {
            for slab in crossed(edge) {
                starts[slab] -= 1;
                listed[starts[slab]] = *edge;
            }
        }
        (self.starts, self.edges) = (starts, listed);
    }

    #[inline]
    fn slab(&self, level: f64) -> usize {
        ((level - self.low) * self.per_unit) as usize
    }

    /// Whether a place is on an edge, or inside by the even-odd rule.
    #[inline]
    pub fn contains(&self, place: Coord) -> bool {
        let (x, y) = (place[1 - self.axis], place[self.axis]);
        let Some(&[first, end, ..]) = self.starts.get(self.slab(y)..) else { return false };
        let mut inside = false;
        for &[low, high] in &self.edges[first..end] {
            let side = (high[0] - low[0]) * (y - low[1]) - (high[1] - low[1]) * (x - low[0]);
            if side == 0.0 && (low[1]..=high[1]).contains(&y) && (x - low[0]) * (x - high[0]) <= 0.0
            {
                return true;
            }
            inside ^= (low[1] <= y) & (y < high[1]) & (side > 0.0);
        }
        inside
    }
}

/// How the edges spread along one axis.
#[derive(Clone, Copy)]
struct Span {
    low: f64,
    height: f64,
    /// How many edges a line across the axis meets, on average.
    crossings: f64,
}

impl Span {
    fn of(edges: &[[Coord; 2]], axis: usize) -> Self {
        let levels = || edges.iter().map(|edge| edge[0][axis]);
        let low = levels().fold(f64::INFINITY, f64::min);
        let height = (levels().fold(low, f64::max) - low).max(1e-200);
        let travel: f64 = edges.iter().map(|edge| (edge[1][axis] - edge[0][axis]).abs()).sum();
        Self { low, height, crossings: travel / height }
    }
}
