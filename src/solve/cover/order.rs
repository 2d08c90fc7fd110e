//! Orders rows along the river, so that each disk holds rows that are close in the order.
//!
//! Rows follow their distance by water from one end. At a fork the shorter arm is finished before
//! the longer one is begun. Any order is correct; a good one keeps matrices and states narrow.

use std::{cmp::Reverse, collections::BinaryHeap};

use crate::geometry::Point;

/// A bridge counts as this many times its length, so that it is taken only where no disk leads.
const BRIDGE_PENALTY: f64 = 20.0;

/// Sets of rows, and for each row the sets that hold it.
struct Links<'a> {
    points: &'a [Point],
    sets: Vec<&'a [u32]>,
    /// The sets from this one on are bridges.
    first_bridge: usize,
    starts: Vec<usize>,
    memberships: Vec<u32>,
}

/// A shortest-path search that can be run on one connected part after another.
struct Walk {
    distances: Vec<f64>,
    parents: Vec<u32>,
    crossed: Vec<bool>,
}

/// The rows in order. `disks` hold rows that belong together, and `bridges` join what they leave
/// apart.
pub fn along_river<'a>(
    points: &'a [Point],
    disks: impl Iterator<Item = &'a [u32]>,
    bridges: &'a [Vec<u32>],
) -> Vec<u32> {
    let links = Links::new(points, disks.collect(), bridges);
    let (reached, walk) = from_one_end(&links);
    arm_by_arm(&reached, &walk.parents, &links).0
}

/// The rows as a forest in which those of each column lie on one path to a root: their order, with
/// each after its children and the largest of those first, and the size of the subtree at each place.
pub fn inwards<'a>(
    points: &'a [Point],
    columns: impl Iterator<Item = &'a [u32]>,
) -> (Vec<u32>, Vec<u32>) {
    let links = Links::new(points, columns.collect(), &[]);
    let (mut reached, Walk { distances, .. }) = from_one_end(&links);
    // A row waits for as long as a column that lies farther on could hold it.
    let middle = |set: &&[u32]| {
        set.iter().map(|&row| distances[row as usize]).sum::<f64>() / set.len() as f64
    };
    let middles: Vec<f64> = links.sets.iter().map(middle).collect();
    let key = |row| links.sets_of(row).map(|set| middles[set]).fold(f64::INFINITY, f64::min);
    let keys: Vec<f64> = (0..points.len()).map(key).collect();
    reached.sort_by(|&a, &b| keys[a as usize].total_cmp(&keys[b as usize]));
    let (mut order, sizes) = arm_by_arm(&reached, &Vec::from_iter(0..points.len() as u32), &links);
    order.reverse();
    let sizes = order.iter().map(|&row| sizes[row as usize]).collect();
    (order, sizes)
}

/// Where each row comes in an order.
pub fn places(order: &[u32]) -> Vec<u32> {
    let mut places = vec![0; order.len()];
    (0..).zip(order).for_each(|(place, &row)| places[row as usize] = place);
    places
}

/// The rows of each connected part, by their distance from one of its ends.
fn from_one_end(links: &Links) -> (Vec<u32>, Walk) {
    let (mut scouting, mut walk) = (Walk::new(links), Walk::new(links));
    let mut reached = Vec::with_capacity(links.points.len());
    for row in 0..links.points.len() {
        if scouting.distances[row].is_infinite() {
            let far_end = scouting.from(row as u32, links).pop().unwrap_or(row as u32);
            reached.extend(walk.from(far_end, links));
        }
    }
    debug_assert_eq!(reached.len(), links.points.len());
    (reached, walk)
}

impl<'a> Links<'a> {
    fn new(points: &'a [Point], mut sets: Vec<&'a [u32]>, bridges: &'a [Vec<u32>]) -> Self {
        let first_bridge = sets.len();
        sets.extend(bridges.iter().map(Vec::as_slice));
        let (starts, memberships) = transposed(points.len(), sets.iter().copied());
        Self { points, sets, first_bridge, starts, memberships }
    }

    fn sets_of(&self, row: usize) -> impl Iterator<Item = usize> {
        self.memberships[self.starts[row]..self.starts[row + 1]].iter().map(|&set| set as usize)
    }
}

/// For each row, the numbers of the sets that hold it: where each row's list starts, and the lists.
pub fn transposed<'a>(
    rows: usize,
    sets: impl Iterator<Item = &'a [u32]> + Clone,
) -> (Vec<usize>, Vec<u32>) {
    let mut starts = vec![0; rows + 1];
    sets.clone().flatten().for_each(|&row| starts[row as usize + 1] += 1);
    for row in 0..rows {
        starts[row + 1] += starts[row];
    }
    let (mut next, mut lists) = (starts.clone(), vec![0; starts[rows]]);
    for (number, set) in (0..).zip(sets) {
        for &row in set {
            lists[next[row as usize]] = number;
            next[row as usize] += 1;
        }
    }
    (starts, lists)
}

impl Walk {
    fn new(links: &Links) -> Self {
        Self {
            distances: vec![f64::INFINITY; links.points.len()],
            parents: (0..links.points.len() as u32).collect(),
            crossed: vec![false; links.sets.len()],
        }
    }

    /// The rows connected to `start`, nearest first. A set is crossed from the first row to reach it.
    fn from(&mut self, start: u32, links: &Links) -> Vec<u32> {
        let mut reached = Vec::new();
        self.distances[start as usize] = 0.0;
        // The bits of non-negative numbers sort as the numbers do.
        let mut queue = BinaryHeap::from([Reverse((0, start))]);
        while let Some(Reverse((bits, row))) = queue.pop() {
            let distance = f64::from_bits(bits);
            if distance > self.distances[row as usize] {
                continue;
            }
            reached.push(row);
            let here = links.points[row as usize];
            for set in links.sets_of(row as usize) {
                if std::mem::replace(&mut self.crossed[set], true) {
                    continue;
                }
                let penalty = if set < links.first_bridge { 1.0 } else { BRIDGE_PENALTY };
                for &other in links.sets[set] {
                    let known = &mut self.distances[other as usize];
                    if *known <= distance {
                        continue;
                    }
                    let farther = distance + penalty * here.distance(links.points[other as usize]);
                    if farther < *known {
                        *known = farther;
                        self.parents[other as usize] = row;
                        queue.push(Reverse((farther.to_bits(), other)));
                    }
                }
            }
        }
        reached
    }
}

/// Builds, from the far ends inwards, the tree in which arms join, and lists it depth first. Also gives
/// the size of each row's subtree.
fn arm_by_arm(reached: &[u32], parents: &[u32], links: &Links) -> (Vec<u32>, Vec<u32>) {
    let count = parents.len();
    let mut leaders: Vec<u32> = (0..count as u32).collect();
    let mut sizes = vec![1_u32; count];
    let mut arms: Vec<Vec<u32>> = vec![Vec::new(); count];
    let mut latest: Vec<Option<u32>> = vec![None; links.first_bridge];
    for &row in reached.iter().rev() {
        let children = std::mem::take(&mut arms[row as usize]);
        let sets = links.sets_of(row as usize).take_while(|&set| set < links.first_bridge);
        for beyond in children.into_iter().chain(sets.filter_map(|set| latest[set].replace(row))) {
            let arm = leader(&mut leaders, beyond);
            if arm != row {
                leaders[arm as usize] = row;
                sizes[row as usize] += sizes[arm as usize];
                arms[row as usize].push(arm);
            }
        }
        if parents[row as usize] != row {
            arms[parents[row as usize] as usize].push(row);
        }
    }
    let mut pending: Vec<u32> =
        reached.iter().rev().copied().filter(|&row| leaders[row as usize] == row).collect();
    let mut order = Vec::with_capacity(count);
    while let Some(row) = pending.pop() {
        order.push(row);
        arms[row as usize].sort_by_key(|&arm| Reverse(sizes[arm as usize]));
        pending.extend(&arms[row as usize]);
    }
    (order, sizes)
}

/// The root of an item in a union-find forest.
pub fn leader(leaders: &mut [u32], mut row: u32) -> u32 {
    while leaders[row as usize] != row {
        leaders[row as usize] = leaders[leaders[row as usize] as usize];
        row = leaders[row as usize];
    }
    row
}
