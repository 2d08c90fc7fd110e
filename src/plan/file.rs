//! The plan file: GeoJSON with the plan's claims and proof in a member of its own.

use std::{
    borrow::Cow,
    fs::File,
    io::{self, Read},
    path::Path,
};

use serde::{Deserialize, Serialize};

use super::{
    Cut, Extent, Plan, Radar, Status,
    proof::Proof,
    requirement::Fulfilment,
    stages::{Stage, StageOrder},
    tracking::Tracking,
    watched::{Prices, Watched},
};
use crate::{
    error::{Cause, Error, Result, Uncovered},
    geometry::{Coord, position_fault},
    scene::{InputRecord, Label},
    settings::{COVER, Method, Model, units::LARGEST_NUMBER},
};

/// A plan is written in the first format that holds it, so that earlier versions can read it.
const FORMATS: [u64; 2] = [1, 2];

const LARGEST_FILE: u64 = 1 << 30;

#[derive(Serialize, Deserialize)]
pub(crate) struct Document<'a> {
    r#type: Cow<'a, str>,
    plan: Header<'a>,
    features: Vec<Feature<'a>>,
}

#[derive(Serialize, Deserialize)]
struct Header<'a> {
    format: u64,
    status: Option<Status>,
    stopped: Option<Cow<'a, str>>,
    cost: f64,
    #[serde(default)]
    mast_cost: f64,
    bound: Option<f64>,
    gap: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    watched: Option<Watched>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    tracks: Option<Tracking>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    stages: Vec<Stage>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    stage_order: Option<StageOrder>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    requirements: Vec<Fulfilment>,
    #[serde(default)]
    gap_allowed: f64,
    #[serde(default)]
    method: Method,
    #[serde(default)]
    targets: usize,
    resolution: Option<f64>,
    model: Option<Cow<'a, Model>>,
    #[serde(default)]
    inputs: Cow<'a, [InputRecord]>,
    #[serde(default)]
    warnings: Cow<'a, [String]>,
    #[serde(default)]
    cuts: Cow<'a, [Cut]>,
    #[serde(default)]
    uncovered: Cow<'a, [Uncovered]>,
    #[serde(default)]
    stretches: Cow<'a, [Extent]>,
    certificate: Option<Certificate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proof: Option<Cow<'a, Proof>>,
}

#[derive(Default, Serialize, Deserialize)]
struct Certificate {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    prices: Option<Prices>,
    /// Each is x, y and weight.
    #[serde(default)]
    weights: Vec<[f64; 3]>,
    /// For each weight, the index of its requirement.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    requirements: Vec<usize>,
}

#[derive(Serialize, Deserialize)]
struct Feature<'a> {
    r#type: Cow<'a, str>,
    geometry: Geometry,
    properties: Properties<'a>,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "type")]
enum Geometry {
    Point { coordinates: Coord },
}

#[derive(Serialize, Deserialize)]
struct Properties<'a> {
    id: Cow<'a, str>,
    range: f64,
    cost: f64,
    site: Option<Cow<'a, str>>,
    r#type: Option<Cow<'a, str>>,
    #[serde(default)]
    existing: bool,
    sole_targets: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    mast_height: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ground_height: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    sole_weight: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    blind_range: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    blank_from: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    blank_to: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    stage: Option<u32>,
}

/// Just enough of a file to tell whether it is a plan file, and of which format.
#[derive(Deserialize)]
struct Probe {
    plan: ProbeHeader,
}

#[derive(Deserialize)]
struct ProbeHeader {
    #[serde(default)]
    format: serde_json::Value,
}

impl Plan {
    /// The plan file: GeoJSON, on one line, with a point for each radar.
    pub fn to_json(&self) -> String {
        // Serialising fails only for maps whose keys are not text, and there are none.
        serde_json::to_string(&self.document()).unwrap_or_default()
    }

    /// Reads the text of a plan file.
    ///
    /// # Errors
    /// [`Error::Input`] if it is no plan file, or one of a later format.
    pub fn from_json(text: &str) -> Result<Self> {
        parse("the plan", text.as_bytes())
    }

    /// Reads a plan file.
    ///
    /// # Errors
    /// [`Error::Input`] if it cannot be read, is no plan file, or is one of a later format.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        let bytes = File::open(path)
            .and_then(read_limited)
            .map_err(|error| Error::input(&name, None, error.to_string()))?;
        parse(&name, &bytes)
    }

    fn needs_later_format(&self) -> bool {
        let has_zones = |input: &InputRecord| {
            input.role == COVER.key
                && ["k", "weight"].iter().any(|&it| input.columns.contains_key(it))
        };
        self.tracks.is_some()
            || self.inputs.iter().any(has_zones)
            || self.uncovered.iter().any(|left| left.cause == Some(Cause::MastsClash))
            || self.model.as_ref().is_some_and(Model::needs_later_format)
            || self.inputs.iter().any(|input| input.columns.contains_key("status"))
    }

    pub(crate) fn document(&self) -> Document<'_> {
        let weights = self.weights.iter().map(|&([x, y], weight)| [x, y, weight]).collect();
        let plan = Header {
            format: FORMATS[usize::from(self.needs_later_format())],
            status: self.status,
            stopped: self.stopped.as_deref().map(Cow::from),
            cost: self.cost,
            mast_cost: self.mast_cost,
            bound: self.bound,
            gap: self.stated_gap.or(self.gap()),
            watched: self.watched.clone(),
            tracks: self.tracks.clone(),
            stages: self.stages.clone(),
            stage_order: self.stage_order,
            requirements: self.requirements.clone(),
            gap_allowed: self.gap_allowed,
            method: self.method,
            targets: self.targets,
            resolution: self.resolution,
            model: self.model.as_ref().map(Cow::Borrowed),
            inputs: Cow::from(&self.inputs),
            warnings: Cow::from(&self.warnings),
            cuts: Cow::from(&self.cuts),
            uncovered: Cow::from(&self.uncovered),
            stretches: Cow::from(&self.stretches),
            certificate: Some(Certificate {
                prices: self.prices,
                weights,
                requirements: self.weight_owners.clone(),
            }),
            proof: self.proof.as_ref().map(Cow::Borrowed),
        };
        let features = self.radars.iter().map(feature).collect();
        Document { r#type: "FeatureCollection".into(), plan, features }
    }
}

fn feature(radar: &Radar) -> Feature<'_> {
    let properties = Properties {
        id: Cow::from(&radar.id),
        range: radar.range,
        cost: radar.cost,
        site: radar.site.as_deref().map(Cow::from),
        r#type: radar.radar_type.as_deref().map(Cow::from),
        existing: radar.existing,
        sole_targets: Some(radar.sole_targets),
        mast_height: radar.mast_height,
        ground_height: radar.ground_height,
        sole_weight: radar.sole_weight,
        blind_range: radar.blind_range,
        blank_from: radar.blanked.map(|sector| sector[0]),
        blank_to: radar.blanked.map(|sector| sector[1]),
        stage: radar.stage,
    };
    let geometry = Geometry::Point { coordinates: radar.position };
    Feature { r#type: "Feature".into(), geometry, properties }
}

fn radar(Feature { geometry: Geometry::Point { coordinates }, properties, .. }: Feature) -> Radar {
    Radar {
        id: properties.id.into_owned(),
        position: coordinates,
        range: properties.range,
        cost: properties.cost,
        site: properties.site.map(Cow::into_owned),
        radar_type: properties.r#type.map(Cow::into_owned),
        existing: properties.existing,
        sole_targets: properties.sole_targets.unwrap_or(0),
        mast_height: properties.mast_height,
        ground_height: properties.ground_height,
        sole_weight: properties.sole_weight,
        blind_range: properties.blind_range,
        blanked: properties.blank_from.zip(properties.blank_to).map(Into::into),
        stage: properties.stage,
    }
}

pub(crate) fn read_limited(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if source.take(LARGEST_FILE).read_to_end(&mut bytes)? as u64 == LARGEST_FILE {
        return Err(io::Error::other("a plan file may hold less than 1 GiB"));
    }
    Ok(bytes)
}

pub(crate) fn without_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
}

/// Whether these bytes claim to be a plan file, of any format.
pub(crate) fn is_plan_file(bytes: &[u8]) -> bool {
    serde_json::from_slice::<Probe>(without_mark(bytes)).is_ok()
}

pub(crate) fn parse(name: &str, bytes: &[u8]) -> Result<Plan> {
    let fault = |error| Error::input(name, None, format!("not a valid plan file: {error}"));
    let bytes = without_mark(bytes);
    let format = serde_json::from_slice::<Probe>(bytes).map_err(fault)?.plan.format;
    if FORMATS.iter().all(|&known| format != known) {
        let cause = format!(
            "the plan file has format {format}, and this version of riparian reads formats up to \
             {}; a later version may read it",
            FORMATS[1]
        );
        return Err(Error::input(name, None, cause));
    }
    let Document { plan: header, features, .. } = serde_json::from_slice(bytes).map_err(fault)?;
    let Certificate { prices, weights, requirements } = header.certificate.unwrap_or_default();
    let mut plan = Plan {
        stated_gap: None,
        lacks_sole_targets: features.iter().any(|it| it.properties.sole_targets.is_none()),
        label: Label::default(),
        radars: features.into_iter().map(radar).collect(),
        status: header.status,
        stopped: header.stopped.map(Cow::into_owned),
        cost: header.cost,
        mast_cost: header.mast_cost,
        bound: header.bound,
        watched: header.watched,
        tracks: header.tracks,
        stages: header.stages,
        stage_order: header.stage_order,
        requirements: header.requirements,
        weight_owners: requirements,
        prices,
        planar: header.model.as_ref().is_some_and(|model| model.planar),
        weights: weights.into_iter().map(|[x, y, weight]| ([x, y], weight)).collect(),
        proof: header.proof.map(Cow::into_owned),
        uncovered: header.uncovered.into_owned(),
        stretches: header.stretches.into_owned(),
        warnings: header.warnings.into_owned(),
        model: header.model.map(Cow::into_owned),
        method: header.method,
        gap_allowed: header.gap_allowed,
        inputs: header.inputs.into_owned(),
        targets: header.targets,
        cuts: header.cuts.into_owned(),
        resolution: header.resolution,
    };
    plan.stated_gap = header.gap.filter(|&gap| Some(gap) != plan.gap());
    check_numbers(name, &plan)?;
    Ok(plan)
}

/// Refuses numbers that mean nothing. Numbers that are merely untrue are left to the checker.
fn check_numbers(name: &str, plan: &Plan) -> Result<()> {
    let planar = plan.planar || plan.model.is_none();
    for (radar, number) in plan.radars.iter().zip(1..) {
        let sizes = [radar.range, radar.position[0], radar.position[1]];
        let huge = sizes.iter().any(|size| size.abs() > LARGEST_NUMBER);
        let huge = huge.then(|| format!("its range or position exceeds {LARGEST_NUMBER:e}"));
        if let Some(cause) = position_fault(radar.position, planar).or(huge) {
            return Err(Error::input(name, Some(format!("feature {number}")), cause));
        }
    }
    Ok(())
}
