//! Delft3D land boundaries (`.ldb`, `.pol`, `.pli`): blocks of a name, a size and rows of numbers.

use crate::read::collect::Collector;
use crate::read::fault::{Fault, Outcome, quoted};
use crate::read::shapes::Shapes;
use crate::read::stated::Stated;

/// A row of this lifts the pen.
const BREAK: f64 = 999.999;

/// The lines that are not comments, each with its number.
fn lines(text: &str) -> impl Iterator<Item = (&str, u32)> {
    text.split(if text.contains('\n') { '\n' } else { '\r' })
        .map(str::trim)
        .zip(1..)
        .filter(|(line, _)| !line.is_empty() && !line.starts_with('*'))
}

/// The rows and columns of a block.
fn size(line: &str) -> Option<(usize, usize)> {
    let numbers: Vec<usize> = line.split_whitespace().map_while(|it| it.parse().ok()).collect();
    match numbers[..] {
        [rows, columns @ 2..=9] if rows >= 2 && line.split_whitespace().count() == 2 => {
            Some((rows, columns))
        }
        _ => None,
    }
}

pub(super) fn starts(head: &str) -> bool {
    let mut lines = lines(head).map(|(line, _)| line);
    let is_named = lines.next().is_some_and(|name| !name.contains([',', ';', ' ', '\t']));
    let columns = lines.next().and_then(size).map(|(_, columns)| columns);
    is_named
        && lines
            .next()
            .is_some_and(|row| row.contains('.') && Some(row.split_whitespace().count()) == columns)
}

pub(super) fn read(text: &str, collector: &mut Collector) -> Outcome<()> {
    collector.stated = Stated::BareColumns;
    collector.layer.points.row_word = "line";
    let mut lines = lines(text);
    while let Some((name, start)) = lines.next() {
        let corrupt =
            |detail: &str| Fault::at("line", start, Fault::corrupt("land boundary", detail).cause);
        let (rows, _) = lines
            .next()
            .and_then(|(line, _)| size(line))
            .ok_or_else(|| corrupt("a block has no size"))?;
        let mut parts = vec![Vec::new()];
        for _ in 0..rows {
            let (line, number) = lines.next().ok_or_else(|| corrupt("a block lacks rows"))?;
            let mut numbers = line.split_whitespace().map(|it| it.parse::<f64>().ok());
            match (numbers.next().flatten().zip(numbers.next().flatten()), parts.last_mut()) {
                (Some((x, y)), _) if x == y && (x == BREAK || x.round() == -999.0) => {
                    parts.push(Vec::new())
                }
                (Some((x, y)), Some(part)) => part.push([x, y]),
                _ => {
                    return Err(Fault::at(
                        "line",
                        number,
                        format!("{} is no position", quoted(line)),
                    ));
                }
            }
        }
        parts.retain(|part| !part.is_empty());
        let shapes = match collector.request.role.takes_lines() {
            true => Shapes { lines: parts, ..Shapes::default() },
            false => Shapes::polygons(parts.into_iter().map(|ring| vec![ring]).collect()),
        };
        collector.feature(start, shapes, &[("name".into(), name.into())])?;
    }
    Ok(())
}
