//! The approximation keeps its guarantee.

use std::f64::consts::SQRT_2;

use fastrand::Rng;
use rayon::prelude::*;
use riparian::{Method, Plan, Status};

use crate::case::{Case, Law, assert_close};

fn overlap(plan: &Plan) -> bool {
    let radars = plan.radars();
    (0..radars.len()).flat_map(|a| (0..a).map(move |b| (&radars[a], &radars[b]))).any(|(a, b)| {
        a.position[1] == b.position[1] && (a.position[0] - b.position[0]).abs() < a.range + b.range
    })
}

#[test]
fn it_covers_all_within_its_guarantee_with_disjoint_disks() {
    (0..2000).into_par_iter().for_each(|seed| {
        let random = &mut Rng::with_seed(seed);
        let count = random.usize(1..=30);
        let case = Case { law: Law::Power(1.0), ..Case::shaped(random, count) };
        let (plan, least) = (case.plan(Method::Approx), case.plan(Method::StripDp).cost());
        assert!(!overlap(&plan), "{case:?}");
        assert!(least <= plan.cost() * (1.0 + 1e-9), "{case:?}");
        assert!(plan.cost() <= 2.0 * SQRT_2 * least * (1.0 + 1e-9), "{case:?}");
        assert_close(plan.bound().unwrap(), plan.cost() / (2.0 * SQRT_2), &case);
    });
}

#[test]
fn a_merged_disk_merges_again_where_the_paper_would_leave_an_overlap() {
    let mut case = Case::uniform(&mut Rng::with_seed(0), 0, 1.0, 1.0);
    case.targets = vec![[0.0, 0.05], [0.2, 0.05], [0.4, 0.45]];
    let plan = case.plan(Method::Approx);
    assert_eq!(plan.radars().len(), 1);
    assert_close(plan.cost(), 0.45, plan.radars());
}

#[test]
fn it_claims_no_bound_unless_the_cost_is_the_sum_of_ranges() {
    let case = Case::uniform(&mut Rng::with_seed(1), 40, 30.0, 1.0);
    let types = Law::Types(vec![[0.3, 1.0], [30.0, 9.0]]);
    for case in [
        Case { law: Law::Power(2.0), ..case.clone() },
        Case { law: types, ..case.clone() },
        Case { site_cost: 1.0, ..case },
    ] {
        let plan = case.plan(Method::Approx);
        assert_eq!((plan.bound(), plan.status()), (None, Some(Status::Feasible)), "{case:?}");
    }
}
