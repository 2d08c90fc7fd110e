//! The exact method finds what the exhaustive search finds.

use crate::{
    for_seeds,
    generate::{FEATURES, Feature, case, some_features},
    require,
};

/// As many targets as the exhaustive search takes in its stride.
fn size(seed: u64, features: &[Feature]) -> usize {
    let has = |feature| features.contains(&feature);
    let most = match (has(Feature::OnePerSite), has(Feature::LargerK) || has(Feature::OwnK)) {
        (true, true) => 6,
        (true, false) | (false, true) => 10,
        (false, false) => 16,
    };
    most - fastrand::Rng::with_seed(seed).usize(..most).min(seed as usize % most)
}

fn agree(seed: u64, features: &[Feature], targets: usize) -> Result<(), String> {
    let outcome = case(seed, features, targets).agrees_with_the_oracle();
    outcome.map_err(|fault| format!("{features:?}: {fault}"))
}

#[test]
fn with_the_plain_model() {
    for_seeds(200, |seed| agree(seed, &[], size(seed, &[])));
}

#[test]
fn with_each_feature_and_each_pair() {
    let pairs: Vec<[Feature; 2]> = (FEATURES.iter().enumerate())
        .flat_map(|(index, &first)| FEATURES[index..].iter().map(move |&second| [first, second]))
        .collect();
    for_seeds(3 * pairs.len() as u64, |seed| {
        let pair = &pairs[seed as usize % pairs.len()];
        agree(seed, pair, size(seed, pair))
    });
}

#[test]
fn with_many_features_at_once() {
    for_seeds(400, |seed| {
        let features = some_features(seed);
        agree(seed, &features, size(seed, &features))
    });
}

/// Small cases seldom have a fractional relaxation, so these are what reach the search.
#[test]
fn with_dozens_of_targets() {
    for_seeds(60, |seed| {
        let mut features = some_features(seed);
        features.retain(|feature| !matches!(feature, Feature::OnePerSite | Feature::OwnK));
        agree(seed, &features, if features.contains(&Feature::LargerK) { 14 } else { 36 })
    });
}

#[test]
fn a_loose_gap_still_brackets_the_optimum() {
    for_seeds(100, |seed| {
        let features = some_features(seed);
        let case = case(seed, &features, size(seed, &features));
        let (plan, (_, optimum)) = (case.solve(0.2)?, case.optimum());
        let (cost, bound, slack) = (plan.cost(), plan.bound(), case.slack(optimum, 1e-12));
        require(bound <= Some(optimum + slack) && optimum <= cost + slack, || {
            format!("{optimum} is not between {bound:?} and {cost}\n{case:?}")
        })?;
        case.needs_every_radar(&plan)
    });
}
