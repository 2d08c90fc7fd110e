//! The section of an endless strip that a problem can use.

use super::{
    layers::{Layers, positions},
    sites::check_spacing,
};
use crate::{
    error::Result,
    geometry::{Frame, Point, Shapes},
    plan::Radar,
    scene::{
        Site,
        river::{Area, River},
    },
    settings::{Bank, COVER, Model, TARGETS},
};

pub(super) struct Section {
    width: f64,
    bank: Option<Bank>,
    start: f64,
    end: f64,
}

impl Section {
    /// Reaches past everything in the problem, since a radar beyond would be no nearer to anything.
    pub fn new(width: f64, model: &Model, layers: &Layers, radars: &[Radar]) -> Self {
        let inputs = layers.each().flat_map(|(_, layer)| positions(std::slice::from_ref(layer)));
        let radars = radars.iter().map(|radar| radar.position);
        let (start, end) = (inputs.chain(radars))
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(start, end), [x, _]| {
                (start.min(x), end.max(x))
            });
        let own_k = layers.of(TARGETS).iter().flat_map(|layer| &layer.points.k);
        let of_shapes = layers.of(COVER).iter().flat_map(|it| [&it.of_lines.k, &it.of_polygons.k]);
        let own_k = own_k.chain(of_shapes.flatten());
        let usual_k = model.parts().iter().map(Model::k).max().unwrap_or(1);
        let largest_k = own_k.fold(f64::from(usual_k), |most, &k| most.max(k));
        let room_for_k = model.site_spacing.unwrap_or(0.0) * largest_k;
        let margin = width.max((end - start) / 50.0).max(room_for_k).max(end.abs() * 1e-9);
        let margin = if margin > 0.0 { margin } else { 1.0 };
        Self { width, bank: model.bank, start: start - margin, end: end + margin }
    }

    pub fn river(&self) -> River {
        let Self { width, start, end, .. } = *self;
        let ring = vec![[start, 0.0], [end, 0.0], [end, width], [start, width], [start, 0.0]];
        let outline = [Shapes { polygons: vec![vec![ring]], lines: Vec::new() }];
        let water = (width > 0.0).then(|| Area::new(&Frame::Planar, &outline));
        River { banks: self.lines(None), water, ..River::default() }
    }

    /// The banks on which radars may stand.
    pub fn banks(&self) -> Vec<Vec<Point>> {
        self.lines(self.bank)
    }

    /// Sites at the multiples of `spacing`, named for their bank and multiple.
    pub fn sites(&self, spacing: f64) -> Result<Vec<Site>> {
        let sides = self.sides(self.bank);
        check_spacing(&Frame::Planar, (self.end - self.start) * sides.len() as f64, spacing)?;
        let steps = (self.start / spacing).ceil() as i64..=(self.end / spacing).floor() as i64;
        let along = |(letter, y)| {
            steps.clone().map(move |step| {
                Site::at(&Frame::Planar, format!("{letter}{step}"), [step as f64 * spacing, y])
            })
        };
        Ok(sides.into_iter().flat_map(along).collect())
    }

    fn lines(&self, bank: Option<Bank>) -> Vec<Vec<Point>> {
        let line = |(_, y)| vec![Point::planar(self.start, y), Point::planar(self.end, y)];
        self.sides(bank).into_iter().map(line).collect()
    }

    fn sides(&self, bank: Option<Bank>) -> Vec<(char, f64)> {
        let (lower, upper) = (('L', 0.0), ('U', self.width));
        match bank {
            Some(Bank::Upper) => vec![upper],
            None if self.width > 0.0 => vec![lower, upper],
            _ => vec![lower],
        }
    }
}
