//! The settings that define a problem, as given and as saved in the plan file.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{
    Bank, CATALOGUE, COST_CURVE, Clause, Setting,
    catalogue::Datasheet,
    decisions::{List, SITE_ID, STAGE_COSTS, STAGE_COUNTS},
    declare,
    units::{self, MastOffer, RadarType, TrackWeight, WaterLevel, check_amount},
};
use crate::{
    error::{Error, ReasonKind, Result},
    text::{count, number, significant},
};

/// Hands the declarations to a macro, as [`declare`] describes them.
macro_rules! model_settings {
    ($make:ident $head:tt) => {
        $make! { $head
            Stands {
                /// A straight river between y = 0 and y = WIDTH, in a planar problem
                STRIP strip: Option<f64>, units::WIDTH;
                /// Only one bank of the strip
                BANK bank: Option<Bank>, units::BANK;
                /// Only at sites spaced this far apart along the banks
                SITE_SPACING site_spacing: Option<f64>, units::POSITIVE_LENGTH;
                /// Spaced sites stand this far inland as well
                SETBACK setback: Vec<f64>, units::POSITIVE_LENGTH;
                /// Spaced sites also fill the land up to this far from the water
                INLAND inland: Option<f64>, units::POSITIVE_LENGTH;
                /// Not on ground that is steeper than this, in degrees
                MAX_SLOPE max_slope: Option<f64>, units::STEEPNESS;
                /// Only on ground at least this far above the highest water
                FREEBOARD freeboard: Option<f64>, units::HEIGHT;
                /// The plan builds, and pays for, a radar of its choice on this site
                REQUIRE require as "require": Vec<String>, SITE_ID;
                /// The plan builds no radar on this site
                FORBID forbid as "forbid": Vec<String>, SITE_ID;
                /// At most one radar on each site
                ONE_PER_SITE one_per_site: bool, units::SWITCH;
                /// Also on the edges where a polygon was cut across the water
                KEEP_CUTS keep_cuts: bool, units::SWITCH;
            }
            Watch {
                /// Every point of the river's water
                COVER_WATER cover_water: bool, units::SWITCH;
                /// Radars needed by each target that has no k of its own
                K k: Option<u32>, units::DEMAND, default "1";
                /// The failure of any one radar loses at most this share of the weight, such as 5%
                MAX_LOSS max_loss: Option<f64>, units::SHARE;
                /// Only the targets in the water or this near to it; without a river, to a site
                WITHIN within: Option<f64>, units::LENGTH;
                /// Plan for what can be served, and list the rest
                ALLOW_UNCOVERED allow_uncovered: bool, units::SWITCH;
            }
            Traffic {
                /// Each vessel under way is a target at each multiple of this time
                TRACK_STEP track_step: Option<f64>, units::STEP, default "30s" if is_always_tracked;
                /// A slower vessel is not under way; in knots, or with km/h or m/s
                MIN_SPEED min_speed: Option<f64>, units::SPEED, default "1kn" if is_always_tracked;
                /// What a step weighs: its seconds, or the metres sailed in it
                TRACK_WEIGHT track_weight: Option<TrackWeight>, units::TRACK_WEIGHT,
                    default "time" if is_always_tracked;
                /// In place of watching every step, lose no vessel for longer than this
                MAX_UNSEEN max_unseen: Option<f64>, units::SPAN;
                /// Each vessel's hull hides the vessels behind it
                SHIPS_HIDE ships_hide: bool, units::SWITCH;
                /// The height of a hull that has none of its own. By default a fifth of its length,
                /// and at most 35 m
                SHIP_HEIGHT ship_height: Option<f64>, units::HEIGHT;
            }
            Limits {
                /// Watch the most weight for at most this cost
                BUDGET budget: Option<f64>, units::AMOUNT.shown_as("COST");
                /// Watch the most weight with at most so many new radars
                MAX_RADARS max_radars: Option<u32>, units::COUNT;
                /// Watch at least this share of the weight, such as 0.95 or 95%, at the least cost
                SHARE share: Option<f64>, units::SHARE;
            }
            Stages {
                /// Build so many radars at a time, such as 3,3, and then the rest, in the order that
                /// watches most
                STAGES stages as "stages": List<u32>, STAGE_COUNTS;
                /// Build within these budgets in turn, such as 500,800, and then the rest
                STAGE_BUDGETS stage_budgets as "stage_budgets": List<f64>, STAGE_COSTS;
            }
            Cost {
                /// Paid for each radar, unless its site has a cost of its own
                SITE_COST site_cost: Option<f64>, units::AMOUNT.shown_as("COST"), default "0";
                /// Paid for each metre by which a radar's ground lies above the water
                CLIMB_COST climb_cost: Option<f64>, units::AMOUNT.shown_as("COST");
                /// A range costs (range / reference range) ^ ALPHA
                ALPHA alpha: Option<f64>, units::AMOUNT.shown_as("ALPHA"),
                    default "2" if has_power_law;
                /// The range whose power costs 1
                REFERENCE_RANGE reference_range: Option<f64>, units::POSITIVE_LENGTH,
                    default "1" if has_power_law;
                /// The longest range allowed
                MAX_RANGE max_range: Option<f64>, units::LENGTH;
                /// Only these types of fixed range, in place of the power law
                RADAR radar_types as "radar": Vec<RadarType>, units::RADAR_TYPE;
            }
            Sight {
                /// An antenna height on offer, and what it adds to the site cost. By default, over
                /// terrain or land of some height, 20:0
                MAST masts as "mast": Vec<MastOffer>, units::MAST;
                /// How far above the water or the ground a target must be seen
                TARGET_HEIGHT target_height: Option<f64>, units::HEIGHT, default "2" if has_heights;
                /// The effective radius of the Earth, as a multiple of 6,371 km
                REFRACTION refraction: Option<f64>, units::REFRACTION, default "4/3" if has_heights;
                /// The surface of the river: auto, a smooth one estimated from the terrain; the
                /// terrain as it is; or one height. By default auto, where the water is known
                WATER_LEVEL water_level: Option<WaterLevel>, units::WATER_LEVEL;
                /// Lift the water, and the targets on it, this far above its level; below 0 lowers them
                WATER_RISE water_rise: Option<f64>, units::RISE;
                /// Trees and buildings of this height stand on all land
                LAND_HEIGHT land_height: Option<f64>, units::HEIGHT;
                /// The steepest that a radar sees below the horizontal, in degrees
                LOOK_DOWN look_down: Option<f64>, units::STEEPNESS;
                /// Not across land; needs sites
                BANKS_BLOCK_SIGHT banks_block_sight: bool, units::SWITCH;
                /// The land that a sight line may cross at each end. By default 75 m or, in a
                /// planar problem, a third of the river's width if that is less
                SIGHT_ALLOWANCE sight_allowance: Option<f64>, units::LENGTH;
            }
            Detection {
                /// Tell apart targets that lie this far from each other, in range and in bearing
                SEPARATION separation: Option<f64>, units::POSITIVE_LENGTH;
                /// Detect targets of this radar cross-section, in square metres. Turns heights on
                RCS rcs: Option<f64>, units::CROSS_SECTION;
                /// With so many decibels to spare
                MARGIN margin: Option<f64>, units::DECIBELS, default "0" if has_rcs;
                /// In rain of so many millimetres an hour
                RAIN rain: Option<f64>, units::RAIN_RATE, default "0" if has_rcs;
                /// The chance of detection on one scan
                PD pd: Option<f64>, units::DETECTION_CHANCE, default "0.8" if has_rcs;
                /// The chance of a false alarm in one cell
                PFA pfa: Option<f64>, units::ALARM_CHANCE, default "1e-6" if has_rcs;
            }
            EveryInput {
                /// Use coordinates as they are, with no CRS
                PLANAR planar: bool, units::SWITCH;
                /// The CRS of the inputs that state none, such as EPSG:28992
                CRS crs: Option<String>, units::NAME.shown_as("CRS");
                /// Drop and count the rows that have no valid position
                SKIP_INVALID skip_invalid: bool, units::SWITCH;
            }
        }
    };
}
pub(crate) use model_settings;

model_settings!(declare [
    /// The plan file's `model`. [`settle`](Self::settle) fills in the defaults.
    #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
    #[serde(default)]
    struct Model {
        /// The rows of the table, once it is read.
        pub cost_curve: Option<Vec<[f64; 2]>>,
        /// Its rows, once it is read.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        pub catalogue: Vec<Datasheet>,
        /// Whether the cost of range was a function, which no file can hold.
        pub cost_function: bool,
        /// Whether inlets that the spaced sites cannot see into get sites of their own.
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        pub inlet_sites: bool,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        pub requirements: Vec<Clause>,
    }
]);

const USUAL_MAST: MastOffer = MastOffer { height: 20.0, cost: 0.0 };

/// The masts of a site take one bit each of a word.
const MOST_MASTS: usize = 32;

/// The options that came after the first plan format, and change what a plan must do.
const LATER_FORMAT: &[Setting] = &[
    REQUIRE,
    FORBID,
    MAX_LOSS,
    STAGES,
    STAGE_BUDGETS,
    WATER_RISE,
    MAX_UNSEEN,
    SHIPS_HIDE,
    INLAND,
    MAX_SLOPE,
    FREEBOARD,
    CLIMB_COST,
];

/// The options that judge a site by its ground.
pub(crate) const OF_GROUND: &[Setting] = &[MAX_SLOPE, FREEBOARD, CLIMB_COST];

/// The options that mean nothing without tracks.
pub(crate) const OF_TRACKS: &[Setting] =
    &[TRACK_STEP, MIN_SPEED, TRACK_WEIGHT, MAX_UNSEEN, SHIPS_HIDE, SHIP_HEIGHT];

/// The ways to set the cost of range, the power law first.
pub(super) const COSTS_OF_RANGE: &[&[Setting]] =
    &[&[ALPHA, REFERENCE_RANGE], &[RADAR], &[COST_CURVE], &[CATALOGUE]];

impl Model {
    /// Checks each value, and fills in the defaults.
    pub fn settle(&mut self) -> Result<()> {
        self.check_values()?;
        self.check_catalogue()?;
        self.check_cost_of_range()?;
        self.check_masts()?;
        self.check_requirements()?;
        self.planar |= self.strip.is_some();
        self.fill_defaults()
    }

    /// Whether a plan may leave out what it could serve.
    pub fn is_partial(&self) -> bool {
        self.has(BUDGET) || self.has(MAX_RADARS) || self.has(SHARE) || self.has(MAX_UNSEEN)
    }

    /// Whether there are tracks for certain, which a model otherwise does not know.
    fn is_always_tracked(&self) -> bool {
        self.has(MAX_UNSEEN) || self.ships_hide
    }

    /// Whether it asks for the most weight, and not for the least cost.
    pub fn is_limited(&self) -> bool {
        self.has(BUDGET) || self.has(MAX_RADARS)
    }

    /// Whether a plan states one weight for all that it watches. The shares of several requirements
    /// do not add up.
    pub fn sums_weight(&self) -> bool {
        if self.requirements.is_empty() { self.is_partial() } else { self.is_limited() }
    }

    /// Whether a reader of the first plan format would misjudge a plan of this model.
    pub fn needs_later_format(&self) -> bool {
        !self.requirements.is_empty()
            || !self.catalogue.is_empty()
            || LATER_FORMAT.iter().any(|&setting| self.has(setting))
    }

    /// Whether an option that works only with heights, and turns them on, is given anywhere.
    pub fn asks_for_heights(&self) -> bool {
        self.parts().iter().any(|part| part.has(LAND_HEIGHT) || part.has(RCS) || part.ships_hide)
    }

    /// Turns heights on, with the usual mast if none is offered.
    pub fn use_heights(&mut self) {
        if self.masts.is_empty() {
            self.masts.push(USUAL_MAST);
        }
    }

    pub fn has_heights(&self) -> bool {
        !self.masts.is_empty()
    }

    /// How far the highest water of any requirement lies above the water level.
    pub fn highest_rise(&self) -> f64 {
        let rises = self.parts().into_iter().map(|part| part.water_rise.unwrap_or(0.0));
        rises.reduce(f64::max).unwrap_or(0.0)
    }

    pub fn lowest_mast(&self) -> Option<f64> {
        self.masts.iter().map(|mast| mast.height).reduce(f64::min)
    }

    /// `masts of 10 or 20 m; targets 2 m high; refraction 1.33; water level estimated`.
    pub fn describe_heights(&self) -> Option<String> {
        let masts: Vec<_> = self.masts.iter().map(|mast| number(mast.height)).collect();
        let masts = match masts.split_last()? {
            (only, []) => only.clone(),
            (last, others) => format!("{} or {last}", others.join(", ")),
        };
        let parts = [
            Some(format!("masts of {masts} m")),
            Some(format!("targets {} m high", number(self.target_height()))),
            Some(format!("refraction {}", significant(self.refraction(), 3))),
            self.water_level.and_then(|level| match level {
                WaterLevel::Auto => Some("water level estimated".to_owned()),
                WaterLevel::Fixed(height) => Some(format!("water at {} m", number(height))),
                WaterLevel::Terrain => None,
            }),
            self.water_rise.map(|rise| {
                let way = if rise < 0.0 { "lowered" } else { "raised" };
                format!("water {way} by {} m", number(rise.abs()))
            }),
            self.land_height.map(|height| format!("land {} m high", number(height))),
            self.look_down.map(|angle| format!("looking down {}° at most", number(angle))),
        ];
        Some(parts.into_iter().flatten().collect::<Vec<_>>().join("; "))
    }

    fn check_masts(&self) -> Result<()> {
        let heights: Vec<f64> = self.masts.iter().map(|mast| mast.height).collect();
        for (setting, values) in [(MAST, &heights), (SETBACK, &self.setback)] {
            if values.len() > MOST_MASTS {
                return Err(Error::setting(format!(
                    "{setting} may be given at most {MOST_MASTS} times"
                )));
            } else if let Some(at) =
                (0..values.len()).find(|&at| values[..at].contains(&values[at]))
            {
                return Err(Error::setting(format!("{setting} {} is given twice", values[at])));
            }
        }
        Ok(())
    }

    pub fn range_limit(&self) -> f64 {
        self.max_range.unwrap_or(f64::INFINITY)
    }

    /// Takes from a plan's model whatever was not given here. Returns the fields that differ.
    pub fn inherit(&mut self, saved: &Self) -> Vec<String> {
        let power_law = COSTS_OF_RANGE[0];
        let keeps_power = self.has_power_law();
        let keeps_other = keeps_power && !power_law.iter().any(|&setting| self.has(setting));
        let is_staged = self.has(STAGES) || self.has(STAGE_BUDGETS);
        self.fill_from(saved, |setting| match setting {
            _ if power_law.contains(&setting) => keeps_power,
            _ if setting.group == STAGES.group => !is_staged,
            _ => setting != RADAR || keeps_other,
        });
        self.inlet_sites = saved.inlet_sites && self.site_spacing == saved.site_spacing;
        if keeps_other {
            self.cost_curve.clone_from(&saved.cost_curve);
            self.catalogue.clone_from(&saved.catalogue);
            self.cost_function = saved.cost_function;
        }
        let (own, other) = (serde_json::json!(self), serde_json::json!(saved));
        let fields = own.as_object().into_iter().flatten();
        let changed = fields.filter(|&(name, value)| other[name] != *value);
        changed.map(|(name, _)| name.clone()).collect()
    }

    /// The settings in force, as the plan file names them: `k = 1, site_cost = 4, one_per_site`.
    pub fn describe(&self) -> String {
        let model = serde_json::json!(self);
        let each = model.as_object().into_iter().flatten().filter_map(|(key, value)| match value {
            Value::Null | Value::Bool(false) => None,
            Value::Array(list) if list.is_empty() => None,
            Value::Bool(true) => Some(key.clone()),
            Value::Array(list) if key == "catalogue" => Some(count(list.len(), "radar type")),
            Value::Array(list) if key == "requirements" => Some(count(list.len(), "requirement")),
            value => Some(format!("{key} = {}", plain(value))),
        });
        each.collect::<Vec<_>>().join(", ")
    }

    fn has_power_law(&self) -> bool {
        self.other_laws().is_empty()
    }

    /// The costs of range that were given in place of the power law.
    fn other_laws(&self) -> Vec<String> {
        let laws = [
            self.has(RADAR).then(|| RADAR.to_string()),
            self.cost_curve.as_ref().map(|_| COST_CURVE.to_string()),
            (!self.catalogue.is_empty()).then(|| CATALOGUE.to_string()),
            self.cost_function.then(|| "a cost function".to_owned()),
        ];
        laws.into_iter().flatten().collect()
    }

    fn check_cost_of_range(&self) -> Result<()> {
        let mut laws = self.other_laws();
        if !laws.is_empty() {
            let given = COSTS_OF_RANGE[0].iter().filter(|&&setting| self.has(setting));
            laws.extend(given.map(Setting::to_string));
        }
        if let [first, second, ..] = &laws[..] {
            return Err(Error::refusal(ReasonKind::Conflict.because(format!(
                "{first} cannot go with {second}: each sets the cost of range, so give one of them"
            ))));
        }
        self.cost_curve.as_deref().map_or(Ok(()), check_curve)?;
        for (index, RadarType { name, .. }) in self.radar_types.iter().enumerate() {
            if name.is_empty() || self.radar_types[..index].iter().any(|kind| kind.name == *name) {
                return Err(Error::setting(format!(
                    "each {RADAR} needs a name of its own, and \"{name}\" is not one"
                )));
            }
        }
        let shortest = self.types().iter().map(|kind| kind.range).reduce(f64::min);
        let every =
            if self.has(RADAR) { RADAR.to_string() } else { format!("type of the {CATALOGUE}") };
        match shortest.filter(|&range| range > self.range_limit()) {
            Some(range) => Err(Error::refusal(ReasonKind::Conflict.because(format!(
                "{MAX_RANGE} {} rules out every {every}; the shortest has range {range}",
                self.range_limit()
            )))),
            None => Ok(()),
        }
    }
}

/// A value much as it is typed: lists with spaces, and records with colons.
fn plain(value: &Value) -> String {
    let parts: Vec<_> = match value {
        Value::String(text) => return text.clone(),
        Value::Array(list) => list.iter().map(plain).collect(),
        Value::Object(fields) => fields.values().map(plain).collect(),
        other => return other.as_f64().map_or_else(|| other.to_string(), number),
    };
    parts.join(if value.is_object() { ":" } else { " " })
}

fn check_curve(rows: &[[f64; 2]]) -> Result<()> {
    for &[range, cost] in rows {
        check_amount("a range of the cost curve", range)?;
        check_amount("a cost of the cost curve", cost)?;
    }
    let rising = rows.windows(2).all(|pair| pair[0][0] <= pair[1][0] && pair[0][1] <= pair[1][1]);
    if rows.is_empty() || !rising {
        return Err(Error::setting(
            "the cost curve needs rows that rise in range and never fall in cost",
        ));
    }
    Ok(())
}
