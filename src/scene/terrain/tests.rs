use std::sync::atomic::Ordering;

use fastrand::Rng;

use super::*;
use crate::{error::Error, geometry::Coord};

/// Posts at `origin` plus whole steps, whose heights a function of the position gives.
pub(crate) struct Posts<F> {
    origin: Coord,
    step: Coord,
    size: [usize; 2],
    height: F,
}

impl<F: Fn(Coord) -> f64 + Send + Sync> Raster for Posts<F> {
    fn name(&self) -> &str {
        "posts"
    }

    fn size(&self) -> [usize; 2] {
        self.size
    }

    fn post_at(&self, at: Coord) -> Option<Coord> {
        Some([0, 1].map(|axis| (at[axis] - self.origin[axis]) / self.step[axis]))
    }

    fn position_of(&self, post: Coord) -> Option<Coord> {
        Some([0, 1].map(|axis| self.origin[axis] + post[axis] * self.step[axis]))
    }

    fn heights(&self, corner: [i64; 2], [columns, rows]: [usize; 2]) -> Result<Vec<f32>> {
        let height = |at: usize| {
            let post = [corner[0] + (at % columns) as i64, corner[1] + (at / columns) as i64];
            let is_inside = (0..2).all(|axis| (0..self.size[axis] as i64).contains(&post[axis]));
            match (self.height)(self.position_of(post.map(|at| at as f64)).unwrap()) {
                f64::INFINITY => Err(Error::input("posts", None, "is damaged")),
                height => Ok(if is_inside { height as f32 } else { f32::NAN }),
            }
        };
        (0..columns * rows).map(height).collect()
    }
}

/// A planar raster from the origin to `extent` each way.
fn raster(
    step: f64,
    extent: f64,
    height: impl Fn(Coord) -> f64 + Send + Sync + 'static,
) -> Arc<dyn Raster> {
    let size = [(extent / step) as usize + 1; 2];
    Arc::new(Posts { origin: [0.0; 2], step: [step; 2], size, height })
}

const RULES: Rules = Rules {
    target_height: 2.0,
    refraction: 4.0 / 3.0,
    level: WaterLevel::Auto,
    water_rise: 0.0,
    land_height: 0.0,
    allowance: 75.0,
    look_down: None,
};

/// With no curve to speak of.
const FLAT: Rules = Rules { refraction: 1e12, ..RULES };

fn rectangle([x0, y0]: Coord, [x1, y1]: Coord) -> Vec<Coord> {
    vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]]
}

/// Along x, between y = 400 and y = 700.
fn channel() -> Option<Area> {
    Some(Area::merge(&Frame::Planar, &[vec![rectangle([0.0, 400.0], [4000.0, 700.0])]]))
}

fn planar(rasters: Vec<Arc<dyn Raster>>, water: Option<Area>, rules: Rules) -> Terrain {
    Terrain::new(&Frame::Planar, Point::default(), rasters, water, Vec::new(), rules)
}

fn noise([x, y]: Coord) -> f64 {
    Rng::with_seed(x.to_bits() ^ y.to_bits().rotate_left(29)).f64()
}

fn lowest(terrain: &Terrain, mast: Point, target: Point) -> f64 {
    terrain.obstruction(mast, 0.0, target).map_or(0.0, |found| found.mast_needed.unwrap())
}

fn seen(terrain: &Terrain, mast: Coord, heights: &[f64], target: Coord) -> u32 {
    terrain.seen(point(mast), terrain.foot(point(mast)).unwrap(), heights, point(target))
}

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected}");
}

/// Takes metres east and north to the positions of a frame.
fn position(frame: &Frame, [x, y]: Coord) -> Coord {
    if frame.is_planar() { [x, y] } else { [7.0 + x / 55_800.0, 60.0 + y / 111_400.0] }
}

fn hills(frame: Frame, step: f64, extent: f64, relief: f64, holes: f64) -> Arc<dyn Raster> {
    let [origin, next] = [[0.0, extent], [step, extent - step]].map(|at| position(&frame, at));
    let height = move |at| match noise(at) {
        luck if luck < holes => f64::NAN,
        luck => 50.0 + relief * luck * luck,
    };
    let (step, size) = ([next[0] - origin[0], next[1] - origin[1]], [(extent / step) as usize; 2]);
    Arc::new(Posts { origin, step, size, height })
}

fn frames() -> [Frame; 2] {
    [Frame::Planar, Frame::around([[7.01, 60.01]])]
}

/// Rasters with holes, a bent river, and obstacles of every kind, within 2 km each way.
pub(crate) fn random_terrain(random: &mut Rng) -> Terrain {
    let frame = frames()[random.usize(..2)];
    let mut rasters =
        vec![hills(frame, 23.0, 1100.0, 6.0, 0.01), hills(frame, 90.0, 2000.0, 25.0, 0.01)];
    rasters.drain(..random.usize(..3));
    let bank: Vec<_> =
        (0..=20).map(|at| [f64::from(at) * 100.0, 600.0 + 300.0 * random.f64()]).collect();
    let ring = bank.iter().copied().chain(bank.iter().rev().map(|&[x, y]| [x, y + 400.0]));
    let ring = ring.chain([bank[0]]).map(|at| position(&frame, at)).collect();
    let structure =
        |_| {
            let [x, y] = [(); 2].map(|()| 1800.0 * random.f64());
            let is_polygon = random.bool();
            let corners = rectangle([x, y], [x + 90.0, y + 300.0])
                .into_iter()
                .take(if is_polygon { 5 } else { 3 });
            let outline =
                vec![corners.map(|at| flat(&frame, frame.lift(position(&frame, at)))).collect()];
            Structure { outline, is_polygon, height: 12.0, clearance: random.bool().then_some(8.0) }
        };
    let mut structures: Vec<_> = (0..6).map(structure).collect();
    // A town, and a wood with an outline long enough for an index.
    for (radius, corners) in [(12.0, 4); 200].into_iter().chain([(200.0, 50)]) {
        let [x, y] = [(); 2].map(|()| 1800.0 * random.f64());
        let corner = |at: u32| {
            let (sin, cos) =
                (f64::from(at % corners) / f64::from(corners) * std::f64::consts::TAU).sin_cos();
            flat(&frame, frame.lift(position(&frame, [x + radius * cos, y + radius * sin])))
        };
        let (outline, height) = (vec![(0..=corners).map(corner).collect()], 20.0 * random.f64());
        structures.push(Structure { outline, is_polygon: true, height, clearance: None });
    }
    let rules = Rules {
        refraction: [4.0 / 3.0, 0.002][random.usize(..2)],
        level: [WaterLevel::Auto, WaterLevel::Terrain, WaterLevel::Fixed(49.0)][random.usize(..3)],
        land_height: [0.0, 9.0][random.usize(..2)],
        water_rise: [0.0, 4.5, -3.0][random.usize(..3)],
        look_down: random.bool().then_some(10.0),
        ..RULES
    };
    let water = Area::merge(&frame, &[vec![ring]]);
    Terrain::new(&frame, Point::default(), rasters, Some(water), structures, rules)
}

/// Anywhere, or on the shore.
pub(crate) fn random_place(terrain: &Terrain, random: &mut Rng) -> Point {
    let frame = &terrain.frame;
    match terrain.shoreline().first().filter(|_| random.bool()) {
        Some(ring) => {
            let edge = random.usize(1..ring.len());
            let inward = super::super::river::edges::left(ring[edge] - ring[edge - 1]);
            let on_ring = ring[edge - 1].toward(ring[edge], random.f64());
            frame.raise(coord(on_ring + inward * (1e-3 / inward.length())))
        }
        None => frame.lift(position(frame, [(); 2].map(|()| 100.0 + 1800.0 * random.f64()))),
    }
}

#[test]
fn the_horizon_is_where_the_textbook_puts_it() {
    let terrain = planar(Vec::new(), None, RULES);
    let horizon = |height: f64| (2.0 * RULES.refraction * EARTH_RADIUS * height).sqrt();
    let target = point([horizon(30.0) + horizon(2.0), 0.0]);
    assert_near(lowest(&terrain, Point::default(), target), 30.0, 1e-4);
    assert_eq!(seen(&terrain, [0.0; 2], &[29.9, 30.1, 10.0], coord(target)), 0b010);
}

#[test]
fn the_lowest_mast_is_that_of_dense_sampling_in_metres_and_in_degrees() {
    let mut random = Rng::with_seed(1);
    for frame in frames() {
        let posts = hills(frame, 70.0, 2100.0, 20.0, 0.0);
        let ground = |at: Point| {
            let [column, row] = posts.post_at(frame.lower(at)).unwrap();
            let four = posts.heights([column as i64, row as i64], [2, 2]).unwrap();
            let ([a, b, c, d], x, y) =
                ([0, 1, 2, 3].map(|at| f64::from(four[at])), column.fract(), row.fract());
            (a + (b - a) * x) * (1.0 - y) + (c + (d - c) * x) * y
        };
        let terrain =
            Terrain::new(&frame, Point::default(), vec![posts.clone()], None, Vec::new(), RULES);
        for _ in 0..25 {
            let [mast, target] = [(); 2].map(|()| random_place(&terrain, &mut random));
            let (height, length) = (lowest(&terrain, mast, target), mast.distance(target));
            let (antenna, top) = (ground(mast) + height, ground(target) + 2.0);
            let room = |share: f64| {
                let bulge = length * length * share * (1.0 - share) / (8.0 / 3.0 * 6_371_000.0);
                antenna + (top - antenna) * share - ground(mast.toward(target, share)) - bulge
            };
            let least = (0..=8000).map(|at| room(f64::from(at) / 8000.0)).fold(f64::MAX, f64::min);
            // The line of the lowest mast touches the ground, and nowhere enters it.
            assert!(
                (if frame.is_planar() { -1e-5 } else { -0.01 }..0.04).contains(&least),
                "{least}"
            );
        }
    }
}

#[test]
fn a_line_is_the_same_from_either_end() {
    let (mut random, frame) = (Rng::with_seed(2), frames()[1]);
    let with_target = |target_height| {
        let (rasters, rules) =
            (vec![hills(frame, 40.0, 2100.0, 20.0, 0.0)], Rules { target_height, ..RULES });
        Terrain::new(&frame, Point::default(), rasters, None, Vec::new(), rules)
    };
    let there = with_target(2.0);
    for _ in 0..40 {
        let [mast, target] = [(); 2].map(|()| random_place(&there, &mut random));
        let height = lowest(&there, mast, target);
        if height > 0.0 {
            assert_near(lowest(&with_target(height), target, mast), 2.0, 1e-5);
        }
    }
}

#[test]
fn the_first_raster_with_data_counts_and_a_hole_is_no_height() {
    let fine = raster(10.0, 1000.0, |[x, _]| if x == 500.0 { f64::NAN } else { 10.0 });
    let both = planar(vec![fine.clone(), raster(100.0, 3000.0, |_| 30.0)], None, FLAT);
    let heights =
        [200.0, 505.0, 1004.0, 1006.0, 3049.0, 3051.0].map(|x| both.surface(point([x, 50.0])));
    assert_eq!(heights, [Some(10.0), Some(30.0), Some(10.0), Some(30.0), Some(30.0), None]);
    // The coarse ground fills the hole from 490 to 510: 2 + 18 × 800 / 390.
    assert_near(lowest(&both, point([100.0, 50.0]), point([900.0, 50.0])), 38.923, 1e-3);

    let holed = planar(vec![fine], None, FLAT);
    assert_eq!((seen(&holed, [100.0, 50.0], &[20.0], [400.0, 50.0]), holed.hole()), (1, None));
    assert_eq!(seen(&holed, [100.0, 50.0], &[20.0], [900.0, 50.0]), 0);
    assert_near(holed.hole().unwrap().x, 500.0, 10.0);
}

#[test]
fn the_water_level_passes_over_noise_and_a_bridge_and_keeps_a_lock() {
    let level = |x: f64| if x < 2500.0 { 80.0 } else { 72.0 };
    let rough = raster(30.0, 4000.0, move |at @ [x, y]| match noise(at) {
        _ if !(400.0..=700.0).contains(&y) || (1000.0..1070.0).contains(&x) => 95.0,
        luck if luck > 0.8 => level(x) + 12.0 * luck,
        luck => level(x) + 0.4 * luck,
    });
    let terrain = planar(vec![rough.clone()], channel(), RULES);
    for x in (0..40).map(|at| f64::from(at) * 100.0).filter(|x| (x - 2450.0).abs() > 400.0) {
        assert_near(terrain.surface(point([x, 550.0])).unwrap(), level(x), 0.5);
    }
    assert_eq!(seen(&terrain, [200.0, 400.0], &[5.0], [2000.0, 700.0]), 1);
    let as_it_is = planar(vec![rough], channel(), Rules { level: WaterLevel::Terrain, ..RULES });
    assert_eq!(seen(&as_it_is, [200.0, 400.0], &[5.0], [2000.0, 650.0]), 0);
}

#[test]
fn a_hole_on_the_water_takes_the_level_of_its_banks() {
    let lidar =
        || raster(4.0, 2000.0, |[_, y]| if (390.0..710.0).contains(&y) { f64::NAN } else { 41.0 });
    for level in [WaterLevel::Auto, WaterLevel::Terrain] {
        let terrain = planar(vec![lidar()], channel(), Rules { level, ..RULES });
        assert_eq!(terrain.surface(point([900.0, 550.0])), Some(41.0));
        assert_eq!(seen(&terrain, [300.0, 350.0], &[5.0], [1500.0, 600.0]), 1);
        assert_eq!(terrain.hole(), None);
    }
}

#[test]
fn land_height_stands_off_the_water_and_beyond_the_allowance() {
    let terrain = planar(Vec::new(), channel(), Rules { land_height: 12.0, ..FLAT });
    assert_eq!(seen(&terrain, [100.0, 400.0], &[1.0], [3000.0, 400.0]), 1, "along the bank");
    assert_eq!(seen(&terrain, [100.0, 330.0], &[1.0], [100.0, 600.0]), 1, "within the allowance");
    // The trees end 200 m from the target, and the mast is 500 m from it: 2 + 10 × 500 / 200.
    assert_near(lowest(&terrain, point([100.0, 100.0]), point([100.0, 600.0])), 27.0, 1e-3);
}

#[test]
fn a_low_mast_sees_under_a_bridge_and_a_tall_one_over_it() {
    let deck = rectangle([490.0, -50.0], [510.0, 50.0]).into_iter().map(point).collect();
    let bridge =
        Structure { outline: vec![deck], is_polygon: true, height: 12.0, clearance: Some(7.0) };
    let terrain =
        Terrain::new(&Frame::Planar, Point::default(), Vec::new(), None, vec![bridge], FLAT);
    // Under up to 2 + 5 / 0.51, and over from 2 + 10 / 0.49.
    assert_eq!(seen(&terrain, [0.0; 2], &[11.7, 11.9, 22.3, 22.5], [1000.0, 0.0]), 0b1001);
    assert_eq!(seen(&terrain, [0.0; 2], &[10.0, 900.0], [500.0, 0.0]), 0b01, "beneath the deck");
    assert_eq!(seen(&terrain, [0.0, 50.0], &[15.0], [1000.0, 50.0]), 1, "along its side");
}

#[test]
fn rising_water_lifts_its_targets_and_leaves_masts_and_bridges() {
    let deck = rectangle([1490.0, 300.0], [1510.0, 800.0]).into_iter().map(point).collect();
    let bridge =
        Structure { outline: vec![deck], is_polygon: true, height: 12.0, clearance: Some(7.0) };
    let open = planar(Vec::new(), channel(), FLAT);
    let at = |water_rise| open.under(Rules { water_rise, ..FLAT }, vec![bridge.clone()]);
    let (mast, target) = ([1000.0, 550.0], [2000.0, 550.0]);
    assert_eq!(seen(&open, mast, &[15.0], target), 1);
    // With the target at T, under the deck up to T + (7 - T) / 0.51, and over from T + (12 - T) / 0.49.
    assert_eq!(seen(&at(3.0), mast, &[8.9, 9.0, 19.2, 19.3], target), 0b1001);
    assert_eq!(seen(&at(-3.0), mast, &[14.6, 14.7, 25.5, 25.6], target), 0b1001);
    assert_eq!(seen(&at(3.0), mast, &[2.9, 3.1], [1200.0, 550.0]), 0b10, "a drowned antenna");
    let heights = [mast, [1000.0, 100.0]].map(|place| at(3.0).surface(point(place)));
    assert_eq!((heights, at(3.0).foot(point(mast))), ([Some(3.0), Some(0.0)], Some(0.0)));
}

#[test]
fn a_tall_mast_is_blind_near_its_foot() {
    let terrain = planar(Vec::new(), None, Rules { look_down: Some(45.0), ..FLAT });
    assert_eq!(seen(&terrain, [0.0; 2], &[10.0, 31.9, 32.1], [30.0, 0.0]), 0b011);
    let found = terrain.obstruction(Point::default(), 50.0, point([30.0, 0.0])).unwrap();
    assert_eq!(found.hindrance, Hindrance::TooSteep);
    assert_near(found.mast_needed.unwrap(), 32.0, 1e-6);
}

#[test]
fn answers_are_the_same_once_memory_is_full() {
    let [kept, passing] =
        [(); 2].map(|()| planar(vec![hills(Frame::Planar, 9.0, 2100.0, 9.0, 0.0)], None, RULES));
    passing.ground.room.store(0, Ordering::Relaxed);
    let mut random = Rng::with_seed(3);
    for _ in 0..50 {
        let [mast, target] = [(); 2].map(|()| random_place(&kept, &mut random));
        assert_eq!(lowest(&kept, mast, target), lowest(&passing, mast, target));
    }
    assert!(matches!(
        passing.layers(passing.index(point([900.0; 2])).unwrap(), false),
        Layers::Passing(_)
    ));
}

#[test]
fn only_what_lines_need_is_read_and_damage_there_is_an_error() {
    let damaged = raster(10.0, 9000.0, |[x, _]| if x > 5000.0 { f64::INFINITY } else { 0.0 });
    let terrain = planar(vec![damaged], None, RULES);
    assert_eq!(seen(&terrain, [0.0; 2], &[20.0], [3000.0, 0.0]), 1);
    assert!(terrain.check().is_ok());
    assert_eq!(seen(&terrain, [0.0; 2], &[20.0], [6000.0, 0.0]), 0);
    assert!(terrain.check().unwrap_err().to_string().contains("posts: is damaged"));
}

#[test]
#[ignore = "a measurement, on the files that the benchmark names"]
fn viewsheds() {
    use rayon::prelude::*;

    let file = |role| std::env::var(format!("RIPARIAN_{role}")).unwrap();
    let start = std::time::Instant::now();
    let builder = crate::Problem::builder().planar(true).terrain(file("TERRAIN"));
    let scene = builder.sites(file("SITES")).targets(file("TARGETS")).build().unwrap().scene;
    let sight = scene.sight.as_ref().unwrap();
    let view = |(stand, from): (usize, &crate::scene::Stand)| {
        let near =
            scene.targets.points.iter().filter(|at| at.distance_squared(from.position) <= 16e6);
        near.fold([0, 0], |[lines, seen], &at| [lines + 1, seen + sight.seen_from(stand, at)])
    };
    let views = scene.stands.list().par_iter().enumerate().map(view);
    let [lines, seen] = views.reduce(|| [0, 0], |a, b| [a[0] + b[0], a[1] + b[1]]);
    println!("sight seconds {} s", start.elapsed().as_secs_f64());
    println!("sight lines {lines} traced\nsight seen {seen} clear");
}
