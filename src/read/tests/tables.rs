use super::samples::{BUOYS, CSV};
use super::*;
use crate::read::read_cost_curve;

#[test]
fn tables_as_people_save_them_give_the_clean_result() {
    for text in [
        "\u{feff}ID;LON;LAT\r\na;5,25;51,5\r\nb;-0,5;51,75\r\n;;\r\n",
        "id\tLatitude (°N)\tLongitude (°E)\ra\t51.5\t5.25\r\rb\t51.75\t\u{2212}0.5",
        "# id  lon   lat\n  a   5.25  51.5\n# moved\n  b\t-.5   5.175e1  \n",
        "Buoys, with lat, lon\nExported 2020\n\nname, stop_lon, stop_lat,\n\"a\", \"5,25\", 51.5,\nb, -0.5, 51.75,\n",
        "sep=|\nMMSI|decimalLatitude|decimalLongitude|x|y\na|51.5|5.25|1|2\nb|51.75|-0.5|3|4\n\u{1a}",
        "id,lon,lat\n,degrees_east,degrees_north\na,5.25,51.5\nid,lon,lat\nb,-0.5,51.75\n",
        "id,lon,lat\na,5°15'00\"E,N51 30.0\nb,0d30m00sW,51:45:00\n",
        "id;lon;lat\na;5.25 E;51d30m00s\nb;-0° 30′;51-45-00,0N\n",
        "id,lat,ns,lon,ew\na,51.5,N,5.25,E\nb,51.75,N,0.5,W\n",
        "id,lat_deg,lat_min,lon_deg,lon_min\na,51,30,5,15\nb,51,45,-0,30\n",
        "Point (name),id,lon,lat\nEast,a,5.25,51.5\nNorth,b,-0.5,51.75\n",
        "id,from,to,wkt\na,,,POINT(5.25 51.5)\nb,East Quay,North Quay,POINT(-0.5 51.75)\n",
        "a 5°15'E 51°30'N\nb 0°30'W 51°45'N\n",
        "note,id,the_geom\n\"two\nlines, \"\"quoted\"\"\",a,POINT (5.25 51.5)\n6\" pipe,b,POINT(-0.5 51.75)\n",
    ] {
        let layer = targets(text).read();
        assert_eq!((&layer.points.coords[..], ids(&layer)), (&BUOYS[..], vec!["a", "b"]), "{text}");
    }
    assert_eq!(targets("lat (S),lon (W)\n3,60\n").coords(), [[-60.0, -3.0]]);
}

#[test]
fn text_is_decoded() {
    let text = "name,lon,lat\nKöln,1,2\n";
    let big_endian: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!(ids(&targets(big_endian).read()), ["Köln"]);
    let legacy = targets(b"name,lon,lat\nK\xf6ln,1,2\n");
    assert!(ids(&legacy.read()) == ["Köln"] && warns(&legacy.read(), "--encoding"));
    assert_eq!(
        ids(&legacy.with(|source| source.encoding = Some("cp1251".into())).read()),
        ["Kцln"]
    );
    targets(text).with(|source| source.encoding = Some("klingon".into())).is_refused(&["klingon"]);
}

#[test]
fn thousands_separators_are_read_only_when_sure() {
    for text in [
        "x;y\n155.000,5;1,234\n",
        "x,y\n\"155,000.5\",1.234\n",
        "155000,5 1,234\n",
        "x;y\n155 000,5;1,234",
    ] {
        assert_eq!(targets(text).planar().coords(), [[155_000.5, 1.234]], "{text}");
    }
    targets("x\ty\n1,234\t5\n").planar().is_refused(&["row 2", "\"1,234\"", "thousands"]);
    targets("x;y\n1.234;5,5\n").planar().is_refused(&["\"1.234\"", "thousands"]);
    assert_eq!(targets("lon\tlat\n1,234\t5\n").coords(), [[1.234, 5.0]]);
}

#[test]
fn bad_rows_are_refused_by_number_or_dropped_and_counted() {
    for (row, cause) in [
        ("c,,", "lon is empty"),
        ("c,181,91", "not available"),
        ("c,NaN,1", "\"NaN\" is not a number"),
        ("c,1,inf", "\"inf\""),
        ("c,1-,2", "\"1-\""),
        ("c,30,-92", "swapped"),
        ("c,200,10", "longitude 200"),
        ("c,51N,5E", "is a latitude"),
        ("c,5°61',5", "not an angle"),
        ("c,5,25,51,5", "5 cells"),
        ("c,\u{1b}[2J,1", "\\u{1b}[2J"),
        ("Total,4.75,80", "total"),
    ] {
        let case = targets(format!("{CSV}\n{row}\n"));
        case.is_refused(&["input.data, row 5: ", cause, "--skip-invalid"]);
        let layer = case.skipping().read();
        assert_eq!((ids(&layer), layer.skipped, layer.points.k.len()), (vec!["a", "b"], 1, 2));
    }
    targets("lon,lat\n181,91\n").skipping().is_refused(&["nothing is left"]);
}

#[test]
fn a_stray_quote_swallows_no_rows() {
    targets("id,lon,lat\na,1,2\n\"b,3,4\n\"c\",5,6\n").skipping().is_refused(&["row 3", "quote"]);
    targets("id,lon,lat\n\"b,3,4\nc,5,6\n").is_refused(&["row 2", "quote"]);
}

#[test]
fn doubtful_columns_need_the_option() {
    let trips = targets("from_lon,from_lat,to_lon,to_lat\n1,2,3,4\n");
    trips.is_refused(&["to_lon", "--columns"]);
    assert_eq!(trips.columns("TO_LON", "to_lat").coords(), [[3.0, 4.0]]);
    let bare = targets("1 20 30\n2 21 31\n").planar();
    bare.is_refused(&["no header", "--columns"]);
    assert_eq!(bare.columns("2", "3").coords(), [[20.0, 30.0], [21.0, 31.0]]);
    targets("depth,speed\n1,2\n").planar().is_refused(&["\"depth\", \"speed\"", "--columns"]);
    assert_eq!(targets("lon,lat\n30,-92\n").columns("2", "1").coords(), [[-92.0, 30.0]]);
    assert_eq!(targets("lon,lat\n30,-92\n").columns("lat", "lon").coords(), [[-92.0, 30.0]]);
    targets(CSV).columns("lon", "north").is_refused(&["\"north\"", "\"lat\""]);
    targets("id,lon,lat\n").is_refused(&["no positions"]);
    assert_eq!(
        targets("5 6 7\n1 2 3\n").planar().columns("2", "3").coords(),
        [[6.0, 7.0], [2.0, 3.0]]
    );
    targets("from,to\nPOINT(1 2),POINT(3 4)\n").is_refused(&["several columns"]);
}

#[test]
fn attributes_pick_rows_and_ids() {
    let ships = || {
        targets(
            "name,kind,flag,lon,lat\na,60.0,NL,1,1\nb,70.0,NL,,\nc,80.0,nl,3,3\nd,60.0,BE,4,4\n",
        )
    };
    assert_eq!(
        ids(&ships().filter("kind", "60").filter("KIND", "80").filter("flag", "NL").read()),
        ["a", "c"]
    );
    ships().filter("flag", "DE").is_refused(&["--where", "\"BE\""]);
    ships().filter("hull", "1").is_refused(&["\"hull\"", "\"flag\""]);
    let by = |name: &str| ships().skipping().with(|source| source.id_column = Some(name.into()));
    assert_eq!(ids(&by("flag").read()), ["NL", "nl", "BE"]);
    by("hull").is_refused(&["--id-column"]);
}

#[test]
fn only_the_attributes_of_the_role_are_parsed() {
    let text =
        "lon,lat,k,cost,max_range,blank_from,blank_to\n1,2,many,,2.5km,,\n3,4,,7,NA,350,10\n";
    let sites = case(Role::Sites, text).read().points;
    assert_eq!((sites.max_range[0], sites.cost[1], sites.blank_to[1]), (2500.0, 7.0, 10.0));
    assert!(sites.k.is_empty() && sites.cost[0].is_nan() && sites.max_range[1].is_nan());
    targets(text).is_refused(&["row 2", "k \"many\""]);
    case(Role::Sites, text.replace(",7,", ",-7,")).is_refused(&["row 3", "negative"]);
    case(Role::Sites, text.replace(",10", ",")).is_refused(&["row 3", "blank_to"]);
}

#[test]
fn rows_become_banks() {
    let banks = [vec![[1.0, 2.0], [3.0, 4.0]], vec![[5.0, 6.0], [7.0, 8.0], [9.0, 9.0]]];
    for text in [
        "llat,llon,rlat,rlon\n2,1,6,5\n4,3,8,7\nNaN,NaN,9,9\n",
        "left_lon;left_lat;right_lon;right_lat\n1;2;5;6\n3;4;7;8\n;;9;9\n",
        "bank,lon,lat\nL,1,2\nR,5,6\nL,3,4\nR,7,8\nR,9,9\n",
    ] {
        let layer = river(text).read();
        assert!(layer.lines == banks && layer.warnings.is_empty(), "{text}");
    }
    assert_eq!(river(CSV).read().lines, [BUOYS]);
    assert!(warns(&river("1 2\n3 4\n\n5 6\n7 8\n").planar().read(), "rows 2 and 4"));
    river("llat,llon,rlat,rlon\n2,1,6,5\n4,,8,7\n").is_refused(&["row 3", "llon"]);
}

#[test]
fn a_table_of_many_blocks_keeps_exact_numbers_ids_and_rows() {
    let mut random = fastrand::Rng::with_seed(1);
    let coords: Vec<_> = (0..60_000).map(|_| [random.f64() * 1e6, random.f64() - 0.5]).collect();
    let id = |index: usize| format!("é{index},\r\n\"{}", "€".repeat(index % 200));
    let row = |(index, [x, y]): (usize, &Coord)| {
        format!("\"{}\",{x},{y:e}\r\n\r\n", id(index).replace('"', "\"\""))
    };
    let text = "id,x,y\r\n".to_owned() + &coords.iter().enumerate().map(row).collect::<String>();
    assert!(text.len() > 20 << 20);
    let layer = targets(&text).planar().read();
    assert!(layer.points.coords == coords && layer.warnings.is_empty());
    assert!(ids(&layer).into_iter().enumerate().all(|(index, found)| found == id(index)));
    assert!(layer.points.rows.into_iter().eq((2..=120_000).step_by(2)));
    targets(text + "z,1,?").planar().is_refused(&["row 120002"]);
}

#[test]
fn cost_curves_rise() {
    let curve =
        |text: &str| read_cost_curve(&targets(text).source).map_err(|error| error.to_string());
    for text in [
        "range,cost\n0,1\n2500,1.5\n",
        "Prices\nCost (EUR);Range (km)\n1;0\n\n1,5;2,5",
        "0 1\n2.5km 1.5",
    ] {
        assert_eq!(curve(text), Ok(vec![[0.0, 1.0], [2500.0, 1.5]]), "{text}");
    }
    for (text, cause) in [
        ("range,cost\n1,2\n1,3\n", "row 3: range 1 follows 1"),
        ("range,cost\n1,2\n2,1\n", "row 3: cost 1 follows 2"),
        ("range,cost\n1,-2\n", "negative"),
        ("range,cost\n1,2\n\"3,4\n", "row 3: a quote"),
        ("range,cost\n", "no rows"),
        ("reach,price\n1,2\n", "named range and cost"),
    ] {
        assert!(curve(text).unwrap_err().contains(cause), "{text}");
    }
}
