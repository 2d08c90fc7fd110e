//! Seeded rivers for the method's own tests.

use std::f64::consts::TAU;

use fastrand::Rng;

use crate::{
    geometry::{Frame, Point},
    scene::{
        Stand, Stands,
        cost::{CostLaw, RadarType},
        sight::{Mast, Sight},
    },
    solve::instance::Instance,
};

pub struct SeededRiver {
    stands: Stands,
    law: CostLaw,
    sight: Option<Sight>,
    targets: Vec<Point>,
    demands: Vec<u32>,
}

/// The middle lines of a river one unit wide, each over shares of its length.
fn channels(shape: u64, length: f64) -> Vec<Box<dyn Fn(f64) -> Point>> {
    let ray = move |turn: f64| {
        move |at: f64| Point::planar(turn.cos(), turn.sin()) * (0.6 + at * length / 3.0)
    };
    match shape % 4 {
        0 => vec![Box::new(move |at| Point::planar(at * length, 1.5 * (at * length / 2.0).sin()))],
        // A loop round an island.
        1 => vec![Box::new(move |at| {
            Point::planar((at * TAU).cos(), (at * TAU).sin()) * (length / TAU)
        })],
        // A fork.
        2 => vec![Box::new(ray(0.0)), Box::new(ray(2.0)), Box::new(ray(4.0))],
        // The two legs of a hairpin, which nearly touch.
        _ => vec![
            Box::new(move |at| Point::planar(at * length / 2.0, 0.0)),
            Box::new(move |at| Point::planar(at * length / 2.0, 1.1 + 3.0 * (at - 0.6).powi(2))),
        ],
    }
}

fn two_types() -> CostLaw {
    let kind = |range, cost| RadarType { name: String::new(), range, cost };
    CostLaw::Types(vec![kind(0.8, 1.0), kind(1.7, 2.3)])
}

impl SeededRiver {
    /// The seed picks the river's shape and the model.
    pub fn new(seed: u64, targets: usize, length: f64) -> Self {
        let mut random = Rng::with_seed(seed);
        let channels = channels(seed, length);
        let place = |channel: usize, at: f64, offset: f64| {
            let along = channels[channel](at + 1e-6) - channels[channel](at);
            channels[channel](at) + Point::planar(-along.y, along.x) * (offset / along.length())
        };
        let steps = (2.0 * length) as usize / channels.len();
        let bank = |channel, side| {
            (0..=steps).map(|step| place(channel, step as f64 / steps as f64, side)).collect()
        };
        let lines: Vec<Vec<Point>> =
            (0..channels.len()).flat_map(|at| [bank(at, -0.5), bank(at, 0.5)]).collect();
        let targets: Vec<Point> = (0..targets)
            .map(|_| place(random.usize(..channels.len()), random.f64(), random.f64() * 0.8 - 0.4))
            .collect();
        let (site_cost, max_range) = ([0.0, 0.2, 1.0][random.usize(..3)], f64::INFINITY);
        let stands = if random.bool() {
            Stands::Banks { lines, site_cost, max_range }
        } else {
            let site = |(site, &position)| Stand {
                height: None,
                radar_type: None,
                site,
                position,
                cost: site_cost * (0.5 + random.f64()),
                max_range,
            };
            Stands::Sites {
                stands: lines.iter().flatten().enumerate().map(site).collect(),
                one_per_site: !seed.is_multiple_of(3),
            }
        };
        let law = match random.usize(..5) {
            0 => two_types(),
            power => {
                CostLaw::Power { alpha: [1.2, 2.0, 2.0, 3.0][power - 1], reference_range: 1.0 }
            }
        };
        let most = random.u32(1..=3);
        let demands = targets.iter().map(|_| random.u32(most.max(2) - 1..=most)).collect();
        Self { stands, law, sight: None, targets, demands }
    }

    /// Three stands on each site. Each is blind in a sector, which with
    /// odd seeds lies within that of the cheaper ones.
    pub fn with_masts(mut self, seed: u64, one_per_site: bool) -> Self {
        let mut random = Rng::with_seed(seed);
        let positions: Vec<Point> = match &self.stands {
            Stands::Banks { lines, .. } => lines.concat(),
            Stands::Sites { stands, .. } => stands.iter().map(|stand| stand.position).collect(),
        };
        let (mut stands, mut masts) = (Vec::new(), Vec::new());
        for (site, position) in positions.into_iter().enumerate() {
            let shared = 360.0 * random.f64();
            for (cost, width) in [(0.1, 170.0), (0.2, 120.0), (0.5, 60.0)] {
                let from = if seed % 2 == 1 { shared } else { 360.0 * random.f64() };
                let blanked = Some([from, (from + width) % 360.0]);
                stands.push(Stand {
                    site,
                    position,
                    height: None,
                    radar_type: None,
                    cost,
                    max_range: f64::INFINITY,
                });
                masts.push(Mast { position, blanked, ..Mast::default() });
            }
        }
        self.stands = Stands::Sites { stands, one_per_site };
        self.sight = Some(Sight::new(&Frame::Planar, masts, &[], None));
        self.demands.iter_mut().for_each(|demand| *demand = (*demand).min(1 + seed as u32 % 3));
        self
    }

    pub fn with_types(self) -> Self {
        Self { law: two_types(), ..self }
    }

    pub fn instance(&self) -> Instance<'_> {
        let Self { stands, law, sight, targets, demands } = self;
        Instance::new(stands, law, targets, demands).under(sight.as_ref())
    }
}
