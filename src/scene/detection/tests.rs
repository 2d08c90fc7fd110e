use std::path::PathBuf;

use super::{diffraction::Path, *};
use crate::{
    scene::terrain::Piece,
    settings::{catalogue::SPEED_OF_LIGHT, units::MastOffer},
};

/// In dB.
pub(crate) const AGREEMENT: f64 = 0.05;

/// The rows of a table in the folder of reference values, which `PHYSICS` names.
fn table(name: &str) -> Vec<Vec<f64>> {
    let folder = PathBuf::from(std::env::var_os("PHYSICS").expect("PHYSICS names the folder"));
    let text = std::fs::read_to_string(folder.join(name)).unwrap();
    let row = |line: &str| line.split(',').map(|cell| cell.trim().parse().unwrap()).collect();
    let rows: Vec<_> = text.lines().skip(1).map(row).collect();
    assert!(rows.len() >= 10, "{name}");
    rows
}

/// Holds a function of the pulses and the two chances, in dB, against the reference values.
pub(crate) fn check_signal(needed: impl Fn(f64, f64, f64) -> f64) {
    let rows = table("required-snr.csv");
    let errors = rows.iter().filter(|row| row[0] == 1.0);
    let errors: Vec<_> =
        errors.map(|row| (needed(row[3], row[1], row[2]) - row[4]).abs()).collect();
    println!(
        "{} signals, within {:.5} dB",
        errors.len(),
        errors.iter().copied().fold(0.0, f64::max)
    );
    assert!(!errors.is_empty() && errors.iter().all(|&error| error <= AGREEMENT), "{errors:?}");
}

/// A reference case of diffraction.
pub(crate) struct Reference {
    pub path: Path,
    pub pieces: Vec<Piece>,
    pub ground: [f64; 2],
    pub frequency: f64,
    /// Bullington's over the ground and over a smooth Earth, that of a sphere, and the whole.
    pub losses: [f64; 4],
}

impl Reference {
    pub fn all() -> Vec<Self> {
        let case = |row: &Vec<f64>| {
            let points = table(&format!("delta-bullington/path{}.csv", row[0]));
            let (first, last) = (&points[0], &points[points.len() - 1]);
            let piece = |pair: &[Vec<f64>]| Piece {
                span: [pair[0][0] / last[0], pair[1][0] / last[0]],
                heights: [pair[0][1], pair[0][1].midpoint(pair[1][1]), pair[1][1]],
            };
            let ends = [first[1] + row[1], last[1] + row[2]];
            Self {
                path: Path { length: 1000.0 * last[0], radius: 8.5e6, ends },
                pieces: points.windows(2).map(piece).collect(),
                ground: [first[1], last[1]],
                frequency: row[3],
                losses: [row[4], row[5], row[6], row[7]],
            }
        };
        table("delta-bullington/cases.csv").iter().map(case).collect()
    }
}

#[test]
#[ignore = "needs the reference values; .ci/run gives them"]
fn physics_of_the_scene_agrees_with_the_reference_values() {
    check_signal(|pulses, pd, pfa| 10.0 * swerling::required_ratio(pulses, pd, pfa).log10());
    let mut worst = 0.0_f64;
    for Reference { path, pieces, ground, frequency, losses } in Reference::all() {
        let (wavelength, smooth) =
            (SPEED_OF_LIGHT / frequency / 1e9, path.smoothed(&pieces, ground));
        let edge =
            path.bullington(path.intrusion(pieces.iter(), path.harmless(wavelength)), wavelength);
        let whole = edge + smooth.delta(wavelength);
        let found =
            [edge, smooth.smooth_bullington(wavelength), smooth.spherical(wavelength), whole];
        for (found, known) in found.into_iter().zip(losses) {
            assert!((found - known).abs() <= AGREEMENT, "{found} dB, not {known}, on {path:?}");
            worst = worst.max((found - known).abs());
        }
    }
    println!("diffraction within {worst:.5} dB");
}

#[test]
fn one_pulse_needs_what_the_closed_form_says() {
    for (pd, pfa) in [(0.8_f64, 1e-6_f64), (0.1, 0.05), (0.9999, 1e-16)] {
        let known = pfa.ln() / pd.ln() - 1.0;
        assert!((swerling::required_ratio(1.0, pd, pfa) / known - 1.0).abs() < 1e-8);
    }
}

#[test]
fn rain_takes_what_the_recommendation_tabulates() {
    // At 10 GHz its k is 0.01217 and its α is 1.2571.
    let known = 0.01217 * 20_f64.powf(1.2571) / 1000.0;
    assert!((rain::attenuation(10.0, 20.0) / known - 1.0).abs() < 1e-3);
    assert_eq!(rain::attenuation(10.0, 0.0), 0.0);
}

#[test]
fn a_line_that_just_grazes_an_edge_loses_twelve_decibels_each_way() {
    let path = Path { length: 2000.0, radius: f64::INFINITY, ends: [10.0; 2] };
    let loss = |height: f64| {
        let edge = [Piece { span: [0.5; 2], heights: [height; 3] }];
        path.bullington(path.intrusion(edge.iter(), path.harmless(0.03)), 0.03)
    };
    for height in [10.0 - 1e-9, 10.0, 10.0 + 1e-9] {
        assert!((loss(height) - 12.4).abs() < 0.01, "{}", loss(height));
    }
    // The first Fresnel radius is 3.87 m there.
    assert!(loss(10.0 - 0.54 * 3.87) > 0.0 && loss(10.0 - 0.56 * 3.87) == 0.0);
}

#[test]
fn a_path_that_is_well_clear_has_no_loss_over_the_sphere() {
    let (mut random, mut clear) = (fastrand::Rng::with_seed(1), 0);
    let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
    for _ in 0..20_000 {
        let ends = [between(0.01, 100.0), between(0.5, 300.0)];
        let path = Path { length: between(1.0, 1e5), radius: between(3e6, 3e7), ends };
        let wavelength = between(0.003, 0.3);
        let higher = Path { ends: ends.map(|end| end * between(1.0, 3.0)), ..path };
        if path.is_well_clear(wavelength) {
            clear += 1;
            assert_eq!([path, higher].map(|it| it.delta(wavelength)), [0.0; 2], "{path:?}");
        }
    }
    assert!(clear > 5000);
}

#[test]
fn each_limit_of_a_type_is_named() {
    let of = |radar_type: usize, mast: f64, change: &dyn Fn(&mut Model)| {
        let masts = vec![MastOffer { height: mast, cost: 0.0 }];
        let mut model = Model { catalogue: Datasheet::samples(), masts, ..Model::default() };
        change(&mut model);
        model.settle().unwrap();
        let reach = Reach::all(&model).swap_remove(radar_type);
        (reach.limit, reach.to)
    };
    assert_eq!(of(0, 20.0, &|_| {}), (Limit::Range, Some(3000.0)));
    let (limit, to) = of(1, 20.0, &|model| model.separation = Some(20.0));
    assert!(limit == Limit::Separation && (to.unwrap() - 20.0 / 0.7_f64.to_radians()).abs() < 1e-3);
    assert_eq!(of(3, 20.0, &|model| model.separation = Some(20.0)), (Limit::Separation, None));
    // The two horizons of 2 m each.
    let (limit, to) = of(2, 2.0, &|_| {});
    assert!(limit == Limit::Horizon && (to.unwrap() - 11_658.0).abs() < 10.0, "{to:?}");
    let (dry, wet) = (Some(0.0), Some(1.0));
    let [dry, wet] =
        [dry, wet].map(|rain| of(0, 40.0, &|it| (it.rcs, it.rain) = (Some(0.05), rain)));
    assert!(dry.0 == Limit::Noise && wet.0 == Limit::Rain && wet.1 < dry.1, "{dry:?} {wet:?}");
}
