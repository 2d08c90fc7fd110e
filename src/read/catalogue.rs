//! The catalogue: a table with a radar type in each row.

use super::bare_table::{self, BareTable};
use super::fault::{Fault, Outcome, listed, quoted};
use super::filter;
use super::layer::Columns;
use super::names::{self, key};
use super::number::{self, Mark};
use super::quantity::QUANTITIES;
use super::sheet_units::{self, Unit};
use super::table::{self, split::Row};
use crate::error::{Reason, ReasonKind};
use crate::settings::catalogue::{Datasheet, Dimension, FIGURES};
use crate::settings::{
    COLUMN, COLUMNS, Filter, ID_COLUMN, INPUT_CRS, Source, WEIGHT_COLUMN, WHERE,
};
use crate::text::inert;

/// Each type is tried on every site and mast, so more than this is surely another table.
const MOST_TYPES: usize = 1000;

pub(crate) struct Catalogue {
    pub types: Vec<Datasheet>,
    pub columns: Columns,
    pub warnings: Vec<Reason>,
}

/// What a column may hold.
#[derive(Clone, Copy)]
struct Field {
    name: &'static str,
    aliases: &'static str,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    Name,
    Cost,
    Figure(Dimension, fn(&mut Datasheet, f64)),
}

/// The first so many fields are needed in every row.
const NEEDED: usize = 3;

fn fields() -> impl Iterator<Item = Field> {
    let range = Kind::Figure(Dimension::Length, |sheet, range| sheet.range = range);
    let needed: [Field; NEEDED] = [
        Field { name: "name", aliases: "type model radar", kind: Kind::Name },
        Field { name: "cost", aliases: "price", kind: Kind::Cost },
        Field { name: "range", aliases: "maxrange maximumrange instrumentedrange", kind: range },
    ];
    needed.into_iter().chain(FIGURES.iter().map(|figure| Field {
        name: figure.name,
        aliases: figure.aliases,
        kind: Kind::Figure(figure.dimension, figure.set),
    }))
}

struct Column {
    field: Field,
    index: usize,
    /// The one that its header, or the row below that, states.
    unit: Option<Unit>,
    mark: Mark,
}

pub(super) fn read(source: &Source) -> Outcome<Catalogue> {
    check_options(source)?;
    let is_header = |row: &Row| {
        let has = |field: Field| matches!(find(field, row, source), Ok(Some(_)) | Err(_));
        fields().filter(|&field| source.chosen(field.name).is_none() && has(field)).count() >= 2
            || fields().take(NEEDED).all(|field| matches!(find(field, row, source), Ok(Some(_))))
    };
    let suits = |text: &str| !matches!(bare_table::split(text, is_header), Ok(None));
    let BareTable { text, mut warnings } = bare_table::read(source, suits)?;
    let (separator, rows, top) = bare_table::split(&text, is_header)?.ok_or(format!(
        "a catalogue needs columns named name, cost and range, or {COLUMN} ROLE=NAME for each"
    ))?;
    let (header, mut rows) = (&rows[top], &rows[top + 1..]);
    let mut columns = columns_of(header, source)?;
    if let Some((units, rest)) = rows.split_first().filter(|(row, _)| holds_units(row, &columns)) {
        take_units(units, header, &mut columns)?;
        rows = rest;
    }
    let filters = filters(header, source)?;
    let indices: Vec<_> = columns[1..].iter().map(|column| column.index).collect();
    let mark = table::mark_of(rows, &indices, separator);
    for column in &mut columns {
        column.mark = mark.in_column(rows.iter().map(|row| row.cell(column.index)));
    }
    let (mut types, mut currency) = (Vec::<Datasheet>::new(), None);
    for row in rows {
        if row.cell(0).starts_with(['#', '`']) {
            let is_type = row.cell(columns[2].index).starts_with(|c: char| c.is_ascii_digit());
            let text = format!("left out row {}, which starts as a comment does", row.number);
            warnings.extend(is_type.then(|| ReasonKind::LeftOut.because(text)));
            continue;
        }
        let at_row = |cause| Fault::at("row", row.number, cause);
        if !passes(row, &filters, mark).map_err(at_row)? {
            continue;
        }
        let sheet = datasheet(row, header, &columns).map_err(at_row)?;
        if types.iter().any(|other| other.name == sheet.name) {
            return Err(at_row(format!("the name {} is used twice", quoted(&sheet.name))));
        } else if types.len() == MOST_TYPES {
            return Err(at_row(format!("a catalogue may hold at most {MOST_TYPES} types")));
        }
        if let (Some(own), _) = number::split_currency(row.cell(columns[1].index))
            && let Some(other) = currency.replace(own).filter(|&other| other != own)
        {
            return Err(at_row(format!("its costs are in two currencies, {other} and {own}")));
        }
        let doubt = |text| inert(&format!("row {}, {}: {text}", row.number, sheet.name));
        warnings
            .extend(sheet.doubts().into_iter().map(|it| ReasonKind::Doubtful.because(doubt(it))));
        types.push(sheet);
    }
    if types.is_empty() {
        let why = if filters.is_empty() {
            "below its header".into()
        } else {
            format!("that {WHERE} keeps")
        };
        return Err(format!("it has no rows {why}").into());
    }
    let columns = account(header, &columns, source, &mut warnings);
    Ok(Catalogue { types, columns, warnings })
}

impl Source {
    fn chosen(&self, role: &str) -> Option<&str> {
        self.column.iter().find(|(named, _)| key(named) == key(role)).map(|(_, name)| &**name)
    }
}

fn check_options(source: &Source) -> Outcome<()> {
    let idle =
        [COLUMNS, ID_COLUMN, WEIGHT_COLUMN, INPUT_CRS].into_iter().find(|&it| source.has(it));
    if let Some(option) = idle {
        return Err(
            format!("{option} does not apply to a catalogue; {COLUMN} names its columns").into()
        );
    }
    for (role, name) in &source.column {
        if !fields().any(|field| key(field.name) == key(role)) {
            let (role, known) = (quoted(role), listed(fields().map(|field| field.name)));
            return Err(format!("no column can be read as {role}; {COLUMN} takes: {known}").into());
        } else if source.chosen(role) != Some(name) {
            return Err(format!("two columns are named for {}", quoted(role)).into());
        }
    }
    Ok(())
}

/// What follows a name at the start of a header, however the name is spelt there.
fn after<'a>(header: &'a str, name: &str) -> Option<&'a str> {
    let mut ends = header.char_indices().map(|(at, letter)| at + letter.len_utf8()).take(100);
    let rest = &header[ends.find(|&end| key(&header[..end]) == name)?..];
    let rest = rest.trim_start_matches([' ', '_', '-', '.', ',', '/', ':']);
    Some(rest.strip_prefix("in ").or(rest.strip_prefix("in_")).unwrap_or(rest))
}

/// Whether a header has this name and, if so, the unit that it states.
fn matches(field: Field, name: &str, header: &str) -> Result<Option<Option<Unit>>, String> {
    let Some(rest) = after(header, name) else { return Ok(None) };
    let is_note = rest.starts_with(['(', '[']);
    Ok(match field.kind {
        _ if rest.is_empty() => Some(None),
        Kind::Name => None,
        Kind::Cost => {
            (is_note || QUANTITIES[1].scale_in(&format!("cost {rest}")).is_some()).then_some(None)
        }
        Kind::Figure(dimension, _) => match Unit::named(rest, dimension) {
            None if is_note => {
                let (header, usual) = (quoted(header), dimension.unit());
                return Err(format!(
                    "the column {header} names no unit of {} such as {usual}",
                    field.name
                ));
            }
            unit => unit.map(Some),
        },
    })
}

fn find(field: Field, header: &Row, source: &Source) -> Result<Option<Column>, String> {
    let cells = &header.cells;
    if let Some(name) = source.chosen(field.name) {
        if name.is_empty() {
            return Ok(None);
        }
        let index = names::find(cells, name).or(names::numbered(name, cells.len()));
        let index = index.ok_or_else(|| {
            format!("it has no column {}; it has: {}", quoted(name), listed(cells))
        })?;
        let (text, mut unit) = (header.cell(index), None);
        if let Kind::Figure(dimension, _) = field.kind {
            let mut ends = text.match_indices([' ', '_', '(', '[']).map(|(at, _)| &text[at + 1..]);
            unit = ends.find_map(|end| Unit::named(end, dimension));
        }
        return Ok(Some(Column { field, index, unit, mark: Mark::Unknown }));
    }
    let is_taken =
        |index| source.column.iter().any(|(_, name)| names::find(cells, name) == Some(index));
    for name in [&*key(field.name)].into_iter().chain(field.aliases.split_whitespace()) {
        let mut found = Vec::new();
        for index in (0..cells.len()).filter(|&index| !is_taken(index)) {
            let unit = matches(field, name, header.cell(index))?;
            found.extend(unit.map(|unit| Column { field, index, unit, mark: Mark::Unknown }));
        }
        if let [first, second, ..] = &found[..] {
            let [first, second] = [first, second].map(|column| quoted(header.cell(column.index)));
            return Err(format!(
                "the columns {first} and {second} mean the same; choose one with {COLUMN} {}=NAME",
                field.name
            ));
        } else if !found.is_empty() {
            return Ok(found.pop());
        }
    }
    Ok(None)
}

/// The name, the cost, the range, and then any figures.
fn columns_of(header: &Row, source: &Source) -> Outcome<Vec<Column>> {
    let mut columns = Vec::new();
    for (rank, field) in fields().enumerate() {
        let found =
            find(field, header, source).map_err(|it| Fault::at("row", header.number, it))?;
        if found.is_none() && rank < NEEDED {
            let (name, all) = (field.name, listed(&header.cells));
            let cause =
                format!("it has no column {name}; {COLUMN} {name}=NAME names one of: {all}");
            return Err(cause.into());
        }
        columns.extend(found);
    }
    Ok(columns)
}

fn holds_units(row: &Row, columns: &[Column]) -> bool {
    let is_unit = |column: &Column| match column.field.kind {
        Kind::Figure(dimension, _) => Unit::named(row.cell(column.index), dimension).is_some(),
        _ => false,
    };
    let has_no_range = !row.cell(columns[2].index).contains(|c: char| c.is_ascii_digit());
    has_no_range && columns.iter().any(is_unit)
}

fn take_units(units: &Row, header: &Row, columns: &mut [Column]) -> Outcome<()> {
    for column in columns {
        let text = units.cell(column.index);
        if let Kind::Figure(dimension, _) = column.field.kind
            && !number::is_missing(text)
        {
            let unit = Unit::named(text, dimension).filter(|&it| column.unit.unwrap_or(it) == it);
            let cause = || {
                format!(
                    "{} cannot be the unit of {}",
                    quoted(text),
                    quoted(header.cell(column.index))
                )
            };
            column.unit = Some(unit.ok_or_else(|| Fault::at("row", units.number, cause()))?);
        }
    }
    Ok(())
}

/// Each filter with its column.
fn filters<'a>(header: &Row, source: &'a Source) -> Outcome<Vec<(usize, &'a Filter)>> {
    let with_column = |filter: &'a Filter| {
        filter::check(filter)?;
        let (name, all) = (&filter.attribute, &header.cells);
        let lacks =
            || format!("it has no column {} for {WHERE}; it has: {}", quoted(name), listed(all));
        Ok((names::find(all, name).ok_or_else(lacks)?, filter))
    };
    source.filters.iter().map(with_column).collect()
}

fn passes(row: &Row, filters: &[(usize, &Filter)], mark: Mark) -> Result<bool, String> {
    filters.iter().try_fold(true, |all, &(column, _)| {
        let (cell, own) = (row.cell(column), filters.iter().filter(|it| it.0 == column));
        let passes = filter::passes(cell, own.map(|it| it.1), mark);
        Ok(all
            && passes.ok_or_else(|| {
                format!("{WHERE} cannot compare {} with a bare number", quoted(cell))
            })?)
    })
}

fn datasheet(row: &Row, header: &Row, columns: &[Column]) -> Result<Datasheet, String> {
    let width = header.cells.len();
    if row.cells.iter().skip(width).any(|cell| !cell.is_empty()) {
        return Err(format!(
            "it has {} cells where the table has {width} columns",
            row.cells.len()
        ));
    }
    let mut sheet = Datasheet::default();
    for (rank, &Column { field, index, unit, mark }) in columns.iter().enumerate() {
        let cell = row.cell(index);
        let explain = |why: &str| format!("{} {} {why}", field.name, quoted(cell));
        match field.kind {
            Kind::Name => cell.clone_into(&mut sheet.name),
            _ if number::is_missing(cell) && rank < NEEDED => {
                return Err(format!("the type has no {}", field.name));
            }
            _ if number::is_missing(cell) => {}
            Kind::Cost => sheet.cost = number::money(cell, mark).map_err(explain)?,
            Kind::Figure(dimension, set) => {
                let figure = sheet_units::figure(cell, dimension, unit.unwrap_or(Unit::OWN), mark);
                set(&mut sheet, figure.map_err(|why| explain(&why))?);
            }
        }
    }
    sheet.fault().map_or(Ok(sheet), Err)
}

/// Which columns were read. Warns of any other that may have been meant to be.
fn account(
    header: &Row,
    columns: &[Column],
    source: &Source,
    warnings: &mut Vec<Reason>,
) -> Columns {
    let used = columns.iter().map(|it| (it.field.name, header.cell(it.index).to_owned())).collect();
    let unread =
        (0..header.cells.len()).filter(|&index| columns.iter().all(|it| it.index != index));
    let ignored: Vec<_> =
        unread.map(|index| header.cell(index).to_owned()).filter(|it| !it.is_empty()).collect();
    let is_open = |field: &Field| {
        source.chosen(field.name).is_none() && columns.iter().all(|it| it.field.name != field.name)
    };
    for Field { name: role, .. } in fields().filter(is_open) {
        let own = key(role);
        let is_near = |header: &&String| {
            let bare = key(header.split(['(', '[']).next().unwrap_or_default());
            bare.contains(&own)
                || names::is_misspelt(&bare, &own)
                || names::is_abbreviated(&bare, &own)
        };
        if let Some(near) = ignored.iter().find(is_near) {
            warnings.push(ReasonKind::Unused.because(inert(&format!(
                "ignored {}, which may be meant as {role}; {COLUMN} {role}=NAME reads a column as \
                 that, and {COLUMN} {role}= says that none is",
                quoted(near)
            ))));
        }
    }
    Columns { used, ignored }
}
