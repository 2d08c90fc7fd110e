use serde_json::{Value, json};

use crate::support::{Folder, rectangle};

fn on_river(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(files);
    folder.write("river.json", &rectangle([4.0, 51.5], [4.1, 51.502]));
    folder
}

fn warnings(plan: &Value) -> String {
    plan["plan"]["warnings"].to_string()
}

#[test]
fn the_summary_and_the_plan_say_which_columns_were_read() {
    let folder = Folder::with(&[
        ("sites.csv", "name,LON,LAT,price,owner\nquay,4.05,51.5,7,port\n"),
        ("ships.csv", "lon,lat\n4.05,51.501\n"),
    ]);
    let options = "--targets ships.csv --sites sites.csv";
    let summary = folder.run(&format!("plan {options}")).ends(0);
    summary.says(&["LON as x", "ignored price, owner", "--column cost=NAME"]);
    let plan = folder.plan(&format!("{options} --column cost=price"));
    let sites = &plan["plan"]["inputs"][0];
    let columns = json!({"cost": "price", "id": "name", "name": "name", "x": "LON", "y": "LAT"});
    assert_eq!((&sites["columns"], &sites["ignored"]), (&columns, &json!(["owner"])));
    assert!(!warnings(&plan).contains("price"));
}

#[test]
fn points_oddly_far_from_the_river_get_the_likely_cause() {
    for (rows, cause) in [
        ("4.03,51.3003\n4.02,51.3004", "minutes"),
        ("4.05,51.7\n4.06,51.7", "another stretch"),
        ("4.05,51.501\n4.06,51.501\n4.07,51.901", "row 4 lies"),
    ] {
        let folder = on_river(&[("ships.csv", &format!("lon,lat\n{rows}\n"))]);
        let plan = folder.plan("--river river.json --targets ships.csv");
        assert!(warnings(&plan).contains(cause), "{}", warnings(&plan));
    }
    let folder = on_river(&[("ships.csv", "lon,lat\n4.05,51.501\n4.05,51.52\n")]);
    assert!(
        !warnings(&folder.plan("--river river.json --targets ships.csv")).contains("ships.csv")
    );
}

#[test]
fn a_folder_is_read_within_a_distance_and_its_rows_keep_their_files() {
    let folder = on_river(&[]);
    std::fs::create_dir(folder.path("days")).unwrap();
    folder.write("days/1.csv", "lon,lat\n9,40\n4.05,51.501\n4.05,51.51\n");
    folder.write("days/2.csv", "lon,lat\n9,40\n9,41\n");
    folder.write("days/3.csv", "lon,lat\n9,42\n4.06,51.5025\n");
    let options = "--river river.json --targets days --within 100m";
    let plan = folder.plan(options);
    assert!(plan["plan"]["targets"] == 2 && warnings(&plan).contains("left out 5 of 7"));
    let unserved = folder.run(&format!("plan {options} --max-range 80m")).ends(3);
    unserved.says(&["1.csv", "row 3"]);
}

/// A vessel at 122.3458° W, 47.5828° N.
const REPORT: &str = "!AIVDM,1,1,,B,177KQJ5000G?tO`K>RA1wUbN0TKH,0*5C";

fn stamped(time: u64, sentence: &str) -> String {
    let tag = format!("c:{time}");
    format!("\\{tag}*{:02X}\\{sentence}\r\n", tag.bytes().fold(0, |sum, byte| sum ^ byte))
}

#[test]
fn live_ais_is_answered_at_each_interval_and_vessels_time_out() {
    let folder = Folder::with(&[("sites.csv", "id,lon,lat\npier,-122.34,47.58\n")]);
    let answers = |log: String| -> Vec<Value> {
        let options = "activate --sites sites.csv --nmea --interval 1min --vessel-timeout 100s";
        let run = folder.feed(options, log).ends(0);
        run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    };
    let others = [1061, 1121].map(|time| stamped(time, "$GPGLL,,,,*50"));
    let replayed = answers(stamped(1000, REPORT) + &others.concat());
    let switches = replayed.iter().map(|it| json!([it["id"], it["switch_on"], it["switch_off"]]));
    let expected = json!([[1060, ["pier"], []], [1120, [], ["pier"]], [1121, [], []]]);
    assert_eq!(switches.collect::<Value>(), expected);
    assert_eq!(answers(format!("{REPORT}\n"))[0]["switch_on"], json!(["pier"]));
    folder.run("activate --sites sites.csv --interval 1s").ends(2).says(&["--nmea"]);
}
