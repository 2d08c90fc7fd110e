//! The outline of a region that is known only by asking whether points lie in it.

use crate::geometry::Coord;

/// How often the step across the outline is halved. Each costs one question for each vertex.
const HALVINGS: usize = 4;
const DIRECTIONS: [[i32; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];

/// Rings that outline, by the even-odd rule, the part of the unit disk where `holds` is true.
///
/// Marching squares, on a grid of `cells` to the radius. What fits between its nodes may be missed.
/// Each vertex lies just outside the region.
pub(crate) fn contour(cells: usize, holds: impl Fn(Coord) -> bool) -> Vec<Vec<Coord>> {
    let reach = cells as i32 + 1;
    let holds = |[x, y]: Coord| x * x + y * y <= 1.0 && holds([x, y]);
    let place = |node: [i32; 2]| node.map(|at| f64::from(at) / cells as f64);
    let nodes = || (-reach..=reach).flat_map(|y| (-reach..=reach).map(move |x| [x, y]));
    let index = |[x, y]: [i32; 2]| ((y + reach) * (2 * reach + 1) + x + reach) as usize;
    let step =
        |[x, y]: [i32; 2], way: usize| [x + DIRECTIONS[way % 4][0], y + DIRECTIONS[way % 4][1]];
    let is_inside: Vec<bool> = nodes().map(|node| holds(place(node))).collect();
    let inside = |node| is_inside[index(node)];
    let crossing = |node, way| {
        let [mut within, mut beyond] = [node, step(node, way)].map(place);
        for _ in 0..HALVINGS {
            let middle = [0, 1].map(|axis| within[axis].midpoint(beyond[axis]));
            *(if holds(middle) { &mut within } else { &mut beyond }) = middle;
        }
        beyond
    };

    let (mut rings, mut is_crossed) = (Vec::new(), vec![[false; 4]; is_inside.len()]);
    let starts =
        nodes().filter(|&node| inside(node)).flat_map(|node| (0..4).map(move |way| (node, way)));
    for (mut node, mut way) in starts.filter(|&(node, way)| !inside(step(node, way))) {
        // The walk goes from one step out of the region to the next, with the region on its left.
        let mut ring = Vec::new();
        while !std::mem::replace(&mut is_crossed[index(node)][way], true) {
            ring.push(crossing(node, way));
            let ahead = step(node, way + 1);
            (node, way) = match (inside(ahead), step(ahead, way)) {
                (false, _) => (node, (way + 1) % 4),
                (true, corner) if inside(corner) => (corner, (way + 3) % 4),
                (true, _) => (ahead, way),
            };
        }
        ring.dedup();
        if ring.len() >= 3 {
            rings.push(ring);
        }
    }
    rings
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use geo::{Area, Polygon};

    use super::*;

    #[test]
    fn holes_and_islands_get_rings_of_their_own() {
        let rings = contour(50, |[x, y]| !(0.3..0.6).contains(&(x - 0.1).hypot(y)));
        let area = |ring: &Vec<Coord>| Polygon::new(ring.clone().into(), Vec::new()).signed_area();
        let radii: Vec<f64> =
            rings.iter().map(area).map(|area| (area.abs() / PI).sqrt().copysign(area)).collect();
        assert_eq!(radii.len(), 3);
        assert!(
            radii.iter().zip([1.0, -0.6, 0.3]).all(|(found, radius)| (found - radius).abs() < 1e-3),
            "{radii:?}"
        );
    }
}
