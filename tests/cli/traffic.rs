//! Tracks, gaps in tracking, and ships that hide ships.

use serde_json::{Value, json};

use crate::{
    live::{report, sentence, stamped},
    support::{Folder, assert_near, each},
};

/// A boat sails east along y = 500 at 5 m/s, from x = 0 to 3000: 20 steps, 150 m apart.
fn boat() -> String {
    let rows = (0..=10).map(|minute| format!("7,{},{},500,,,,\n", 60 * minute, 300 * minute));
    format!("mmsi,time,x,y,heading,length,width,height\n{}", rows.collect::<String>())
}

/// From the radar, it covers the boat between x = 1300 and 1700.
fn tanker(heading: u32, height: &str) -> String {
    [0, 600].map(|time| format!("8,{time},1500,250,{heading},190,20,{height}\n")).concat()
}

const RADAR: (&str, &str) = ("radar.csv", "id,x,y,range,mast_height\nR,1500,0,5000,10\n");

/// The `tracks` that one radar gives on a table.
fn replay(table: &str, options: &str) -> Value {
    let folder = Folder::with(&[("ais.csv", table), RADAR]);
    let command = format!("verify --planar --existing radar.csv --tracks ais.csv --json {options}");
    let run = folder.run(&command);
    assert!(run.status < 2, "{}", run.errors);
    run.json()["tracks"].take()
}

#[test]
fn each_step_under_way_is_a_target_and_moored_time_is_none() {
    let tracks = replay(&(boat() + &tanker(90, "")), "");
    assert_eq!([&tracks["seconds"], &tracks["seen_seconds"]], [600.0, 600.0]);
    assert_eq!(tracks["data"]["moored_seconds"], 600.0);
    assert_eq!(replay(&boat(), "--track-step 7s")["seconds"], 86.0 * 7.0);
    // Reports over ten minutes apart are no leg.
    assert_eq!(replay(&(boat() + "7,1201,4000,500,,,,\n"), "")["seconds"], 600.0);
    assert_eq!(replay(&(boat() + "7,1200,4000,500,,,,\n"), "")["seconds"], 1200.0);
    assert_eq!(replay(&(boat() + "7,1200,4000,500,,,,\n"), "--min-speed 4kn")["seconds"], 600.0);
}

#[test]
fn order_repeats_jumps_and_blanks_change_nothing_and_are_counted() {
    let noise = "7,-60,90000,0,,,,\n7,90,9000,9000,,,,\n7,100,9000,9000,,,,\n7,120,600,500,,,,\n\
                 7,,0,0,,,,\n,5,0,0,,,,\n7,5,,,,,,\n970000001,0,0,0,,,,\n";
    let table = boat() + &noise.replace("-60", "0") + &tanker(90, "30");
    let mut rows: Vec<_> = table.lines().collect();
    fastrand::Rng::with_seed(1).shuffle(&mut rows[1..]);
    let mut noisy = replay(&rows.join("\n"), "--ships-hide");
    let mut clean = replay(&(boat() + &tanker(90, "30")), "--ships-hide");
    let (data, _) = (noisy["data"].take(), clean["data"].take());
    assert_eq!(noisy, clean);
    let counts = ["jumps", "repeats", "not_available", "beacons"].map(|key| &data[key]);
    assert_eq!(counts, [3, 1, 3, 1]);
}

#[test]
fn a_hull_hides_by_its_heading_and_its_height() {
    let unseen = |heading, height, options: &str| {
        let tracks =
            replay(&(boat() + &tanker(heading, height)), &format!("--ships-hide {options}"));
        600.0 - tracks["seen_seconds"].as_f64().unwrap()
    };
    assert_eq!(
        [unseen(90, "30", ""), unseen(0, "30", ""), unseen(511, "30", "")],
        [90.0, 30.0, 0.0]
    );
    // The lines pass the far side of the hull 5.84 m high.
    assert_eq!([unseen(90, "5.9", ""), unseen(90, "5.8", "")], [90.0, 0.0]);
    assert_eq!([unseen(90, "", ""), unseen(90, "", "--ship-height 5")], [90.0, 0.0]);
    let gap = &replay(&(boat() + &tanker(90, "30")), "--ships-hide")["gaps"][0];
    let expected = json!({"vessel": "7", "name": null, "start": "1970-01-01T00:04:30Z", "seconds": 90.0,
        "from": [1350.0, 500.0], "to": [1650.0, 500.0], "cause": "hull", "reason": "behind the hull of 8"});
    assert_eq!(*gap, expected);
}

#[test]
fn the_same_place_at_another_time_has_other_hulls() {
    let again =
        (0..=10).map(|minute| format!("7,{},{},500,,,,\n", 3600 + 60 * minute, 300 * minute));
    let table = boat() + &tanker(90, "30") + &again.collect::<String>();
    let sites = "id,x,y,cost\nsouth,1500,0,1\nnorth,1500,1000,2\n";
    let folder = Folder::with(&[("ais.csv", &table), ("sites.csv", sites)]);
    let problem = "--planar --tracks ais.csv --sites sites.csv --mast 10 --radar a:5000:0";
    assert_eq!(each(&folder.plan(problem), "site"), json!(["south"]));
    assert_eq!(each(&folder.plan(&format!("{problem} --ships-hide")), "site"), json!(["north"]));
    let plan = folder.plan(&format!("{problem} --ships-hide --budget 1 --prove -o plan.json"));
    assert_eq!([&plan["plan"]["watched"]["weight"], &plan["plan"]["format"]], [1110.0, 2.0]);
    folder.run(&format!("verify plan.json {problem} --strict")).ends(0);
}

#[test]
fn distance_can_be_the_weight() {
    let folder = Folder::with(&[("ais.csv", &boat()), ("sites.csv", "x,y\n0,0\n")]);
    let plan = folder
        .plan("--planar --tracks ais.csv --sites sites.csv --share 1 --track-weight distance");
    assert_near(&plan["plan"]["watched"]["total"], 3000.0);
}

#[test]
fn no_gap_is_longer_than_asked_and_the_checker_says_so() {
    // Each site holds the one step above it.
    let sites: String = (0..20).map(|step| format!("s{step},{},490\n", 150 * step)).collect();
    let folder = Folder::with(&[("ais.csv", &boat()), ("sites.csv", &format!("id,x,y\n{sites}"))]);
    let problem = "--planar --tracks ais.csv --sites sites.csv --radar a:20:1";
    for (limit, radars) in [("0", 20.0), ("59s", 10.0), ("2min", 4.0), ("10min", 0.0)] {
        let plan = &folder.plan(&format!("{problem} --max-unseen {limit} -o {limit}.json"))["plan"];
        assert_eq!(
            (&plan["cost"], &plan["status"]),
            (&json!(radars), &json!("optimal")),
            "{limit}"
        );
        folder.run(&format!("verify {limit}.json {problem}")).ends(0);
    }
    let stricter = folder.run(&format!("verify 2min.json {problem} --max-unseen 1min"));
    stricter.ends(1).says(&["7 is unseen for", "above the limit of 60 s"]);
    let joined = folder.plan(&format!("{problem} --max-unseen 2min --share 30%"));
    assert_eq!(joined["plan"]["cost"], 6.0);
    assert!(joined["plan"]["tracks"]["longest_unseen"].as_f64().unwrap() <= 120.0);
    let edited =
        folder.read("2min.json").replace(r#""seen_seconds":120.0"#, r#""seen_seconds":600.0"#);
    folder.write("edited.json", &edited);
    folder.run(&format!("verify edited.json {problem}")).ends(1).says(&["seen_seconds"]);
}

#[test]
fn a_gap_that_no_plan_can_close_is_named_or_allowed() {
    let sites = "id,x,y\nwest,0,490\nnear,150,490\neast,2850,490\n";
    let folder = Folder::with(&[("ais.csv", &boat()), ("sites.csv", sites)]);
    let problem = "--planar --tracks ais.csv --sites sites.csv --radar a:20:1";
    assert_eq!(folder.plan(&format!("{problem} --max-unseen 510s"))["plan"]["cost"], 2.0);
    folder.run(&format!("plan {problem} --max-unseen 2min")).ends(3).says(&["7", "8.5 min"]);
    let plan = folder.plan(&format!("{problem} --max-unseen 2min --allow-uncovered -o plan.json"));
    assert_eq!(each(&plan, "site"), json!(["near", "east"]));
    folder.run(&format!("verify plan.json {problem} --save-gaps gaps.csv")).ends(0);
    assert!(folder.read("gaps.csv").lines().nth(1).unwrap().contains("510,out_of_range"));
}

#[test]
fn the_usual_archives_and_a_receivers_log_give_the_same_tracks() {
    // A boat passes behind a ship that lies along the river, on 1 and 2 February 2020.
    let midnight = 1_580_601_600.0;
    let reports = (0..=10_u32).flat_map(|minute| {
        [
            (7, minute, [7.0 + 0.003 * f64::from(minute), 50.005], 511),
            (8, minute, [7.015, 50.002], 90),
        ]
    });
    let table = |header: &str, row: &dyn Fn(i64, [u32; 3], [f64; 2], i64) -> String| {
        let row = |(mmsi, minute, at, heading)| {
            let clock = if minute < 5 { [1, 23, 55 + minute] } else { [2, 0, minute - 5] };
            row(mmsi, clock, at, heading) + "\n"
        };
        format!("{header}\n{}", reports.clone().map(row).collect::<String>())
    };
    let size = |mmsi| if mmsi == 8 { "200,20" } else { "0,0" };
    let statics = |bow: i64, port: i64| {
        sentence(&[
            (24, 6),
            (0, 2),
            (8, 30),
            (1, 2),
            (0, 92),
            (bow, 9),
            (bow, 9),
            (port, 6),
            (port, 6),
            (0, 6),
        ])
    };
    let seconds = |[day, hour, minute]: [u32; 3]| {
        midnight + f64::from(86_400 * day + 3600 * hour + 60 * minute) - 172_800.0
    };
    let files = [
        table(
            "MMSI,BaseDateTime,LAT,LON,Heading,Length,Width",
            &|mmsi, [d, h, m], [x, y], heading| {
                format!("{mmsi},2020-02-0{d}T{h:02}:{m:02}:00,{y},{x},{heading},{}", size(mmsi))
            },
        ),
        table(
            "# Timestamp,MMSI,Latitude,Longitude,Heading,A,B,C,D",
            &|mmsi, [d, h, m], [x, y], heading| {
                let sides = if mmsi == 8 { "150,50,5,15" } else { ",,," };
                format!("0{d}/02/2020 {h:02}:{m:02}:00,{mmsi},{y},{x},{heading},{sides}")
            },
        ),
        table(
            "id,mmsi,date,time,lon,lat,true_heading,loa (m),beam",
            &|mmsi, [d, h, m], [x, y], heading| {
                format!("{m},{mmsi},2/{d}/2020,{h}:{m:02},{x},{y},{heading},{}", size(mmsi))
            },
        ),
        table("mmsi;time;lon;lat;heading;length;width", &|mmsi, clock, [x, y], heading| {
            let days = 25_569.0 + seconds(clock) / 86_400.0;
            format!("{mmsi},{days},{x},{y},{heading},{}", size(mmsi)).replace(',', ";")
        }),
        table(&statics(100, 10), &|mmsi, clock, at, heading| {
            stamped(seconds(clock), &report(mmsi, at, heading)) + &statics(0, 0)
        }),
        table(&statics(100, 10), &|mmsi, clock, at, heading| {
            format!("{},d-80,S1234,{}", report(mmsi, at, heading), seconds(clock))
        }),
    ];
    for file in files {
        let radar = ("radar.csv", "id,lon,lat,range,mast_height\nR,7.015,50,5000,10\n");
        let folder = Folder::with(&[("ais", &file), radar]);
        let run =
            folder.run("verify --existing radar.csv --tracks ais --ships-hide --json").ends(1);
        let tracks = &run.json()["tracks"];
        let found = json!([tracks["seconds"], tracks["seen_seconds"], tracks["gaps"][0]["start"]]);
        assert_eq!(found, json!([600.0, 450.0, "2020-02-01T23:59:00Z"]), "{file}");
    }
}

#[test]
fn what_cannot_be_followed_is_refused_with_the_remedy() {
    let folder = Folder::with(&[
        ("ais.csv", &boat()),
        ("untimed.csv", "mmsi,x,y,when\n7,0,0,5\n"),
        ("noon.csv", "mmsi,x,y,time\n7,0,0,noon\n"),
        ("still.csv", "mmsi,x,y,time\n7,0,0,0\n7,0,0,60\n"),
        RADAR,
    ]);
    for (options, words) in [
        ("--tracks untimed.csv", ["--column time=NAME", "when"]),
        ("--tracks noon.csv", ["row 2", "is no time"]),
        ("--tracks still.csv", ["no vessel is under way", "--min-speed"]),
        ("--tracks ais.csv --track-step 0", ["--track-step", "1 ms"]),
        ("--tracks ais.csv --ship-height 5", ["--ship-height", "--ships-hide"]),
        ("--targets ais.csv --max-unseen 1min", ["--max-unseen", "--tracks"]),
        ("--targets ais.csv --ships-hide", ["--ships-hide", "--tracks"]),
    ] {
        folder.run(&format!("verify --planar --existing radar.csv {options}")).ends(2).says(&words);
    }
    let day: String =
        (0..200).map(|leg| format!("7,{},0,{}\n", leg % 2 * 900, leg * 600)).collect();
    folder.write("day.csv", &format!("mmsi,x,y,time\n{day}"));
    let run = folder.run("verify --planar --existing radar.csv --tracks day.csv --track-step 1ms");
    run.ends(2).says(&["119,400,000 targets", "give --track-step 0.0026s or more"]);
}

#[test]
fn loose_reports_of_moored_vessels_point_to_tracks() {
    let moored = "8,0,1500,250,,,,\n".repeat(20);
    let folder = Folder::with(&[("moored.csv", &(boat() + &moored)), ("ais.csv", &boat()), RADAR]);
    let run = |file| folder.run(&format!("verify --planar --existing radar.csv --targets {file}"));
    run("moored.csv").ends(0).says(&["about 65%", "--tracks"]);
    assert!(!run("ais.csv").ends(0).out.contains("--tracks"));
}

#[test]
fn requirements_have_hulls_and_limits_of_their_own() {
    let project = r#"
        planar = true
        tracks = "ais.csv"
        sites = "sites.csv"
        mast = "10"
        radar = "a:5000:0"
        [[requirement]]
        name = "alone"
        [[requirement]]
        name = "in traffic"
        ships_hide = true
        max_unseen = "LIMIT"
    "#;
    let sites = "id,x,y,cost\nsouth,1500,0,1\nnorth,1500,1000,2\n";
    let folder = Folder::with(&[("ais.csv", &(boat() + &tanker(90, "30"))), ("sites.csv", sites)]);
    for (limit, site, longest) in [("90s", "south", 90.0), ("60s", "north", 0.0)] {
        folder.write("study.toml", &project.replace("LIMIT", limit));
        let plan = folder.plan("--project study.toml -o plan.json");
        assert_eq!(each(&plan, "site"), json!([site]));
        assert_eq!(plan["plan"]["tracks"]["longest_unseen"], longest);
        folder.run("verify plan.json --project study.toml").ends(0);
    }
}

#[test]
fn a_survey_boats_gpx_is_a_track() {
    let point = |minute| {
        format!(
            r#"<trkpt lon="7.00{minute}" lat="50"><time>2020-02-01T10:0{minute}:00Z</time></trkpt>"#
        )
    };
    let points: String = (0..4).map(point).collect();
    let gpx = format!("<gpx><trk><name>Launch</name><trkseg>{points}</trkseg></trk></gpx>");
    let folder = Folder::with(&[("a.gpx", &gpx), ("radar.csv", "lon,lat,range\n7,50,90\n")]);
    let run = folder.run("verify --existing radar.csv --tracks a.gpx");
    run.ends(1).says(&["50% of 3 min", "Launch", "out of range"]);
}

#[test]
fn a_limit_on_gaps_holds_under_a_budget_and_is_proven() {
    let sites: String = (0..20).map(|step| format!("s{step},{},490\n", 150 * step)).collect();
    let folder = Folder::with(&[("ais.csv", &boat()), ("sites.csv", &format!("id,x,y\n{sites}"))]);
    let problem = "--planar --tracks ais.csv --sites sites.csv --radar a:20:1 --max-unseen 2min";
    folder
        .run(&format!("plan {problem} --budget 3"))
        .ends(3)
        .says(&["--max-unseen", "budget of 3"]);
    for (limit, seen) in [("", 120.0), ("--budget 5", 150.0)] {
        let plan = folder.plan(&format!("{problem} {limit} --prove -o plan.json"));
        assert_eq!(plan["plan"]["tracks"]["seen_seconds"], seen);
        folder.run(&format!("verify plan.json {problem} --strict")).ends(0);
    }
}

#[test]
fn a_hull_that_is_just_cleared_costs_margin() {
    let catalogue = "name,cost,range,frequency,power,pulse,prf,beam_width,vertical_beam_width,gain,\
                     noise_figure,loss,rpm\ncompact,45,3000,9.41,4000,0.06,3000,1.2,24,28,6,5,30\n";
    let table = boat() + &tanker(90, "5.5");
    let folder = Folder::with(&[
        ("ais.csv", &table),
        ("types.csv", catalogue),
        ("site.csv", "x,y\n1500,0\n"),
    ]);
    let inputs = "--planar --tracks ais.csv --sites site.csv";
    let asked =
        "--catalogue types.csv --rcs 1 --margin 20 --mast 10 --allow-uncovered -o plan.json";
    for (hulls, seen) in [("", 390.0), ("--ships-hide", 300.0)] {
        let plan = folder.plan(&format!("{inputs} {asked} {hulls}"));
        assert_eq!(plan["plan"]["tracks"]["seen_seconds"], seen);
        folder.run(&format!("verify plan.json {inputs}")).ends(0);
    }
}
