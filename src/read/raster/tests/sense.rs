//! Layers that are no heights, fill, units, overlaps and seams.

use super::{Case, Tiff, file, folder, read_terrain, slope, tiff};
use crate::read::raster::survey::Survey;

/// 40 by 40 posts, 10 apart from (0, 400) on, which rise from 100 m but where `other` says so.
fn hills(other: impl Fn(u16, u16) -> Option<i16>) -> Tiff {
    let height = |column, row| other(column, row).unwrap_or(100 + (column + row) as i16);
    Tiff::new([40, 40], height).placed([0.0, 400.0], 10.0)
}

fn places() -> Vec<[f64; 2]> {
    (0..100).map(|at| [at % 10, at / 10].map(|step| 15.0 + 40.0 * f64::from(step))).collect()
}

fn says(survey: &Survey, part: &str) -> bool {
    survey.notes.iter().any(|note| note.to_string().contains(part))
}

/// What the survey says, and the first post after it.
fn surveyed(case: Case) -> (Survey, f32) {
    let case = case.planar();
    let terrain = case.open().unwrap();
    let survey = terrain.survey(&places());
    (survey, terrain.rasters()[0].heights([0, 0], [1, 1]).unwrap()[0])
}

#[test]
fn a_layer_of_errors_is_left_out_but_a_place_may_be_called_slope() {
    let [errors, heights] = [hills(|column, _| Some(column as i16 % 3)), hills(|_, _| None)];
    let download =
        folder().beside("AUX/t_HEM.tif", errors.bytes()).beside("t.tif", heights.bytes());
    let download = download.planar();
    assert!(download.notes("t_HEM.tif"));
    assert_eq!(download.heights()[0], Some(100.0));
    let apart = hills(|_, _| None).placed([400.0, 400.0], 10.0).bytes();
    let tiles = folder().beside("north_slope.tif", apart).beside("t.tif", heights.bytes()).planar();
    assert_eq!(tiles.open().unwrap().rasters()[0].size(), [80, 40]);
}

#[test]
fn fill_is_found_or_declared_and_the_sea_is_kept() {
    let clipped = |fill| tiff(hills(|column, _| (column < 12).then_some(fill)));
    for fill in [0, -999, 8000] {
        let (survey, first) = surveyed(clipped(fill));
        assert!(says(&survey, "taken for fill") && first.is_nan(), "{fill}");
        assert!(survey.uses[0].starts_with("gives 70% of the scene"), "{}", survey.uses[0]);
    }
    let declared = |mut case: Case, value: &str| {
        case.source.no_data = Some(value.into());
        surveyed(case).1
    };
    assert_eq!(declared(clipped(0), "none"), 0.0);
    assert!(declared(clipped(110), "110").is_nan());
    let (coast, first) = surveyed(tiff(hills(|column, _| Some((column as i16 - 12).max(0)))));
    assert_eq!((coast.notes.len(), first), (0, 0.0));
}

#[test]
fn rasters_that_disagree_or_are_never_used_are_named() {
    let both = |first: Tiff| {
        let cases = [file("a.tif", first.bytes()), file("b.tif", hills(|_, _| None).bytes())];
        let terrain = read_terrain(&cases.each_ref().map(|it| it.source.clone()), true).unwrap();
        terrain.survey(&places())
    };
    let survey = both(hills(|column, row| Some(147 + (column + row) as i16)));
    assert!(says(&survey, "about 47 m higher") && says(&survey, "b.tif: it is not used"));
    let half = Tiff::new([20, 40], |column, row| 100 + (column + row) as i16);
    let survey = both(half.placed([0.0, 400.0], 10.0));
    assert!(survey.notes.is_empty() && survey.uses.iter().all(|it| it.contains("50%")));
}

#[test]
fn depths_are_turned_and_a_map_in_yards_must_name_its_heights() {
    let depths = tiff(slope().keys(&[[3072, 0, 1, 32632], [4096, 0, 1, 5715]]));
    assert_eq!(depths.heights()[5], Some(-12.0));
    let yards = "+proj=utm +zone=32 +datum=WGS84 +to_meter=0.9144";
    let case = || file("ground.asc", super::GRID).crs(yards);
    case().is_refused(&["height_unit"]);
    assert_eq!(case().unit("yd").heights()[1], Some(1.8288));
}
