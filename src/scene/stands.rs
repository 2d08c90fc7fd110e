//! Where radars may stand, in the terms that a method needs.

use crate::geometry::Point;

/// One way to put a radar on a site. A site that offers three masts has three stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stand {
    /// The index of its site. The stands of one site are neighbours in their list.
    pub site: usize,
    pub position: Point,
    /// Paid for each radar here.
    pub cost: f64,
    /// The smaller of the site's own limit and the model's; infinite for none.
    pub max_range: f64,
}

/// Everywhere that radars may stand.
#[derive(Clone, Debug)]
pub(crate) enum Stands {
    /// Anywhere on these lines. A closed ring repeats its first vertex. A strip's banks are single
    /// segments that span every target's x.
    Banks { lines: Vec<Vec<Point>>, site_cost: f64, max_range: f64 },
    /// With `one_per_site`, the stands of a site hold at most one radar between them.
    Sites { stands: Vec<Stand>, one_per_site: bool },
}
