//! What `verify` says that it has proven, and notes that lead somewhere.

use crate::support::{Folder, SAMPLE, TWO_SHIPS};

#[test]
fn strict_fails_unless_the_bound_is_proven() {
    let folder = Folder::with(&[TWO_SHIPS]);
    for (method, proven, status) in
        [("exact", true, 0), ("strip-dp", false, 1), ("approx", false, 1)]
    {
        folder.plan(&format!("--strip 4 --targets ships.csv --method {method} -o plan.geojson"));
        let check = |options: &str| {
            folder.run(&format!("verify plan.geojson --targets ships.csv {options}"))
        };
        assert!(check("").ends(0).out.starts_with("The plan passes verification: 2 targets"));
        let verdict = check("--strict --json").ends(status).json();
        assert!(verdict["proven"] == proven && verdict["model"]["strip"] == 4.0, "{verdict}");
    }
}

#[test]
fn a_stray_position_that_drives_the_cost_is_named() {
    let folder = Folder::with_sample();
    folder.write("stray.csv", "id,lon,lat\ninland,-29.95,45.35\n");
    let notes = |options: &str| {
        folder.plan(&format!("{SAMPLE} --site-cost 1 {options}"))["plan"]["warnings"].to_string()
    };
    let named = notes("--targets stray.csv");
    let (_, advice) = named.split_once("inland at 3").unwrap().1.split_once("--within ").unwrap();
    let within = advice.split(' ').next().unwrap();
    assert!(notes(&format!("--targets stray.csv --within {within}")).contains("left out 1 of 301"));
    assert!(!notes("").contains("--within"));
}
