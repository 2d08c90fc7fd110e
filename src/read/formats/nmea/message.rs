//! The AIS messages that tell of a vessel (ITU-R M.1371).

use crate::geometry::Coord;

/// The message for satellites, whose position is rounded to 185 m.
pub(super) const LONG_RANGE: u8 = 27;

/// Area code 200 and function 10 of a binary message.
const INLAND_SHIP_DATA: u32 = 200 << 6 | 10;

#[derive(Clone, Debug, Default)]
pub(crate) struct Message {
    pub mmsi: u32,
    pub report: Option<Report>,
    pub particulars: Particulars,
}

/// What a vessel tells of itself. None stands for "not available".
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Particulars {
    pub name: Option<String>,
    pub ship_type: Option<u8>,
    /// In metres.
    pub length: Option<f64>,
    pub width: Option<f64>,
}

impl Particulars {
    /// Takes what a later message gives, and keeps the rest.
    pub fn update(&mut self, later: Self) {
        self.name = later.name.or(self.name.take());
        self.ship_type = later.ship_type.or(self.ship_type);
        self.length = later.length.or(self.length);
        self.width = later.width.or(self.width);
    }
}

/// Whether it is the number of a search-and-rescue transmitter, a man-overboard device or an EPIRB.
pub(crate) fn is_beacon(mmsi: u32) -> bool {
    matches!(mmsi / 1_000_000, 970 | 972 | 974)
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Report {
    /// None where the vessel says that it has no fix.
    pub position: Option<Coord>,
    pub message_type: u8,
    /// 0 is under way, 1 at anchor and 5 moored. Class B has none.
    pub status: Option<u8>,
    /// In degrees from north.
    pub heading: Option<u32>,
}

/// Letters of six bits each.
struct Payload<'a>(&'a [u8]);

impl Payload<'_> {
    fn unsigned(&self, start: usize, length: usize) -> Option<u32> {
        let letters = self.0.get(start / 6..(start + length).div_ceil(6))?;
        let bits = letters.iter().try_fold(0_u64, |bits, &letter| match letter {
            b'0'..=b'W' => Some(bits << 6 | u64::from(letter - 48)),
            b'`'..=b'w' => Some(bits << 6 | u64::from(letter - 56)),
            _ => None,
        })?;
        let after = (start + length).next_multiple_of(6) - (start + length);
        Some((bits >> after & ((1 << length) - 1)) as u32)
    }

    fn byte(&self, start: usize, length: usize) -> Option<u8> {
        self.unsigned(start, length).map(|value| value as u8)
    }

    fn signed(&self, start: usize, length: usize) -> Option<f64> {
        let spare = 32 - length;
        Some(f64::from((self.unsigned(start, length)? << spare) as i32 >> spare))
    }

    fn name(&self, start: usize) -> Option<String> {
        let letters = (0..20).map_while(|index| self.byte(start + 6 * index, 6));
        let letters =
            letters.take_while(|&six| six != 0).map(|six| if six < 32 { six + 64 } else { six });
        Some(letters.map(char::from).collect::<String>().trim().to_owned())
            .filter(|it| !it.is_empty())
    }

    /// The type, and the size as the distances from the antenna to the four sides.
    fn particulars(
        &self,
        name: Option<usize>,
        ship_type: usize,
        size: Option<usize>,
    ) -> Particulars {
        let across = |start: usize, bits: usize| {
            let sum = self.unsigned(start, bits)? + self.unsigned(start + bits, bits)?;
            (sum > 0).then_some(f64::from(sum))
        };
        Particulars {
            name: name.and_then(|start| self.name(start)),
            ship_type: self.byte(ship_type, 8).filter(|&code| code != 0),
            length: size.and_then(|start| across(start, 9)),
            width: size.and_then(|start| across(start + 18, 6)),
        }
    }

    /// Inland AIS gives the size of a whole convoy, in decimetres.
    fn inland_particulars(&self) -> Particulars {
        let metres = |start, bits| {
            self.unsigned(start, bits).filter(|&it| it > 0).map(|it| f64::from(it) / 10.0)
        };
        Particulars { length: metres(104, 13), width: metres(117, 10), ..Particulars::default() }
    }
}

impl Message {
    /// None for a payload that is damaged, and then none for a message of another kind.
    pub(super) fn decode(payload: &str) -> Option<Option<Self>> {
        let bits = Payload(payload.as_bytes());
        let (message_type, mmsi) = (bits.byte(0, 6)?, bits.unsigned(8, 30)?);
        // The longitude takes one bit more than the latitude, which follows it.
        let report = |start, length, per_degree: f64, status, heading: Option<usize>| {
            let position = [bits.signed(start, length)?, bits.signed(start + length, length - 1)?];
            let [longitude, latitude] = position.map(|units| units / per_degree);
            let is_fixed =
                longitude.abs() <= 180.0 && latitude.abs() <= 90.0 && position != [0.0; 2];
            Some(Report {
                position: is_fixed.then_some([longitude, latitude]),
                message_type,
                status,
                heading: heading.and_then(|start| bits.unsigned(start, 9)).filter(|&it| it < 360),
            })
        };
        let report = match message_type {
            1..=3 => Some(report(61, 28, 600_000.0, bits.byte(38, 4), Some(128))?),
            18 | 19 => Some(report(57, 28, 600_000.0, None, Some(124))?),
            LONG_RANGE => Some(report(44, 18, 600.0, bits.byte(40, 4), None)?),
            _ => None,
        };
        let particulars = match message_type {
            5 => bits.particulars(Some(112), 232, Some(240)),
            8 if bits.unsigned(40, 16) == Some(INLAND_SHIP_DATA) => bits.inland_particulars(),
            19 => bits.particulars(Some(143), 263, Some(271)),
            24 if bits.byte(38, 2)? == 0 => {
                Particulars { name: bits.name(40), ..Particulars::default() }
            }
            // A ship's boat gives the number of its ship in place of a size.
            24 => bits.particulars(None, 40, (mmsi / 10_000_000 != 98).then_some(132)),
            _ if report.is_some() => Particulars::default(),
            _ => return Some(None),
        };
        Some(Some(Self { mmsi, report, particulars }))
    }
}
