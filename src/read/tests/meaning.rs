//! Numbers, units and filters mean what people typed.

use super::*;

fn table(header: &str, separator: &str, cells: &[&str]) -> String {
    let row = |(at, cell)| format!("{at}{separator}5{separator}51{separator}{cell}\n");
    let rows: String = cells.iter().enumerate().map(row).collect();
    format!("id{separator}lon{separator}lat{separator}{header}\n{rows}")
}

#[test]
fn one_cell_settles_the_separators_of_its_column() {
    let costs =
        |separator, cells: &[&str]| sites(table("cost", separator, cells)).read().points.cost;
    assert_eq!(costs(";", &["900.000", "1.150.000"]), [9e5, 1.15e6]);
    assert_eq!(costs(";", &["900.000", "12,5"]), [9e5, 12.5]);
    assert_eq!(costs(";", &["900,000", "1,150,000"]), [9e5, 1.15e6]);
    assert_eq!(costs("\t", &["900.000", "€800.000"]), [9e5, 8e5]);
    assert_eq!(costs(",", &["900.000", "12.5"]), [900.0, 12.5]);
    let late = [vec!["900.000"; 1000], vec!["1.150.000"]].concat();
    assert_eq!(costs(";", &late)[0], 9e5);
    let mixed =
        sites("lon;lat;cost;max_range\n5.25;51.5;900.000;1.500 km\n5.5;51.5;1.150.000;2.5 km")
            .read();
    assert_eq!((mixed.points.cost[0], mixed.points.max_range[0]), (9e5, 1500.0));
    let grid = targets("x;y\n450.000;5.700.000").planar();
    assert_eq!(grid.coords(), [[4.5e5, 5.7e6]]);
}

#[test]
fn separators_that_stay_in_doubt_are_named() {
    sites(table("cost", ";", &["900.000", "1.150.000", "12.5"]))
        .is_refused(&["900.000", "thousands"]);
    let late = [vec!["900.000"; 30_000], vec!["1.150.000"]].concat();
    sites(table("cost", ",", &late)).is_refused(&["900.000", "1.150.000"]);
    assert!(warns(&sites(table("cost", ";", &["900.000"])).read(), "decimal point"));
}

#[test]
fn a_unit_counts_anywhere_in_a_header() {
    let mast = |header: &str| sites(table(header, ";", &["100"])).column("mast_height", header);
    for header in
        ["Mast Height (ft AGL)", "ft_tower", "HEIGHTFT", "M_HEIGHT_FT", "feet above ground"]
    {
        assert_eq!(mast(header).read().points.mast_height, [30.48], "{header}");
    }
    for header in ["shaft", "Height (m AGL)", "mast"] {
        assert_eq!(mast(header).read().points.mast_height, [100.0], "{header}");
    }
    let unnamed = sites(table("Mast Height (ft AGL)", ";", &["100", "3 m AGL"]));
    assert_eq!(unnamed.read().points.mast_height, [30.48, 3.0]);
    for header in ["Top (m AMSL)", "masl", "height m a.s.l.", "feet above sea level", "Höhe ü. NN"]
    {
        mast(header).is_refused(&["above sea level", "above the ground"]);
    }
    mast("height ft (m)").is_refused(&["two units"]);
    sites("lon,lat,mast_height\ndeg,deg,m AMSL\n5,51,100").is_refused(&["above sea level"]);
}

#[test]
fn a_number_format_gives_lengths_their_unit() {
    let workbook = |format: &str| {
        let text = |text| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
        let header = ["id", "lon", "lat", "mast_height"].map(text).concat();
        let row = [7, 5, 51, 100].map(|value| format!(r#"<c s="1"><v>{value}</v></c>"#)).concat();
        let sheet = format!(
            "<worksheet><sheetData><row>{header}</row><row>{row}</row></sheetData></worksheet>"
        );
        let styles = format!(
            r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode='{format}'/></numFmts>
            <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>"#
        );
        let mut parts = samples::workbook();
        parts.retain(|(name, _)| *name != "xl/worksheets/2.xml");
        parts.extend([
            ("xl/worksheets/2.xml", sheet.into_bytes()),
            ("xl/styles.xml", styles.into_bytes()),
        ]);
        sites(samples::zip(&parts))
    };
    for (format, height) in [(r#"#,##0" ft""#, 30.48), (r"0\ \f\t", 30.48), (r#"0.0,"km""#, 100.0)]
    {
        let layer = workbook(format).read();
        assert_eq!((ids(&layer), layer.points.coords[0]), (vec!["7"], [5.0, 51.0]));
        assert_eq!(layer.points.mast_height, [height], "{format}");
    }
    workbook(r#"0" m AMSL""#).is_refused(&["above sea level"]);
}

#[test]
fn filters_compare() {
    let rows = ["5;0,5;2024-05-01 09:00", "0;2;2024-05-01T23:59:59Z", ";10;2024-05-02", "05;;"];
    let case = |filters: &[&str]| {
        filters
            .iter()
            .fold(targets(table("Status;SOG;time", ";", &rows)), |case, it| case.keeping(it))
    };
    let kept = |filters: &[&str]| ids(&case(filters).read()).concat();
    assert_eq!(kept(&["Status!=5"]), "12");
    assert_eq!(kept(&["Status!=5", "Status!=0"]), "2");
    assert_eq!(kept(&["Status!=*"]), "2");
    assert_eq!([kept(&["SOG>=2"]), kept(&["SOG>2"]), kept(&["SOG<2"])], ["12", "2", "0"]);
    assert_eq!(kept(&["SOG>0.1", "SOG<=2"]), "01");
    assert_eq!([kept(&["time<=2024-05-01"]), kept(&["time>2024-05-01T12:00"])], ["01", "12"]);
    case(&["SOG>2 and Status=0"]).is_refused(&["cannot compare"]);
    case(&["Speed!=2"]).is_refused(&["no attribute"]);
    targets(table("day", ";", &["01/05/2024"]))
        .keeping("day>2024-01-01")
        .is_refused(&["01/05", "dates as"]);
    let worded = targets(table("SOG", ";", &["3", "fast"])).keeping("SOG>2").read();
    assert!(ids(&worded) == ["0"] && warns(&worded, "fast"));
}

#[test]
fn columns_anywhere_give_the_hemisphere() {
    for header in
        ["lat,lon,NS,EW", "lat,lon,N/S indicator,E/W indicator", "y,x,north_south,east_west"]
    {
        let case = targets(format!("{header}\n33.5,70.25,S,W\n1.5,2.5,N,E"));
        assert_eq!(case.coords(), [[-70.25, -33.5], [2.5, 1.5]], "{header}");
    }
    assert_eq!(targets("hemisphere,id,lat,lon\nS,a,33.5,70.25").coords(), [[70.25, -33.5]]);
    assert_eq!(targets("lat,lon,id,direction\n33.5,70.25,a,W").coords(), [[70.25, 33.5]]);
    targets("lat,lon,NS,EW\n33.5,70.25,N,O").is_refused(&["row 2"]);
}

#[test]
fn the_folders_of_a_partition_are_columns() {
    let case = || {
        let case = targets("");
        for folder in ["year=2023/mmsi=a%20b", "year=2024/mmsi=7"] {
            let folder = case.folder.path().join("all").join(folder);
            std::fs::create_dir_all(&folder).unwrap();
            std::fs::write(folder.join("part.csv"), "lon,lat\n5,51").unwrap();
        }
        let path = case.folder.path().join("all");
        case.with(|source| source.path = path)
    };
    assert_eq!(ids(&case().read()), ["a b", "7"]);
    assert_eq!(ids(&case().keeping("year>2023").read()), ["7"]);
    case().keeping("year=1999").is_refused(&["matches", "year=2023"]);
}
