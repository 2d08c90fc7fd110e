//! A tree of boxes that always splits its longer side.
//!
//! An R-tree's bulk load cuts both ways alike, which on a long thin river gives slivers that all
//! overlap.

use std::ops::ControlFlow;

use crate::geometry::Coord;

/// The lowest and the highest corner.
pub(super) type Bounds = [Coord; 2];

/// So many boxes are quicker to scan than to split.
const LEAF_SIZE: usize = 4;

/// Its nodes are in the order of a depth-first walk, so a search needs no stack.
pub(super) struct Boxes {
    nodes: Vec<Node>,
}

struct Node {
    bounds: Bounds,
    /// The first node that is not below this one.
    next: usize,
    /// The number of the box, if this is one.
    item: Option<usize>,
}

impl Boxes {
    pub fn new(mut boxes: Vec<(usize, Bounds)>) -> Self {
        let mut tree = Self { nodes: Vec::with_capacity(2 * boxes.len()) };
        tree.add(&mut boxes);
        tree
    }

    fn add(&mut self, boxes: &mut [(usize, Bounds)]) {
        if boxes.len() <= LEAF_SIZE {
            let numbered = boxes.iter().zip(self.nodes.len() + 1..);
            let leaf = |(&(item, bounds), next)| Node { bounds, next, item: Some(item) };
            return self.nodes.extend(numbered.map(leaf));
        }
        let middle = |[low, high]: Bounds| [low[0] + high[0], low[1] + high[1]];
        let [low, high] = round(boxes.iter().map(|&(_, bounds)| [middle(bounds); 2]));
        let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
        let half = boxes.len() / 2;
        boxes.select_nth_unstable_by(half, |a, b| middle(a.1)[axis].total_cmp(&middle(b.1)[axis]));
        for part in <[_; 2]>::from(boxes.split_at_mut(half)) {
            let (index, bounds) = (self.nodes.len(), round(part.iter().map(|&(_, bounds)| bounds)));
            self.nodes.push(Node { bounds, next: 0, item: None });
            self.add(part);
            self.nodes[index].next = self.nodes.len();
        }
    }

    /// Visits the number of each box that meets a window, until told to stop.
    #[inline]
    pub fn search(&self, window: Bounds, visit: impl FnMut(usize) -> ControlFlow<()>) {
        self.search_where(window, |_| true, visit);
    }

    /// The same, passing over all within any box that is not `wanted`.
    #[inline]
    pub fn search_where(
        &self,
        [from, to]: Bounds,
        wanted: impl Fn(Bounds) -> bool,
        mut visit: impl FnMut(usize) -> ControlFlow<()>,
    ) {
        let mut index = 0;
        while let Some(&Node { bounds: [low, high], next, item }) = self.nodes.get(index) {
            let meets =
                (low[0] <= to[0]) & (from[0] <= high[0]) & (low[1] <= to[1]) & (from[1] <= high[1])
                    && wanted([low, high]);
            if meets && item.is_some_and(|item| visit(item).is_break()) {
                return;
            }
            index = if meets { index + 1 } else { next };
        }
    }
}

/// The box round a segment.
pub(super) fn spanning([start, end]: [Coord; 2]) -> Bounds {
    round([[start; 2], [end; 2]].into_iter())
}

pub(super) fn round(boxes: impl Iterator<Item = Bounds>) -> Bounds {
    boxes.fold([[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]], |[low, high], [from, to]| {
        [[0, 1].map(|axis| low[axis].min(from[axis])), [0, 1].map(|axis| high[axis].max(to[axis]))]
    })
}
