//! The dynamic programme over one tree of disks.

use multiversion::multiversion;

use super::{
    border::Member,
    choices::{Choices, Level},
    freedom::Freedom,
};
use crate::{
    geometry::Point,
    solve::cover::{
        covering::{Covering, Stoppable},
        disk::Disk,
    },
};

/// More targets on one rim would take too much time and memory.
const LONGEST_BORDER: usize = 60_000;

/// The cheapest disks that do the members' duties, or the members' own if no choice does.
pub fn cheapest(covering: &Covering, members: &[Member], freedom: Freedom) -> Stoppable<Vec<Disk>> {
    let unchanged = || members.iter().map(|member| member.disk).collect();
    if members.iter().any(|member| member.own.len() + member.shared.len() > LONGEST_BORDER) {
        return Ok(unchanged());
    }
    let mut choices: Vec<Choices> =
        members.iter().map(|member| Choices::new(covering, member, freedom)).collect();
    for (index, member) in members.iter().enumerate().rev() {
        covering.check()?;
        if let Some(parent) = member.parent {
            let (before, rest) = choices.split_at_mut(index);
            pass_up(&rest[0], &mut before[parent], &member.shared);
        }
    }
    Ok(choose(covering, members, &choices).unwrap_or_else(unchanged))
}

/// From the root down, each disk takes its cheapest way to hold what its parent leaves to it.
fn choose(covering: &Covering, members: &[Member], choices: &[Choices]) -> Option<Vec<Disk>> {
    let mut chosen: Vec<(usize, Level)> = Vec::new();
    for (member, own) in members.iter().zip(choices) {
        let is_left = |point: &Point| {
            member.parent.is_some_and(|parent| {
                let (centre, level) = chosen[parent];
                choices[parent].level_at(centre, *point) > level
            })
        };
        let floors = own.levels_for(member.shared.iter().copied().filter(is_left));
        chosen.push(own.cheapest(&floors)?);
    }
    choices.iter().zip(chosen).map(|(own, choice)| own.disk(covering, choice)).collect()
}

/// Adds to each of the parent's costs the least that the child then costs.
fn pass_up(child: &Choices, parent: &mut Choices, shared: &[Point]) {
    let (centres, stride) = (parent.centres.len(), parent.levels + 1);
    let levels_from_parent = |&point: &Point| {
        let parent = &*parent;
        (0..centres).map(move |centre| parent.level_at(centre, point))
    };
    let for_parent: Vec<Level> = shared.iter().flat_map(levels_from_parent).collect();
    // By the parent's centre and the level that it needs.
    let mut offers = vec![f64::INFINITY; centres * stride];
    let mut by_level: Vec<Vec<u32>> = vec![Vec::new(); child.levels + 1];
    for (centre, costs) in child.costs.chunks(child.levels).enumerate() {
        let Some(floor) = costs.iter().position(|cost| cost.is_finite()) else { continue };
        by_level.iter_mut().for_each(Vec::clear);
        for (index, &point) in (0..).zip(shared) {
            by_level[child.level_at(centre, point) as usize].push(index);
        }
        shrink((&costs[floor..], &by_level[floor + 1..]), &for_parent, (&mut offers, stride));
    }
    for (costs, offers) in parent.costs.chunks_mut(stride - 1).zip(offers.chunks(stride)) {
        let mut least = f64::INFINITY;
        for (cost, &offer) in costs.iter_mut().zip(offers) {
            least = least.min(offer);
            *cost += least;
        }
    }
}

/// Shrinks the child at one centre, level by level. `lost` are the targets just beyond each level.
#[multiversion(targets("x86_64+avx+avx2"))]
fn shrink(
    (costs, lost): (&[f64], &[Vec<u32>]),
    for_parent: &[Level],
    (offers, stride): (&mut [f64], usize),
) {
    let centres = offers.len() / stride;
    let (mut needs, mut before): (Vec<Level>, Vec<Level>) = (vec![0; centres], vec![0; centres]);
    let mut least = f64::INFINITY;
    let mut offer = |needs: &[Level], cost: f64| {
        for (offers, &need) in offers.chunks_exact_mut(stride).zip(needs) {
            let known = &mut offers[need as usize];
            *known = if cost < *known { cost } else { *known };
        }
    };
    let mut is_offered = true;
    for (&cost, lost) in costs.iter().zip(lost).rev() {
        for &target in lost {
            let levels = &for_parent[target as usize * centres..][..centres];
            needs.iter_mut().zip(levels).for_each(|(need, &level)| *need = level.max(*need));
        }
        if !lost.is_empty() && needs != before {
            if !is_offered {
                offer(&before, least);
                is_offered = true;
            }
            before.copy_from_slice(&needs);
        }
        if cost < least {
            (least, is_offered) = (cost, false);
        }
    }
    if !is_offered {
        offer(&needs, least);
    }
}
