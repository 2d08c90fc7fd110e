use super::*;
use crate::{
    geometry::Coord,
    scene::river::{
        edges::{point, signed_area},
        spaced,
        tests::{assert_near, between, lines, polygons, rectangle},
    },
};

fn mast(at: Coord) -> Mast {
    Mast { position: point(at), ..Mast::default() }
}

/// Sight past obstacles and land is mutual, so this tests both ways.
fn sees(sight: &Sight, from: Coord, to: Coord) -> bool {
    let seen = sight.sees_from(&mast(from), point(to));
    assert_eq!(seen, sight.sees_from(&mast(to), point(from)));
    seen
}

fn behind(obstacles: &[Shapes]) -> Sight {
    Sight::new(&Frame::Planar, Vec::new(), obstacles, None)
}

/// A channel 100 wide that turns a right angle round the corner (1000, 100).
fn bend(allowance: f64) -> Sight {
    let outer = [[0.0, 0.0], [1100.0, 0.0], [1100.0, 1100.0]];
    let inner = [[0.0, 100.0], [1000.0, 100.0], [1000.0, 1100.0]];
    let river = River::new(&Frame::Planar, &polygons(&[between(&outer, &inner)]), false);
    Sight::new(&Frame::Planar, Vec::new(), &[], Some((&river, allowance)))
}

#[test]
fn crossing_blocks_and_touching_does_not() {
    let sight = behind(&polygons(&[rectangle([1.0, 1.0], [2.0, 2.0])]));
    assert!(!sees(&sight, [0.0, 1.5], [3.0, 1.5]));
    assert!(!sees(&sight, [0.0, 0.0], [3.0, 3.0]), "through two corners");
    assert!(!sees(&sight, [1.0, 1.5], [3.0, 1.5]), "from a wall, through the building");
    assert!(!sees(&sight, [1.5, 1.5], [3.0, 1.5]), "from inside");
    assert!(sees(&sight, [0.0, 2.0], [2.0, 0.0]), "past a corner");
    assert!(sees(&sight, [0.0, 1.0], [3.0, 1.0]), "along a wall");
    assert!(sees(&sight, [1.0, 1.5], [0.0, 1.5]), "from a wall, outwards");
    assert!(sees(&sight, [1.0, 1.5], [1.0, 1.5]));
}

#[test]
fn no_line_slips_through_a_joint() {
    let walls = [vec![[1.0, -1.0], [1.0, 0.0]], vec![[1.0, 1.0], [1.0, 0.0]]];
    assert!(!sees(&behind(&lines(&walls)), [0.0, 0.0], [2.0, 0.0]));
    assert!(sees(&behind(&lines(&walls[..1])), [0.0, 0.0], [2.0, 0.0]));
}

#[test]
fn the_index_agrees_with_testing_every_wall() {
    use geo::{Intersects, Line};
    let mut random = fastrand::Rng::with_seed(4);
    let mut near = |[x, y]: Coord, reach: f64| {
        [x + reach * (random.f64() - 0.5), y + reach * (random.f64() - 0.5)]
    };
    let mut pair = |reach| {
        let start = near([0.0; 2], 100.0);
        vec![start, near(start, reach)]
    };
    let walls: Vec<_> = (0..300).map(|_| pair(6.0)).collect();
    let sight = behind(&lines(&walls));
    for ends in (0..3000).map(|_| pair(70.0)) {
        let line = Line::new(ends[0], ends[1]);
        let is_blocked = walls.iter().any(|wall| Line::new(wall[0], wall[1]).intersects(&line));
        assert_eq!(sees(&sight, ends[0], ends[1]), !is_blocked);
    }
}

#[test]
fn land_blocks_beyond_the_allowance() {
    let sight = bend(30.0);
    assert!(!sees(&sight, [500.0, 50.0], [1050.0, 600.0]), "round the bend");
    assert!(!sees(&sight, [500.0, 100.0], [1000.0, 600.0]), "from bank to bank, over land");
    assert!(sees(&sight, [500.0, -25.0], [500.0, 125.0]), "both ends just on land");
    assert!(!sees(&sight, [500.0, -35.0], [500.0, 50.0]), "set back too far");
    assert!(sees(&sight, [500.0, 0.0], [-500.0, 90.0]), "out through a cut");
}

#[test]
fn sites_on_a_straight_bank_see_along_it_with_no_allowance() {
    let ring = between(&[[4.0, 52.0], [4.03, 52.02]], &[[4.0, 52.002], [4.03, 52.022]]);
    let frame = Frame::around(ring.clone());
    let river = River::new(&frame, &polygons(&[ring]), false);
    let sites = spaced(&frame, &river.banks, 130.0);
    let masts = sites.iter().map(|&position| Mast { position, ..Mast::default() }).collect();
    let sight = Sight::new(&frame, masts, &[], Some((&river, 0.0)));
    assert!(sites.len() > 40);
    assert!((0..sites.len()).all(|site| sites.iter().all(|&other| sight.sees(site, other))));
}

#[test]
fn a_mast_is_blind_nearby_and_in_its_sector() {
    let mast = Mast { blind_range: 2.0, blanked: Some([315.0, 90.0]), ..Mast::default() };
    let targets = [[0.0, -1.9], [0.0, -2.0], [0.0, 5.0], [5.0, 0.1], [5.0, 0.0], [-5.0, 4.0]];
    let seen = targets.map(|at| behind(&[]).sees_from(&mast, point(at)));
    assert_eq!(seen, [false, true, false, false, true, true]);
}

#[test]
fn bearings_are_from_true_north_far_from_the_origin() {
    let frame = Frame::around([[10.0, 70.0]]);
    let mast =
        Mast { position: frame.lift([30.0, 70.0]), blanked: Some([359.9, 0.1]), ..Mast::default() };
    let sight = Sight::new(&frame, vec![mast], &[], None);
    assert!(!sight.sees(0, frame.lift([30.0, 70.05])));
    assert!(sight.sees(0, frame.lift([30.001, 70.05])));
}

#[test]
fn the_outline_leaves_out_the_blind_parts() {
    let mast = Mast { blind_range: 1.0, blanked: Some([0.0, 90.0]), ..Mast::default() };
    let rings = behind(&[]).outline(&mast, 3.0);
    let seen = signed_area(&rings[0]).abs() - signed_area(&rings[1]).abs();
    assert_near(seen, 0.75 * 8.0 * std::f64::consts::PI, 0.01);
}

#[test]
fn the_outline_holds_what_is_seen() {
    let (sight, mast) = (bend(30.0), mast([700.0, -10.0]));
    let ring = sight.outline(&mast, 600.0)[0].iter().map(|at| [at.x, at.y]).collect();
    let shape = Area::new(&Frame::Planar, &polygons(&[ring]));
    let mut random = fastrand::Rng::with_seed(5);
    let places = (0..5000).map(|_| [300.0 + 900.0 * random.f64(), 400.0 * random.f64() - 100.0]);
    let wrong = places.filter(|&at| {
        shape.contains(at)
            != (sight.sees_from(&mast, point(at)) && point(at).distance(mast.position) <= 600.0)
    });
    assert!(wrong.count() <= 5);
}
