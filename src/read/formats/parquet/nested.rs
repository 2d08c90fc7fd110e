//! GeoArrow's shapes, which are lists of lists of x and y.

use super::column::Column;
use crate::read::shapes::Shapes;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Points,
    Lines,
    Polygons,
}

/// The shapes of each row that the two columns have just read. Their lists are `depth` deep.
pub(super) fn shapes(kind: Kind, depth: i16, [x, y]: &[Column; 2]) -> Vec<Shapes> {
    let mut rows: Vec<Shapes> = Vec::new();
    // The outermost list that has begun since the last position. An empty list holds none.
    let mut begun = 0;
    for (entry, &repeat) in x.repeats.iter().enumerate() {
        rows.extend((repeat == 0).then(Shapes::default));
        begun = begun.min(repeat);
        let (Some(row), Some(x)) = (rows.last_mut(), x.get(entry).number()) else { continue };
        let position = [x, y.get(entry).number().unwrap_or(f64::NAN)];
        let starts = std::mem::replace(&mut begun, depth);
        let lines = match kind {
            Kind::Points => {
                row.points.push(position);
                continue;
            }
            Kind::Lines => &mut row.lines,
            Kind::Polygons => {
                if starts < depth - 1 || row.polygons.is_empty() {
                    row.polygons.push(Vec::new());
                }
                let last = row.polygons.len() - 1;
                &mut row.polygons[last]
            }
        };
        match lines.last_mut().filter(|_| starts >= depth) {
            Some(line) => line.push(position),
            None => lines.push(vec![position]),
        }
    }
    rows
}
