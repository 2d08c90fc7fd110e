//! Picks from a map the elements that a role is after, and leaves the streets.

use rustc_hash::FxHashSet;

use super::assemble::Map;
use super::element::{Element, Kind};
use crate::read::attributes::FEATURE_ID;
use crate::read::collect::{Attribute, Collector};
use crate::read::fault::{Fault, Outcome};
use crate::read::filter;
use crate::read::number::Mark;
use crate::read::request::Request;
use crate::read::role::Role;
use crate::read::shapes::{self, Shapes};
use crate::settings::Source;
use crate::settings::{Filter, SKIP_INVALID, WHERE};

/// `has_streets` says that the map had streets, though they are not among the elements.
pub(super) fn read(
    elements: &[Element],
    has_streets: bool,
    collector: &mut Collector,
) -> Outcome<()> {
    let mut map = Map::new(elements);
    let chosen = choose(elements, has_streets, collector.request)?;
    // The ways of an area often repeat its tags, and must not be drawn a second time.
    let members = chosen.iter().flat_map(|element| &element.members);
    let members: FxHashSet<_> = members.map(|member| (member.kind, member.id)).collect();
    let mut seen = FxHashSet::default();
    collector.layer.points.row_word = "element";
    for (element, row) in chosen.into_iter().zip(1..) {
        let identity = (element.kind, element.id);
        if (members.contains(&identity) && !collector.request.role.takes_points())
            || !seen.insert(identity)
        {
            continue;
        }
        match shapes_of(element, &mut map, collector)? {
            Ok(shapes) => collector.feature(row, shapes, &attributes(element))?,
            Err(cause) if collector.request.source.skip_invalid => {
                collector.layer.skipped += 1;
                collector.warn(format!("left out {}: {cause}", element.label()));
            }
            Err(cause) => {
                let cause = format!(
                    "{cause}; download it whole (in Overpass, with \"out geom\"), or leave it out with \
                     {WHERE} or {SKIP_INVALID}"
                );
                return Err(Fault::from(cause).within(&element.label()));
            }
        }
    }
    Ok(())
}

fn attributes(element: &Element) -> Vec<Attribute<'_>> {
    let tags = element.tags.iter().map(|(key, value)| (key.into(), value.into()));
    tags.chain([(FEATURE_ID.into(), format!("{}/{}", element.kind.name(), element.id).into())])
        .collect()
}

/// The inner error tells what the element lacks.
fn shapes_of(
    element: &Element,
    map: &mut Map,
    collector: &mut Collector,
) -> Outcome<Result<Shapes, String>> {
    let role = collector.request.role;
    if !role.takes_points() {
        return outline(element, map, collector);
    }
    if let Some(position) = element.position() {
        return Ok(Ok(Shapes::point(position)));
    }
    // A tower or a quay that is drawn by its outline stands at its middle, as in `out center`.
    let mut shapes = outline(element, map, collector)?.unwrap_or_default();
    let rings = std::mem::take(&mut shapes.polygons).into_iter().flatten();
    let vertices: Vec<_> = rings.flatten().collect();
    let [low, high] = shapes::bounds(&vertices);
    shapes
        .points
        .extend(vertices.first().map(|_| [0, 1].map(|axis| low[axis].midpoint(high[axis]))));
    Ok(Ok(shapes))
}

fn outline(
    element: &Element,
    map: &mut Map,
    collector: &mut Collector,
) -> Outcome<Result<Shapes, String>> {
    let role = collector.request.role;
    map.spend(element).map_err(|cause| Fault::from(cause).within(&element.label()))?;
    if element.kind == Kind::Relation {
        return Ok(map.area(element).map(|(polygons, lost_holes)| {
            if let Some(cause) = lost_holes {
                collector
                    .warn(format!("{} lacks an island or a courtyard: {cause}", element.label()));
            }
            Shapes::polygons(polygons)
        }));
    }
    let is_linear =
        ["barrier", "highway", "railway"].iter().any(|key| element.tags.contains_key(*key))
            || element.tag("natural") == "coastline";
    Ok(map.line(element).and_then(|line| match line.first() == line.last() {
        true if !is_linear || role == Role::Exclude => Ok(Shapes::polygons(vec![vec![line]])),
        false if element.tag("natural") == "water" => Err("its outline is not closed".to_owned()),
        _ => Ok(Shapes::line(line)),
    }))
}

pub(super) fn is_water(element: &Element) -> bool {
    element.tag("natural") == "water"
        || matches!(element.tag("waterway"), "riverbank" | "dock")
        || element.tag("landuse") == "reservoir"
}

pub(super) fn passes(element: &Element, source: &Source) -> bool {
    let attributes = if source.filters.is_empty() { Vec::new() } else { attributes(element) };
    source.filters.iter().all(|Filter { attribute, .. }| {
        let tag = attributes.iter().find(|(name, _)| name.eq_ignore_ascii_case(attribute));
        let same = source.filters.iter().filter(|other| other.attribute == *attribute);
        filter::passes(tag.map_or("", |(_, value)| value), same, Mark::Unknown) == Some(true)
    })
}

fn choose<'a>(
    elements: &'a [Element],
    has_streets: bool,
    request: Request,
) -> Outcome<Vec<&'a Element>> {
    let Request { source, role, .. } = request;
    let has_shape = |element: &Element| match element.kind {
        _ if role.takes_points() && element.position().is_some() => true,
        Kind::Relation => matches!(element.tag("type"), "multipolygon" | "boundary"),
        kind => kind == Kind::Way,
    };
    let tagged = elements.iter().filter(|element| !element.tags.is_empty() && has_shape(element));
    let matching: Vec<_> = tagged.filter(|element| passes(element, source)).collect();
    let only = |test: fn(&Element) -> bool| {
        matching.iter().copied().filter(|element| test(element)).collect::<Vec<_>>()
    };
    let is_filtered = !source.filters.is_empty();
    let has_streets = has_streets
        || elements
            .iter()
            .any(|element| element.kind == Kind::Way && element.tags.contains_key("highway"));
    let water = only(is_water);
    let chosen = match role {
        Role::River | Role::Cover if !water.is_empty() => water,
        // A centre line shares its river's name, and a mast on it would stand in mid-river.
        Role::River
            if matching
                .iter()
                .any(|element| matches!(element.tag("waterway"), "river" | "canal" | "stream"))
                || !is_filtered =>
        {
            return Err("it has no water area (natural=water or waterway=riverbank); a waterway's centre line is no bank".into());
        }
        _ if is_filtered || !has_streets => matching.clone(),
        Role::Obstacles => only(|element| !matches!(element.tag("building"), "" | "no")),
        _ => return Err(format!(
            "it is a whole map; choose what to read with {WHERE}, such as {WHERE} seamark:type=*"
        )
        .into()),
    };
    match chosen.is_empty() {
        true if is_filtered => {
            Err(format!("nothing in it matches {WHERE}, given that {}", role.needs()).into())
        }
        true => {
            Err(format!("nothing in it is tagged for this use, given that {}", role.needs()).into())
        }
        false => Ok(chosen),
    }
}
