//! What a plan's money is spent on.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::numbers::length;
use crate::{
    plan::{Plan, Radar},
    scene::{Scene, Site},
    text::{number, significant},
};

/// The parts of a radar's cost, in the order of every list of them.
pub(super) const PARTS: [&str; 3] = ["sites", "masts", "radars"];

/// An item with more prices than this takes one line of the bill, with none.
const MOST_PRICES: usize = 4;

#[derive(Serialize)]
pub(super) struct Costs {
    /// For each radar.
    each: Vec<[f64; 3]>,
    pub totals: [f64; 3],
    /// The bill of quantities.
    bill: Vec<Line>,
}

#[derive(Serialize)]
struct Line {
    part: usize,
    item: String,
    quantity: usize,
    /// None if they differ.
    price: Option<f64>,
    amount: f64,
}

impl Costs {
    pub fn new(scene: &Scene, plan: &Plan) -> Self {
        let sites: FxHashMap<&str, &Site> = scene.sites.iter().map(|it| (&*it.id, it)).collect();
        let site_of = |radar: &Radar| sites.get(radar.site.as_deref()?).copied();
        let each: Vec<_> = plan.radars.iter().map(|it| split(scene, it, site_of(it))).collect();
        let built = || plan.radars.iter().zip(&each).filter(|(radar, _)| !radar.existing);
        let mut bill = Vec::new();
        for part in 0..PARTS.len() {
            let items = built().filter_map(|(radar, cost)| {
                item(scene, radar, part).map(|(rank, name)| (rank, name, cost[part]))
            });
            bill.extend(lines(part, items.collect()));
        }
        let totals = [0, 1, 2].map(|part| each.iter().fold(0.0, |sum, cost| sum + cost[part]));
        let each = each.iter().map(|parts| parts.map(|cost| significant(cost, 12))).collect();
        Self { each, totals, bill }
    }
}

/// The site works are what the mast and the radar leave, so the parts always add up.
fn split(scene: &Scene, radar: &Radar, site: Option<&Site>) -> [f64; 3] {
    let types = scene.model.types();
    let kind = types.iter().find(|kind| Some(&kind.name) == radar.radar_type.as_ref());
    let equipment = kind.map_or_else(|| scene.law.of(radar.range, f64::INFINITY), |kind| kind.cost);
    let equipment = equipment.min(radar.cost);
    let offers =
        scene.model.masts.iter().filter(|_| site.is_none_or(|it| it.mast.height.is_none()));
    let mut offers = offers.filter(|offer| Some(offer.height) == radar.mast_height);
    let mast = offers.next().map_or(0.0, |offer| offer.cost).min(radar.cost - equipment);
    let works = radar.cost - equipment - mast;
    [if works > 1e-9 * radar.cost { works } else { 0.0 }, mast, equipment]
}

/// What is bought for one part of a radar, with a number that puts it in order.
fn item(scene: &Scene, radar: &Radar, part: usize) -> Option<(f64, String)> {
    let range = length(radar.range, scene.frame.is_planar());
    match (part, &radar.radar_type) {
        (0, _) => Some((0.0, "Site works".to_owned())),
        (1, _) => radar.mast_height.map(|height| (height, format!("Mast of {} m", number(height)))),
        (_, Some(name)) => Some((radar.range, format!("Radar {name}, with a range of {range}"))),
        (_, None) => Some((0.0, "Radar, priced by its range".to_owned())),
    }
}

fn lines(part: usize, mut items: Vec<(f64, String, f64)>) -> Vec<Line> {
    items.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)).then(a.2.total_cmp(&b.2)));
    let line = |items: &[(f64, String, f64)], is_even: bool| Line {
        part,
        item: items[0].1.clone(),
        quantity: items.len(),
        price: is_even.then(|| significant(items[0].2, 12)),
        amount: items.iter().map(|item| item.2).sum(),
    };
    let mut lines = Vec::new();
    for items in items.chunk_by(|a, b| a.1 == b.1) {
        let prices: Vec<_> = items.chunk_by(|a, b| b.2 - a.2 <= 1e-9 * b.2).collect();
        if prices.len() > MOST_PRICES || prices.len() > 1 && prices.len() == items.len() {
            lines.push(line(items, false));
        } else {
            lines.extend(prices.into_iter().map(|items| line(items, true)));
        }
    }
    lines
}
