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
    let (mut line, mut row, mut time) = (Vec::new(), 0, String::new());
    xml::walk(text, |path, element, text| {
        let top = path.get(1).unwrap_or(element).name();
        let layer = LAYERS.iter().position(|(_, tag)| *tag == top);
        if layer.is_none() || only.is_some_and(|only| Some(only) != layer) {
            return Ok(());
        }
        let is_timed = request.role == Role::Tracks && top == "trk";
        match element.name() {
            "time" if is_timed => time = text.to_owned(),
            "trkpt" if is_timed => {
                let name = attributes.iter().find(|(key, _)| key == "name");
                let vessel =
                    name.map_or_else(|| format!("track {}", row + 1), |it| it.1.to_string());
                let report =
                    [("id".into(), vessel.into()), ("time".into(), take(&mut time).into())];
                match element.position() {
                    Ok(coord) => collector.feature(row + 1, Shapes::point(coord), &report)?,
                    Err(cause) => collector.invalid(&cause)?,
                }
            }
            "trk" if is_timed => {
                (row, attributes) = (row + 1, Vec::new());
                return Ok(());
            }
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
