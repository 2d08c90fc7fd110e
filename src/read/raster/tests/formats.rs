//! Each way of holding heights gives the right ones, in the right place.

use super::tiff::{PIXEL_IS_POINT, WGS84};
use super::*;
use crate::read::tests::samples::{gzip, zip};

#[test]
fn a_post_is_the_middle_of_its_cell_unless_cells_are_points() {
    tiff(slope()).planar().has_first_post_at([400_005.0, 5_549_995.0], 0.0);
    tiff(slope().keys(&[PIXEL_IS_POINT])).planar().has_first_post_at([400e3, 5550e3], 0.0);
    file("a.asc", GRID).planar().has_first_post_at([530_001.0, 180_003.0], 0.0);
    file("a.asc", GRID.replace("corner", "center"))
        .planar()
        .has_first_post_at([530e3, 180_002.0], 0.0);
    file("s12w078.SRTMGL1.hgt", hgt(0)).has_first_post_at([-78.0, -11.0], 0.0);
}

#[test]
fn a_turned_grid_is_placed_by_its_matrix_or_its_world_file() {
    let unplaced = || slope().without(33550).without(33922);
    let matrix = [3.0, 4.0, 0.0, 100.0, 4.0, -3.0, 0.0, 200.0];
    tiff(unplaced().doubles(34264, &matrix)).planar().has_first_post_at([103.5, 200.5], 1e-9);
    let with_file =
        tiff(unplaced()).beside("ground.tfw", "3\r\n4\r\n4\r\n-3\r\n103,5\r\n200.5\r\n");
    with_file.planar().has_first_post_at([103.5, 200.5], 1e-9);
}

#[test]
fn a_crs_that_keys_spell_out_is_the_one_that_its_code_names() {
    let keys = [
        [2048, 0, 1, 4258],
        [3075, 0, 1, 10],
        [3082, 34736, 1, 0],
        [3083, 34736, 1, 1],
        [3088, 34736, 1, 2],
        [3089, 34736, 1, 3],
    ];
    let spelt = slope().keys(&keys).doubles(34736, &[4321e3, 3210e3, 10.0, 52.0]);
    tiff(spelt.placed([4_320_995.0, 3_210_005.0], 10.0)).has_first_post_at([10.0, 52.0], 1e-7);
    let in_feet = slope().keys(&[[3072, 0, 1, 32632], [3076, 0, 1, 9002], PIXEL_IS_POINT]);
    tiff(in_feet.placed([500e3 / 0.3048, 0.0], 10.0)).has_first_post_at([9.0, 0.0], 1e-7);
}

#[test]
fn degrees_may_run_past_the_180th_meridian() {
    tiff(slope().keys(&WGS84).placed([269.5, 30.5], 1.0)).has_first_post_at([-90.0, 30.0], 0.0);
}

#[test]
fn no_data_is_never_a_height() {
    let marks = Tiff::new([5, 1], |column, _| [0, -32768, -9999, 32767, 7][usize::from(column)]);
    assert_eq!(tiff(marks.clone()).heights(), [Some(0.0), None, None, None, Some(7.0)]);
    assert_eq!(tiff(marks.text(42113, "0")).heights(), [None, None, None, None, Some(7.0)]);

    let tiles = vec![Vec::new(), vec![0; 16 * 16 * 2]];
    let sparse = tiff(Tiff::new([18, 1], |_, _| 0).tiled(16).chunks(tiles).deflated());
    assert_eq!(sparse.heights(), [&[None; 16][..], &[Some(0.0); 2]].concat());

    let with_alpha = Tiff::new([4, 1], |column, _| [5, 255, 0, 0][usize::from(column)]);
    let with_alpha = with_alpha.shorts(256, &[2]).shorts(277, &[2]).shorts(338, &[2]);
    assert_eq!(tiff(with_alpha).heights(), [Some(5.0), None]);

    let raster = &tiff(slope());
    let beyond = window(&*raster.open().unwrap().rasters()[0], [2, -1], [2, 2]).unwrap();
    assert_eq!(beyond, [None, None, Some(2.0), None]);
}

#[test]
fn heights_come_out_in_metres() {
    let last = |case: Case| case.heights()[5].unwrap();
    let item = |role: &str, value: &str| {
        format!(r#"<Item name="X" sample="0" role="{role}">{value}</Item>"#)
    };
    let metadata = [item("scale", "0.5"), item("offset", "4"), item("unittype", "ft")].concat();
    assert_eq!(
        last(tiff(slope().text(42112, &format!("<GDALMetadata>{metadata}</GDALMetadata>")))),
        3.048
    );
    assert_eq!(last(tiff(slope().keys(&[[3072, 0, 1, 32632], [4096, 0, 1, 8228]]))), 3.6576);
    let auxiliary = r#"<PAMDataset><PAMRasterBand band="1"><UnitType>cm</UnitType></PAMRasterBand></PAMDataset>"#;
    assert_eq!(last(tiff(slope()).beside("ground.tif.aux.xml", auxiliary)), 0.12);

    let in_degrees = || tiff(slope().text(42112, &item("unittype", "degrees")));
    in_degrees().is_refused(&["\"degrees\", which is no unit of height"]);
    assert_eq!(last(in_degrees().unit("dm")), 1.2);
    assert_eq!(tiff(Tiff::new([1, 1], |_, _| 32767)).unit("cm").heights(), [Some(327.67)]);

    let in_feet = |more: [u16; 4]| {
        tiff(slope().keys(&[[3072, 0, 1, 2913], more]).placed([7.6e6, 6.8e5], 3.0))
    };
    assert!(in_feet(PIXEL_IS_POINT).notes("read as feet"));
    assert_eq!(last(in_feet(PIXEL_IS_POINT)), 3.6576);
    assert_eq!(last(in_feet([4099, 0, 1, 9001])), 12.0);
}

#[test]
fn a_grid_in_text_reads_the_same_however_it_was_saved() {
    let wide = [0xfeff].into_iter().chain(GRID.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let texts = [
        GRID.to_uppercase().replace('\n', "\r\n"),
        format!("\u{feff}{}", GRID.replace(' ', "\t").trim_end()),
        format!("Heights of 2024\n{GRID}# the end\n"),
        GRID.replace('.', ",").replace("2 3\n", "2\n\n 3 "),
        GRID.replace(' ', ",").replace('\n', ",\r"),
        GRID.replace("-99", "nan"),
        GRID.replace("NODATA_value -99\n", "").replace("-99", "-9999"),
    ];
    let packed = [gzip(GRID), zip(&[("a/b.asc", GRID), ("a/notes.txt", "Heights")]), wide];
    for bytes in texts.map(String::into_bytes).into_iter().chain(packed) {
        assert_eq!(file("input.data", bytes).planar().heights(), GRID_HEIGHTS);
    }
}

#[test]
fn a_grid_in_text_takes_its_crs_from_beside_it_or_from_the_user() {
    let london = [-0.128_338, 51.504_018];
    file("a.asc", GRID).crs("EPSG:27700").has_first_post_at(london, 5e-5);
    file("a.asc", GRID)
        .beside("a.prj", "EPSG:27700")
        .crs("EPSG:32632")
        .has_first_post_at(london, 5e-5);
    file("a.zip", zip(&[("a.asc", GRID), ("a.PRJ", "EPSG:27700")])).has_first_post_at(london, 5e-5);
    let arc_info = "Projection    UTM\r\nZone          32\r\nDatum         WGS84\r\nZunits        FEET\r\nUnits         METERS\r\n";
    let on_equator = file("a.asc", GRID.replace("530000", "499999").replace("180000", "-3"))
        .beside("a.prj", arc_info);
    on_equator.has_first_post_at([9.0, 0.0], 1e-9);
    assert_eq!(on_equator.heights()[1], Some(0.6096));

    file("a.asc", GRID).is_refused(&["a.asc", "states no CRS", "530003"]);
    let in_degrees =
        GRID.replace("530000", "7").replace("180000", "50").replace("size 2", "size 0.001");
    assert!(file("a.asc", in_degrees).notes("read as WGS 84"));
}

#[test]
fn tiles_on_one_lattice_are_one_raster_with_no_seam() {
    let east = zip(&[("N50E008.hgt", hgt(60))]);
    let tiles = folder()
        .beside("b/N50E007.hgt.gz", gzip(hgt(0)))
        .beside("a.zip", zip(&[("east.zip", east)]));
    let terrain = tiles.open().unwrap();
    let [raster] = &terrain.rasters()[..] else { panic!("the tiles are apart") };
    assert_eq!((raster.size(), terrain.inputs[0].holds.as_str()), ([121, 61], "2 tiles"));
    assert_eq!(raster.post_at([7.0, 51.0]), Some([0.0, 0.0]));
    assert_eq!(window(&**raster, [59, 9], [3, 1]).unwrap(), [59.0, 60.0, 61.0].map(Some));
}

#[test]
fn the_first_source_with_data_counts() {
    let shifted = |east: f64| Tiff::new([3, 2], |_, _| 9).placed([400e3 + east, 5550e3], 10.0);
    let cases = [slope().text(42113, "1"), shifted(10.0), shifted(5.0), shifted(20.0)].map(tiff);
    let terrain = read_terrain(&cases.each_ref().map(|case| case.source.clone()), false).unwrap();
    assert_eq!(terrain.mosaics.len(), 3);
    assert_eq!(
        window(&*terrain.rasters()[0], [0, 0], [4, 1]).unwrap(),
        [0.0, 9.0, 2.0, 9.0].map(Some)
    );
}

#[test]
fn a_window_may_span_blocks() {
    let heights = Tiff::new([600, 300], |column, row| (column + 7 * row) as i16);
    for case in [tiff(heights.clone()), tiff(heights.deflated())] {
        let found = window(&*case.open().unwrap().rasters()[0], [250, 250], [300, 10]).unwrap();
        assert!(
            found
                .into_iter()
                .eq((0..3000).map(|at| Some((2000 + at % 300 + 7 * (at / 300)) as f32)))
        );
    }
}

#[test]
fn only_what_is_asked_for_is_decoded() {
    let tiles = vec![vec![0; 3], vec![0; 256 * 256 * 2]];
    let case = tiff(Tiff::new([512, 2], |_, _| 0).tiled(256).chunks(tiles).deflated());
    let raster = &case.open().unwrap().rasters()[0];
    assert_eq!(window(&**raster, [256, 0], [1, 1]).unwrap(), [Some(0.0)]);
    case.is_refused(&["ground.tif", "corrupt"]);
}
