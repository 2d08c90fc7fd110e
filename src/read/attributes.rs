//! Finds the attributes that a role uses among a file's columns, and checks their values.

use super::fault::{listed, quoted};
use super::filter;
use super::layer::Points;
use super::names::{find, key, numbered};
use super::number::{self, Mark};
use super::quantity::{Measure, QUANTITIES, Quantity};
use super::reports::{self, ReportColumns};
use super::request::Request;
use super::role::Role;
use crate::settings::{COLUMN, COLUMNS, Filter};

/// The name under which a format passes the id that it keeps outside a feature's attributes.
pub(super) const FEATURE_ID: &str = "feature id";

/// The attributes that are text, in the order of [`Points::texts`].
const TEXTS: [&str; 5] = ["id", "name", "site", "type", "status"];

/// Usual names, as keys, with the most telling first.
const IDS: &str = "id mmsi stopid siteid stationid targetid radarid featureid name stopname \
    stationname sitename vesselname shipname label imo code objectid fid";
const NAMES: &str = "name stopname stationname sitename label";
/// What tells apart the lines in a table of vertices.
const LINE_IDS: &str = "bank side line lineid part partid shapeid origfid id group piece";

impl Role {
    fn texts(self) -> &'static [&'static str] {
        match self {
            Self::Radars => &TEXTS[..4],
            Self::Sites => &["id", "name", "status"],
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

    /// Refuses a choice of column that could have no effect, and a filter that has no meaning.
    pub fn check_choices(self) -> Result<(), String> {
        self.source.filters.iter().try_for_each(filter::check)?;
        let numbers = self.role.quantities().map(|quantity| quantity.name);
        let of_reports = reports::ATTRIBUTES.iter().filter(|_| self.role == Role::Tracks);
        let texts = self.role.texts().iter().copied();
        let known: Vec<_> = texts.chain(numbers).chain(of_reports.map(|it| it.0)).collect();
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
    mark: Mark,
}

/// What the cells of an input showed, beyond their values.
#[derive(Default)]
pub(super) struct Seen {
    currency: Option<String>,
    /// For each quantity, by its name.
    separators: Vec<(&'static str, Separators)>,
    /// A cell such as `900.000` that was read as 900, in a table that may mean thousands.
    pub doubtful_dot: Option<String>,
    /// How many heights could not be read, and why the first could not.
    pub unread: Option<(usize, String)>,
}

/// One cell of each kind in a column, for a decimal point and then for a decimal comma.
#[derive(Default)]
struct Separators {
    /// It has the form of `1.234`, and was read under this mark.
    assumed: [Option<String>; 2],
    shown: [Option<String>; 2],
}

impl Seen {
    /// Refuses a cell that shows the wrong mark to have been assumed for another.
    fn note_separator(&mut self, name: &'static str, cell: &str, mark: Mark) -> Result<(), String> {
        let known = self.separators.iter().position(|it| it.0 == name).unwrap_or_else(|| {
            self.separators.push((name, Separators::default()));
            self.separators.len() - 1
        });
        let Separators { assumed, shown } = &mut self.separators[known].1;
        let slot = match number::is_ambiguous(cell) {
            true => &mut assumed[usize::from(mark.is_comma())],
            // The usual number, with one dot, can only show a point again.
            false if shown[0].is_some() && cell.parse::<f64>().is_ok() => return Ok(()),
            false => match Mark::shown_by(cell) {
                Some(mark) => &mut shown[usize::from(mark.is_comma())],
                None => return Ok(()),
            },
        };
        slot.get_or_insert_with(|| cell.to_owned());
        let clash = (0..2).find_map(|side| assumed[side].as_ref().zip(shown[1 - side].as_ref()));
        clash.map_or(Ok(()), |(doubtful, other)| {
            let [doubtful, other] = [doubtful, other].map(|cell| quoted(cell));
            Err(format!(
                "beside {other}, the {name} {doubtful} may have a decimal mark or a thousands \
                 separator; write the column without such separators"
            ))
        })
    }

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
        self.doubtful_dot = self.doubtful_dot.take().or(other.doubtful_dot);
        for (name, Separators { assumed, shown }) in other.separators {
            let marks = [Mark::Point, Mark::Comma].into_iter().cycle();
            for (cell, mark) in assumed.iter().chain(&shown).zip(marks) {
                cell.iter().try_for_each(|cell| self.note_separator(name, cell, mark))?;
            }
        }
        other.currency.map_or(Ok(()), |currency| self.note_currency(&currency))
    }
}

/// Where the wanted attributes are among some columns.
#[derive(Debug)]
pub(super) struct Schema {
    /// The file's own, and then the keys of its partition.
    pub names: Vec<String>,
    /// The values of those keys.
    constants: Vec<String>,
    /// That of the positions. Each column of numbers has its own.
    pub mark: Mark,
    /// Whether the table may come from where dots part the thousands.
    pub doubts_dots: bool,
    /// Whether texts may carry the apostrophe that a plan in CSV puts before a formula.
    pub guarded: bool,
    texts: [Option<usize>; TEXTS.len()],
    numbers: Vec<NumberColumn>,
    reports: Option<ReportColumns>,
    /// Each filter, with its column.
    filters: Vec<(Option<usize>, Filter)>,
    role: Role,
    needs_weight: bool,
    needs_sound_heights: bool,
}

impl Schema {
    pub fn new(mut names: Vec<String>, request: Request) -> Result<Self, String> {
        let Request { source, role, .. } = request;
        let outer = request.partition.iter().filter(|(name, _)| find(&names, name).is_none());
        let (outer, constants): (Vec<_>, Vec<_>) = outer.cloned().unzip();
        names.extend(outer);
        let keys: Vec<_> = names.iter().map(|name| key(name)).collect();
        let first_of = |usual: &str| {
            usual.split_whitespace().find_map(|name| keys.iter().position(|key| key == name))
        };
        let ends_in_id = |name: &String| name.to_lowercase().ends_with("_id");
        let texts = TEXTS.map(|text| match (text, request.chosen(text)) {
            ("type", _) if role == Role::River => first_of("waterway"),
            _ if !role.texts().contains(&text) => None,
            (_, Some(name)) => chosen_column(&names, name),
            ("id", _) if role == Role::Tracks => first_of(reports::VESSELS),
            ("name", _) if role == Role::Tracks => first_of(reports::VESSEL_NAMES),
            ("id", _) if role.takes_points() => {
                first_of(IDS).or_else(|| names.iter().position(ends_in_id))
            }
            ("id", _) => first_of(LINE_IDS),
            ("name", _) => first_of(NAMES),
            _ => first_of(text),
        });
        let filters = source.filters.iter().map(|it| (find(&names, &it.attribute), it.clone()));
        let chosen = |role: &str| request.chosen(role).map(|name| chosen_column(&names, name));
        let reports = (role == Role::Tracks)
            .then(|| ReportColumns::new(&names, chosen, source.skip_invalid))
            .transpose()?;
        Ok(Self {
            reports,
            constants,
            doubts_dots: false,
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

    pub fn own_names(&self) -> &[String] {
        &self.names[..self.names.len() - self.constants.len()]
    }

    /// A cell of the row, or the value of a partition's key.
    #[inline]
    fn text<'s, 'a: 's>(&'s self, cell: &impl Fn(usize) -> &'a str, index: usize) -> &'s str {
        let constant = index.checked_sub(self.own_names().len());
        constant.map_or_else(|| cell(index), |at| &self.constants[at])
    }

    pub fn set_mark(&mut self, mark: Mark) {
        self.mark = mark;
        self.settle_columns(|_| mark);
    }

    pub fn settle_columns(&mut self, mark_of: impl Fn(usize) -> Mark) {
        self.numbers.iter_mut().for_each(|column| column.mark = mark_of(column.index));
    }

    /// Takes the units of lengths from a row below the header.
    pub fn take_units(&mut self, units: &[String]) -> Result<(), String> {
        for column in self.numbers.iter_mut().filter(|it| it.quantity.measure == Measure::Length) {
            let name = &self.names[column.index];
            let unit = units.get(column.index).map_or("", String::as_str);
            if !number::is_missing(&key(unit)) {
                let stated = column.quantity.unit_in(name)?;
                let scale = column.quantity.unit_in(unit)?.filter(|&it| stated.unwrap_or(it) == it);
                column.scale = scale.ok_or_else(|| {
                    format!("{} cannot be the unit of {}", quoted(unit), quoted(name))
                })?;
            }
        }
        Ok(())
    }

    /// Each attribute that is read, and its column. A column that is filtered by is `where`.
    pub fn used(&self) -> impl Iterator<Item = (&'static str, usize)> {
        self.used_with_keys().filter(|&(_, index)| index < self.own_names().len())
    }

    pub fn used_with_keys(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let texts = TEXTS.into_iter().zip(self.texts).filter_map(|(role, at)| Some((role, at?)));
        let numbers = self.numbers.iter().map(|column| (column.quantity.name, column.index));
        let numbers = numbers.chain(self.reports.iter().flat_map(ReportColumns::used));
        texts.chain(numbers).chain(self.filters.iter().filter_map(|it| Some(("where", it.0?))))
    }

    pub fn number_indices(&self) -> impl Iterator<Item = usize> {
        self.numbers.iter().map(|column| column.index)
    }

    pub fn length_indices(&self) -> impl Iterator<Item = usize> {
        self.numbers.iter().filter(|it| it.quantity.measure == Measure::Length).map(|it| it.index)
    }

    /// The value that fails a filter, if one does, and its attribute if it cannot be compared.
    #[inline]
    pub fn rejected<'s, 'a: 's>(
        &'s self,
        cell: &impl Fn(usize) -> &'a str,
    ) -> Option<(&'s str, Option<&'s str>)> {
        self.filters.iter().find_map(|(column, own)| {
            let value = column.map_or("", |column| self.text(cell, column));
            let same = self.filters.iter().filter(|other| match column {
                Some(_) => other.0 == *column,
                None => other.1.attribute == own.attribute,
            });
            match filter::passes(value, same.map(|it| &it.1), self.mark) {
                Some(passes) => (!passes).then_some((value, None)),
                None => Some((value, Some(own.attribute.as_str()))),
            }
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
        let (last, cell) = (points.coords.len() - 1, |index| self.text(cell, index));
        for (texts, column) in points.texts().into_iter().zip(self.texts) {
            if let Some(text) = column.map(cell).filter(|text| !text.is_empty()) {
                texts.pad(last);
                texts.push(if self.guarded { without_formula_guard(text) } else { text });
            }
        }
        for &NumberColumn { quantity, index, scale, mark } in &self.numbers {
            let text = cell(index);
            if number::is_missing(text) {
                continue;
            }
            let explain = |why| format!("{} {} {why}", self.names[index], quoted(text));
            match quantity.parse(text, mark, scale) {
                Ok(value) => {
                    if text.contains([',', '.'])
                        && (self.needs_sound_heights || !quantity.is_height())
                    {
                        seen.note_separator(quantity.name, text, mark)?;
                        if self.doubts_dots && mark == Mark::Unknown && number::is_ambiguous(text) {
                            seen.doubtful_dot
                                .get_or_insert_with(|| explain("was read with a decimal point"));
                        }
                    }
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
        if let Some(columns) = &self.reports {
            points.reports.push(columns.read(&self.names, &cell, self.mark)?);
        }
        if self.role == Role::Radars
            && points.range.len() <= last
            && points.types.get(last).is_none()
        {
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
            if let Some(index) = chosen_column(names, name) {
                let scale = quantity
                    .scale_in_chosen(&names[index])
                    .map_err(|why| format!("the column {why}"))?;
                columns.push(NumberColumn { quantity, index, scale, mark: Mark::Unknown });
            }
            continue;
        }
        let free = names.iter().enumerate().filter(|(index, _)| !taken.contains(index));
        let mut found: Vec<_> = free
            .filter_map(|(index, name)| {
                Some(NumberColumn {
                    quantity,
                    index,
                    scale: quantity.scale_in(name)?,
                    mark: Mark::Unknown,
                })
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
