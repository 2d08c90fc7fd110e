//! Places for radars, and the radars that already stand.

use super::sight::Mast;
use crate::{
    geometry::{Coord, Frame},
    settings::{Model, SiteStatus},
};

/// All that is known of one site.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub id: String,
    /// As the user gave it.
    pub coord: Coord,
    pub mast: Mast,
    /// In place of the model's site cost.
    pub own_cost: Option<f64>,
    /// The range limit that it has whatever the model's; infinite for none.
    pub own_limit: f64,
    /// The metres by which its ground lies above the water, where they are paid for.
    pub climb: f64,
    /// The existing radar that leaves no room for another.
    pub tenant: Option<String>,
    /// What its file says, and what holds once the options have had their say.
    pub listed: SiteStatus,
    pub status: SiteStatus,
}

impl Site {
    pub fn at(frame: &Frame, id: String, coord: Coord) -> Self {
        let mast = Mast { position: frame.lift(coord), ..Mast::default() };
        let (listed, status) = (SiteStatus::Open, SiteStatus::Open);
        Self {
            id,
            coord,
            mast,
            own_cost: None,
            own_limit: f64::INFINITY,
            climb: 0.0,
            tenant: None,
            listed,
            status,
        }
    }

    /// Its own mast or else those on offer, each with what it adds to the site cost.
    pub fn masts(&self, model: &Model) -> impl Iterator<Item = (Mast, f64)> {
        let offers = if self.mast.height.is_some() { &[][..] } else { &model.masts };
        let offered = offers
            .iter()
            .map(|offer| (Mast { height: Some(offer.height), ..self.mast }, offer.cost));
        offered.chain(offers.is_empty().then_some((self.mast, 0.0)))
    }

    pub fn is_forbidden(&self) -> bool {
        self.status == SiteStatus::Forbidden
    }

    pub fn range_limit(&self, model: &Model) -> f64 {
        self.own_limit.min(model.range_limit())
    }
}

/// A radar that already stands.
#[derive(Clone, Debug)]
pub(crate) struct ExistingRadar {
    pub id: String,
    pub coord: Coord,
    pub mast: Mast,
    pub range: f64,
    /// The name of its type, if that is in the catalogue.
    pub radar_type: Option<String>,
    /// Whether its file gives a blind range, if only of 0.
    pub has_blind_range: bool,
    /// The id of the site that it names.
    pub site: Option<String>,
}
