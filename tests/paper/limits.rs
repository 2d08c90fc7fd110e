//! What the methods refuse, and what they return when stopped.

use std::sync::{
    Arc,
    atomic::{AtomicBool, AtomicUsize, Ordering},
};

use std::time::Duration;

use fastrand::Rng;
use riparian::{Builder, Error, Input, Method, Problem, Status};

use crate::case::{Case, search};

const METHODS: [Method; 3] = [Method::StripDp, Method::Approx, Method::Piecewise];

#[track_caller]
fn assert_refused(builder: Builder, method: Method, reason: &str) {
    match builder.build().unwrap().solve(&search(method)) {
        Err(Error::Setting { cause, .. }) => {
            assert!(cause.contains(reason) && cause.contains("--method exact"), "{cause}");
        }
        other => panic!("{method:?} gave {:?}", other.map(|plan| plan.cost())),
    }
}

fn small() -> Case {
    Case::uniform(&mut Rng::with_seed(3), 12, 2.0, 1.0)
}

fn planar() -> Builder {
    Problem::builder().planar(true).targets(Input::points(small().targets))
}

#[test]
fn none_covers_twice() {
    for method in METHODS {
        assert_refused(small().builder().k(2), method, "k = 2");
    }
}

#[test]
fn none_honours_obstacles() {
    let wall = Input::lines([vec![[50.0, 0.0], [50.0, 1.0]]]);
    for method in METHODS {
        let builder = small().builder().site_spacing(0.5).obstacles(wall.clone());
        assert_refused(builder, method, "obstacles");
    }
}

#[test]
fn a_target_outside_the_strip_is_named() {
    for method in [Method::StripDp, Method::Approx] {
        let builder = small().builder().targets(Input::points([[3.0, 1.5]]));
        assert_refused(builder, method, "(3, 1.5)");
    }
}

#[test]
fn each_needs_its_own_shape_of_river() {
    let bent = || Input::lines([vec![[0.0, 0.0], [1.0, -0.1], [2.0, 0.0]]]);
    let zigzag = Input::lines([vec![[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [0.0, 1.0]]]);
    let scattered = || Input::points([[0.0, 0.0], [1.0, 0.1], [2.0, 0.5], [1.3, 1.0], [0.1, 2.0]]);
    assert_refused(planar().river(bent()), Method::StripDp, "piecewise");
    assert_refused(planar().river(zigzag), Method::StripDp, "parallel banks");
    assert_refused(planar().sites(scattered()), Method::StripDp, "two parallel lines");
    assert_refused(planar().river(bent()), Method::Approx, "--strip");
    assert_refused(small().builder().site_spacing(0.5), Method::Approx, "no sites");
    assert_refused(planar().river(bent()), Method::Piecewise, "two bank lines");
    assert_refused(planar().sites(scattered()), Method::Piecewise, "not at sites");
}

#[test]
fn strip_dp_refuses_a_table_that_would_not_fit() {
    let dense = Case::uniform(&mut Rng::with_seed(4), 20_000, 100.0, 2.0);
    assert_refused(dense.builder(), Method::StripDp, "GB of memory");
}

#[test]
fn approx_does_not_merge_past_the_range_limit() {
    assert_refused(small().builder().max_range(0.6), Method::Approx, "strip-dp");
}

#[test]
fn strip_dp_returns_a_full_cover_and_a_true_bound_wherever_it_is_stopped() {
    let random = &mut Rng::with_seed(5);
    let free = Case::uniform(random, 200, 30.0, 2.0);
    let line = Case { width: 0.0, ..free.clone() }.with_sites(random, 40);
    for case in [free, line] {
        let least = case.plan(Method::StripDp).cost();
        let plan = case.plan_with(&search(Method::StripDp).time_limit(Duration::ZERO));
        assert_eq!((plan.bound(), plan.status()), (Some(0.0), Some(Status::Feasible)));
        for rounds in 1..4 {
            let flag = Arc::new(AtomicBool::new(false));
            let (raised, done) = (Arc::clone(&flag), AtomicUsize::new(1));
            let search = search(Method::StripDp).interrupt(flag).on_progress(move |_| {
                raised.store(done.fetch_add(1, Ordering::Relaxed) >= rounds, Ordering::Relaxed);
            });
            let plan = case.plan_with(&search);
            assert!(plan.bound().unwrap() <= least * (1.0 + 1e-9));
            assert!(plan.cost() >= least * (1.0 - 1e-9));
            assert!(rounds > 1 || plan.status() == Some(Status::Feasible));
        }
    }
}
