use geo::Intersects;

use super::{
    edges::{Edges, length, point},
    *,
};
use crate::geometry::Coord;

pub(crate) fn closed(corners: &[Coord]) -> Vec<Coord> {
    [corners, &corners[..1]].concat()
}

pub(crate) fn rectangle([left, low]: Coord, [right, high]: Coord) -> Vec<Coord> {
    closed(&[[left, low], [right, low], [right, high], [left, high]])
}

/// A polygon for each ring.
pub(crate) fn polygons(rings: &[Vec<Coord>]) -> [Shapes; 1] {
    let polygons = rings.iter().map(|ring| vec![ring.clone()]).collect();
    [Shapes { polygons, ..Shapes::default() }]
}

pub(crate) fn lines(lines: &[Vec<Coord>]) -> [Shapes; 1] {
    [Shapes { lines: lines.to_vec(), ..Shapes::default() }]
}

/// A winding line from x = 0 to 100 `steps`, about the level `y`.
pub(crate) fn winding(y: f64, steps: u32) -> Vec<Coord> {
    let at = |x: f64| [x, y + 150.0 * (x / 600.0).sin() + 12.0 * (x / 70.0 + y).sin()];
    (0..=steps).map(|step| at(100.0 * f64::from(step))).collect()
}

pub(crate) fn between(lower: &[Coord], upper: &[Coord]) -> Vec<Coord> {
    closed(&lower.iter().chain(upper.iter().rev()).copied().collect::<Vec<_>>())
}

pub(crate) fn total(lines: &[Vec<Point>]) -> f64 {
    lines.iter().map(|line| length(line)).sum()
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
}

fn surface(river: &River) -> f64 {
    river.water.as_ref().map_or(0.0, |water| water.measures().0)
}

fn random_ring(random: &mut fastrand::Rng, offset: f64) -> Vec<Coord> {
    let corners = random.usize(3..9);
    let mut value = || offset + 1000.0 * random.f64();
    closed(&(0..corners).map(|_| [value(), value()]).collect::<Vec<_>>())
}

#[test]
fn merged_banks_lie_on_the_edges_given() {
    let mut random = fastrand::Rng::with_seed(1);
    for case in 0..200 {
        let offset = if case % 2 == 0 { 0.0 } else { 5e6 };
        let rings: Vec<_> = (0..3).map(|_| random_ring(&mut random, offset)).collect();
        let given = Edges::new(
            rings.iter().map(|ring| ring.iter().copied().map(point).collect::<Vec<_>>()),
        );
        let river = River::new(&Frame::Planar, &polygons(&rings), true);
        assert!(surface(&river) > 0.0);
        for edge in river.banks.iter().flat_map(|bank| bank.windows(2)) {
            let is_along = |given: &edges::Edge| {
                edge.iter().all(|&at| given.distance(at) <= 1e-14 * (offset + 1000.0))
            };
            assert!(given.iter().any(is_along), "case {case}: {edge:?}");
        }
    }
}

#[test]
fn vertices_too_nearly_in_line_for_the_overlay_are_kept() {
    let ring = closed(&[[0.0, 0.0], [400.0, 1e-8], [1000.0, 0.0], [1000.0, 90.0], [0.0, 90.0]]);
    let river = River::new(&Frame::Planar, &polygons(&[ring]), true);
    assert!(river.banks[0].contains(&Point::planar(400.0, 1e-8)));
}

#[test]
fn containment_agrees_with_a_plain_test() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..50 {
        let rings: Vec<_> = (0..3).map(|_| random_ring(&mut random, 0.0)).collect();
        let area = Area::new(&Frame::Planar, &polygons(&rings));
        let plain = to_geo(&area);
        for _ in 0..200 {
            let at = [1200.0 * random.f64() - 100.0, 1200.0 * random.f64() - 100.0];
            assert_eq!(area.contains(at), plain.intersects(&geo::Point::from(at)));
        }
        assert!(area.polygons.iter().flatten().flatten().all(|&vertex| area.contains(vertex)));
    }
}

pub(crate) fn to_geo(area: &Area) -> geo::MultiPolygon {
    let polygon = |rings: &Polygon| {
        geo::Polygon::new(
            rings[0].clone().into(),
            rings[1..].iter().cloned().map(Into::into).collect(),
        )
    };
    area.polygons.iter().map(polygon).collect()
}

#[test]
fn a_ring_that_crosses_itself_keeps_both_lobes() {
    let bow = closed(&[[0.0, 0.0], [0.0, 0.0], [4.0, 2.0], [4.0, 0.0], [4.0, 0.0], [0.0, 2.0]]);
    assert_near(surface(&River::new(&Frame::Planar, &polygons(&[bow]), true)), 4.0, 1e-12);
}

#[test]
fn an_island_is_a_hole_whichever_way_it_winds() {
    let mut island = rectangle([4.0, 4.0], [6.0, 6.0]);
    for _ in 0..2 {
        island.reverse();
        let polygons = vec![vec![rectangle([0.0, 0.0], [10.0, 10.0]), island.clone()]];
        let river = River::new(&Frame::Planar, &[Shapes { polygons, ..Shapes::default() }], false);
        assert_eq!((surface(&river), total(&river.banks)), (96.0, 48.0));
    }
}

#[test]
fn shapes_with_no_size_are_reported() {
    let [mut layer] =
        polygons(&[closed(&[[0.0, 0.0], [1.0, 1.0], [2.0, 2.0]]), vec![], vec![[1.0; 2]; 4]]);
    layer.lines = vec![vec![[3.0, 3.0]; 2]];
    assert_eq!(super::collapsed_shapes(&layer), 4);
    let river = River::new(&Frame::Planar, &[layer], false);
    assert!(river.banks.is_empty() && river.water.is_none());
}

#[test]
fn halves_split_at_the_180th_meridian_are_merged() {
    let halves =
        [rectangle([179.98, 65.0], [180.0, 65.002]), rectangle([-180.0, 65.0], [-179.97, 65.002])];
    let frame = Frame::around(halves.concat());
    let river = River::new(&frame, &polygons(&halves), false);
    assert_eq!((river.banks.len(), river.cuts.len()), (2, 2));
    assert_near(total(&river.banks), 2.0 * 0.05 * 47_174.0, 1.0);
}

#[test]
fn water_may_surround_a_pole() {
    let ring = closed(&[[0.0, 89.99], [90.0, 89.99], [180.0, 89.99], [-90.0, 89.99]]);
    let river = River::new(&Frame::around(ring.clone()), &polygons(&[ring]), true);
    assert_near(surface(&river), 2.0 * 1116.94_f64.powi(2), 50.0);
}

#[test]
fn unsorted_pieces_are_chained_and_enclose_the_water() {
    let (lower, upper) = (winding(0.0, 60), winding(300.0, 60));
    let whole = River::new(&Frame::Planar, &polygons(&[between(&lower, &upper)]), true);
    let mut random = fastrand::Rng::with_seed(3);
    let mut pieces: Vec<_> = [&lower, &upper]
        .iter()
        .flat_map(|bank| bank.windows(3).step_by(2))
        .map(<[_]>::to_vec)
        .collect();
    pieces.push(pieces[7].clone());
    random.shuffle(&mut pieces);
    pieces.iter_mut().filter(|_| random.bool()).for_each(|piece| piece.reverse());
    pieces.push(rectangle([10.0, 100.0], [30.0, 110.0]));
    let river = River::new(&Frame::Planar, &lines(&pieces), false);
    assert_eq!((river.banks.len(), river.cuts.len()), (3, 0));
    assert_near(surface(&river), surface(&whole) - 200.0, 1e-6);
}

#[test]
fn lines_that_leave_the_water_in_doubt_give_none() {
    let bank = winding(0.0, 60);
    let crossing = [vec![[0.0, 0.0], [900.0, 90.0]], vec![[0.0, 90.0], [900.0, 0.0]]];
    let three = [bank.clone(), winding(300.0, 60), winding(600.0, 60)];
    let broken = [bank[..20].to_vec(), bank[25..].to_vec()];
    for given in [&three[..1], &three, &broken, &crossing] {
        let river = River::new(&Frame::Planar, &lines(given), false);
        assert!(river.water.is_none() && river.banks.len() == given.len());
    }
}

#[test]
fn closed_lines_are_all_bank_unless_they_adjoin() {
    let halves = [rectangle([0.0, 0.0], [900.0, 90.0]), rectangle([900.0, 0.0], [1800.0, 90.0])];
    let single = River::new(&Frame::Planar, &lines(&halves[..1]), false);
    assert_eq!((total(&single.banks), surface(&single)), (1980.0, 81_000.0));
    assert_eq!(total(&River::new(&Frame::Planar, &lines(&halves), false).banks), 3600.0);
    assert_eq!(total(&River::new(&Frame::Planar, &lines(&halves), true).banks), 3960.0);
}

#[test]
fn clipping_keeps_the_boundary() {
    let area = Area::new(&Frame::Planar, &polygons(&[rectangle([2.0, 0.0], [5.0, 4.0])]));
    let clip = |line: &[Coord]| -> Vec<Vec<Coord>> {
        let parts = outside(&Frame::Planar, &[line.iter().copied().map(point).collect()], &area);
        parts.iter().map(|part| part.iter().copied().map(coord).collect()).collect()
    };
    assert_eq!(
        clip(&[[0.0, 1.0], [8.0, 1.0]]),
        [[[0.0, 1.0], [2.0, 1.0]], [[5.0, 1.0], [8.0, 1.0]]]
    );
    assert_eq!(clip(&[[0.0, 0.0], [8.0, 0.0]]), [[[0.0, 0.0], [2.0, 0.0], [5.0, 0.0], [8.0, 0.0]]]);
    assert_eq!(clip(&[[0.0, -2.0], [4.0, 2.0]]), [[[0.0, -2.0], [2.0, 0.0]]]);
    assert!(clip(&[[3.0, 1.0], [4.0, 2.0]]).is_empty());
    assert_eq!(
        clip(&rectangle([0.0, 1.0], [4.0, 2.0])),
        [[[2.0, 2.0], [0.0, 2.0], [0.0, 1.0], [2.0, 1.0]]]
    );
}

#[test]
fn clipping_works_on_the_globe() {
    let frame = Frame::around([[10.0, 0.0]]);
    let river = River::new(&frame, &lines(&[vec![[10.0, 0.0], [10.04, 0.0]]]), false);
    let area = Area::new(&frame, &polygons(&[rectangle([10.01, -0.01], [10.02, 0.01])]));
    assert_near(total(&outside(&frame, &river.banks, &area)), 3.0 * 1_113.194_908, 1e-4);
}

#[test]
fn sites_are_evenly_spaced_and_never_repeated() {
    let sites = |line: &[Coord], spacing| {
        spaced(&Frame::Planar, &[line.iter().copied().map(point).collect()], spacing)
    };
    let bent = sites(&[[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]], 2.0);
    assert_eq!(bent, [[0.0, 0.0], [2.0, 0.0], [3.0, 1.0], [3.0, 3.0]].map(point));
    assert_eq!(sites(&[[0.0, 0.0], [0.3, 0.0]], 0.1).len(), 4);
    assert_eq!(sites(&rectangle([0.0, 0.0], [0.3, 0.1]), 0.1).len(), 8);
}
