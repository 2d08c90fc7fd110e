//! The AIS messages that tell of a vessel (ITU-R M.1371).

use crate::geometry::Coord;

#[derive(Clone, Debug, Default)]
pub(crate) struct Message {
    pub mmsi: u32,
    pub report: Option<Report>,
    pub name: Option<String>,
    pub ship_type: Option<u8>,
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
}

impl Message {
    /// None for a payload that is damaged, and then none for a message of another kind.
    pub(super) fn decode(payload: &str) -> Option<Option<Self>> {
        let bits = Payload(payload.as_bytes());
        let (message_type, mmsi) = (bits.byte(0, 6)?, bits.unsigned(8, 30)?);
        // The longitude takes one bit more than the latitude, which follows it.
        let report = |start, length, per_degree: f64, status| {
            let position = [bits.signed(start, length)?, bits.signed(start + length, length - 1)?];
            let [longitude, latitude] = position.map(|units| units / per_degree);
            let is_fixed =
                longitude.abs() <= 180.0 && latitude.abs() <= 90.0 && position != [0.0; 2];
            Some(Report {
                position: is_fixed.then_some([longitude, latitude]),
                message_type,
                status,
            })
        };
        let (report, name, ship_type) = match message_type {
            1..=3 => (Some(report(61, 28, 600_000.0, bits.byte(38, 4))?), None, None),
            18 => (Some(report(57, 28, 600_000.0, None)?), None, None),
            19 => (Some(report(57, 28, 600_000.0, None)?), bits.name(143), bits.byte(263, 8)),
            27 => (Some(report(44, 18, 600.0, bits.byte(40, 4))?), None, None),
            5 => (None, bits.name(112), bits.byte(232, 8)),
            24 if bits.byte(38, 2)? == 0 => (None, bits.name(40), None),
            24 => (None, None, bits.byte(40, 8)),
            _ => return Some(None),
        };
        // 0 is "not available".
        let ship_type = ship_type.filter(|&code| code != 0);
        Some(Some(Self { mmsi, report, name, ship_type }))
    }
}
