//! No input is overwritten, and no file is lost.

use std::{fs, path::Path};

use riparian::{Error, Output, Problem};
use tempfile::TempDir;

use crate::{Case, pair};

const TARGETS: &str = "x,y\n3,4\n";

/// A planar case whose targets are in `ships.csv` of its folder.
fn case() -> Case {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("ships.csv"), TARGETS).unwrap();
    let builder = Problem::builder().strip(10.0).targets(folder.path().join("ships.csv"));
    Case { folder, ..Case::new(builder) }
}

fn refusal(case: &Case, outputs: &[(Output, &str)]) -> String {
    let paths: Vec<_> = outputs.iter().map(|&(kind, name)| (kind, case.path(name))).collect();
    let paths: Vec<_> = paths.iter().map(|(kind, path)| (*kind, path.as_path())).collect();
    match case.problem.check_outputs(&paths) {
        Err(Error::Output { cause, .. }) => cause,
        other => panic!("{outputs:?} gave {other:?}"),
    }
}

fn names(folder: &Path) -> Vec<String> {
    let name = |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string();
    let mut names: Vec<_> = fs::read_dir(folder).unwrap().flat_map(name).collect();
    names.sort();
    names
}

#[test]
fn each_bad_path_is_refused_with_its_reason() {
    let case = case();
    fs::create_dir(case.path("folder.csv")).unwrap();
    for name in ["locked.csv", "open.gpkg", "open.gpkg-wal"] {
        fs::write(case.path(name), "old").unwrap();
    }
    let mut permissions = fs::metadata(case.path("locked.csv")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(case.path("locked.csv"), permissions).unwrap();
    for (kind, name, reason) in [
        (Output::Plan, "plan.shp", ".geojson or .json or .csv or .kml or .gpkg or .svg"),
        (Output::Plan, "plan", "the extension picks the format"),
        (Output::Report, "map.svg", ".html"),
        (Output::Plan, "plan.kml", "this problem is planar"),
        (Output::Plan, "absent/plan.csv", "does not exist"),
        (Output::Plan, "folder.csv", "is a folder"),
        (Output::Plan, "new.csv/", "names a folder"),
        (Output::Plan, "locked.csv", "read-only"),
        (Output::Plan, "open.gpkg", "another program has it open"),
        (Output::Coverage, "ships.csv", "overwrite the input"),
        (Output::Plan, "folder.csv/../ships.csv", "overwrite the input"),
    ] {
        let cause = refusal(&case, &[(kind, name)]);
        assert!(cause.contains(reason), "{name}: {cause}");
    }
    let twice = [(Output::Plan, "out.csv"), (Output::Coverage, "folder.csv/../out.csv")];
    assert!(refusal(&case, &twice).contains("is the same file"));
}

#[test]
fn nothing_but_the_output_is_left_behind() {
    let case = case();
    case.problem.check_outputs(&[(Output::Plan, &case.path("PLAN.GPKG"))]).unwrap();
    assert_eq!(names(case.folder.path()), ["ships.csv"]);
    case.save("PLAN.GPKG");
    assert_eq!(names(case.folder.path()), ["PLAN.GPKG", "ships.csv"]);
}

#[cfg(unix)]
mod links {
    use std::{
        io::read_to_string,
        os::unix::fs::{PermissionsExt, symlink},
    };

    use super::*;

    #[test]
    fn no_link_leads_onto_an_input_or_another_output() {
        let case = case();
        symlink("ships.csv", case.path("soft.csv")).unwrap();
        symlink(".", case.path("here")).unwrap();
        fs::hard_link(case.path("ships.csv"), case.path("hard.csv")).unwrap();
        for name in ["soft.csv", "hard.csv", "here/here/ships.csv"] {
            assert!(refusal(&case, &[(Output::Plan, name)]).contains("overwrite the input"));
            assert!(case.problem.save_plan(&case.plan, case.path(name)).is_err());
        }
        assert_eq!(fs::read_to_string(case.path("ships.csv")).unwrap(), TARGETS);

        symlink("new.csv", case.path("ahead.csv")).unwrap();
        let twice = [(Output::Plan, "new.csv"), (Output::Coverage, "ahead.csv")];
        assert!(refusal(&case, &twice).contains("is the same file"));
        symlink("loop.csv", case.path("loop.csv")).unwrap();
        assert!(refusal(&case, &[(Output::Plan, "loop.csv")]).contains("loop"));
    }

    #[test]
    fn a_file_is_replaced_whole_through_its_link_and_keeps_its_permissions() {
        let case = Case::new(pair([5.0, 52.0], [5.0, 52.01]));
        let real = case.path("real.csv");
        fs::write(&real, "old").unwrap();
        fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
        symlink("real.csv", case.path("link.csv")).unwrap();
        let reader = fs::File::open(&real).unwrap();

        case.save("link.csv");
        assert!(case.path("link.csv").is_symlink());
        assert!(fs::read_to_string(&real).unwrap().starts_with("id,longitude,latitude,range"));
        assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
        assert_eq!(read_to_string(reader).unwrap(), "old");
    }

    #[test]
    fn a_new_file_gets_the_usual_permissions() {
        let case = case();
        let permissions = |path| fs::metadata(path).unwrap().permissions();
        assert_eq!(permissions(case.save("plan.csv")), permissions(case.path("ships.csv")));
    }
}
