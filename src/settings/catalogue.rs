//! The catalogue: radar types with the figures of their data sheets.

use serde::{Deserialize, Serialize};

use super::units::{LARGEST_NUMBER, RadarType};
use crate::text::{number, significant};

/// In metres a second.
pub(crate) const SPEED_OF_LIGHT: f64 = 299_792_458.0;

/// An antenna that dwells on a target for more pulses than this has a figure in the wrong unit.
const MOST_PULSES: f64 = 1e5;
/// In microjoules. The weakest marine radars send several times as much in a pulse.
const FAINT_PULSE: f64 = 5.0;
/// In metres. A plain pulse is never this long, so a longer one is compressed on its return.
const LONG_CELL: f64 = 500.0;
/// In metres. A shorter range was meant in kilometres or miles.
const SHORT_RANGE: f64 = 100.0;
/// The square degrees of a sphere. No antenna gains more than its beam's share of them allows.
const SPHERE: f64 = 41_253.0;

/// What a figure measures, and so the units that it may be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dimension {
    Length,
    Frequency,
    Power,
    Time,
    Angle,
    Gain,
    Ratio,
    Repetition,
    Rotation,
}

impl Dimension {
    /// The unit that figures are kept in, and that a bare number has.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Length => "m",
            Self::Frequency => "GHz",
            Self::Power => "W",
            Self::Time => "µs",
            Self::Angle => "degrees",
            Self::Gain => "dBi",
            Self::Ratio => "dB",
            Self::Repetition => "Hz",
            Self::Rotation => "rpm",
        }
    }
}

/// A column of the catalogue that only some options need.
pub(crate) struct Figure {
    pub name: &'static str,
    pub dimension: Dimension,
    /// Other names of its column, without spaces.
    pub aliases: &'static str,
    /// A value outside these is refused.
    possible: [f64; 2],
    /// A value outside these is warned of.
    usual: [f64; 2],
    pub get: fn(&Datasheet) -> Option<f64>,
    pub set: fn(&mut Datasheet, f64),
}

macro_rules! figures {
    ($($field:ident: $dimension:ident, $possible:expr, $usual:expr, $aliases:literal;)*) => {
        /// One row of the catalogue. Each figure is in the [unit](Dimension::unit) of its dimension.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        pub(crate) struct Datasheet {
            pub name: String,
            pub range: f64,
            pub cost: f64,
            $(#[serde(default, skip_serializing_if = "Option::is_none")]
            pub $field: Option<f64>,)*
        }

        pub(crate) const FIGURES: &[Figure] = &[$(Figure {
            name: stringify!($field),
            dimension: Dimension::$dimension,
            aliases: $aliases,
            possible: $possible,
            usual: $usual,
            get: |sheet| sheet.$field,
            set: |sheet, value| sheet.$field = Some(value),
        }),*];
    };
}

figures! {
    blind_range: Length, [0.0, LARGEST_NUMBER], [0.0, 5e3], "minrange minimumrange";
    frequency: Frequency, [1.0, 100.0], [2.0, 80.0], "freq carrierfrequency";
    power: Power, [1e-4, 1e7], [0.01, 2.5e5], "peakpower outputpower transmitpower";
    pulse: Time, [1e-3, 1e4], [0.02, 2e3], "pulselength pulsewidth pulseduration";
    range_cell: Length, [0.01, 1e5], [0.1, LONG_CELL], "rangeresolution";
    prf: Repetition, [10.0, 1e6], [200.0, 5e4], "pulserepetitionfrequency pulserate";
    beam_width: Angle, [0.05, 90.0], [0.2, 8.0], "horizontalbeamwidth azimuthbeamwidth";
    vertical_beam_width: Angle, [0.1, 180.0], [1.0, 45.0], "elevationbeamwidth";
    tilt: Angle, [-90.0, 90.0], [-2.0, 30.0], "downtilt";
    gain: Gain, [0.0, 60.0], [15.0, 50.0], "antennagain";
    noise_figure: Ratio, [0.0, 40.0], [1.0, 15.0], "receivernoisefigure";
    loss: Ratio, [0.0, 60.0], [0.0, 20.0], "losses systemloss systemlosses";
    rain_rejection: Ratio, [0.0, 60.0], [0.0, 30.0], "";
    rpm: Rotation, [1.0, 3600.0], [5.0, 120.0], "rotationspeed rotationrate";
}

/// The figures that the radar equation needs. The others have defaults.
const FOR_MARGIN: [&str; 10] = [
    "frequency",
    "power",
    "pulse",
    "prf",
    "beam_width",
    "vertical_beam_width",
    "gain",
    "noise_figure",
    "loss",
    "rpm",
];

impl Datasheet {
    pub fn radar_type(&self) -> RadarType {
        RadarType { name: self.name.clone(), range: self.range, cost: self.cost }
    }

    /// The depth of the resolution cell, in metres.
    pub fn cell_depth(&self) -> Option<f64> {
        self.range_cell.or(self.pulse.map(|pulse| SPEED_OF_LIGHT * pulse * 1e-6 / 2.0))
    }

    /// The distance within which it tells apart targets that lie `separation` apart, if it ever does.
    pub fn resolves_within(&self, separation: Option<f64>) -> Option<f64> {
        let Some(apart) = separation else { return Some(f64::INFINITY) };
        (self.cell_depth()? <= apart).then_some(apart / self.beam_width?.to_radians())
    }

    /// How many pulses hit a target as the beam passes.
    pub fn pulses(&self) -> Option<f64> {
        // 0.3 × 2000 / (6 × 20) is a whole number, whatever rounding says.
        let pulses = self.beam_width? * self.prf? / (6.0 * self.rpm?) * (1.0 + 1e-12);
        Some(pulses.floor().max(1.0))
    }

    pub fn lacks_for_separation(&self) -> Vec<&'static str> {
        let needed = [("beam_width", self.beam_width), ("range_cell or pulse", self.cell_depth())];
        needed.into_iter().filter(|(_, value)| value.is_none()).map(|(name, _)| name).collect()
    }

    pub fn lacks_for_margin(&self) -> Vec<&'static str> {
        let lacking = FIGURES.iter().filter(|figure| (figure.get)(self).is_none());
        lacking.map(|figure| figure.name).filter(|name| FOR_MARGIN.contains(name)).collect()
    }

    /// What no radar could have.
    pub fn fault(&self) -> Option<String> {
        let is_amount = |value: f64| (0.0..=LARGEST_NUMBER).contains(&value);
        let duty = self.pulse.zip(self.prf).map_or(0.0, |(pulse, prf)| pulse * 1e-6 * prf);
        let pulses = self.pulses().unwrap_or(1.0);
        if self.name.is_empty() {
            Some("the type has no name".into())
        } else if !is_amount(self.range) || self.range == 0.0 {
            Some(format!("range is {}, but must be more than 0", number(self.range)))
        } else if !is_amount(self.cost) {
            Some(format!("cost is {}, but must be from 0 to {LARGEST_NUMBER:e}", number(self.cost)))
        } else if let Some(text) = self.outside(|figure| figure.possible).next() {
            Some(format!("{text}, which no radar has; write its unit if that is another"))
        } else if self.blind_range.is_some_and(|blind| blind >= self.range) {
            Some("its blind_range is no shorter than its range, so it sees nothing".into())
        } else if duty > 1.0 + 1e-9 {
            Some("its pulse lasts longer than the time between two, by its prf".into())
        } else if pulses > MOST_PULSES {
            Some(format!("its beam_width, prf and rpm put {} pulses on a target", number(pulses)))
        } else {
            None
        }
    }

    /// What few radars have, and a slip of units would give.
    pub fn doubts(&self) -> Vec<String> {
        let unusual = self.outside(|figure| figure.usual);
        let mut doubts: Vec<_> = unusual.map(|text| format!("{text}, which is unusual")).collect();
        let round = |value| number(significant(value, 3));
        let energy = self.power.zip(self.pulse).map(|(power, pulse)| power * pulse);
        if let Some(energy) = energy.filter(|&energy| energy < FAINT_PULSE) {
            doubts.push(format!("a pulse holds only {} µJ; is its power in kW?", round(energy)));
        }
        let depth = self.cell_depth().filter(|_| self.range_cell.is_none());
        if let Some(depth) = depth.filter(|&depth| depth > LONG_CELL) {
            doubts.push(format!(
                "its pulse is {} m deep; give range_cell if it is compressed, or its unit if that is ns",
                round(depth)
            ));
        }
        let beam = self.beam_width.zip(self.vertical_beam_width).map(|(across, up)| across * up);
        let most = beam.map_or(f64::INFINITY, |beam| 10.0 * (SPHERE / beam).log10());
        if self.gain.is_some_and(|gain| gain > most + 1.0) {
            doubts.push(format!("its beam widths allow a gain of only {} dBi", round(most)));
        }
        if self.frequency.is_some() && self.range < SHORT_RANGE {
            doubts.push(format!("range is only {} m", number(self.range)));
        }
        let unambiguous = self.prf.map_or(f64::INFINITY, |prf| SPEED_OF_LIGHT / (2.0 * prf));
        if self.range > unambiguous {
            let far = round(unambiguous);
            doubts.push(format!("at its prf, echoes from beyond {far} m follow the next pulse"));
        }
        doubts
    }

    fn outside(&self, limits: fn(&Figure) -> [f64; 2]) -> impl Iterator<Item = String> {
        FIGURES.iter().filter_map(move |figure| {
            let ([low, high], value) = (limits(figure), (figure.get)(self)?);
            let unit = figure.dimension.unit();
            (!(low..=high).contains(&value))
                .then(|| format!("{} is {} {unit}", figure.name, number(value)))
        })
    }
}

#[cfg(test)]
impl Datasheet {
    /// A small magnetron radar, a larger one, a solid-state one, and one in the S band.
    pub fn samples() -> Vec<Self> {
        let columns = "frequency power pulse beam_width vertical_beam_width gain prf rpm";
        let rows = [
            ("small", 3e3, 1.0, [9.4, 4e3, 0.08, 1.2, 24.0, 28.0, 2100.0, 24.0]),
            ("large", 9e3, 2.2, [9.4, 12e3, 0.07, 0.7, 20.0, 32.0, 3000.0, 24.0]),
            ("solid", 20e3, 4.1, [9.2, 80.0, 12.0, 0.4, 12.0, 36.0, 2000.0, 20.0]),
            ("s-band", 20e3, 3.3, [3.0, 30e3, 0.2, 1.8, 25.0, 27.0, 1500.0, 24.0]),
        ];
        let mut sheets = Vec::new();
        for (name, range, cost, values) in rows {
            let mut sheet = Self { name: name.into(), range, cost, ..Self::default() };
            (sheet.noise_figure, sheet.loss) = (Some(5.0), Some(4.0));
            for (column, value) in columns.split(' ').zip(values) {
                (FIGURES.iter().find(|it| it.name == column).unwrap().set)(&mut sheet, value);
            }
            sheets.push(sheet);
        }
        let solid = &mut sheets[2];
        (solid.range_cell, solid.tilt) = (Some(6.0), Some(1.0));
        (solid.rain_rejection, solid.blind_range) = (Some(10.0), Some(60.0));
        sheets
    }
}
