//! GPX. Routes and tracks are lines, but as targets their points are positions to watch.

use std::mem::take;

use super::choice::choose_layer;
use super::xml::{self, ancestor};
use crate::read::collect::{Attribute, Collector};
use crate::read::fault::Outcome;
use crate::read::role::Role;
use crate::read::shapes::Shapes;

const LAYERS: [(&str, &str); 3] = [("waypoints", "wpt"), ("routes", "rte"), ("tracks", "trk")];

pub(super) fn read(text: &str, collector: &mut Collector) -> Outcome<()> {
    let request = collector.request;
    let layers = LAYERS.map(|(name, _)| (name.to_owned(), true));
    let only = request.layer.as_ref().map(|_| choose_layer(&layers, request)).transpose()?;
    let as_points =
        request.role == Role::Targets || (request.role.takes_points() && only.is_some());
    let mut shapes = Shapes::default();
    let mut attributes: Vec<Attribute> = Vec::new();
    let (mut line, mut row) = (Vec::new(), 0);
    xml::walk(text, |path, element, text| {
        let top = path.get(1).unwrap_or(element).name();
        let layer = LAYERS.iter().position(|(_, tag)| *tag == top);
        if layer.is_none() || only.is_some_and(|only| Some(only) != layer) {
            return Ok(());
        }
        match element.name() {
            "wpt" | "rtept" | "trkpt" => match element.position() {
                Ok(coord) if as_points || top == "wpt" => shapes.points.push(coord),
                Ok(coord) => line.push(coord),
                Err(cause) => collector.invalid(&cause)?,
            },
            "trkseg" | "rte" if !line.is_empty() => shapes.lines.push(take(&mut line)),
            name if !text.is_empty()
                && (path.len() == 2 || (path.len() == 3 && ancestor(path, 0) == "extensions")) =>
            {
                attributes.push((name.to_owned().into(), text.to_owned().into()));
            }
            _ => {}
        }
        if path.len() == 1 {
            row += 1;
            collector.feature(row, take(&mut shapes), &take(&mut attributes))?;
        }
        Ok(())
    })
}
