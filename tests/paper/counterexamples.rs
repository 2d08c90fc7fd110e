//! The paper's recurrence for k-coverage from one bank is not exact.

use fastrand::Rng;
use riparian::{Bank, Method};

use crate::{
    case::{Case, assert_close, search},
    literal,
};

fn lower_bank(random: &mut Rng, count: usize, alpha: f64) -> Case {
    Case { width: 10.0, bank: Some(Bank::Lower), ..Case::uniform(random, count, 4.0, alpha) }
}

/// The cost of covering (5, y) and (6, y) twice: by the recurrence, and by the exact method.
fn twice_covered(y: f64, alpha: f64) -> (f64, f64) {
    let targets = vec![[5.0, y], [6.0, y]];
    let case = Case { targets, ..lower_bank(&mut Rng::with_seed(0), 0, alpha) };
    let plan = case.builder().k(2).build().unwrap().solve(&search(Method::Exact)).unwrap();
    (literal::one_bank(&case.targets, &case.candidates(0.0), 2), plan.cost())
}

#[test]
fn it_pays_for_three_disks_where_two_suffice_with_alpha_1() {
    let (recurrence, exact) = twice_covered(7.0, 1.0);
    assert!((recurrence - 21.01783).abs() < 1e-5, "{recurrence}");
    assert_close(exact, 2.0 * 49.25_f64.sqrt(), "exact");
}

#[test]
fn it_pays_for_three_disks_where_two_suffice_with_alpha_2() {
    let (recurrence, exact) = twice_covered(9.0, 2.0);
    assert_close(recurrence, 243.25, "recurrence");
    assert_close(exact, 162.5, "exact");
}

#[test]
fn it_is_right_for_a_single_cover() {
    for seed in 0..200 {
        let case = lower_bank(&mut Rng::with_seed(seed), 8, 2.0);
        let recurrence = literal::one_bank(&case.targets, &case.candidates(0.0), 1);
        assert_close(recurrence, case.plan(Method::StripDp).cost(), &case);
    }
}
