//! A receiver's NMEA 0183 log. Each position that a vessel reports is a point.

mod message;
mod sentence;

use rustc_hash::FxHashMap;

use crate::error::ReasonKind::LeftOut;
use crate::read::collect::Collector;
use crate::read::fault::{Fault, Outcome};
use crate::read::input::Input;
use crate::read::limits;
use crate::read::names::key;
use crate::read::shapes::Shapes;
use crate::read::text::TextStream;
use crate::text::count;
pub(crate) use sentence::{Decoder, time_of};

const ATTRIBUTES: [&str; 5] = ["mmsi", "name", "ship_type", "status", "message_type"];

pub(super) fn is_log(head: &str) -> bool {
    let is_sentence = |line: &&str| {
        let word = line.trim_start().strip_prefix('$').and_then(|rest| rest.split_once(','));
        let is_other = word.is_some_and(|(word, _)| {
            word.len() >= 5 && word.bytes().all(|it| it.is_ascii_uppercase())
        });
        is_other || sentence::start(line).is_some()
    };
    let lines = || head.split(['\r', '\n']).filter(|line| !line.trim().is_empty()).take(50);
    // A table may keep the raw sentence beside the position.
    let is_header =
        |line: &str| !is_sentence(&line) && ["lat", "lon"].iter().all(|it| key(line).contains(it));
    3 * lines().filter(is_sentence).count() >= lines().count().max(1)
        && !lines().take(1).any(is_header)
}

pub(super) fn read(input: Input, collector: &mut Collector) -> Outcome<()> {
    collector.layer.points.row_word = "line";
    collector.aim_window();
    let mut stream = TextStream::new(input, collector.request.source.encoding.as_deref())?;
    let (mut decoder, mut text) = (Decoder::default(), String::new());
    // A vessel may give its name long after its first position.
    let mut vessels = FxHashMap::<u32, (Option<String>, Option<u8>)>::default();
    let (mut reports, mut number, mut unfixed) = (Vec::new(), 0_u32, 0);
    while !stream.ended {
        stream.read_block(&mut text)?;
        let ending = if text.contains('\n') { '\n' } else { '\r' };
        let whole =
            if stream.ended { text.len() } else { text.rfind(ending).map_or(0, |at| at + 1) };
        for line in text[..whole].split_terminator(ending) {
            number += 1;
            let Some(message) = decoder.hear(line) else { continue };
            if message.name.is_some() || message.ship_type.is_some() {
                let (name, ship_type) = vessels.entry(message.mmsi).or_default();
                (*name, *ship_type) =
                    (message.name.or(name.take()), message.ship_type.or(*ship_type));
            }
            let Some(report) = message.report else { continue };
            let is_far = |at| collector.window.as_ref().is_some_and(|window| window.excludes(at));
            match report.position {
                None => unfixed += 1,
                Some(at) if is_far(at) && !reports.is_empty() => collector.layer.outside += 1,
                Some(at) => {
                    reports.push((number, message.mmsi, at, report.status, report.message_type))
                }
            }
        }
        text.drain(..whole);
        limits::check_row(text.len())?;
        limits::check_rows(number.into())?;
        limits::check_positions(reports.len())?;
    }
    if reports.is_empty() {
        return Err(Fault::barren(
            "it is an NMEA log, with no sound AIS report of a vessel's position",
        ));
    }
    let schema = collector.schema_for(ATTRIBUTES.map(str::to_owned).into())?;
    for (number, mmsi, at, status, message_type) in reports {
        let (name, ship_type) = vessels.get(&mmsi).cloned().unwrap_or_default();
        let code = |code: Option<u8>| code.map(|code| code.to_string()).unwrap_or_default();
        let cells = [
            mmsi.to_string(),
            name.unwrap_or_default(),
            code(ship_type),
            code(status),
            code(Some(message_type)),
        ];
        let cell = |column: usize| cells[column].as_str();
        if collector.admits(&schema, &cell) {
            let taken = collector.shapes(number, Shapes::point(at), &schema, &cell);
            taken.map_err(|cause| collector.fault_at(number, cause))?;
        }
    }
    decoder.notes().for_each(|note| collector.warn_as(LeftOut, note));
    if unfixed > 0 {
        collector.warn_as(
            LeftOut,
            format!("left out {} with no position fix", count(unfixed, "report")),
        );
    }
    Ok(())
}
