//! Decides which disk, or which pair of disks, answers for each target near a rim.

use rustc_hash::FxHashMap;

use super::freedom::scatter;
use crate::{
    geometry::Point,
    solve::cover::{
        covering::{Covering, Stoppable},
        disk::Disk,
        order::leader,
        space::Cell,
    },
};

/// Smaller cells are not worth handing to another thread.
const PARALLEL_SIZE: usize = 4096;

/// Larger trees would gain little, and leave a thread idle.
const LARGEST_TREE: usize = 24;

const NONE: u32 = u32::MAX;

/// A disk of a tree, which lists parents before their children.
pub struct Member {
    pub disk: Disk,
    /// How far its rim may retreat.
    pub play: f64,
    pub parent: Option<usize>,
    /// The targets that it must hold.
    pub own: Vec<Point>,
    /// The targets that it or its parent must hold.
    pub shared: Vec<Point>,
}

/// One unit of a target's demand, which a retreating rim could leave unmet.
struct Duty {
    target: u32,
    holder: u32,
    /// The disks that could take it over, nearest first. They have no other duty to this target.
    deputies: [u32; 2],
}

struct RimScan<'a> {
    covering: &'a Covering<'a>,
    cover: &'a [Disk],
    plays: &'a [f64],
}

pub fn trees(
    covering: &Covering,
    cover: &[Disk],
    plays: &[f64],
    seed: u64,
) -> Stoppable<Vec<Vec<Member>>> {
    let all: Vec<u32> = (0..cover.len() as u32).collect();
    let duties = RimScan { covering, cover, plays }.in_cell(covering.targets.root(), &all, 0)?;
    let links = forest(cover.len(), &duties, seed);

    let mut trees: Vec<Vec<Member>> = Vec::new();
    // For each disk, its tree and its place in it.
    let mut places = vec![None; cover.len()];
    for root in 0..cover.len() {
        if places[root].is_some() {
            continue;
        }
        let (mut members, mut pending) = (Vec::new(), vec![(root, None)]);
        while let Some((index, parent)) = pending.pop() {
            places[index] = Some((trees.len(), members.len()));
            let children = links[index].iter().filter(|&&other| places[other as usize].is_none());
            pending.extend(children.map(|&child| (child as usize, Some(members.len()))));
            let (own, shared) = Default::default();
            members.push(Member { disk: cover[index], play: plays[index], parent, own, shared });
        }
        trees.push(members);
    }
    let places: Vec<(usize, usize)> = places.into_iter().flatten().collect();
    for Duty { target, holder, deputies } in duties.into_iter().flatten() {
        let point = covering.targets.point(target as usize);
        let (tree, place) = places[holder as usize];
        match deputies.iter().find(|deputy| links[holder as usize].contains(deputy)) {
            Some(&deputy) => trees[tree][place.max(places[deputy as usize].1)].shared.push(point),
            None => trees[tree][place].own.push(point),
        }
    }
    Ok(trees)
}

/// Each disk's neighbours in a forest that tends to link those with the longest borders.
fn forest(disks: usize, duties: &[Vec<Duty>], seed: u64) -> Vec<Vec<u32>> {
    let mut borders = FxHashMap::<[u32; 2], f64>::default();
    for duty in duties.iter().flatten().filter(|duty| duty.deputies[0] != NONE) {
        let pair = [duty.holder.min(duty.deputies[0]), duty.holder.max(duty.deputies[0])];
        *borders.entry(pair).or_default() += 1.0;
    }
    let shaken = |([one, other], length): ([u32; 2], f64)| {
        ([one, other], length * scatter(seed, u64::from(one) << 32 | u64::from(other)).powi(2))
    };
    let mut borders: Vec<_> = borders.into_iter().map(shaken).collect();
    borders.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    let mut leaders: Vec<u32> = (0..disks as u32).collect();
    let (mut sizes, mut links) = (vec![1; disks], vec![Vec::new(); disks]);
    for ([one, other], _) in borders {
        let [first, second] = [one, other].map(|disk| leader(&mut leaders, disk) as usize);
        if first != second && sizes[first] + sizes[second] <= LARGEST_TREE {
            leaders[second] = first as u32;
            sizes[first] += sizes[second];
            links[one as usize].push(other);
            links[other as usize].push(one);
        }
    }
    links
}

impl RimScan<'_> {
    /// `sure` counts the disks that hold the whole cell however they move, and are not `near`.
    fn in_cell(&self, cell: Cell, near: &[u32], mut sure: u32) -> Stoppable<Vec<Vec<Duty>>> {
        let mut in_view = Vec::with_capacity(near.len());
        for &index in near {
            let (disk, play) = (&self.cover[index as usize], self.plays[index as usize]);
            let (least, most) = self.covering.targets.squared_span(cell, disk.centre);
            if most.sqrt() <= disk.radius - play {
                sure += 1;
            } else if least.sqrt() <= disk.radius + play {
                in_view.push(index);
            }
        }
        if sure >= self.covering.max_demand {
            return Ok(Vec::new());
        }
        let Some([left, right]) = cell.halves() else {
            return Ok(vec![self.in_leaf(cell, &in_view, sure)]);
        };
        let search = |half| self.in_cell(half, &in_view, sure);
        let (duties, more) = if cell.range().len() > PARALLEL_SIZE {
            self.covering.check()?;
            rayon::join(|| search(left), || search(right))
        } else {
            (search(left), search(right))
        };
        let mut duties = duties?;
        duties.extend(more?);
        Ok(duties)
    }

    fn in_leaf(&self, cell: Cell, near: &[u32], sure: u32) -> Vec<Duty> {
        let (mut duties, mut depths) = (Vec::new(), Vec::<(f64, u32)>::new());
        for target in cell.range() {
            let point = self.covering.targets.point(target);
            let mut demand = self.covering.demands[target].saturating_sub(sure) as usize;
            depths.clear();
            for &index in near {
                let (disk, play) = (&self.cover[index as usize], self.plays[index as usize]);
                let depth = disk.radius - disk.centre.distance(point);
                if depth >= play {
                    demand = demand.saturating_sub(1);
                } else if depth > -play {
                    depths.push((depth * disk.radius, index));
                }
            }
            depths.sort_by(|a, b| b.0.total_cmp(&a.0));
            let (holders, others) = depths.split_at(demand.min(depths.len()));
            for (rank, &(_, holder)) in holders.iter().enumerate() {
                let deputies =
                    [rank, rank + demand].map(|at| others.get(at).map_or(NONE, |at| at.1));
                duties.push(Duty { target: target as u32, holder, deputies });
            }
        }
        duties
    }
}
