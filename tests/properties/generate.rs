//! Seeded cases with chosen features.

use fastrand::Rng;

use crate::{
    case::{Case, Law, Mast, River, Target},
    oracle::banks,
    plane::{Xy, along},
    shapes::Dice,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Feature {
    Grid,
    Repeats,
    OnTheBank,
    LargerK,
    OwnK,
    SiteCost,
    MaxRange,
    Types,
    Curve,
    Function,
    Sites,
    Spaced,
    OnePerSite,
    OwnCost,
    OwnRange,
    BlindRange,
    Sector,
    Obstacles,
    BanksBlock,
    Exclusion,
    Existing,
}

use Feature::*;

#[rustfmt::skip]
pub const FEATURES: [Feature; 21] = [
    Grid, Repeats, OnTheBank, LargerK, OwnK, SiteCost, MaxRange, Types, Curve, Function, Sites, Spaced,
    OnePerSite, OwnCost, OwnRange, BlindRange, Sector, Obstacles, BanksBlock, Exclusion, Existing,
];

const NEED_GIVEN_SITES: [Feature; 5] = [Sites, OwnCost, OwnRange, BlindRange, Sector];
const NEED_SITES: [Feature; 3] = [OnePerSite, Obstacles, BanksBlock];

/// A few features. Half of the seeds keep to those that leave the banks continuous.
pub fn some_features(seed: u64) -> Vec<Feature> {
    let mut random = Rng::with_seed(!seed);
    let free_banks = random.bool();
    let takes_sites = |feature: &Feature| {
        *feature == Spaced || NEED_GIVEN_SITES.contains(feature) || NEED_SITES.contains(feature)
    };
    let allowed = FEATURES.into_iter().filter(|feature| !(free_banks && takes_sites(feature)));
    allowed.filter(|_| random.u32(..5) == 0).collect()
}

/// Of features that rule each other out, one wins.
pub fn case(seed: u64, features: &[Feature], targets: usize) -> Case {
    let has = |feature| features.contains(&feature);
    let mut random = Rng::with_seed(seed);
    let length = 2.0 * (2.0 + targets as f64 * random.f64() / 2.0).round();
    let dice = &mut Dice { random, grid: has(Grid), length };
    let given = !has(Spaced) && NEED_GIVEN_SITES.into_iter().chain(NEED_SITES).any(has);
    let mut case = Case {
        river: river(dice, has(Spaced), has(BanksBlock), given),
        law: law(dice, features),
        targets: Vec::new(),
        k: if has(LargerK) { dice.pick(&[2, 2, 3]) } else { 1 },
        site_cost: if has(SiteCost) { dice.pick(&[0.1, 1.0, 4.0, 30.0]) } else { 0.0 },
        max_range: has(MaxRange).then(|| dice.number(2.0, 5.0)),
        sites: Vec::new(),
        spacing: has(Spaced).then(|| dice.number(1.0, 3.0)),
        one_per_site: has(OnePerSite),
        obstacles: (0..3).filter(|_| has(Obstacles)).map(|_| obstacle(dice)).collect(),
        allowance: has(BanksBlock).then(|| dice.pick(&[0.0, 0.21, 0.73])),
        excluded: (0..2).filter(|_| has(Exclusion)).map(|_| exclusion(dice)).collect(),
        existing: Vec::new(),
        planar: true,
    };
    for _ in 0..targets {
        let at = match case.targets.len() {
            count @ 1.. if has(Repeats) && dice.one_in(3) => {
                case.targets[dice.random.usize(..count)].at
            }
            _ if has(OnTheBank) && dice.one_in(3) => on_bank(dice, &case),
            _ => dice.point(),
        };
        case.targets.push(Target {
            at,
            k: (has(OwnK) && dice.random.bool()).then(|| dice.random.u32(1..=3)),
        });
    }
    for _ in 0..if given { dice.random.usize(3..=4 + length as usize) } else { 0 } {
        let site = site(dice, &case, features);
        case.sites.push(site);
    }
    for _ in 0..if has(Existing) { dice.random.usize(1..=3) } else { 0 } {
        let (at, range) = (dice.point(), Some(dice.number(1.0, 3.0)));
        case.existing.push(Mast { at, range, ..blind_mast(dice, features) });
    }
    case
}

fn river(dice: &mut Dice, spaced: bool, blocks: bool, given: bool) -> River {
    // Where spaced sites fall on a polygon depends on where its merged outline starts.
    match dice.random.u32(..4) {
        _ if blocks && spaced => River::Strip { width: 4.0, bank: None },
        _ if blocks => dice.water(),
        0 => dice.strip(!given),
        1 if !spaced => dice.water(),
        _ => dice.lines(),
    }
}

fn law(dice: &mut Dice, features: &[Feature]) -> Law {
    let rows = |dice: &mut Dice, first_range: f64| {
        let mut row = [first_range, dice.pick(&[0.0, 1.0, 1.0])];
        let rows = (0..dice.random.usize(1..=4)).map(|_| {
            row = [row[0] + dice.number(0.6, 2.5), row[1] + dice.number(0.0, 3.0)];
            row
        });
        rows.collect::<Vec<Xy>>()
    };
    if features.contains(&Types) {
        // The shortest fits under any range limit, and a longer type may be the cheaper.
        let shortest = [dice.number(1.0, 2.0), dice.number(0.6, 2.0)];
        Law::Types([vec![shortest], rows(dice, 1.0)].concat())
    } else if features.contains(&Curve) {
        Law::Curve([vec![[dice.pick(&[0.0, 1.0]), 0.0]], rows(dice, 1.0)].concat())
    } else if features.contains(&Function) {
        Law::Stairs(dice.real(0.7, 2.0))
    } else {
        let alpha = dice.pick(&[0.0, 0.5, 1.0, 1.0, 1.5, 2.0, 2.0, 2.0, 3.0, 4.0]);
        Law::Power { alpha, reference_range: dice.pick(&[1.0, 1.0, 2.5]) }
    }
}

fn on_bank(dice: &mut Dice, case: &Case) -> Xy {
    if let River::Strip { width, .. } = case.river {
        return [dice.point()[0], dice.pick(&[0.0, width])];
    }
    let segment = dice.pick(&banks(&case.river));
    along(segment, dice.number(0.0, 1.0))
}

fn site(dice: &mut Dice, case: &Case, features: &[Feature]) -> Mast {
    let at = if dice.one_in(4) { dice.point() } else { on_bank(dice, case) };
    let cost = (features.contains(&OwnCost) && !dice.one_in(3)).then(|| dice.number(0.0, 6.0));
    let range = (features.contains(&OwnRange) && !dice.one_in(3)).then(|| dice.number(1.0, 6.0));
    Mast { at, cost, range, ..blind_mast(dice, features) }
}

fn blind_mast(dice: &mut Dice, features: &[Feature]) -> Mast {
    let bearing = |dice: &mut Dice| 45.0 * dice.number(0.0, 7.4);
    let blind_range =
        (features.contains(&BlindRange) && !dice.one_in(3)).then(|| dice.number(0.5, 2.5));
    let blanked =
        (features.contains(&Sector) && !dice.one_in(3)).then(|| [bearing(dice), bearing(dice)]);
    Mast { blind_range, blanked, ..Mast::default() }
}

fn obstacle(dice: &mut Dice) -> Vec<Xy> {
    let centre = dice.point();
    let mut ring = dice.blob(centre, 1.1);
    ring.truncate(dice.pick(&[2, 3, 5]));
    ring
}

fn exclusion(dice: &mut Dice) -> Vec<Xy> {
    let centre = [dice.point()[0], dice.pick(&[0.0, 4.0])];
    dice.blob(centre, 2.5)
}
