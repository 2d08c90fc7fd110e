//! The command refuses inputs past its limits, within a cap on its memory, and reads pipes.
#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::{Cursor, Write};
use std::path::Path;
use std::process::{Command, Output, Stdio};

use flate2::{Compression, write::GzEncoder};
use tempfile::NamedTempFile;

const MEBIBYTE: usize = 1 << 20;

/// Plans on a strip with 400 MiB of memory to write to.
fn plan(option: &str, path: &Path, input: Stdio) -> Output {
    let others = if option == "--river" { "--planar --cover-water" } else { "--strip 1" };
    let script =
        format!("ulimit -d 409600 && exec \"$0\" plan --threads 2 --json {others} {option} \"$1\"");
    let mut command = Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_riparian")]).arg(path).stdin(input);
    command.env("RAYON_NUM_THREADS", "2").output().unwrap()
}

fn file(content: impl AsRef<[u8]>) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(content.as_ref()).unwrap();
    file
}

#[track_caller]
fn assert_refused(option: &str, file: &NamedTempFile, cause: &str) {
    let output = plan(option, file.path(), Stdio::null());
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(2) && message.contains(cause),
        "{}: {message}",
        output.status
    );
}

fn gzip(content: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(content.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn standard_input_may_be_gzipped() {
    let input = file(gzip("x;y\n3;0,5\n"));
    let output = plan("--targets", Path::new("-"), File::open(input.path()).unwrap().into());
    let plan: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!((plan["plan"]["cost"].as_f64().unwrap() - 0.25).abs() < 1e-6);
}

#[test]
fn a_gzip_bomb_is_refused() {
    let row = format!("1,0.{}\n", "5".repeat(59));
    for (start, filler) in [("x,y\n", row.repeat(MEBIBYTE / 64)), ("{", " ".repeat(MEBIBYTE))] {
        let gibibytes = [gzip(start), gzip(&filler).repeat(4096)].concat();
        assert_refused("--targets", &file(gibibytes), "limit of 200 times");
    }
}

#[test]
fn a_zip_bomb_is_refused() {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    writer.start_file("0.kml", zip::write::SimpleFileOptions::default()).unwrap();
    writer.write_all(&vec![b' '; 4 * MEBIBYTE]).unwrap();
    (1..200).for_each(|copy| writer.deep_copy_file("0.kml", &format!("{copy}.kml")).unwrap());
    assert_refused("--targets", &file(writer.finish().unwrap().into_inner()), "limit of 200 times");
}

#[test]
fn a_huge_document_is_refused_unread() {
    let sparse = file(format!("{{{}", " ".repeat(MEBIBYTE)));
    sparse.as_file().set_len(3 << 30).unwrap();
    assert_refused("--targets", &sparse, "limit of 2 GiB");
}

#[test]
fn an_endless_row_is_refused() {
    let open_quote = format!("x,y\n{}\"{}", "1,1\n".repeat(10), "1,1\n".repeat(17 * MEBIBYTE));
    assert_refused("--targets", &file(open_quote), "limit of 64 MiB");
    assert_refused(
        "--targets",
        &file(format!("x,y\n1,1\n{}", ",".repeat(20 * MEBIBYTE))),
        "limit of 16384 columns",
    );
}

#[test]
fn deep_nesting_is_refused() {
    for opening in ["[", "{\"geometries\":[", "<kml>", "GEOMETRYCOLLECTION("] {
        assert_refused("--targets", &file(opening.repeat(200_000)), "limit of 64 levels");
    }
}

#[test]
fn arcs_that_are_used_without_end_are_refused() {
    let (arc, uses) = (["[1,1]"; 50_000].join(","), ["0"; 50_000].join(","));
    let objects = format!(r#"{{"river":{{"type":"LineString","arcs":[{uses}]}}}}"#);
    let topology = format!(r#"{{"type":"Topology","arcs":[[{arc}]],"objects":{objects}}}"#);
    assert_refused("--river", &file(topology), "limit of 20 times");
}

#[test]
fn declared_entities_are_not_expanded() {
    let entity =
        |level: usize| format!("<!ENTITY e{level} \"{}\">", format!("&e{};", level - 1).repeat(10));
    let entities: String = (1..12).map(entity).collect();
    let point = "<Placemark><Point><coordinates>&e11;</coordinates></Point></Placemark>";
    let kml = format!("<!DOCTYPE kml [<!ENTITY e0 \"1,1 \">{entities}]><kml>{point}</kml>");
    assert_refused("--targets", &file(kml), "\"&e11;\"");
}

#[test]
fn a_false_length_allocates_nothing() {
    let mut shapefile = vec![0; 152];
    let big_endian =
        [(0, 9994_u32), (24, 76), (104, 22)].map(|(at, value)| (at, value.to_be_bytes()));
    let little_endian = [(108, 8), (144, i32::MAX)].map(|(at, value)| (at, value.to_le_bytes()));
    for (at, bytes) in big_endian.into_iter().chain(little_endian) {
        shapefile[at..at + 4].copy_from_slice(&bytes);
    }
    assert_refused("--targets", &file(shapefile), "past the end");
}
