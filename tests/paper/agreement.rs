//! The literal recurrence, `strip-dp` and `exact` find the same least cost.

use fastrand::Rng;
use rayon::prelude::*;
use riparian::{Builder, Input, Method, Plan, Problem, Status};

use crate::case::{Case, Law, assert_close, fault, pick, search};

fn for_seeds(count: u64, check: impl Fn(&mut Rng) + Sync) {
    (0..count).into_par_iter().for_each(|seed| check(&mut Rng::with_seed(seed)));
}

fn proven_cost(case: &Case, method: Method) -> f64 {
    let plan = case.plan(method);
    assert_eq!(plan.status(), Some(Status::Optimal), "{method:?}: {case:?}");
    assert_close(plan.bound().unwrap(), plan.cost(), (method, case));
    plan.cost()
}

fn all_three_agree(case: &Case) {
    let literal = case.literal_cost();
    for method in [Method::StripDp, Method::Exact] {
        assert_close(proven_cost(case, method), literal, (method, case));
    }
}

fn both_agree(case: &Case) {
    assert_close(proven_cost(case, Method::StripDp), proven_cost(case, Method::Exact), case);
}

fn solved(builder: &Builder, method: Method) -> Plan {
    builder.clone().build().unwrap().solve(&search(method)).unwrap()
}

#[test]
fn on_free_banks() {
    for_seeds(2000, |random| {
        let count = random.usize(1..=9);
        all_three_agree(&Case::priced(random, count));
    });
}

#[test]
fn at_sites() {
    for_seeds(1000, |random| {
        let (targets, sites) = (random.usize(1..=10), random.usize(1..=5));
        all_three_agree(&Case::priced(random, targets).with_sites(random, sites));
    });
}

#[test]
fn on_strips_too_long_for_the_literal_recurrence() {
    for_seeds(200, |random| {
        let count = random.usize(10..=90);
        let case = Case::priced(random, count);
        both_agree(&if random.bool() { case.with_sites(random, count / 2) } else { case });
    });
}

/// One target beside the line, which any plan sees, sends `strip-dp` down its other path.
#[test]
fn for_many_targets_on_a_line_of_sites() {
    for_seeds(150, |random| {
        let mut case = Case { width: 0.0, bank: None, ..Case::priced(random, 300) };
        case.targets.iter_mut().for_each(|target| target[1] = 0.0);
        let mut case = case.with_sites(random, 40);
        let on_the_line = proven_cost(&case, Method::StripDp);
        let on_a_site = |target: &[f64; 2]| case.sites.iter().any(|site| site.position == *target);
        if let Some(&[x, _]) = case.targets.iter().find(|target| !on_a_site(target)) {
            case.targets.push([x, 1e-12]);
            assert_close(proven_cost(&case, Method::StripDp), on_the_line, &case);
        }
    });
}

#[test]
fn where_a_disk_holds_more_targets_than_a_word_has_bits() {
    for_seeds(6, |random| {
        let alpha = pick(random, &[0.9, 1.0, 1.1]);
        let mut case = Case::uniform(random, 150, 40.0, alpha);
        case.targets.iter_mut().for_each(|target| target[1] *= 0.4);
        both_agree(&case);
    });
}

#[test]
fn with_banks_excluded_and_targets_already_seen() {
    for_seeds(200, |random| {
        let mut case = Case::uniform(random, 20, 8.0, 2.0);
        case.site_cost = pick(random, &[0.0, 0.5]);
        let (x, y) = (random.f64() * 6.0, pick(random, &[-0.5, 0.5]));
        let ring = vec![[x, y], [x + 2.0, y], [x + 2.0, 2.0], [x, 2.0]];
        let existing = riparian::Place::new([random.f64() * 8.0, 0.0]).range(random.f64() * 2.0);
        let builder = case.builder().exclude(Input::polygons([vec![ring]]));
        let builder = builder.existing(Input::points([existing]));
        let plan = solved(&builder, Method::StripDp);
        assert_eq!(fault(&case.targets, plan.radars()), None, "{case:?}");
        assert_close(plan.cost(), solved(&builder, Method::Exact).cost(), &case);
    });
}

#[test]
fn with_a_cost_function_that_jumps() {
    for_seeds(100, |random| {
        let targets = Input::points(Case::uniform(random, 15, 6.0, 2.0).targets);
        let builder = Problem::builder().strip(1.0).targets(targets);
        let builder = builder.cost_function(|range| (range * 3.0).ceil().powi(2) + range);
        let costs = [Method::StripDp, Method::Exact].map(|method| solved(&builder, method).cost());
        assert_close(costs[0], costs[1], &builder);
    });
}

#[test]
fn turning_and_moving_the_sites_changes_nothing() {
    for_seeds(200, |random| {
        let mut case = Case::uniform(random, 30, 10.0, 2.0).with_sites(random, 12);
        case.sites.iter_mut().for_each(|site| site.max_range = 1e3);
        let straight = proven_cost(&case, Method::StripDp);
        let (sin, cos) = (random.f64() * 7.0).sin_cos();
        let sites = case.sites.iter_mut().map(|site| &mut site.position);
        for point in sites.chain(&mut case.targets) {
            let [x, y] = *point;
            *point = [x * cos - y * sin + 500.0, x * sin + y * cos - 300.0];
        }
        assert_close(solved(&case.builder(), Method::StripDp).cost(), straight, &case);
    });
}

#[test]
fn ties_hold_far_from_the_origin() {
    for_seeds(200, |random| {
        let mut case = Case::shaped(random, 12);
        case.law = Law::Power(2.0);
        case.targets.iter_mut().flatten().for_each(|value| *value = (*value * 8.0).round() / 8.0);
        let near = proven_cost(&case, Method::StripDp);
        case.targets.iter_mut().for_each(|target| target[0] += 1e6);
        assert_close(case.plan(Method::StripDp).cost(), near, &case);
    });
}
