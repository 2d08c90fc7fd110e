use crate::{
    geometry::{Coord, Frame},
    scene::river::{
        River,
        edges::length,
        tests::{between, closed, polygons, rectangle, winding},
    },
};

/// The lengths of the cuts, to the nearest unit and longest first.
fn cuts(rings: &[Vec<Coord>]) -> Vec<f64> {
    let river = River::new(&Frame::Planar, &polygons(rings), false);
    river.cuts.iter().map(|cut| length(cut).round()).collect()
}

fn turned(ring: &[Coord], angle: f64) -> Vec<Coord> {
    let (sin, cos) = angle.sin_cos();
    ring.iter().map(|[x, y]| [x * cos - y * sin, x * sin + y * cos]).collect()
}

#[test]
fn a_plain_channel_is_cut_at_its_ends_only() {
    for angle in [0.0, 0.4, 2.0] {
        for length in [500.0, 5000.0, 90_000.0] {
            assert_eq!(cuts(&[turned(&rectangle([0.0, 0.0], [length, 200.0]), angle)]), [200.0; 2]);
        }
    }
}

#[test]
fn cuts_can_be_kept() {
    let river =
        River::new(&Frame::Planar, &polygons(&[rectangle([0.0, 0.0], [900.0, 90.0])]), true);
    assert_eq!((length(&river.banks[0]), river.cuts.len()), (1980.0, 0));
}

#[test]
fn a_basin_and_a_lake_have_no_cuts() {
    let round = |step: u32| {
        [f64::from(step).to_radians().cos() * 900.0, f64::from(step).to_radians().sin() * 200.0]
    };
    assert!(cuts(&[rectangle([0.0, 0.0], [300.0, 250.0])]).is_empty());
    assert!(cuts(&[closed(&(0..360).step_by(10).map(round).collect::<Vec<_>>())]).is_empty());
}

#[test]
fn an_oblique_cut_of_several_edges_is_one_cut() {
    let ring =
        closed(&[[0.0, 0.0], [5000.0, 0.0], [5000.0, 300.0], [400.0, 300.0], [200.0, 152.0]]);
    assert_eq!(cuts(&[ring]), [500.0, 300.0]);
}

#[test]
fn quays_docks_and_jetties_are_banks() {
    let berth = [[1000.0, 0.0], [1000.0, -60.0], [2200.0, -60.0], [2200.0, 0.0]];
    let dock = [[3000.0, 0.0], [3000.0, -400.0], [3080.0, -400.0], [3080.0, 0.0]];
    let stem = [[4000.0, 0.0], [4000.0, 90.0], [3950.0, 90.0], [3950.0, 100.0]];
    let head = [[4052.0, 100.0], [4052.0, 90.0], [4002.0, 90.0], [4002.0, 0.0]];
    let quay = [&[[0.0, 0.0]][..], &berth, &dock, &stem, &head, &[[6000.0, 0.0]]].concat();
    let far_bank = winding(400.0, 60);
    assert_eq!(
        cuts(&[between(&quay, &far_bank)]),
        [far_bank[0][1].round(), far_bank[60][1].round()]
    );
}

#[test]
fn the_outside_of_a_hairpin_bend_is_a_bank() {
    let outer = [[0.0, 0.0], [3000.0, 0.0], [3000.0, 450.0], [0.0, 450.0]];
    let inner = [[0.0, 200.0], [2800.0, 200.0], [2800.0, 250.0], [0.0, 250.0]];
    assert_eq!(cuts(&[between(&outer, &inner)]), [200.0; 2]);
}

#[test]
fn channels_side_by_side_keep_their_banks() {
    let channels =
        [rectangle([0.0, 0.0], [3000.0, 200.0]), rectangle([0.0, 230.0], [3000.0, 430.0])];
    assert_eq!(cuts(&channels), [200.0; 4]);
}

#[test]
fn both_sides_of_close_bridges_are_cuts() {
    let reaches = [[0.0, 2000.0], [2020.0, 2080.0], [2100.0, 4000.0]];
    assert_eq!(cuts(&reaches.map(|[from, to]| rectangle([from, 0.0], [to, 200.0]))), [200.0; 6]);
    let with_slip = [[0.0, 2000.0], [2020.0, 2025.0], [2045.0, 4000.0]];
    let found = cuts(&with_slip.map(|[from, to]| rectangle([from, 0.0], [to, 200.0])));
    assert_eq!(found, [410.0, 200.0, 200.0, 200.0, 200.0]);
}

#[test]
fn a_short_reach_beyond_a_bridge_ends_in_a_cut_and_the_gap_is_water() {
    let reaches =
        [rectangle([0.0, 0.0], [2000.0, 200.0]), rectangle([2020.0, 0.0], [2170.0, 200.0])];
    assert_eq!(cuts(&reaches), [200.0; 4]);
    let river = River::new(&Frame::Planar, &polygons(&reaches), false);
    assert!(river.unbroken(&Frame::Planar).unwrap().contains([2010.0, 100.0]));
    assert_eq!([100.0, 210.0].map(|y| river.is_afloat([2010.0, y])), [Some(true), Some(false)]);
}

#[test]
fn a_footbridge_beside_a_bridge_is_no_bank() {
    let tongue = [[2010.0, 200.0], [2010.0, 20.0], [2006.0, 20.0], [2006.0, 200.0]];
    let west =
        [&[[0.0, 0.0], [2018.0, 0.0], [2018.0, 200.0]][..], &tongue, &[[0.0, 200.0]]].concat();
    let reaches = [closed(&west), rectangle([2040.0, 0.0], [4000.0, 200.0])];
    let river = River::new(&Frame::Planar, &polygons(&reaches), false);
    assert_eq!(river.banks.iter().flatten().find(|at| 1.0 < at.y && at.y < 199.0), None);
    assert!(river.unbroken(&Frame::Planar).unwrap().contains([2008.0, 100.0]));
}

#[test]
fn a_jetty_is_water_only_where_bridges_leave_gaps() {
    let jetty = [[900.0, 200.0], [900.0, 150.0], [894.0, 150.0], [894.0, 200.0]];
    let reach = [&[[0.0, 0.0], [2000.0, 0.0], [2000.0, 200.0]][..], &jetty, &[[0.0, 200.0]]];
    let reaches = [closed(&reach.concat()), rectangle([2020.0, 0.0], [4000.0, 200.0])];
    for count in [1, 2] {
        let river = River::new(&Frame::Planar, &polygons(&reaches[..count]), false);
        assert_eq!(river.unbroken(&Frame::Planar).unwrap().contains([897.0, 170.0]), count == 2);
        assert!(river.banks.iter().flatten().any(|at| at.y == 150.0));
    }
}

#[test]
fn an_arm_that_ends_in_line_with_a_cut_is_cut_too() {
    let arm = [[2000.0, 0.0], [2000.0, -300.0], [1700.0, -300.0], [1700.0, -400.0]];
    let basin = [[2900.0, -400.0], [3000.0, -900.0], [3000.0, -100.0], [2100.0, -300.0]];
    let rest = [[2100.0, 0.0], [3000.0, 0.0], [3000.0, 200.0], [0.0, 200.0], [0.0, 0.0]];
    assert!(cuts(&[closed(&[&arm[..], &basin, &rest].concat())]).contains(&800.0));
}

#[test]
fn a_sliver_along_the_middle_is_no_bank() {
    let level = |y| vec![[0.0, y], [6000.0, y]];
    let ragged: Vec<_> = (0..=60)
        .map(|step| [100.0 * f64::from(step), 200.0 + f64::from(step % 3) * 0.4 - 0.3])
        .collect();
    for middle in [ragged, level(200.5)] {
        let halves = [between(&level(0.0), &level(200.0)), between(&middle, &level(400.0))];
        let river = River::new(&Frame::Planar, &polygons(&halves), false);
        let midstream =
            |edge: &&[crate::geometry::Point]| edge.iter().all(|at| (at.y - 200.0).abs() < 5.0);
        assert_eq!(river.banks.iter().flat_map(|bank| bank.windows(2)).find(midstream), None);
        assert!(river.banks.iter().map(|bank| length(bank)).sum::<f64>() >= 12_000.0);
    }
}

#[test]
fn the_box_that_clips_open_water_is_no_bank() {
    let teeth = (0..=100)
        .map(|step| [3000.0 - 30.0 * f64::from(step), 1500.0 + 200.0 * f64::from(step % 2)]);
    let ring: Vec<_> = [[0.0, 0.0], [3000.0, 0.0]].into_iter().chain(teeth).collect();
    assert_eq!(cuts(&[closed(&ring)]), [6000.0]);
}
