//! NMEA 0183 sentences that carry AIS: their tag blocks, checksums and parts.

use rustc_hash::FxHashMap;

use super::message::{Message, is_beacon};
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
    let time = tag(line, "c:")?.parse().ok().filter(|time| (1.0..1e14).contains(time))?;
    // Some receivers count milliseconds.
    Some(if time > 1e11 { time / 1e3 } else { time })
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
