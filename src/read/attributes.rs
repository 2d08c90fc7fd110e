//! Finds the attributes that a role uses among a file's columns, and checks their values.

use super::fault::quoted;
use super::layer::Points;
use super::number::{self, Mark};
use super::{Request, Role};

/// The name under which a format passes the id that it keeps outside a feature's attributes.
pub(super) const FEATURE_ID: &str = "feature id";

/// Usual names, as keys, with the most telling first.
const IDS: &str = "id mmsi stopid siteid stationid targetid radarid featureid name stopname \
    stationname sitename vesselname shipname label imo code objectid fid";
const NAMES: &str = "name stopname stationname sitename label";
/// What tells apart the lines in a table of vertices.
const LINE_IDS: &str = "bank side line lineid part partid shapeid id";

/// A name without its case, spaces and punctuation.
pub(super) fn key(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The column that a user means by `name`.
pub(super) fn find<T: AsRef<str>>(names: &[T], name: &str) -> Option<usize> {
    let exact = names.iter().position(|other| other.as_ref() == name);
    let wanted = Some(key(name)).filter(|wanted| !wanted.is_empty());
    exact.or_else(|| names.iter().position(|other| Some(key(other.as_ref())) == wanted))
}

/// Whether a value is the one that `--where` asks for.
pub(super) fn is_match(value: &str, wanted: &str) -> bool {
    let lower = |text| str::chars(text).flat_map(char::to_lowercase);
    let same_number = || value.parse::<f64>().is_ok_and(|number| wanted.parse() == Ok(number));
    // Whole numbers are compared as text, since long ids do not fit in a float.
    (wanted == "*" && !value.is_empty())
        || lower(value).eq(lower(wanted))
        || ((value.contains('.') || wanted.contains('.')) && same_number())
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Quantity {
    K,
    Cost,
    MaxRange,
    Range,
    Existing,
    BlindRange,
    BlankFrom,
    BlankTo,
}

impl Quantity {
    fn used_by(role: Role) -> &'static [Self] {
        use Quantity::*;
        match role {
            Role::Targets => &[K],
            Role::Sites => &[Cost, MaxRange, BlindRange, BlankFrom, BlankTo],
            Role::Radars => &[Range, Cost, Existing, BlindRange, BlankFrom, BlankTo],
            _ => &[],
        }
    }

    fn keys(self) -> &'static [&'static str] {
        match self {
            Self::K => &["k"],
            Self::Cost => &["cost"],
            Self::MaxRange => &["maxrange"],
            Self::Range => &["range"],
            Self::Existing => &["existing"],
            // A Shapefile cuts names to ten letters.
            Self::BlindRange => &["blindrange", "blindrang"],
            Self::BlankFrom => &["blankfrom"],
            Self::BlankTo => &["blankto"],
        }
    }

    fn is_length(self) -> bool {
        matches!(self, Self::MaxRange | Self::Range | Self::BlindRange)
    }

    /// If the column holds this quantity, the size of its unit: 1000 for `Range (km)`.
    pub fn scale_in(self, column: &str) -> Option<f64> {
        let unbracketed = key(column.split(['(', '[']).next().unwrap_or_default());
        let column = key(column);
        self.keys().iter().find_map(|name| match column.strip_prefix(name)? {
            "" => Some(1.0),
            unit if self.is_length() => number::metres_in(unit),
            _ => (unbracketed == *name).then_some(1.0),
        })
    }

    pub fn parse(self, cell: &str, mark: Mark, scale: f64) -> Result<f64, &'static str> {
        let value = match self {
            Self::Existing => match cell.to_ascii_lowercase().as_str() {
                "true" | "t" | "yes" | "y" | "1" | "1.0" => 1.0,
                "false" | "f" | "no" | "n" | "0" | "0.0" => 0.0,
                _ => return Err("is neither true nor false"),
            },
            Self::BlankFrom | Self::BlankTo => number::decimal(cell.trim_end_matches('°'), mark)?,
            _ if self.is_length() => number::length(cell, mark, scale)?,
            _ => number::decimal(cell, mark)?,
        };
        match self {
            Self::K if value.fract() != 0.0 || !(1.0..=1000.0).contains(&value) => {
                Err("is not a whole number from 1 to 1000")
            }
            Self::BlankFrom | Self::BlankTo if !(0.0..=360.0).contains(&value) => {
                Err("is not a bearing from 0 to 360")
            }
            _ if value < 0.0 => Err("is negative"),
            _ => Ok(value),
        }
    }

    fn column(self, points: &mut Points) -> &mut Vec<f64> {
        match self {
            Self::K => &mut points.k,
            Self::Cost => &mut points.cost,
            Self::MaxRange => &mut points.max_range,
            Self::Range => &mut points.range,
            Self::Existing => &mut points.existing,
            Self::BlindRange => &mut points.blind_range,
            Self::BlankFrom => &mut points.blank_from,
            Self::BlankTo => &mut points.blank_to,
        }
    }
}

#[derive(Debug)]
struct NumberColumn {
    quantity: Quantity,
    index: usize,
    scale: f64,
}

/// Where the wanted attributes are among some columns.
#[derive(Debug, Default)]
pub(super) struct Schema {
    pub names: Vec<String>,
    pub mark: Mark,
    /// Whether texts may carry the apostrophe that a plan in CSV puts before a formula.
    pub guarded: bool,
    /// In the order of [`Points::texts`].
    texts: [Option<usize>; 4],
    numbers: Vec<NumberColumn>,
    /// For each `--where`, its column and its value.
    filters: Vec<(Option<usize>, String)>,
    needs_range: bool,
}

impl Schema {
    pub fn new(names: Vec<String>, request: Request) -> Result<Self, String> {
        let Request { source, role, .. } = request;
        let keys: Vec<_> = names.iter().map(|name| key(name)).collect();
        let first_of = |usual: &str| {
            usual.split_whitespace().find_map(|name| keys.iter().position(|key| key == name))
        };
        let ends_in_id = |name: &String| name.to_lowercase().ends_with("_id");
        let id = match &source.id_column {
            Some(name) => find(&names, name).or_else(|| numbered(name, names.len())),
            None if role.takes_points() => {
                first_of(IDS).or_else(|| names.iter().position(ends_in_id))
            }
            None => first_of(LINE_IDS),
        };
        let name = first_of(NAMES).filter(|_| role.takes_points());
        let [site, kind] =
            ["site", "type"].map(|key| first_of(key).filter(|_| role == Role::Radars));
        let filters =
            source.filters.iter().map(|(name, value)| (find(&names, name), value.clone()));
        Ok(Self {
            mark: Mark::Unknown,
            guarded: false,
            texts: [id, name, site, kind],
            numbers: number_columns(&names, role)?,
            filters: filters.collect(),
            needs_range: role == Role::Radars,
            names,
        })
    }

    pub fn has_id(&self) -> bool {
        self.texts[0].is_some()
    }

    pub fn number_indices(&self) -> impl Iterator<Item = usize> {
        self.numbers.iter().map(|column| column.index)
    }

    /// The value that fails a `--where`, if one does.
    #[inline]
    pub fn rejected<'a>(&self, cell: &impl Fn(usize) -> &'a str) -> Option<&'a str> {
        let passes = |column: usize| {
            let mut wanted = self.filters.iter().filter(|filter| filter.0 == Some(column));
            wanted.any(|(_, wanted)| is_match(cell(column), wanted))
        };
        self.filters.iter().find_map(|&(column, _)| match column {
            Some(column) => (!passes(column)).then(|| cell(column)),
            None => Some(""),
        })
    }

    /// Gives the last of the points its attributes.
    #[inline]
    pub fn fill<'a>(
        &self,
        points: &mut Points,
        cell: &impl Fn(usize) -> &'a str,
    ) -> Result<(), String> {
        let last = points.coords.len() - 1;
        for (texts, column) in points.texts().into_iter().zip(self.texts) {
            if let Some(text) = column.map(cell).filter(|text| !text.is_empty()) {
                texts.pad(last);
                texts.push(if self.guarded { without_formula_guard(text) } else { text });
            }
        }
        for &NumberColumn { quantity, index, scale } in &self.numbers {
            let text = cell(index);
            if !number::is_missing(text) {
                let value = quantity.parse(text, self.mark, scale);
                let explain = |why| format!("{} {} {why}", self.names[index], quoted(text));
                let column = quantity.column(points);
                column.resize(last, f64::NAN);
                column.push(value.map_err(explain)?);
            }
        }
        if self.needs_range && points.range.len() <= last {
            return Err("the radar has no range; each needs one, in a column named range".into());
        }
        if points.blank_from.len() != points.blank_to.len() {
            return Err("a blanked sector needs both blank_from and blank_to".into());
        }
        Ok(())
    }
}

/// The index of a column given by its number from 1.
pub(super) fn numbered(name: &str, columns: usize) -> Option<usize> {
    name.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < columns)
}

fn number_columns(names: &[String], role: Role) -> Result<Vec<NumberColumn>, String> {
    let mut columns = Vec::new();
    for &quantity in Quantity::used_by(role) {
        let mut found = names.iter().enumerate().filter_map(|(index, name)| {
            Some(NumberColumn { quantity, index, scale: quantity.scale_in(name)? })
        });
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => {
                let [first, second] = [first, second].map(|column| quoted(&names[column.index]));
                return Err(format!("the columns {first} and {second} mean the same; rename one"));
            }
            (first, _) => columns.extend(first),
        }
    }
    Ok(columns)
}

fn without_formula_guard(text: &str) -> &str {
    text.strip_prefix('\'')
        .filter(|rest| rest.starts_with(['=', '+', '-', '@', '\t', '\r', '\'']))
        .unwrap_or(text)
}
