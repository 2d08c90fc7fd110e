//! The cost does not depend on how a problem is written down, or where on Earth it lies.

use crate::{
    case::{Case, River},
    for_seeds,
    generate::{Feature, case, some_features},
    plane::Xy,
    require,
};

/// Too large for the exhaustive search, and without the features that `change` would alter.
fn keeps_its_cost(without: &[Feature], error: f64, change: impl Fn(u64, &Case) -> Case + Sync) {
    for_seeds(24, |seed| {
        let mut features = some_features(seed);
        features.retain(|feature| !without.contains(feature));
        let mut case = case(seed, &features, 50);
        if let (River::Strip { width, .. }, None) = (&case.river, case.spacing) {
            let line = |y| vec![[-8.0, y], [64.0, y]];
            case.river = River::Lines(vec![line(0.0), line(*width)]);
        }
        let changed = change(seed, &case);
        let describe = |fault| format!("{features:?}: {fault}\n{case:?}\n{changed:?}");
        let before = case.solve(0.0).map_err(describe)?.cost();
        let after = changed.solve(0.0).map_err(describe)?.cost();
        let slack = case.slack(before, error) + error * before;
        require((before - after).abs() <= slack, || describe(format!("{before} became {after}")))
    });
}

#[test]
fn under_shuffling() {
    keeps_its_cost(&[Feature::Spaced], 1e-12, |seed, case| {
        let (mut case, mut random) = (case.clone(), fastrand::Rng::with_seed(seed));
        random.shuffle(&mut case.targets);
        random.shuffle(&mut case.sites);
        random.shuffle(&mut case.existing);
        if let River::Lines(lines) = &mut case.river {
            random.shuffle(lines);
            lines[0].reverse();
        }
        case
    });
}

#[test]
fn under_mirroring() {
    keeps_its_cost(&[], 1e-12, |_, case| {
        let mut case = case.moved(1.0, |[x, y]| [-x, y]);
        for mast in case.sites.iter_mut().chain(&mut case.existing) {
            mast.blanked =
                mast.blanked.map(|[from, to]| [to, from].map(|bearing| (360.0 - bearing) % 360.0));
        }
        case
    });
}

#[test]
fn under_shifting() {
    // What counts as touching a wall grows with the coordinates, so sight is shifted less far.
    keeps_its_cost(&[Feature::Spaced], 1e-9, |_, case| {
        let has_walls = case.allowance.is_some() || !case.obstacles.is_empty();
        let shift = if has_walls { 64.0 } else { 500_000.0 };
        case.moved(1.0, |[x, y]| [x + shift, y - 3.0 * shift])
    });
}

#[test]
fn under_scaling() {
    // Powers of two keep ties exact.
    keeps_its_cost(&[], 1e-12, |seed, case| {
        let scale = 2.0_f64.powi([-30, -10, 10, 30][seed as usize % 4]);
        case.moved(scale, |at| at.map(|value| value * scale))
    });
}

/// The longitude and latitude under a point of the plane that touches WGS 84 at `origin`.
pub fn on_earth(origin: Xy, [east, north]: Xy) -> Xy {
    let (radius, flatness) = (6_378_137.0, 1.0 - 6.694_379_990_14e-3);
    let (sin, cos) = origin[1].to_radians().sin_cos();
    let normal = radius / (cos * cos + flatness * sin * sin).sqrt();
    let (out, up) = (normal * cos - north * sin, normal * flatness * sin + north * cos);
    let longitude = origin[0] + east.atan2(out).to_degrees();
    let latitude = up.atan2(flatness * out.hypot(east)).to_degrees();
    [(longitude + 180.0).rem_euclid(360.0) - 180.0, latitude]
}

/// On the 180th meridian, at high latitude, on both, and round a pole.
pub const PLACES: [Xy; 4] = [[180.0, 0.0], [15.0, 80.0], [-179.9999, -71.0], [0.0, 89.9998]];

#[test]
fn anywhere_on_earth() {
    // Ties do not survive the move, and north turns.
    let without = [Feature::Spaced, Feature::Grid, Feature::Sector, Feature::BanksBlock];
    keeps_its_cost(&without, 1e-5, |seed, case| {
        let origin = PLACES[seed as usize % PLACES.len()];
        let moved = case.moved(40.0, |[x, y]| on_earth(origin, [40.0 * (x - 4.0), 40.0 * y]));
        Case { planar: false, ..moved }
    });
}

#[test]
fn the_plan_itself_is_the_same_on_any_number_of_threads() {
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let pools = [pool(1), pool(3)];
    for_seeds(12, |seed| {
        let case = case(seed, &some_features(seed), 150);
        let [one, three] = pools.each_ref().map(|pool| pool.install(|| case.solve(1e-4)));
        require(one? == three?, || format!("the plans differ\n{case:?}"))
    });
}
