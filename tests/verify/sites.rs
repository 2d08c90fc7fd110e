use riparian::{Builder, Check, Input, Place};
use serde_json::{Value, json};

use crate::{altered, assert_fault, judge, radar, two_pairs};

fn with_sites() -> Builder {
    two_pairs().sites(Input::points([
        Place::new([1.0, 0.0]).id("west").cost(0.5).max_range(3.0),
        Place::new([1.0, 4.0]).id("north"),
        Place::new([11.0, 4.0]).id("east"),
    ]))
}

#[test]
fn a_radar_must_stand_at_the_site_that_it_names() {
    for (pointer, value, words) in [
        ("/features/0/properties/site", json!("north"), "stands 4 from site north"),
        ("/features/0/properties/site", json!("pier"), "names site pier"),
        ("/features/0/geometry/coordinates/0", json!(1.01), "stands 0.01 from site west"),
        ("/features/0/properties/range", json!(3.5), "above its limit of 3"),
    ] {
        let edit = |file: &mut Value| *file.pointer_mut(pointer).unwrap() = value;
        assert_fault(&altered(with_sites(), edit), Check::Positions, words);
    }
}

#[test]
fn a_layout_pays_the_cost_of_the_sites_under_it() {
    let verdict = judge(with_sites(), [radar([1.0, 0.0], 2.0), radar([11.0, 4.0], 2.0)]);
    assert!(verdict.passed(), "{verdict}");
    assert_eq!(verdict.cost(), 9.5);
}

#[test]
fn one_per_site_counts_sites_and_not_positions() {
    let layout = || [radar([1.0, 0.0], 2.0), radar([1.0, 0.0], 2.0), radar([11.0, 4.0], 2.0)];
    assert!(judge(with_sites(), layout()).passed());
    let single = with_sites().one_per_site(true);
    assert_fault(&judge(single.clone(), layout()), Check::Positions, "R2 shares site west with R1");
    let twin = Input::points([Place::new([1.0, 0.0]).id("twin")]);
    assert!(judge(single.sites(twin), layout()).passed());
}
