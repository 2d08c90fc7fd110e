//! A small problem in plain numbers, and its translation for the library.

use riparian::{Bank, Builder, Input, Place, Problem};

use crate::plane::Xy;

#[derive(Clone, Debug)]
pub enum River {
    Strip {
        width: f64,
        bank: Option<Bank>,
    },
    Lines(Vec<Vec<Xy>>),
    /// A shore and then its islands, each closed.
    Water(Vec<Vec<Xy>>),
}

#[derive(Clone, Debug)]
pub enum Law {
    Power {
        alpha: f64,
        reference_range: f64,
    },
    /// Range and cost.
    Types(Vec<Xy>),
    Curve(Vec<Xy>),
    /// A function that jumps by 1 at each multiple of this range.
    Stairs(f64),
}

/// A site, or a radar that already stands.
#[derive(Clone, Debug, Default)]
pub struct Mast {
    pub at: Xy,
    pub cost: Option<f64>,
    /// A site's limit, or an existing radar's range.
    pub range: Option<f64>,
    pub blind_range: Option<f64>,
    pub blanked: Option<Xy>,
}

#[derive(Clone, Debug)]
pub struct Target {
    pub at: Xy,
    pub k: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub river: River,
    pub law: Law,
    pub targets: Vec<Target>,
    pub k: u32,
    pub site_cost: f64,
    pub max_range: Option<f64>,
    pub sites: Vec<Mast>,
    pub spacing: Option<f64>,
    pub one_per_site: bool,
    pub obstacles: Vec<Vec<Xy>>,
    /// Banks block sight if there is one.
    pub allowance: Option<f64>,
    /// Closed rings.
    pub excluded: Vec<Vec<Xy>>,
    pub existing: Vec<Mast>,
    pub planar: bool,
}

pub fn stairs(range: f64, tread: f64) -> f64 {
    (range / tread).floor() + 0.1 * range / tread
}

impl Mast {
    fn place(&self, id: String, set_range: fn(Place, f64) -> Place) -> Place {
        let place = Place::new(self.at).id(id);
        let place = self.cost.into_iter().fold(place, Place::cost);
        let place = self.range.into_iter().fold(place, set_range);
        let place = self.blind_range.into_iter().fold(place, Place::blind_range);
        self.blanked.into_iter().fold(place, |place, [from, to]| place.blanked(from, to))
    }
}

impl Case {
    /// Targets, sites and existing radars are named for their index, after `t`, `s` and `e`.
    pub fn builder(&self) -> Builder {
        let target = |(index, target): (usize, &Target)| {
            target.k.into_iter().fold(Place::new(target.at).id(format!("t{index}")), Place::k)
        };
        let mut builder = Problem::builder()
            .planar(self.planar)
            .targets(Input::points(self.targets.iter().enumerate().map(target)))
            .k(self.k)
            .site_cost(self.site_cost)
            .one_per_site(self.one_per_site)
            .banks_block_sight(self.allowance.is_some());
        builder = self.with_law(self.with_river(builder));
        builder = self.max_range.into_iter().fold(builder, Builder::max_range);
        builder = self.spacing.into_iter().fold(builder, Builder::site_spacing);
        builder = self.allowance.into_iter().fold(builder, Builder::sight_allowance);
        let masts = |masts: &[Mast], letter: char, set_range| {
            let place =
                |(index, mast): (usize, &Mast)| mast.place(format!("{letter}{index}"), set_range);
            (!masts.is_empty()).then(|| Input::points(masts.iter().enumerate().map(place)))
        };
        builder =
            masts(&self.sites, 's', Place::max_range).into_iter().fold(builder, Builder::sites);
        builder =
            masts(&self.existing, 'e', Place::range).into_iter().fold(builder, Builder::existing);
        for ring in &self.excluded {
            builder = builder.exclude(Input::polygons([vec![ring.clone()]]));
        }
        self.obstacles.iter().cloned().fold(builder, |builder, line| {
            let closed = line.first() == line.last();
            builder.obstacles(if closed {
                Input::polygons([vec![line]])
            } else {
                Input::lines([line])
            })
        })
    }

    fn with_river(&self, builder: Builder) -> Builder {
        match self.river.clone() {
            River::Strip { width, bank } => {
                bank.into_iter().fold(builder.strip(width), Builder::bank)
            }
            River::Lines(lines) => builder.river(Input::lines(lines)),
            River::Water(rings) => builder.river(Input::polygons([rings])).keep_cuts(true),
        }
    }

    fn with_law(&self, builder: Builder) -> Builder {
        match self.law.clone() {
            Law::Power { alpha, reference_range } => {
                builder.alpha(alpha).reference_range(reference_range)
            }
            Law::Types(types) => {
                types.iter().enumerate().fold(builder, |builder, (index, &[range, cost])| {
                    builder.radar_type(format!("type{index}"), range, cost)
                })
            }
            Law::Curve(rows) => builder.cost_curve(Input::points(rows)),
            Law::Stairs(tread) => builder.cost_function(move |range| stairs(range, tread)),
        }
    }

    /// The same case with every position moved, and every length multiplied by `scale`.
    pub fn moved(&self, scale: f64, to: impl Fn(Xy) -> Xy) -> Self {
        let mut case = self.clone();
        let mut lines: Vec<&mut Vec<Xy>> =
            case.obstacles.iter_mut().chain(&mut case.excluded).collect();
        let mut lengths: Vec<&mut f64> =
            [&mut case.max_range, &mut case.spacing, &mut case.allowance]
                .into_iter()
                .flatten()
                .collect();
        match &mut case.river {
            River::Strip { width, .. } => lengths.push(width),
            River::Lines(banks) | River::Water(banks) => lines.extend(banks),
        }
        match &mut case.law {
            Law::Power { reference_range: length, .. } | Law::Stairs(length) => {
                lengths.push(length)
            }
            Law::Types(rows) | Law::Curve(rows) => {
                lengths.extend(rows.iter_mut().map(|row| &mut row[0]))
            }
        }
        let mut positions: Vec<&mut Xy> = lines.into_iter().flatten().collect();
        positions.extend(case.targets.iter_mut().map(|target| &mut target.at));
        for mast in case.sites.iter_mut().chain(&mut case.existing) {
            positions.push(&mut mast.at);
            lengths.extend([&mut mast.range, &mut mast.blind_range].into_iter().flatten());
        }
        positions.into_iter().for_each(|at| *at = to(*at));
        lengths.into_iter().for_each(|length| *length *= scale);
        case
    }
}
