//! The EPSG dataset and Esri's codes, in the table that `tools/epsg_table.py` writes.

use std::io::Read;
use std::sync::LazyLock;

use super::datum::{Area, Datum, Shift};

static TABLE: LazyLock<String> = LazyLock::new(|| {
    let mut text = String::new();
    let packed = &include_bytes!("epsg.tsv.gz")[..];
    flate2::read::GzDecoder::new(packed).read_to_string(&mut text).expect("the table is sound");
    text
});

/// How far, in metres, two writers may differ on the radius of one ellipsoid.
const RADIUS_TOLERANCE: f64 = 2.0;

/// A name that was cut short must keep this many letters to be told from others.
const SHORTEST_CUT_NAME: usize = 12;

/// The lines of one kind, each as its six fields.
fn lines(kind: &'static str) -> impl Iterator<Item = [&'static str; 6]> {
    TABLE.lines().filter_map(move |line| line.strip_prefix(kind)).map(fields)
}

fn fields(line: &'static str) -> [&'static str; 6] {
    let mut fields = line.split('\t');
    std::array::from_fn(|_| fields.next().unwrap_or_default())
}

fn line(kind: &str, code: &str) -> Option<[&'static str; 6]> {
    let at = memchr::memmem::find(TABLE.as_bytes(), format!("\n{kind}{code}\t").as_bytes())?;
    TABLE[at + 1 + kind.len()..].lines().next().map(fields)
}

pub(super) struct System {
    pub code: &'static str,
    pub name: &'static str,
    pub datum: Datum,
    pub area: Option<Area>,
    /// A PROJ string that leaves out what the datum says.
    pub projection: &'static str,
}

impl System {
    pub fn with_code(code: &str) -> Option<Self> {
        Self::from_fields(line("C\t", code)?)
    }

    pub fn named(name: &str) -> Option<Self> {
        let wanted = simplified(name);
        let is_wanted = |name: &str| !name.is_empty() && letters(name).eq(wanted.chars());
        let by_alias = || lines("C\t").find(|fields| fields[5].split('|').any(is_wanted));
        Self::from_fields(lines("C\t").find(|fields| is_wanted(fields[1])).or_else(by_alias)?)
    }

    fn from_fields([code, name, datum, area, projection, _]: [&'static str; 6]) -> Option<Self> {
        let (datum, area) = (datum_from(line("D\t", datum)?)?, Area::parse(&mut area.split(' ')));
        Some(Self { code, name, datum, area, projection })
    }
}

fn datum_from([_, radius, flattening, meridian, _, shifts]: [&'static str; 6]) -> Option<Datum> {
    let shape = Datum::new(radius.parse().ok()?, flattening.parse().ok()?, meridian.parse().ok()?);
    Some(Datum { shift: Shift::Listed(shifts), ..shape })
}

/// The datum with this name, in the spelling of EPSG, GDAL or Esri, that has this radius.
/// MapInfo and others cut names short, so the start of one will do if no other starts so.
pub(super) fn datum_named(name: &str, radius: f64, is_cut: bool) -> Option<Datum> {
    let wanted = simplified(name);
    let is_wanted = |name: &str| match is_cut {
        true => wanted.len() >= SHORTEST_CUT_NAME && simplified(name).starts_with(&wanted),
        false => !wanted.is_empty() && letters(name).eq(wanted.chars()),
    };
    let named = lines("D\t").filter(|fields| fields[4].split('|').any(is_wanted));
    let mut found = named.filter_map(datum_from).filter(|datum| has_radius(datum, radius));
    found.next().filter(|_| !is_cut || found.next().is_none())
}

pub(super) fn has_radius(datum: &Datum, radius: f64) -> bool {
    (datum.radius - radius).abs() <= RADIUS_TOLERANCE
}

fn simplified(name: &str) -> String {
    letters(name).collect()
}

/// What all spellings of a name have in common. The plus tells CH1903+ from CH1903.
fn letters(name: &str) -> impl Iterator<Item = char> {
    let is_filler = |word: &str| {
        ["gcs", "of", "datum", "ensemble"].iter().any(|it| word.eq_ignore_ascii_case(it))
    };
    let name = name.strip_prefix("D_").unwrap_or(name);
    let words = name.split(|c: char| !c.is_ascii_alphanumeric() && c != '+');
    words.filter(move |word| !is_filler(word)).flat_map(str::chars).map(|c| c.to_ascii_lowercase())
}
