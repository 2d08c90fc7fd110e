//! `activate --nmea` on the time stamps of real feeds.

use serde_json::Value;

use crate::support::Folder;

const START: f64 = 1_700_000_000.0;
const YEAR: f64 = 31_536_000.0;

/// Site A watches the first longitude, and B the second.
const A: f64 = 7.7;
const B: f64 = 7.9;

fn summed(body: &str) -> String {
    format!("{body}*{:02X}", body.bytes().fold(0, |sum, byte| sum ^ byte))
}

/// An AIS sentence of these fields, each a value and its bits.
pub fn sentence(fields: &[(i64, u32)]) -> String {
    let bits = |&(value, length): &(i64, u32)| {
        (0..length).rev().map(move |bit| (value >> bit.min(63) & 1) as u8)
    };
    let letter = |bits: &[u8]| {
        let six = bits.iter().fold(0, |six, bit| six << 1 | bit) << (6 - bits.len());
        char::from(six + if six < 40 { 48 } else { 56 })
    };
    let all: Vec<u8> = fields.iter().flat_map(bits).collect();
    let payload: String = all.chunks(6).map(letter).collect();
    format!("!{}", summed(&format!("AIVDM,1,1,,A,{payload},0")))
}

pub fn report(mmsi: i64, position: [f64; 2], heading: i64) -> String {
    let [x, y] = position.map(|degrees| (degrees * 600_000.0).round() as i64);
    sentence(&[
        (1, 6),
        (0, 2),
        (mmsi, 30),
        (0, 23),
        (x, 28),
        (y, 27),
        (0, 12),
        (heading, 9),
        (0, 31),
    ])
}

pub fn stamped(stamp: f64, sentence: &str) -> String {
    format!("\\{}\\{sentence}\n", summed(&format!("c:{stamp}")))
}

/// Reports of a time from the start, a vessel and a longitude.
fn log(reports: impl IntoIterator<Item = (f64, i64, f64)>) -> String {
    let line = |(time, mmsi, east)| stamped(START + time, &report(mmsi, [east, 50.1], 511));
    reports.into_iter().map(line).collect()
}

/// Each answer as its time from the start and its sites: `30 AB, 40 A`.
fn answers(options: &str, log: &str) -> String {
    let folder = Folder::with(&[("sites.csv", "id,lon,lat\nA,7.7,50.1\nB,7.9,50.1\n")]);
    let command = format!("activate --sites sites.csv --radar a:2km:1 --nmea {options}");
    let answer = |line: &str| {
        let answer: Value = serde_json::from_str(line).unwrap();
        let radars = answer["radars"].as_array().unwrap().iter();
        let sites: String = radars.map(|radar| radar["site"].as_str().unwrap()).collect();
        format!("{} {sites}", answer["id"].as_f64().unwrap() - START)
    };
    folder.feed(&command, log).ends(0).out.lines().map(answer).collect::<Vec<_>>().join(", ")
}

#[test]
fn an_older_report_neither_turns_the_clock_back_nor_replaces_a_newer_one() {
    for late in [-1.0, -120.0, -900.0, -YEAR] {
        let reports = [(0.0, 1, A), (5.0, 2, B), (late, 2, A), (30.0, 1, A), (40.0, 1, A)];
        assert_eq!(answers("", &log(reports)), "30 AB, 40 AB", "{late}");
    }
}

#[test]
fn a_backlog_that_arrives_at_once_moves_no_vessel_back() {
    let backlog = (0..300).map(|second| (f64::from(second) / 10.0 - 2000.0, 2, A));
    let reports = [(0.0, 1, A), (5.0, 2, B)].into_iter().chain(backlog).chain([(50.0, 1, A)]);
    assert!(answers("", &log(reports)).ends_with("30 AB, 50 AB"));
}

#[test]
fn a_stamp_far_ahead_is_not_believed_wherever_it_comes() {
    for (place, ahead) in [(0, YEAR), (1, YEAR), (1, 7200.0), (2, 1500.0)] {
        let mut reports: Vec<_> = (0..6).map(|step| (f64::from(step) * 300.0, 1, A)).collect();
        reports.insert(place, (ahead, 2, B));
        let answers = answers("--interval 5min", &log(reports));
        assert!(
            answers.starts_with("300 A") && answers.ends_with("1200 A, 1500 A, 1500 A"),
            "{answers}"
        );
        assert!(answers.contains("600 AB"), "{answers}");
    }
    assert_eq!(answers("", &log([(0.0, 1, A), (YEAR, 2, B)])), "0 AB");
}

#[test]
fn vessels_time_out_in_a_true_silence() {
    let reports = [(0.0, 1, A), (7200.0, 2, B), (7210.0, 2, B)];
    assert_eq!(answers("", &log(reports)), "30 A, 7210 B");
}

#[test]
fn the_vessels_of_two_clocks_are_all_watched_and_all_time_out() {
    for offset in [-YEAR, -3600.0, -18.0, 3600.0, YEAR] {
        let second = |time: f64| (time < 1000.0).then_some((time + offset, 2, B));
        let times = (0..=200).map(|step| f64::from(step) * 10.0);
        let reports = times.flat_map(|time| [Some((time, 1, A)), second(time)]).flatten();
        let expected = "500 AB, 1000 AB, 1500 AB, 2000 A, 2000 A";
        assert_eq!(answers("--interval 500s", &log(reports)), expected, "{offset}");
    }
}

#[test]
fn a_clock_that_is_set_back_is_followed() {
    let after = (0..=8).map(|step| (f64::from(step) * 100.0 - 3600.0, 2, B));
    let reports = [(0.0, 1, A), (1.0, 1, A), (2.0, 1, A)].into_iter().chain(after);
    assert_eq!(answers("--interval 400s", &log(reports)), "400 AB, 800 B, 802 B");
}

#[test]
fn stamps_may_have_decimals_or_count_milliseconds() {
    let line = |stamp: f64| stamped(stamp, &report(1, [A, 50.1], 511));
    let log = [START + 0.25, (START + 20.5) * 1e3, 0.0, START + 45.25].map(line).concat();
    assert_eq!(answers("", &log), "30 A, 45 A");
}

#[test]
fn a_rescue_beacon_is_no_ship_and_a_lost_fix_moves_none() {
    let beacons = [970_010_001, 972_010_001, 974_010_001].map(|mmsi| (1.0, mmsi, B));
    let reports = [(0.0, 1, A)].into_iter().chain(beacons).chain([(2.0, 1, 181.0)]);
    assert_eq!(answers("", &log(reports)), "2 A");
}
