//! NMEA 0183 sentences that carry AIS: their tag blocks, checksums and parts.

use rustc_hash::FxHashMap;

use super::message::{Message, is_beacon};
use crate::read::time;
use crate::text::count;

/// Bounds the messages that wait for their other parts.
const WAITING: usize = 1000;

/// No message is longer, in letters of six bits.
const LONGEST_PAYLOAD: usize = 200;

/// Where the AIS sentence in a line starts, after any time stamp or tag block.
pub(super) fn start(line: &str) -> Option<usize> {
    let is_ais = |at: &usize| matches!(line.get(at + 3..at + 7), Some("VDM," | "VDO,"));
    line.match_indices(['!', '$']).map(|(at, _)| at).find(is_ais)
}

/// What comes before the `*`, if the checksum after it is right.
fn checked(text: &str) -> Option<&str> {
    let (body, rest) = text.split_once('*')?;
    let sum = u8::from_str_radix(rest.get(..2)?, 16).ok()?;
    (body.bytes().fold(0, |sum, byte| sum ^ byte) == sum).then_some(body)
}

/// A field of the tag block, as `s:station` in `\s:station,c:1600000000*5C\`.
fn tag<'a>(line: &'a str, name: &str) -> Option<&'a str> {
    let blocks = line.split('\\').skip(1).step_by(2).filter_map(checked);
    blocks.flat_map(|block| block.split(',')).find_map(|field| field.strip_prefix(name))
}

/// The seconds since 1970 that a line's tag block states. A receiver that has no time yet says 0.
pub(crate) fn time_of(line: &str) -> Option<f64> {
    time::since_1970(tag(line, "c:")?.parse().ok()?).filter(|&time| time > 0.0)
}

/// The time that a logger wrote before an AIS sentence, or after its checksum.
pub(super) fn time_beside(line: &str) -> Option<time::Readings> {
    let (before, sentence) = line.split_at(start(line)?);
    let before = before.split('\\').next()?.trim_matches(|it: char| !it.is_ascii_alphanumeric());
    let after = sentence.split_once('*')?.1.split([',', ';', '\t']).skip(1).map(str::trim);
    // Counters and signal strengths stand there too, and are shorter.
    let fields = [before].into_iter().chain(before.split([',', ';', '\t'])).chain(after);
    fields.filter(|text| text.len() >= 10).find_map(time::parse)
}

/// The time in a GPS receiver's RMC or ZDA sentence.
pub(super) fn time_of_fix(line: &str) -> Option<f64> {
    let body = checked(line.split_once('$')?.1)?;
    let number = |text: &str| text.parse::<i64>().ok();
    let (clock, [day, month, year]) = match body.get(2..)?.split(',').collect::<Vec<_>>()[..] {
        ["RMC", clock, "A", _, _, _, _, _, _, date, ..] => {
            (clock, number(date).map(|date| [date / 10_000, date / 100 % 100, date % 100])?)
        }
        ["ZDA", clock, day, month, year, ..] => {
            (clock, [number(day)?, number(month)?, number(year)?])
        }
        _ => return None,
    };
    let year = if year < 100 { 2000 + year } else { year };
    Some(time::parse_apart(&format!("{year}-{month}-{day}"), clock)?[0])
}

/// Turns lines into messages.
#[derive(Debug, Default)]
pub(crate) struct Decoder {
    /// By group, or else by sequence number and channel: the parts so far, and their payload.
    waiting: FxHashMap<String, (u8, String)>,
    /// AIS sentences that were cut short or garbled, or whose earlier parts were lost.
    damaged: usize,
    /// Reports of rescue beacons, which are no ships.
    beacons: usize,
}

impl Decoder {
    /// The message that this line completes, if it is of a kind that tells of a vessel.
    pub fn hear(&mut self, line: &str) -> Option<Message> {
        let heard = self.sentence(line, start(line)?);
        self.damaged += usize::from(heard.is_none());
        let message = heard??;
        self.beacons += usize::from(is_beacon(message.mmsi) && message.report.is_some());
        (!is_beacon(message.mmsi)).then_some(message)
    }

    /// What it has left out, for people.
    pub fn notes(&self) -> impl Iterator<Item = String> + use<> {
        let kinds = [
            (self.damaged, "AIS sentence", "with a wrong checksum or a missing part"),
            (self.beacons, "report", "of rescue beacons, which are no ships"),
        ];
        let met = kinds.into_iter().filter(|kind| kind.0 > 0);
        met.map(|(number, noun, why)| format!("left out {} {why}", count(number, noun)))
    }

    /// None for a damaged one.
    fn sentence(&mut self, line: &str, start: usize) -> Option<Option<Message>> {
        let mut fields = checked(&line[start + 1..])?.split(',').skip(1);
        let mut field = || fields.next();
        let (parts, part): (u8, u8) = (field()?.parse().ok()?, field()?.parse().ok()?);
        let (sequence, channel, payload) = (field()?, field()?, field()?);
        if parts == 1 {
            return Message::decode(payload);
        }
        let group = tag(line, "g:").and_then(|group| group.rsplit('-').next());
        let key = format!("{} {parts} {sequence} {channel}", group.unwrap_or_default());
        let before = self.waiting.remove(&key).filter(|_| part > 1).unwrap_or_default();
        let whole = before.1 + payload;
        if before.0 + 1 != part || part > parts.min(9) || whole.len() > LONGEST_PAYLOAD {
            return None;
        } else if part == parts {
            return Message::decode(&whole);
        }
        if self.waiting.len() >= WAITING {
            self.waiting.clear();
        }
        self.waiting.insert(key, (part, whole));
        Some(None)
    }
}
