//! What a radar can see, range apart.

use crate::{frame::Frame, geometry::Point, read::Layer, river::River};

/// A mast, and where it is blind.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Mast {
    pub position: Point,
    /// Nothing nearer than this is seen.
    pub blind_range: f64,
    /// Nothing is seen clockwise from the first bearing to the second, in degrees from north.
    pub blanked: Option<[f64; 2]>,
}

/// The sight lines of a list of masts.
#[derive(Clone, Debug)]
pub(crate) struct Sight {
    masts: Vec<Mast>,
}

impl Sight {
    /// `masts` are the sites, in their order. `banks` gives the river whose land blocks sight,
    /// and the allowance.
    pub fn new(
        _frame: &Frame,
        masts: Vec<Mast>,
        _obstacles: &[Layer],
        _banks: Option<(&River, f64)>,
    ) -> Self {
        Self { masts }
    }

    pub fn sees(&self, site: usize, target: Point) -> bool {
        self.sees_from(&self.masts[site], target)
    }

    /// The same test for a mast that is no site, such as an existing radar.
    pub fn sees_from(&self, _mast: &Mast, _target: Point) -> bool {
        true
    }

    /// Rings that outline, by the even-odd rule, what a mast sees within `range`. For drawing.
    pub fn outline(&self, _mast: &Mast, _range: f64) -> Vec<Vec<Point>> {
        Vec::new()
    }
}
