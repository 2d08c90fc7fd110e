use riparian::{Builder, Input, Place, Problem};

use crate::{judge, missed, radar};

/// Targets 10 to the north, east, south and west of the origin.
fn compass() -> Builder {
    let targets =
        [("N", [0.0, 10.0]), ("E", [10.0, 0.0]), ("S", [0.0, -10.0]), ("W", [-10.0, 0.0])];
    Problem::builder()
        .planar(true)
        .targets(Input::points(targets.map(|(id, at)| Place::new(at).id(id))))
}

fn mast() -> Place {
    radar([0.0, 0.0], 20.0)
}

#[test]
fn a_wall_hides_but_a_grazed_corner_does_not() {
    let walls = Input::lines([
        vec![[-1.0, 5.0], [1.0, 5.0]],
        vec![[5.0, 0.0], [5.0, 3.0]],
        vec![[-1.0, -5.0], [0.0, -5.0]],
        vec![[0.0, -5.0], [1.0, -5.0]],
        vec![[-3.0, 0.0], [-6.0, 0.0]],
    ]);
    assert_eq!(missed(&judge(compass().obstacles(walls), [mast()])), ["N", "S"]);
}

#[test]
fn a_layout_brings_its_own_blind_range_and_sector() {
    assert_eq!(missed(&judge(compass(), [mast().blanked(270.0, 100.0)])), ["N", "E"]);
    assert!(judge(compass(), [mast().blind_range(10.0)]).passed());
    assert_eq!(missed(&judge(compass(), [mast().blind_range(10.1)])).len(), 4);
}

#[test]
fn a_radar_is_blind_where_its_site_is() {
    let sites = Input::points([Place::new([0.0, 0.0]).blanked(170.0, 190.0)]);
    assert_eq!(missed(&judge(compass().sites(sites), [mast()])), ["S"]);
}

#[test]
fn bearings_are_from_true_north() {
    let targets = [Place::new([60.0, 85.01]).id("north"), Place::new([60.1, 85.0]).id("east")];
    // The river draws the middle of the map away, to where north lies another way.
    let river = Input::lines([vec![[60.0, 85.0], [0.0, 85.0]]]);
    let builder = Problem::builder().river(river).targets(Input::points(targets));
    let verdict = judge(builder, [radar([60.0, 85.0], 2000.0).blanked(359.0, 1.0)]);
    assert_eq!(missed(&verdict), ["north"]);
}

#[test]
fn land_hides_beyond_the_allowance() {
    let bend = vec![[0.0, 0.0], [20.0, 0.0], [20.0, 20.0], [16.0, 20.0], [16.0, 4.0], [0.0, 4.0]];
    let targets =
        [("round the bend", [18.0, 18.0]), ("ahead", [18.0, 2.0]), ("ashore", [2.0, 4.5])];
    let builder = Problem::builder()
        .planar(true)
        .river(Input::polygons([vec![bend]]))
        .keep_cuts(true)
        .banks_block_sight(true)
        .targets(Input::points(targets.map(|(id, at)| Place::new(at).id(id))));
    let hidden =
        |allowance| judge(builder.clone().sight_allowance(allowance), [radar([2.0, 0.0], 50.0)]);
    assert_eq!(missed(&hidden(1.0)), ["round the bend"]);
    assert_eq!(missed(&hidden(0.25)), ["round the bend", "ashore"]);
}
