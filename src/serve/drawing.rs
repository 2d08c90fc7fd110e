//! Turns what is drawn on the map into a file, and a change to the study that names it.

use geo::{BooleanOps, LineString, MultiLineString, MultiPolygon};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    folder::Folder,
    refusal::{Answer, Refusal},
    study::Study,
};
use crate::{
    geometry::{Coord, Polygon, position_fault},
    scene::{Scene, Site, river::Area},
    settings::{
        COVER, EXCLUDE, FORBID, INLAND, K, OBSTACLES, REQUIRE, REQUIREMENT, SETBACK, SITE_SPACING,
        SITES, Setting, TARGETS, units,
    },
};

/// The file of a site that was placed on the map has this name, and holds no other.
const ONE_SITE: &str = "site.geojson";

const BUILDING_HEIGHT: Setting = Setting { key: "height", ..OBSTACLES };

#[derive(Deserialize)]
pub(super) struct Drawing {
    /// Longitude and latitude or, where the map is not Mercator, places on the scene's flat map.
    positions: Vec<Coord>,
    flat: bool,
    #[serde(flatten)]
    subject: Subject,
}

#[derive(Deserialize)]
#[serde(tag = "tool", rename_all = "lowercase")]
enum Subject {
    Add,
    Move { site: String },
    Exclude,
    Zone { name: String, k: String },
    Building { height: String },
}

struct Draft<'a> {
    folder: &'a Folder,
    scene: &'a Scene,
    study: &'a Study,
    changes: Study,
}

impl Drawing {
    pub fn changes(self, folder: &Folder, scene: &Scene, study: &Study) -> Answer<Study> {
        let frame = &scene.frame;
        let place = |&at: &Coord| if self.flat { frame.lower(frame.raise(at)) } else { at };
        let positions: Vec<Coord> = self.positions.iter().map(place).collect();
        let fault = positions.iter().find_map(|&at| position_fault(at, frame.is_planar()));
        fault.map_or(Ok(()), |fault| Err(Refusal::because(fault)))?;
        let point =
            || positions.first().copied().ok_or_else(|| Refusal::because("no place is given"));
        let outline: Polygon = vec![positions.iter().chain(positions.first()).copied().collect()];
        let area = || match Area::merge(frame, [&outline]) {
            area if area.polygons.is_empty() => {
                Err(Refusal::because("the outline encloses nothing"))
            }
            area => Ok(area),
        };
        let mut draft = Draft { folder, scene, study, changes: Study::new() };
        match &self.subject {
            Subject::Add => draft.add_site(point()?, None)?,
            Subject::Move { site } => draft.add_site(point()?, Some(site))?,
            Subject::Exclude => {
                area()?;
                draft.add_file(
                    EXCLUDE,
                    "excluded.geojson",
                    feature("Polygon", &outline, json!({})),
                )?;
            }
            Subject::Building { height } => {
                area()?;
                let height = json!({"height": units::HEIGHT.read(BUILDING_HEIGHT, height)?});
                draft.add_file(
                    OBSTACLES,
                    "building.geojson",
                    feature("Polygon", &outline, height),
                )?;
            }
            Subject::Zone { name, k } => draft.add_zone(&area()?, name, k)?,
        }
        Ok(draft.changes)
    }
}

fn feature(kind: &str, coordinates: impl serde::Serialize, mut properties: Value) -> Value {
    if let Some(properties) = properties.as_object_mut() {
        properties.retain(|_, value| !value.is_null());
    }
    let geometry = json!({"type": kind, "coordinates": coordinates});
    json!({"type": "Feature", "geometry": geometry, "properties": properties})
}

impl Draft<'_> {
    /// The values of an option, to be changed.
    fn list(&mut self, setting: Setting) -> &mut Vec<Value> {
        let given = self.study.get(setting.key).and_then(Value::as_array);
        let slot = self.changes.entry(setting.key);
        let list = slot.or_insert_with(|| given.cloned().unwrap_or_default().into());
        list.as_array_mut().expect("only lists are put among the changes")
    }

    fn file(&self, name: &str, features: Vec<Value>) -> Answer<Value> {
        let mut document = json!({"type": "FeatureCollection", "features": features});
        if !self.scene.frame.is_planar() {
            // So that the study's own CRS is not applied to it.
            let name = json!({"name": "urn:ogc:def:crs:OGC:1.3:CRS84"});
            document["crs"] = json!({"type": "name", "properties": name});
        }
        Ok(json!({"path": self.folder.add_text(name, &document.to_string())?}))
    }

    fn add_file(&mut self, setting: Setting, name: &str, feature: Value) -> Answer<()> {
        let file = self.file(name, vec![feature])?;
        self.list(setting).push(file);
        Ok(())
    }

    /// A site that is moved is forbidden and has a copy made, as the user's files are not changed.
    fn add_site(&mut self, position: Coord, moved: Option<&String>) -> Answer<()> {
        let scene = self.scene;
        if !scene.has_sites() {
            return Err(Refusal::because(format!(
                "radars may stand anywhere on the banks; give {SITE_SPACING} or {SITES} first"
            )));
        }
        let unfit = || scene.unfit.iter().map(|(site, _)| site);
        let all = || scene.sites.iter().chain(scene.excluded_sites()).chain(unfit());
        let old = moved.map(|id| all().find(|site| site.id == *id).ok_or(id)).transpose();
        let old = old.map_err(|id| Refusal::because(format!("there is no site \"{id}\"")))?;
        if !self.study.contains_key(SITES.key) {
            // Spaced sites cannot go with a file of others, so they become a file too.
            let file = self.file("spaced-sites.geojson", all().map(site_feature).collect())?;
            self.list(SITES).push(file);
            [SITE_SPACING, SETBACK, INLAND]
                .into_iter()
                .for_each(|setting| self.list(setting).clear());
        }
        let unused = |stem: &str| {
            let mut ids = (1..).map(|number| format!("{stem}{number}"));
            ids.find(|id| all().all(|site| site.id != *id)).unwrap_or_default()
        };
        let site = match old {
            None => Site::at(&scene.frame, unused("new-"), position),
            Some(old) if self.take_own_file(&old.id) => Site { coord: position, ..old.clone() },
            Some(old) => {
                let (from, id) = (json!(old.id), unused(&format!("{}-moved-", old.id)));
                self.list(REQUIRE)
                    .iter_mut()
                    .filter(|it| **it == from)
                    .for_each(|it| *it = json!(id));
                self.list(FORBID).retain(|it| *it != from);
                self.list(FORBID).push(from);
                Site { id, coord: position, ..old.clone() }
            }
        };
        self.add_file(SITES, &format!("{}.{ONE_SITE}", file_stem(&site.id)), site_feature(&site))
    }

    /// Whether this site was placed on the map. Its file then leaves the study.
    fn take_own_file(&mut self, id: &str) -> bool {
        let ending = format!("/{}.{ONE_SITE}", file_stem(id));
        let is_own = |file: &Value| file["path"].as_str().is_some_and(|it| it.ends_with(&ending));
        let files = self.list(SITES);
        files.iter().position(is_own).map(|at| files.remove(at)).is_some()
    }

    /// A requirement for all that the study watches inside the outline.
    fn add_zone(&mut self, zone: &Area, name: &str, k: &str) -> Answer<()> {
        let (parts, frame) = (self.scene.parts(), &self.scene.frame);
        let (mut targets, mut shapes) = (Vec::new(), Vec::new());
        let (outline, mut seen) = (to_geo(zone), rustc_hash::FxHashSet::default());
        let lower = |line: &LineString| -> Vec<Coord> {
            line.coords().map(|at| frame.lower(frame.raise([at.x, at.y]))).collect()
        };
        for scene in parts.iter().map(|part| part.scene) {
            for (index, &point) in scene.targets.points.iter().enumerate() {
                let at = scene.targets.coords[index];
                if zone.contains(frame.flatten(point)) && seen.insert(at.map(f64::to_bits)) {
                    targets.push(feature("Point", at, json!({"id": scene.targets.id(index)})));
                }
            }
            let Some(fairway) = &scene.fairway else { continue };
            for polygon in to_geo(&fairway.area).intersection(&outline) {
                let rings = [polygon.exterior()].into_iter().chain(polygon.interiors());
                shapes.push(feature("Polygon", Vec::from_iter(rings.map(lower)), json!({})));
            }
            let lines = fairway.lines.iter().map(|line| line.iter().map(|&at| frame.flatten(at)));
            let lines: MultiLineString = lines.map(LineString::from_iter).collect();
            let inside = outline.clip(&lines, false);
            shapes.extend(inside.iter().map(|line| feature("LineString", lower(line), json!({}))));
        }
        if targets.is_empty() && shapes.is_empty() {
            return Err(Refusal::because("the study watches nothing inside that outline"));
        }
        let mut requirement = json!({"name": name, K.key: [k]});
        for (setting, features) in [(TARGETS, targets), (COVER, shapes)] {
            if !features.is_empty() {
                requirement[setting.key] = json!([self.file("zone.geojson", features)?]);
            }
        }
        let requirements = self.list(REQUIREMENT);
        // Once a requirement is listed, the top level is none.
        if requirements.is_empty() {
            requirements.push(json!({"name": "everything"}));
        }
        requirements.push(requirement);
        Ok(())
    }
}

/// An id as part of a file's name. Different ids give different names.
fn file_stem(id: &str) -> String {
    let spelt = |letter: char| match letter.is_alphanumeric() || letter == '-' {
        true => letter.to_string(),
        false => format!("_{:x}_", u32::from(letter)),
    };
    id.chars().map(spelt).collect()
}

fn site_feature(Site { id, coord, mast, own_cost, own_limit, .. }: &Site) -> Value {
    let properties = json!({
        "id": id,
        "cost": own_cost,
        "max_range": own_limit.is_finite().then_some(own_limit),
        "mast_height": mast.height,
        "blind_range": (mast.blind_range > 0.0).then_some(mast.blind_range),
        "blank_from": mast.blanked.map(|sector| sector[0]),
        "blank_to": mast.blanked.map(|sector| sector[1]),
    });
    feature("Point", coord, properties)
}

fn to_geo(area: &Area) -> MultiPolygon {
    let polygon = |rings: &Polygon| {
        let mut rings = rings.iter().cloned().map(LineString::from);
        Some(geo::Polygon::new(rings.next()?, rings.collect()))
    };
    area.polygons.iter().filter_map(polygon).collect()
}
