//! What is no terrain, is damaged or is past a limit gets an error that says so.

use fastrand::Rng;

use super::*;
use crate::read::tests::mutations::mutated;
use crate::read::tests::samples::{gzip, zip};

fn hillshade() -> Tiff {
    let shade = |x: f32, y: f32| 180.0 + 60.0 * (x / 1.5).sin() * (y / 2.0).cos();
    Tiff::new([40, 40], |column, row| shade(column.into(), row.into()) as i16)
}

#[test]
fn pictures_are_refused_and_heights_like_theirs_are_not() {
    tiff(slope().shorts(262, &[2]).shorts(277, &[3])).is_refused(&["a colour picture"]);
    file("ground.tif", b"\x89PNG\r\n").is_refused(&["a PNG picture"]);
    tiff(hillshade()).is_refused(&["hillshade"]);
    tiff(hillshade().in_eight_bits()).is_refused(&["hillshade"]);

    assert!(tiff(hillshade()).unit("m").open().is_ok());
    let gentle = |x: u16, y: u16| 181.0 + 9.0 * (f32::from(x + y) / 4.0).sin();
    tiff(Tiff::new([40, 40], |x, y| gentle(x, y).round() as i16)).is_refused(&["hillshade"]);

    let valley = |base| Tiff::new([40, 40], move |column, _| base + 3 * (column as i16 - 20).abs());
    assert_eq!(tiff(valley(150)).heights()[0], Some(210.0));
    assert!(tiff(valley(2).in_eight_bits()).notes("only 8 bits"));
    tiff(valley(15_000)).is_refused(&["cannot be heights in metres"]);
}

#[test]
fn pictures_among_tiles_are_left_out() {
    let tiles = folder()
        .beside("a.tif", hillshade().in_eight_bits().bytes())
        .beside("b.tif", slope().bytes());
    assert!(tiles.notes("left out: \"a.tif\""));
    assert_eq!(tiles.heights()[1], Some(1.0));
}

#[test]
fn what_is_not_read_is_named_with_the_command_that_converts_it() {
    tiff(slope().shorts(259, &[34925])).is_refused(&["LZMA", "gdal_translate"]);
    tiff(slope().shorts(339, &[3])).is_refused(&["16-bit floats", "gdal_translate"]);
    tiff(slope().shorts(317, &[34894])).is_refused(&["predictor", "gdal_translate"]);
    tiff(slope().without(33550)).is_refused(&["control points", "gdalwarp"]);
    file("a.vrt", "<VRTDataset>").is_refused(&["virtual raster", "gdal_translate"]);
    folder().beside("a.img", "").is_refused(&["holds no GeoTIFF", "a.img"]);
}

#[test]
fn damage_is_placed() {
    file("N50E007.hgt", &hgt(0)[..2 * 32 * 32]).is_refused(&["cut short", "2,048 bytes"]);
    file("tile.hgt", hgt(0)).is_refused(&["N50E007.hgt"]);
    file("a.asc", GRID.replace(" 0\n", "")).planar().is_refused(&["5 heights", "3 by 2"]);
    file("a.asc", GRID.replace(" 0\n", " 0 1")).planar().is_refused(&["line 8", "too many"]);
    folder()
        .beside("in/a.asc", GRID.replace("4 -", "4x -"))
        .planar()
        .is_refused(&["in/a.asc, line 8", "\"4x\""]);
    file("a.asc", GRID.replace("cellsize 2\n", "")).is_refused(&["no cellsize"]);
    tiff(slope().placed([0.0, 0.0], 0.0)).is_refused(&["no size"]);
    tiff(slope().keys(&tiff::WGS84)).is_refused(&["lies outside", "right CRS"]);
}

#[test]
fn limits_are_met_before_anything_is_read() {
    file("a.asc", GRID.replace("s 3", "s 99999").replace("s 2", "s 99999"))
        .is_refused(&["limit", "gdal_translate"]);
    let vast = [256, 257, 278]
        .into_iter()
        .fold(slope().deflated(), |tiff, tag| tiff.shorts(tag, &[60_000]));
    tiff(vast).is_refused(&["256 MiB", "gdal_translate"]);
}

#[test]
fn damaged_files_are_read_or_refused() {
    let spelt = [
        [2056, 0, 1, 7019],
        [2062, 34736, 3, 0],
        [3075, 0, 1, 8],
        [3078, 34736, 1, 3],
        [3079, 34736, 1, 4],
    ];
    let metadata = r#"<GDALMetadata><Item sample="0" role="scale">2</Item></GDALMetadata>"#;
    let samples = [
        ("a.tif", slope().text(42112, metadata).text(42113, "1").bytes()),
        ("a.tif", slope().keys(&spelt).doubles(34736, &[1.0, 2.0, 3.0, 49.0, 51.0]).bytes()),
        (
            "a.tif",
            slope().tiled(16).chunks(vec![vec![1; 512]]).shorts(317, &[2]).deflated().bytes(),
        ),
        ("a.asc", GRID.into()),
        ("a.zip", zip(&[("a.asc", GRID), ("a.prj", "EPSG:27700")])),
        ("N50E007.hgt.gz", gzip(hgt(0))),
    ];
    for (name, bytes) in samples {
        let mut refused = 0;
        for seed in 0..500 {
            let case = file(name, mutated(&bytes, &mut Rng::with_seed(seed))).crs("EPSG:27700");
            match case.try_heights() {
                Ok(heights) => assert!(heights.iter().flatten().all(|height| height.is_finite())),
                Err(error) => {
                    assert!(!error.to_string().contains(char::is_control), "{name}, seed {seed}");
                    refused += 1;
                }
            }
        }
        assert!(refused > 0, "{name}");
    }
}
