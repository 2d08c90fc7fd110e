use super::samples::{BUOYS, ais_log, position_report, sentence};
use super::*;

#[test]
fn each_report_of_a_vessel_is_a_target() {
    let layer = targets(ais_log()).read();
    assert_eq!((&layer.points.coords[..], ids(&layer)), (&BUOYS[..], vec!["1", "2"]));
    assert!(layer.points.rows == [2, 6] && layer.warnings.is_empty());
    assert_eq!(ids(&targets(ais_log()).filter("name", "AB").read()), ["1"]);
    assert_eq!(targets(ais_log()).near_first_buoy().read().outside, 1);
}

#[test]
fn a_sentence_from_another_encoder_gives_its_position() {
    let layer = targets("!AIVDM,1,1,,B,177KQJ5000G?tO`K>RA1wUbN0TKH,0*5C").read();
    let [x, y] = layer.points.coords[0];
    assert!(ids(&layer) == ["477553000"] && (x + 122.345833).hypot(y - 47.582833) < 1e-6);
}

#[test]
fn garbled_sentences_and_vessels_with_no_fix_are_counted() {
    let unfixed = sentence("1,1,,A", &position_report(1, 3, [181.0, 91.0]));
    let sound = sentence("1,1,,A", &position_report(1, 4, [1.0, 2.0]));
    let (garbled, orphan) = (sound.replace(",A,", ",B,"), sentence("2,2,7,A", "000"));
    let layer = targets([ais_log(), unfixed, garbled, orphan].concat()).read();
    assert!(
        layer.points.coords == BUOYS
            && warns(&layer, "2 AIS sentences")
            && warns(&layer, "1 report")
    );
    targets("$GPGLL,5130.0,N,00515.0,E*00\n").is_refused(&["NMEA", "no sound AIS"]);
}
