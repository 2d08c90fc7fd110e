//! Why a radar that has a target in sight does not watch it, and by how much it falls short.

use serde::Serialize;

use super::{Antenna, Detection, RadioPath};
use crate::{
    error::{Cause, Uncovered},
    geometry::Point,
    scene::{cost::RANGE_SLACK, terrain::Terrain},
    text::length,
};

/// What ends a radar's service.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Limit {
    Noise,
    Rain,
    Diffraction,
    VerticalBeam,
    Separation,
    Horizon,
    BlindRange,
    LookDown,
    Range,
}

impl Limit {
    pub fn name(self) -> &'static str {
        match self {
            Self::Noise => "noise",
            Self::Rain => "rain",
            Self::Diffraction => "diffraction",
            Self::VerticalBeam => "the vertical beam",
            Self::Separation => "separation",
            Self::Horizon => "the horizon",
            Self::BlindRange => "its blind range",
            Self::LookDown => "the look-down limit",
            Self::Range => "its range",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shortcoming {
    /// The longer side of the resolution cell, and the separation that is asked.
    Unresolved { cell: f64, asked: f64 },
    /// The dB by which the margin is too low, and the losses to rain, diffraction and the beam.
    Undetected { lacks: f64, losses: [f64; 3] },
}

impl Shortcoming {
    /// A radar that only lacks margin comes nearer than one whose cell is too large.
    pub fn slightest<T>(found: impl Iterator<Item = (T, Self)>) -> Option<(T, Self)> {
        let size = |shortcoming: &Self| match *shortcoming {
            Self::Undetected { lacks, .. } => (false, lacks),
            Self::Unresolved { cell, .. } => (true, cell),
        };
        found.min_by(|(_, a), (_, b)| {
            size(a).0.cmp(&size(b).0).then(size(a).1.total_cmp(&size(b).1))
        })
    }

    pub fn cause(&self) -> Cause {
        match self {
            Self::Unresolved { .. } => Cause::Unresolved,
            Self::Undetected { .. } => Cause::Undetected,
        }
    }

    pub fn limit(&self) -> Limit {
        self.culprit().0
    }

    /// A loss on the path that alone explains the shortfall, since another mast may mend that. Or
    /// else the greatest loss, unless the target would be lost in noise without any of them.
    fn culprit(&self) -> (Limit, f64) {
        let Self::Undetected { lacks, losses } = *self else { return (Limit::Separation, 0.0) };
        let greatest = |from: usize, least: f64| {
            let each =
                [Limit::Rain, Limit::Diffraction, Limit::VerticalBeam].into_iter().zip(losses);
            each.skip(from)
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .filter(|it| it.1 >= least.max(NOTABLE))
        };
        let of_all = greatest(0, 0.0).filter(|_| losses.iter().sum::<f64>() >= lacks);
        greatest(1, lacks).or(of_all).unwrap_or((Limit::Noise, 0.0))
    }

    /// Adds to the record of a point that the radar described by `from` does not watch.
    pub fn explain(&self, from: &str, planar: bool, missed: &mut Uncovered) {
        let text = match *self {
            Self::Unresolved { cell, asked } => {
                missed.separation_possible = Some(cell);
                // Rounded up, so that the length can be given as it stands.
                let [cell, asked] =
                    [(cell * 10.0).ceil() / 10.0, asked].map(|it| length(it, planar));
                format!("tells targets apart only at {cell}, and {asked} is asked")
            }
            Self::Undetected { lacks, .. } => {
                missed.margin_lacking = Some(lacks);
                let cause = match self.culprit() {
                    (Limit::Noise, _) => "its echo is lost in noise".to_owned(),
                    (limit, loss) => format!("{} costs {loss:.1} dB", limit.name()),
                };
                format!("falls {:.1} dB short: {cause}", (lacks * 10.0).ceil() / 10.0)
            }
        };
        missed.reason += &format!("; {from} {text}");
    }
}

/// In dB. A loss that does not halve the echo is not named as the cause.
const NOTABLE: f64 = 3.0;

impl Detection {
    /// What keeps an antenna from watching a target that it has in range and in sight, if anything.
    pub fn shortcoming(
        &self,
        terrain: Option<&Terrain>,
        mast: Point,
        Antenna { radar_type, height }: Antenna,
        target: Point,
    ) -> Option<Shortcoming> {
        let (performance, distance) = (&self.types[radar_type], mast.distance(target));
        let sheet = &performance.sheet;
        if sheet
            .resolves_within(self.separation)
            .is_none_or(|it| distance * (1.0 - RANGE_SLACK) > it)
        {
            let cell = sheet.cell_depth()?.max(distance * sheet.beam_width?.to_radians());
            return Some(Shortcoming::Unresolved { cell, asked: self.separation? });
        }
        let (equation, terrain) = performance.equation.as_ref().zip(terrain)?;
        let place = (mast, terrain.foot(mast)?);
        let mut path = RadioPath::new(terrain, place, target, [height, equation.wavelength])?;
        let diffraction = 2.0 * path.loss(height, equation.wavelength);
        let beam = equation.beam_loss(path.drop_from(height), distance);
        let lacks = self.margin - (equation.free_margin(distance) - diffraction - beam);
        let losses = [equation.rain_loss(distance), diffraction, beam];
        (lacks > 0.0).then_some(Shortcoming::Undetected { lacks, losses })
    }
}
