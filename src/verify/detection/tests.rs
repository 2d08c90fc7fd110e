use super::*;
use crate::{
    Builder, Input, Problem,
    scene::{
        Scene,
        detection::tests::{AGREEMENT, Reference, check_signal},
    },
    verify::{heights::Profile, sight::SightLines},
};

#[test]
#[ignore = "needs the reference values; .ci/run gives them"]
fn physics_of_the_checker_agrees_with_the_reference_values() {
    check_signal(signal::needed);
    let mut in_sight = 0;
    for Reference { path, pieces, ground, frequency, losses } in Reference::all() {
        let link = Link { distance: path.length / 1e3, radius: path.radius / 1e3, frequency };
        let heights = path.smoothed(&pieces, ground).ends;
        let mut pairs = vec![
            (link.smooth_bullington(heights), losses[1]),
            (link.spherical(heights), losses[2]),
        ];
        // The checker has no use for the loss on a line that is hidden.
        if path.intrusion(pieces.iter(), -1.0) <= 0.0 {
            let bulge = |at: f64| path.length.powi(2) * at * (1.0 - at) / (2.0 * path.radius);
            let raised = pieces.iter().map(|piece| {
                let shares = [piece.span[0], piece.span[0].midpoint(piece.span[1]), piece.span[1]];
                (piece.span, [0, 1, 2].map(|at| piece.heights[at] + bulge(shares[at])))
            });
            let profile = Profile::of_ground(raised, ground[0], path.ends[1]);
            pairs.push((link.loss(&profile, path.ends[0], path.ends[1] - ground[1]), losses[3]));
            in_sight += 1;
        }
        for (found, known) in pairs {
            assert!((found - known).abs() <= AGREEMENT, "{found} dB, not {known}, on {path:?}");
        }
    }
    assert!(in_sight > 0);
}

/// The sample's hills and ships, with a bridge, a wall and a building among them.
fn sample(change: impl Fn(Builder) -> Builder) -> Scene {
    let obstacles = tempfile::Builder::new().suffix(".csv").tempfile().unwrap();
    let text = "wkt;height;clearance
        LINESTRING(-29.975 45.008, -29.972 45.02);9;6
        LINESTRING(-29.90 45.002, -29.895 45.016);3;
        POLYGON((-29.95 44.996, -29.948 44.996, -29.948 44.998, -29.95 44.998, -29.95 44.996));5;";
    std::fs::write(obstacles.path(), text).unwrap();
    let [river, sites, ships] =
        ["river.geojson", "sites.csv", "ships.csv"].map(|it| Input::file(format!("example/{it}")));
    let builder = Problem::builder().river(river).sites(sites).targets(ships);
    let mut builder = change(builder.obstacles(obstacles.path()).mast(6.0, 0.0).mast(30.0, 1.0));
    builder.0.model.catalogue = Datasheet::samples();
    builder.build().unwrap().scene
}

#[test]
fn the_checker_and_the_scene_find_the_same_margins() {
    let hills = |builder: Builder| builder.terrain("example/hills.tif");
    let changes: [&dyn Fn(Builder) -> Builder; 4] = [
        &|it| hills(it).rcs(1.0).rain(16.0).target_height(1.0).separation(60.0),
        &|it| hills(it).rcs(3.0).land_height(4.0).water_rise(1.5).margin(6.0),
        &|it| it.rcs(0.5).target_height(0.3).pd(0.95).pfa(1e-9).rain(2.0),
        &|it| it.rcs(10.0).target_height(0.0).land_height(2.0).water_rise(-1.0),
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for change in changes {
        let scene = sample(change);
        let (sight, own) = (scene.sight.as_ref().unwrap(), SightLines::new(&scene));
        // Every margin falls short of this one, and so can be read off.
        let model = Model { margin: Some(500.0), separation: None, ..scene.model.clone() };
        let greedy = crate::scene::detection::Detection::new(&model);
        let [mut watched, mut unwatched, mut diffracted] = [0; 3];
        for _ in 0..6000 {
            let stand = random.usize(..scene.stands.list().len());
            let (mast, target) =
                (scene.mast_of(stand), *random.choice(&scene.targets.points).unwrap());
            let Some(levels) = own.levels(&mast, target) else { continue };
            let found =
                greedy.shortcoming(scene.terrain(), mast.position, mast.antenna().unwrap(), target);
            let Some(Shortcoming::Undetected { lacks, .. }) = found else { panic!("{found:?}") };
            assert!((500.0 - lacks - levels.margin()).abs() < 1e-3, "{found:?} {levels:?}");
            let in_range = mast.position.distance(target) <= scene.type_of(stand).unwrap().range;
            let watches = in_range && own.is_clear(&mast, target);
            let bit = sight.seen_from(stand, target) >> (stand - sight.siblings(stand).start) & 1;
            assert_eq!(
                [sight.sees(stand, target), sight.sees_from(&mast, target), bit == 1],
                [watches; 3]
            );
            *(if watches { &mut watched } else { &mut unwatched }) += 1;
            diffracted += u32::from(levels.diffraction < -1.0);
        }
        assert!(watched.min(unwatched).min(diffracted) >= 10, "{watched} {unwatched} {diffracted}");
    }
}

#[test]
fn a_reach_that_the_scene_understates_is_found() {
    let mut scene = sample(|it| it.rcs(1.0).rain(16.0));
    assert_eq!(reaches::understated(&scene), None);
    let crate::scene::Stands::Sites { stands, .. } = &mut scene.stands else { panic!() };
    stands.iter_mut().filter(|it| it.radar_type == Some(1)).for_each(|it| it.max_range *= 0.99);
    assert_eq!(reaches::understated(&scene), Some("large"));
}
