//! Builds lines from the nodes of ways, and areas from the ways of relations.

use rustc_hash::FxHashMap;

use super::element::{Element, Kind, Position};
use crate::geometry::Coord;
use crate::geometry::Polygon;
use crate::read::limits::Budget;
use crate::read::shapes;

pub(super) struct Map<'a> {
    nodes: FxHashMap<i64, Coord>,
    ways: FxHashMap<i64, &'a Element>,
    budget: Budget,
}

fn vertex_count(way: &Element) -> usize {
    way.nodes.len().max(way.geometry.len())
}

impl<'a> Map<'a> {
    pub fn new(elements: &'a [Element]) -> Self {
        let of_kind = |kind| elements.iter().filter(move |element| element.kind == kind);
        let stored = elements.iter().flat_map(|element| element.members.iter().chain([element]));
        Self {
            nodes: of_kind(Kind::Node)
                .filter_map(|node| Some((node.id, node.position()?)))
                .collect(),
            ways: of_kind(Kind::Way)
                .filter(|way| vertex_count(way) > 0)
                .map(|way| (way.id, way))
                .collect(),
            budget: Budget::for_stored(stored.map(vertex_count).sum()),
        }
    }

    /// Accounts for the vertices that building a relation will take.
    pub fn spend(&mut self, relation: &Element) -> Result<(), String> {
        let count =
            relation.members.iter().filter_map(|member| self.way(member)).map(vertex_count).sum();
        self.budget.spend(count)
    }

    fn way<'b>(&'b self, member: &'b Element) -> Option<&'b Element> {
        if member.geometry.is_empty() { self.ways.get(&member.id).copied() } else { Some(member) }
    }

    pub fn line(&self, way: &Element) -> Result<Vec<Coord>, String> {
        let vertex = |index: usize| {
            let in_place = way.geometry.get(index).copied().flatten().map(Position::coord);
            in_place.or_else(|| self.nodes.get(way.nodes.get(index)?).copied())
        };
        let line: Option<Vec<_>> = (0..vertex_count(way)).map(vertex).collect();
        line.filter(|line| !line.is_empty())
            .ok_or_else(|| format!("nodes of way {} are missing from the file", way.id))
    }

    /// The polygons of a relation, and the reason if some of their holes had to be left out.
    pub fn area(&self, relation: &Element) -> Result<(Vec<Polygon>, Option<String>), String> {
        let (outers, fault) = self.rings(relation, false);
        if let Some(cause) =
            fault.or_else(|| outers.is_empty().then(|| "it has no outer way".to_owned()))
        {
            return Err(cause);
        }
        let (holes, fault) = self.rings(relation, true);
        let (polygons, strays) = shapes::nest(outers, holes);
        Ok((
            // Roles may be left empty, and then only their places tell the rings apart.
            shapes::find_islands(polygons),
            fault.or_else(|| {
                (!strays.is_empty()).then(|| "an inner ring lies in no outer one".to_owned())
            }),
        ))
    }

    /// The rings that close, and the first reason why some do not.
    fn rings(&self, relation: &Element, inner: bool) -> (Vec<Vec<Coord>>, Option<String>) {
        let (mut pieces, mut fault) = (Vec::new(), None);
        let ways = relation.members.iter().filter(|member| member.kind == Kind::Way);
        for member in ways.filter(|member| (member.role == "inner") == inner) {
            let way = self
                .way(member)
                .ok_or_else(|| format!("its member way {} is missing from the file", member.id));
            match way.and_then(|way| self.line(way)) {
                Ok(line) => pieces.push(line),
                Err(cause) => fault = fault.or(Some(cause)),
            }
        }
        let (rings, loose_end) = join(pieces);
        (rings, fault.or(loose_end.map(|[x, y]| format!("its outline is not closed at {x}, {y}"))))
    }
}

/// Joins pieces end to end, whichever way they run. Also returns an end that meets no other.
fn join(mut pieces: Vec<Vec<Coord>>) -> (Vec<Vec<Coord>>, Option<Coord>) {
    let mut ending_at: FxHashMap<[u64; 2], Vec<usize>> = FxHashMap::default();
    for (index, piece) in
        pieces.iter().enumerate().filter(|(_, piece)| piece.first() != piece.last())
    {
        for end in [piece[0], piece[piece.len() - 1]] {
            ending_at.entry(end.map(f64::to_bits)).or_default().push(index);
        }
    }
    let (mut rings, mut loose_end) = (Vec::new(), None);
    for start in 0..pieces.len() {
        let mut ring = std::mem::take(&mut pieces[start]);
        while let Some(&end) = ring.last() {
            if end == ring[0] {
                rings.push(ring);
                break;
            }
            let meeting = ending_at.entry(end.map(f64::to_bits)).or_default();
            let Some(next) =
                std::iter::from_fn(|| meeting.pop()).find(|&next| !pieces[next].is_empty())
            else {
                loose_end = Some(end);
                break;
            };
            let mut piece = std::mem::take(&mut pieces[next]);
            if piece[0] != end {
                piece.reverse();
            }
            ring.extend(&piece[1..]);
        }
    }
    (rings, loose_end)
}
