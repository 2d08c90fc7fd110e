use riparian::{Check, Input, Place, Problem};

use crate::{assert_fault, judge, missed, radar, two_pairs};

#[test]
fn a_layout_is_priced_and_claims_no_bound() {
    let verdict = judge(two_pairs(), [radar([1.0, 0.0], 2.0), radar([30.0, 4.0], 21.0)]);
    assert!(verdict.passed(), "{verdict}");
    assert_eq!((verdict.cost(), verdict.certified_bound()), (447.0, None));
}

#[test]
fn each_target_needs_its_own_k() {
    let busy = Input::points([Place::new([1.0, 1.0]).id("busy").k(2)]);
    let verdict = judge(two_pairs().targets(busy), [radar([1.0, 0.0], 20.0)]);
    assert_eq!(missed(&verdict), ["busy"]);
    assert_eq!(verdict.missed()[0].reason, "seen by 1 of the 2 radars that it needs");
}

#[test]
fn the_other_bank_and_excluded_land_are_refused() {
    let layout = || [radar([1.0, 0.0], 20.0)];
    let upper = two_pairs().bank(riparian::Bank::Upper);
    assert_fault(&judge(upper, layout()), Check::Positions, "stands 4 from the nearest bank");
    let park = Input::polygons([vec![vec![[0.0, -1.0], [2.0, -1.0], [2.0, 1.0], [0.0, 1.0]]]]);
    let excluded = two_pairs().exclude(park);
    assert_fault(&judge(excluded.clone(), layout()), Check::Positions, "in an excluded area");
    assert!(judge(excluded, [radar([2.0, 0.0], 20.0)]).passed());
}

#[test]
fn a_cut_is_no_bank() {
    let bank = |y: f64| {
        (0..=200).map(move |step| [10.0 * f64::from(step), y + 3.0 * f64::from(step).sin()])
    };
    let water = Input::polygons([vec![bank(0.0).chain(bank(300.0).rev()).collect()]]);
    let river =
        Problem::builder().planar(true).river(water).targets(Input::points([[50.0, 150.0]]));
    let layout = || [radar([0.0, 150.0], 60.0)];
    assert_fault(&judge(river.clone(), layout()), Check::Positions, "on a cut");
    assert!(judge(river.keep_cuts(true), layout()).passed());
}

#[test]
fn existing_radars_alone_show_what_is_missed() {
    let targets =
        Input::points([Place::new([4.0, 52.001]).id("near"), Place::new([4.0, 52.01]).id("far")]);
    let builder =
        Problem::builder().targets(targets).existing(Input::points([radar([4.0, 52.0], 500.0)]));
    let (problem, nothing) = builder.build_with_plan(None).unwrap();
    let verdict = problem.verify(&nothing);
    assert_eq!((missed(&verdict), verdict.cost(), verdict.faults().len()), (vec!["far"], 0.0, 1));
}

#[test]
fn an_existing_radar_that_a_layout_repeats_counts_once() {
    let old = || radar([1.0, 0.0], 20.0).id("old");
    let verdict = judge(two_pairs().k(2).existing(Input::points([old()])), [old()]);
    assert_eq!((missed(&verdict).len(), verdict.cost()), (4, 0.0));
}

#[test]
fn without_a_river_the_summary_says_that_positions_are_unchecked() {
    let builder = Problem::builder().planar(true).targets(Input::points([[0.0, 0.0]]));
    let verdict = judge(builder, [radar([3.0, 4.0], 5.0)]);
    assert!(verdict.passed() && verdict.to_string().contains("not checked"), "{verdict}");
}

#[test]
fn the_summary_is_short_and_inert() {
    let ships = (0..1500).map(|x| Place::new([f64::from(x), 2.0]).id(format!("\u{1b}[2J{x}")));
    let builder = Problem::builder().strip(4.0).targets(Input::points(ships));
    let text = judge(builder, [radar([0.0, 0.0], 1.0)]).to_string();
    assert!(text.contains("and 1,490 more") && !text.contains('\u{1b}'), "{text}");
}

#[test]
fn a_mast_on_offer_has_its_price() {
    let masts = || two_pairs().mast(10.0, 0.0).mast(20.0, 5.0);
    let cost = |height| judge(masts(), [radar([1.0, 0.0], 20.0).mast_height(height)]).cost();
    assert_eq!([10.0, 20.0, 33.0].map(cost), [401.0, 406.0, 401.0]);
}

#[test]
fn a_miss_says_how_far_beyond_which_radar() {
    let verdict = judge(two_pairs(), [radar([0.0, 0.0], 3.0), radar([10.0, 0.0], 2.5).id("east")]);
    assert_eq!(
        verdict.missed()[0].reason,
        "seen by no radar; it lies 0.5 beyond the range of east"
    );
}
