use super::samples::BUOYS;
use super::*;

fn site_with(header: &str, cells: &str) -> Case {
    sites(format!("lon,lat,{header}\n1,2,{cells}\n"))
}

#[test]
fn a_unit_may_be_spelt_out_in_the_header_the_cell_or_the_row_below() {
    for (header, cell, metres) in [
        ("Max range (kilometres)", "2", 2000.0),
        ("max_range_in_nautical_miles", "2", 3704.0),
        ("MaxRange [feet]", "100", 30.48),
        ("max_range", "2 kilometers", 2000.0),
    ] {
        assert_eq!(site_with(header, cell).read().points.max_range, [metres], "{header}");
    }
    for units in ["-,deg,deg,km", "[-],[-],[-],[km]", ",,,kilometres", "–,°E,°N,km"] {
        let layer = sites(format!("id,lon,lat,max_range\n{units}\na,1,2,3\n")).read();
        assert_eq!(layer.points.max_range, [3000.0], "{units}");
    }
    sites("lon,lat,max_range\ndeg,deg,cables\n1,2,3\n").is_refused(&["row 2", "\"cables\""]);
    sites("lon,lat,max_range_m\ndeg,deg,km\n1,2,3\n").is_refused(&["\"km\"", "max_range_m"]);
}

#[test]
fn a_cost_may_carry_one_currency() {
    for (header, cell) in [
        ("cost_eur", "1275"),
        ("Cost (USD)", "$1275"),
        ("cost", "\"$1,275\""),
        ("cost", "\"1.275,00 €\""),
        ("cost", "CHF 1'275.-"),
    ] {
        assert_eq!(site_with(header, cell).read().points.cost, [1275.0], "{cell}");
    }
    assert_eq!(site_with("cost", "$.50").read().points.cost, [0.5]);
    site_with("cost", "$1\n3,4,£2").is_refused(&["row 3", "two currencies"]);
    site_with("cost", "12k").is_refused(&["not a number"]);
    site_with("cost", "-$5").is_refused(&["\"-$5\""]);
}

#[test]
fn a_column_that_nearly_matches_gets_a_warning_until_it_is_settled() {
    for (name, role) in [
        ("max_rng", "max_range"),
        ("Maximum range", "max_range"),
        ("max_ragne", "max_range"),
        ("blnd_rn", "blind_range"),
        ("site_cost_2020", "cost"),
        ("Price", "cost"),
        ("antenna height (m)", "mast_height"),
    ] {
        let layer = site_with(name, "3").read();
        assert!(warns(&layer, name) && warns(&layer, &format!("--column {role}=")), "{name}");
        assert_eq!(layer.columns.ignored, [name]);
        assert!(site_with(name, "3").column(role, "").read().warnings.is_empty(), "{name}");
        let settled = site_with(name, "3").column(role, name).read();
        assert!(settled.warnings.is_empty() && settled.columns.used.contains(&(role, name.into())));
    }
    let unrelated = site_with("coast,post,orange,owner,mile,bank", "1,1,1,1,1,1").read();
    assert!(unrelated.warnings.is_empty(), "{:?}", unrelated.warnings);
    assert!(Case { heights: false, ..site_with("height", "3") }.read().warnings.is_empty());
}

#[test]
fn a_name_that_a_shapefile_cut_short_is_read_with_a_warning() {
    let layer = site_with("blind_rang", "200").read();
    assert!(layer.points.blind_range == [200.0] && warns(&layer, "blind_rang"));
}

#[test]
fn the_user_may_say_which_column_holds_what() {
    let chosen = site_with("reach_km,cost", "2,many").column("max_range", "reach_km");
    let points = chosen.column("cost", "").read().points;
    assert!(points.max_range == [2000.0] && points.cost.is_empty());
    site_with("a", "1").column("cost", "b").is_refused(&["\"b\"", "--column", "\"a\""]);
    site_with("a", "1").column("k", "a").is_refused(&["\"k\"", "\"max_range\""]);
    site_with("a,b", "1,2").column("cost", "a").column("cost", "b").is_refused(&["two columns"]);
    let potassium = targets("lon,lat,K (mg/L)\n1,2,3\n").read();
    assert!(potassium.points.k.is_empty() && potassium.columns.ignored == ["K (mg/L)"]);
}

#[test]
fn weights_come_only_from_the_column_that_is_named() {
    let ships = |cell: &str| targets(format!("lon,lat,weight\n1,2,0\n3,4,{cell}\n"));
    assert!(ships("heavy").read().points.weight.is_empty());
    let weighed = |cell| ships(cell).with(|source| source.weight_column = Some("weight".into()));
    assert_eq!(weighed("2.5").read().points.weight, [0.0, 2.5]);
    for (cell, cause) in [("-1", "negative"), ("", "no weight"), ("heavy", "not a number")] {
        weighed(cell).skipping().is_refused(&["row 3", cause]);
    }
}

#[test]
fn each_obstacle_has_its_own_heights() {
    let rows = "wkt;height;clearance_ft\nLINESTRING(0 0,1 1);tall;\n\
        MULTILINESTRING((0 0,1 2),(0 0,1 3));12 m;10\nPOLYGON((0 0,1 0,1 1,0 0));5;\n";
    let layer = case(Role::Obstacles, rows).read();
    assert!(layer.of_lines.height[0].is_nan() && warns(&layer, "\"tall\""));
    assert_eq!(layer.of_lines.height[1..], [12.0, 12.0]);
    assert_eq!(layer.of_lines.clearance[2], 3.048);
    assert_eq!(layer.of_polygons.height, [5.0]);
    let joined = case(Role::Obstacles, "line,lon,lat,height\na,0,0,3\na,1,1,3\nb,2,2,4\nb,3,3,4\n");
    assert_eq!(joined.read().of_lines.height, [3.0, 4.0]);
}

#[test]
fn angles_may_be_spread_over_columns_or_packed_into_one() {
    for text in [
        "id,latdeg,latmin,latsec,lngdeg,lngmin,lngsec\na,51,30,0,5,15,0\nb,51,45,0,-0,30,0\n",
        "id,lat_dd,lon_dd,lat_mm,lon_mm\na,51,5,30,15\nb,51,-0,45,30\n",
        "id,LatD,LatM,LatS,LonD,LonM,LonS\na,51,30,0,5,15,0\nb,51,45,0,-0,30,0\n",
        "id,lat_ref,lat_deg,lat_min,lon_ref,lon_deg,lon_min\na,N,51,30,E,5,15\nb,N,51,45,W,0,30\n",
        "id,Latitude,,,Longitude,,\n,Deg,Min,Sec,Deg,Min,Sec\na,51,30,0,5,15,0\nb,51,45,0,-0,30,0\n",
        "id,Latitude (deg),Longitude (deg),Altitude (m)\na,51.5,5.25,10\nb,51.75,-0.5,9\n",
        "id,lat,lat_dir,lon,lon_dir\na,5130.00,N,00515.00,E\nb,5145,N,30.0,W\n",
        "id,lat,lon\na,513000N,0051500E\nb,514500N,0003000W\n",
        "id;lat_lon\na;51.5, 5.25\nb;(51.75 -0.5)\n",
        "id,Position\na,51°30'N 5°15'E\nb,51°45'N 0°30'W\n",
        "#\n# lat and long of sites\nid\tdec_lat_va\tdec_long_va\n5s\t16s\t16s\na\t51.5\t5.25\nb\t51.75\t-0.5\n",
        r#"[{"mmsi": "a", "type": 70, "latitude": 51.5, "longitude": 5.25}, {"mmsi": "b", "longitude": -0.5, "latitude": 51.75}]"#,
        r#"{"count": 2, "ships": [{"id": "a", "at": {"lat": 51.5, "lon": 5.25}}, {"id": "b", "at": {"lat": 51.75, "lon": -0.5}}]}"#,
    ] {
        let layer = targets(text).read();
        assert_eq!((&layer.points.coords[..], ids(&layer)), (&BUOYS[..], vec!["a", "b"]), "{text}");
        assert!(layer.warnings.is_empty(), "{text}: {:?}", layer.warnings);
    }
}

#[test]
fn what_had_to_be_guessed_of_a_position_is_told() {
    let joined = targets("id;Geo Point\na;51.5, 5.25\n").read();
    assert!(joined.points.coords == BUOYS[..1] && warns(&joined, "latitude first"));
    assert_eq!(targets("id;location\na;-122.5, 45.5\n").coords(), [[-122.5, 45.5]]);
    assert!(warns(&targets("lat,a,lon,b\n51,30,5,15\n").read(), "whole degrees"));
}

#[test]
fn a_row_that_is_commented_out_is_no_target() {
    let layer = targets("id,lon,lat\na,1,2\n# gone: b,3,4\n#7,5,6\n").read();
    assert!(
        ids(&layer) == ["a", "#7"] && warns(&layer, "left out") && warns(&layer, "read as data")
    );
    let numbered = targets("id,lon,lat\n# 1,1,2\n# 2,3,4\n").read();
    assert!(ids(&numbered) == ["# 1", "# 2"] && numbered.warnings.is_empty());
}

#[test]
fn rows_of_two_lines_are_not_joined_in_silence() {
    let rows = |header: &str| {
        let row = |at: usize| format!("{},{},{}\n", at / 10, (at % 10) as f64 / 9.0, at / 10);
        river(format!("{header},lon,lat\n{}", (0..20).map(row).collect::<String>())).read()
    };
    assert_eq!(rows("ORIG_FID").lines.len(), 2);
    assert!(warns(&rows("oever"), "rows 11 and 12"));
}
