//! TopoJSON: geometries made of shared arcs, whose positions may be quantised.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::choice::choose_layer;
use super::json::{self, Object, Position};
use crate::geometry::Coord;
use crate::read::collect::Collector;
use crate::read::fault::{Outcome, quoted};
use crate::read::limits::Budget;
use crate::read::role::Role;
use crate::read::shapes::Shapes;

#[derive(Deserialize)]
struct Transform {
    scale: Position,
    translate: Position,
}

struct Topology {
    transform: Option<Transform>,
    arcs: Vec<Vec<Coord>>,
    budget: Budget,
}

pub(super) fn read(root: &Object, collector: &mut Collector) -> Outcome<()> {
    let mut topology = Topology::new(root)?;
    let objects: BTreeMap<String, Object> =
        json::parse(root.objects.ok_or("the Topology has no objects")?)?;
    let role = collector.request.role;
    let layers: Vec<_> =
        objects.iter().map(|(name, object)| (name.clone(), suits(object, role))).collect();
    let object = &objects[&layers[choose_layer(&layers, collector.request)?].0];
    root.state_crs(collector)?;
    object.state_crs(collector)?;
    let Some(members) = &object.geometries else { return topology.feature(object, 1, collector) };
    for (raw, row) in members.iter().zip(1..) {
        let member = json::parse(raw).map_err(|cause| collector.fault_at(row, cause))?;
        topology.feature(&member, row, collector)?;
    }
    Ok(())
}

fn suits(object: &Object, role: Role) -> bool {
    match object.kind().trim_start_matches("multi") {
        "point" => role.takes_points(),
        "linestring" => role.takes_lines(),
        "polygon" => role.takes_polygons(),
        _ => object
            .geometries
            .iter()
            .flatten()
            .any(|raw| json::parse(raw).is_ok_and(|member| suits(&member, role))),
    }
}

impl Topology {
    fn new(root: &Object) -> Result<Self, String> {
        let arcs: Vec<Vec<Position>> = root.arcs.map(json::parse).transpose()?.unwrap_or_default();
        let budget = Budget::for_stored(arcs.iter().map(Vec::len).sum());
        let mut topology = Self {
            transform: root.transform.map(json::parse).transpose()?,
            arcs: Vec::new(),
            budget,
        };
        topology.arcs = arcs.into_iter().map(|arc| topology.decode(arc)).collect();
        Ok(topology)
    }

    /// In a quantised arc, each position is a step from the one before.
    fn decode(&self, arc: Vec<Position>) -> Vec<Coord> {
        if self.transform.is_none() {
            return json::coords(arc);
        }
        let step = |at: &mut Coord, Position([x, y])| {
            *at = [at[0] + x, at[1] + y];
            Some(self.place(*at))
        };
        arc.into_iter().scan([0.0; 2], step).collect()
    }

    fn place(&self, coord: Coord) -> Coord {
        let Some(Transform { scale, translate }) = &self.transform else { return coord };
        [0, 1].map(|axis| coord[axis] * scale.0[axis] + translate.0[axis])
    }

    fn feature(&mut self, object: &Object, row: u32, collector: &mut Collector) -> Outcome<()> {
        let mut shapes = Shapes::default();
        let attributes = self.gather(object, &mut shapes).and_then(|()| object.attributes());
        let attributes = attributes.map_err(|cause| collector.fault_at(row, cause))?;
        collector.feature(row, shapes, &attributes)
    }

    fn gather(&mut self, object: &Object, shapes: &mut Shapes) -> Result<(), String> {
        let content = || -> Result<&RawValue, _> {
            object.arcs.or(object.coordinates).ok_or("the geometry has no arcs or coordinates")
        };
        match object.kind().as_str() {
            "" => {}
            "point" => shapes.points.push(self.place(json::parse::<Position>(content()?)?.0)),
            "multipoint" => {
                shapes.points.extend(
                    json::coords(json::parse(content()?)?)
                        .into_iter()
                        .map(|coord| self.place(coord)),
                );
            }
            "linestring" => shapes.lines.push(self.line(json::parse(content()?)?)?),
            "multilinestring" => shapes.lines.extend(self.lines(json::parse(content()?)?)?),
            "polygon" => shapes.polygons.push(self.lines(json::parse(content()?)?)?),
            "multipolygon" => {
                for rings in json::parse::<Vec<_>>(content()?)? {
                    shapes.polygons.push(self.lines(rings)?);
                }
            }
            "geometrycollection" => {
                for part in object.geometries.iter().flatten() {
                    self.gather(&json::parse(part)?, shapes)?;
                }
            }
            other => return Err(format!("{} is not a type of geometry", quoted(other))),
        }
        Ok(())
    }

    fn lines(&mut self, lines: Vec<Vec<i64>>) -> Result<Vec<Vec<Coord>>, String> {
        lines.into_iter().map(|indices| self.line(indices)).collect()
    }

    /// A negative index is the complement of an arc that is to be run backwards.
    fn line(&mut self, indices: Vec<i64>) -> Result<Vec<Coord>, String> {
        let mut line = Vec::new();
        for index in indices {
            let arc =
                usize::try_from(index.max(!index)).ok().and_then(|index| self.arcs.get(index));
            let arc = arc.ok_or_else(|| format!("it uses arc {index}, which the file lacks"))?;
            self.budget.spend(arc.len())?;
            // Each arc starts where the one before it ends.
            line.pop();
            if index < 0 { line.extend(arc.iter().rev()) } else { line.extend(arc) }
        }
        Ok(line)
    }
}
