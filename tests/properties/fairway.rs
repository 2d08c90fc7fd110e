//! Whole fairways: the checker against the range that is truly needed, and the solver against both.

use std::time::Duration;

use riparian::{Input, Place, Plan, Problem, Search};

use crate::{
    case::Target,
    for_seeds,
    generate::{case, some_features},
    invariance::{PLACES, on_earth},
    plane::{Xy, along, distance},
    require,
    shapes::Dice,
};

/// The range at which the masts see all of a box `k` times, to within 1e-6 below. The k-th nearest
/// distance changes no faster than the point moves, so most boxes are soon ruled out.
fn range_needed(masts: &[Xy], k: usize, corners: [Xy; 2]) -> f64 {
    let (mut boxes, mut worst) = (std::collections::VecDeque::from([corners]), 0.0_f64);
    while let Some([low, high]) = boxes.pop_front() {
        let middle = along([low, high], 0.5);
        let mut distances: Vec<f64> = masts.iter().map(|&mast| distance(mast, middle)).collect();
        distances.sort_by(f64::total_cmp);
        worst = worst.max(distances[k - 1]);
        if distances[k - 1] + distance(low, middle) > worst + 1e-6 {
            let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
            let (mut first, mut second) = ([low, high], [low, high]);
            (first[1][axis], second[0][axis]) = (middle[axis], middle[axis]);
            boxes.extend([first, second]);
        }
    }
    worst
}

#[test]
fn the_checker_finds_the_smallest_hole() {
    for_seeds(200, |seed| {
        let mut dice =
            Dice { random: fastrand::Rng::with_seed(seed), grid: seed % 3 == 0, length: 8.0 };
        let masts: Vec<Xy> = (0..dice.random.usize(3..25)).map(|_| dice.point()).collect();
        let (k, planar, top) =
            (dice.random.usize(1..=3), dice.random.bool(), dice.pick(&[1.0, 3.0, 3.0]));
        let needed = range_needed(&masts, k, [[1.0, 1.0], [7.0, top]]);
        let origin = dice.pick(&PLACES);
        let place = |at: Xy| at.map(|value| 100.0 * value);
        let place = |at| if planar { place(at) } else { on_earth(origin, place(at)) };
        let ring = [[1.0, 1.0], [7.0, 1.0], [7.0, top], [1.0, top]].map(place).to_vec();
        let passes = |range: f64| {
            let cover = match top {
                1.0 => Input::lines([ring[..2].to_vec()]),
                _ => Input::polygons([vec![ring.clone()]]),
            };
            let layout =
                Input::points(masts.iter().map(|&at| Place::new(place(at)).range(100.0 * range)));
            let builder = Problem::builder().planar(planar).k(k as u32).cover(cover);
            let (problem, layout) = builder.build_with_plan(Some(layout)).unwrap();
            problem.verify(&layout).passed()
        };
        require(passes(needed + 1e-5), || format!("fails above {needed}\n{masts:?}"))?;
        require(!passes(needed - 1e-5), || format!("passes below {needed}\n{masts:?}"))
    });
}

#[test]
fn a_fairway_costs_no_less_than_some_of_its_points() {
    for_seeds(40, |seed| {
        let features = some_features(seed);
        let mut case = case(seed, &features, 2);
        let corners = [[1.1, 1.6], [3.9, 1.7], [2.3, 2.9]];
        let is_area = seed % 2 == 0;
        let cover = if is_area {
            Input::polygons([vec![corners.to_vec()]])
        } else {
            Input::lines([corners.to_vec()])
        };
        let describe = |fault: String| format!("{features:?}: {fault}");
        let builder = case.builder().cover(cover).allow_uncovered(true);
        let problem = builder.build().map_err(|error| describe(error.to_string()))?;
        let plan = problem
            .solve(&Search::default().gap(0.02))
            .map_err(|error| describe(error.to_string()))?;
        let verdict = problem.verify(&Plan::from_json(&plan.to_json()).unwrap());
        require(verdict.passed(), || {
            describe(format!("{:?}\n{verdict}\n{case:?}", verdict.faults()))
        })?;
        if !plan.uncovered().is_empty() {
            return Ok(());
        }
        case.targets.extend(corners.map(|at| Target { at, k: None }));
        // Sight is tested only to a resolution, so the very tip of a corner may lie in a shadow.
        (case.obstacles, case.allowance) = (Vec::new(), None);
        for mast in case.sites.iter_mut().chain(&mut case.existing) {
            (mast.blind_range, mast.blanked) = (None, None);
        }
        let (_, least) = case.optimum();
        require(plan.cost() >= least - case.slack(least, 1e-8), || {
            describe(format!("costs {}, but its corners alone cost {least}\n{case:?}", plan.cost()))
        })
    });
}

/// A tall mast is blind close by and a short one far off, so the masts of a site may clash.
#[test]
fn looking_down_from_one_mast_to_a_site_gives_a_plan_however_short_the_time() {
    for_seeds(12, |seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut at = |y: [f64; 2]| [2000.0 * random.f64(), y[random.usize(..2)]];
        let sites = Vec::from_iter((0..2 + seed % 7).map(|_| at([-10.0, 210.0])));
        let targets = Vec::from_iter((0..seed % 3 * 10).map(|_| at([20.0, 150.0])));
        let ring = vec![[0.0, 90.0], [2000.0, 90.0], [2000.0, 110.0], [0.0, 110.0]];
        let cover = match random.bool() {
            true => Input::polygons([vec![ring]]),
            false => Input::lines([ring[..2].to_vec()]),
        };
        let mut builder = (Problem::builder().planar(true).cover(cover))
            .sites(Input::points(sites))
            .one_per_site(true)
            .k(random.u32(1..=2))
            .mast(3.0, 0.0)
            .mast(60.0, 0.5)
            .refraction(0.003)
            .look_down(5.0)
            .allow_uncovered(true);
        builder = match random.bool() {
            true => builder.radar_type("near", 800.0, 1.0).radar_type("far", 2000.0, 2.0),
            false => builder.site_cost(1.0).reference_range(1000.0),
        };
        if !targets.is_empty() {
            builder = builder.targets(Input::points(targets));
        }
        let problem = builder.build().map_err(|error| error.to_string())?;
        let limit = Duration::from_millis([1, 30, 1000][random.usize(..3)]);
        let search = Search::default().time_limit(limit);
        let plan = problem.solve(&search).map_err(|error| error.to_string())?;
        let verdict = problem.verify(&Plan::from_json(&plan.to_json()).unwrap());
        require(verdict.passed(), || format!("{:?}\n{verdict}", verdict.faults()))
    });
}
