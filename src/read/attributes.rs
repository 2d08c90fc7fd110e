//! Finds the attributes that a role uses among a file's columns, and checks their values.

use super::fault::{listed, quoted};
use super::layer::Points;
use super::names::{find, key, numbered};
use super::number::{self, Mark};
use super::quantity::{Measure, QUANTITIES, Quantity};
use super::request::Request;
use super::role::Role;
use crate::settings::{COLUMN, COLUMNS};

/// The name under which a format passes the id that it keeps outside a feature's attributes.
pub(super) const FEATURE_ID: &str = "feature id";

/// The attributes that are text, in the order of [`Points::texts`].
const TEXTS: [&str; 4] = ["id", "name", "site", "type"];

/// Usual names, as keys, with the most telling first.
const IDS: &str = "id mmsi stopid siteid stationid targetid radarid featureid name stopname \
    stationname sitename vesselname shipname label imo code objectid fid";
const NAMES: &str = "name stopname stationname sitename label";
/// What tells apart the lines in a table of vertices.
const LINE_IDS: &str = "bank side line lineid part partid shapeid origfid id group piece";

/// Whether a value is the one that a filter asks for.
pub(super) fn is_match(value: &str, wanted: &str) -> bool {
    let lower = |text| str::chars(text).flat_map(char::to_lowercase);
    let same_number = || value.parse::<f64>().is_ok_and(|number| wanted.parse() == Ok(number));
    // Whole numbers are compared as text, since long ids do not fit in a float.
    (wanted == "*" && !value.is_empty())
        || lower(value).eq(lower(wanted))
        || ((value.contains('.') || wanted.contains('.')) && same_number())
}

impl Role {
    fn texts(self) -> &'static [&'static str] {
        match self {
            Self::Radars => &TEXTS,
            _ if self.takes_points() => &TEXTS[..2],
            _ => &TEXTS[..1],
        }
    }

    pub(super) fn quantities(self) -> impl Iterator<Item = &'static Quantity> {
        QUANTITIES.iter().filter(move |quantity| quantity.roles.contains(&self))
    }
}

impl<'a> Request<'a> {
    /// Each attribute whose column the user has named. An empty name says that it has none.
    pub fn choices(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let own = [("id", &self.source.id_column), ("weight", &self.source.weight_column)];
        let own = own.into_iter().filter_map(|(role, name)| Some((role, name.as_deref()?)));
        own.chain(self.source.column.iter().map(|(role, name)| (role.as_str(), name.as_str())))
    }

    pub fn chosen(self, attribute: &str) -> Option<&'a str> {
        self.choices().find(|(role, _)| key(role) == key(attribute)).map(|(_, name)| name)
    }

    /// Refuses a choice of column that could have no effect.
    pub fn check_choices(self) -> Result<(), String> {
        let numbers = self.role.quantities().map(|quantity| quantity.name);
        let known: Vec<_> = self.role.texts().iter().copied().chain(numbers).collect();
        for (role, name) in self.choices() {
            if find(&known, role).is_none() {
                let (role, input, known) = (quoted(role), self.role.layer_name(), listed(known));
                return Err(format!(
                    "no column can be read as {role} in {input}; {COLUMN} takes: {known}, and {COLUMNS} names the position"
                ));
            }
            if self.chosen(role) != Some(name) {
                return Err(format!("two columns are named for {}", quoted(role)));
            }
        }
        Ok(())
    }
}

#[derive(Debug)]
struct NumberColumn {
    quantity: &'static Quantity,
    index: usize,
    scale: f64,
}

/// What the cells of an input showed, beyond their values.
#[derive(Default)]
pub(super) struct Seen {
    currency: Option<String>,
    /// How many heights could not be read, and why the first could not.
    pub unread: Option<(usize, String)>,
}

impl Seen {
    fn note_currency(&mut self, currency: &str) -> Result<(), String> {
        match self.currency.get_or_insert_with(|| currency.to_owned()) {
            known if known == currency => Ok(()),
            known => Err(format!("its costs are in two currencies, {known} and {currency}")),
        }
    }

    pub fn append(&mut self, other: Self) -> Result<(), String> {
        if let Some((count, first)) = other.unread {
            self.unread.get_or_insert((0, first)).0 += count;
        }
        other.currency.map_or(Ok(()), |currency| self.note_currency(&currency))
    }
}

/// Where the wanted attributes are among some columns.
#[derive(Debug)]
pub(super) struct Schema {
    pub names: Vec<String>,
    pub mark: Mark,
    /// Whether texts may carry the apostrophe that a plan in CSV puts before a formula.
    pub guarded: bool,
    texts: [Option<usize>; TEXTS.len()],
    numbers: Vec<NumberColumn>,
    /// For each filter, its column and its value.
    filters: Vec<(Option<usize>, String)>,
    role: Role,
    needs_weight: bool,
    needs_sound_heights: bool,
}

impl Schema {
    pub fn new(names: Vec<String>, request: Request) -> Result<Self, String> {
        let Request { source, role, .. } = request;
        let keys: Vec<_> = names.iter().map(|name| key(name)).collect();
        let first_of = |usual: &str| {
            usual.split_whitespace().find_map(|name| keys.iter().position(|key| key == name))
        };
        let ends_in_id = |name: &String| name.to_lowercase().ends_with("_id");
        let texts = TEXTS.map(|text| match (text, request.chosen(text)) {
            ("type", _) if role == Role::River => first_of("waterway"),
            _ if !role.texts().contains(&text) => None,
            (_, Some(name)) => chosen_column(&names, name),
            ("id", _) if role.takes_points() => {
                first_of(IDS).or_else(|| names.iter().position(ends_in_id))
            }
            ("id", _) => first_of(LINE_IDS),
            ("name", _) => first_of(NAMES),
            _ => first_of(text),
        });
        let filters =
            source.filters.iter().map(|(name, value)| (find(&names, name), value.clone()));
        Ok(Self {
            mark: Mark::Unknown,
            guarded: false,
            texts,
            numbers: number_columns(&names, request)?,
            filters: filters.collect(),
            role,
            needs_sound_heights: request.reading.heights && role != Role::Obstacles,
            needs_weight: request.chosen("weight").is_some_and(|name| !name.is_empty()),
            names,
        })
    }

    /// Takes the units of lengths from a row below the header.
    pub fn take_units(&mut self, units: &[String]) -> Result<(), String> {
        for column in self.numbers.iter_mut().filter(|it| it.quantity.measure == Measure::Length) {
            let name = &self.names[column.index];
            let unit = units.get(column.index).map_or("", String::as_str);
            if !number::is_missing(&key(unit)) {
                let stated = number::unit_ending(name);
                let scale = number::unit_ending(unit).filter(|&it| stated.unwrap_or(it) == it);
                column.scale = scale.ok_or_else(|| {
                    format!("{} cannot be the unit of {}", quoted(unit), quoted(name))
                })?;
            }
        }
        Ok(())
    }

    /// Each attribute that is read, and its column. A column that is filtered by is `where`.
    pub fn used(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let texts = TEXTS.into_iter().zip(self.texts).filter_map(|(role, at)| Some((role, at?)));
        let numbers = self.numbers.iter().map(|column| (column.quantity.name, column.index));
        texts.chain(numbers).chain(self.filters.iter().filter_map(|it| Some(("where", it.0?))))
    }

    pub fn number_indices(&self) -> impl Iterator<Item = usize> {
        self.numbers.iter().map(|column| column.index)
    }

    /// The value that fails a filter, if one does.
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
        seen: &mut Seen,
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
            if number::is_missing(text) {
                continue;
            }
            let explain = |why| format!("{} {} {why}", self.names[index], quoted(text));
            match quantity.parse(text, self.mark, scale) {
                Ok(value) => {
                    let column = (quantity.values)(points);
                    column.resize(last, f64::NAN);
                    column.push(value);
                }
                // Maps hold heights in free text, and an obstacle without one errs on the safe side.
                Err(why) if quantity.is_height() && !self.needs_sound_heights => {
                    seen.unread.get_or_insert_with(|| (0, explain(why))).0 += 1;
                }
                Err(why) if quantity.measure == Measure::Count => {
                    let remedy = format!("if it is no count of radars, give {COLUMN} k=");
                    return Err(format!("{}; {remedy}", explain(why)));
                }
                Err(why) => return Err(explain(why)),
            }
            if quantity.measure == Measure::Money
                && let (Some(currency), _) = number::split_currency(text)
            {
                seen.note_currency(currency)?;
            }
        }
        if self.role == Role::Radars && points.range.len() <= last {
            return Err(format!(
                "the radar has no range; each needs one, in a column named range or in the one \
                 that {COLUMN} range=NAME names, among: {}",
                listed(&self.names)
            ));
        }
        if self.needs_weight && points.weight.len() <= last {
            return Err(format!("the target has no weight; it has: {}", listed(&self.names)));
        }
        if points.blank_from.len() != points.blank_to.len() {
            return Err("a blanked sector needs both blank_from and blank_to".into());
        }
        Ok(())
    }
}

fn chosen_column(names: &[String], name: &str) -> Option<usize> {
    find(names, name).or_else(|| numbered(name, names.len())).filter(|_| !name.is_empty())
}

fn number_columns(names: &[String], request: Request) -> Result<Vec<NumberColumn>, String> {
    let taken: Vec<_> = request.choices().filter_map(|it| chosen_column(names, it.1)).collect();
    let mut columns = Vec::new();
    for quantity in request.role.quantities() {
        if let Some(name) = request.chosen(quantity.name) {
            columns.extend(chosen_column(names, name).map(|index| NumberColumn {
                quantity,
                index,
                scale: quantity.scale_in_chosen(&names[index]),
            }));
            continue;
        }
        let free = names.iter().enumerate().filter(|(index, _)| !taken.contains(index));
        let mut found: Vec<_> = free
            .filter_map(|(index, name)| {
                Some(NumberColumn { quantity, index, scale: quantity.scale_in(name)? })
            })
            .collect();
        // `cost` goes before `cost_usd`, and an obstacle's heights are no reason to refuse it.
        let is_plain = |column: &NumberColumn| key(&names[column.index]) == key(quantity.name);
        let may_choose = quantity.measure == Measure::Money || request.role == Role::Obstacles;
        if may_choose && found.iter().any(is_plain) {
            found.retain(is_plain);
        }
        if let [first, second, ..] = &found[..]
            && request.role != Role::Obstacles
        {
            let [first, second] = [first, second].map(|column| quoted(&names[column.index]));
            return Err(format!(
                "the columns {first} and {second} mean the same; choose one with {COLUMN} {}=NAME",
                quantity.name
            ));
        }
        columns.extend(found.into_iter().next());
    }
    Ok(columns)
}

fn without_formula_guard(text: &str) -> &str {
    text.strip_prefix('\'')
        .filter(|rest| rest.starts_with(['=', '+', '-', '@', '\t', '\r', '\'']))
        .unwrap_or(text)
}
