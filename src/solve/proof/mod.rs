//! Proves the bound that a search has found, in steps that the checker can follow.
//!
//! `docs/proof.md` gives the mathematics.

mod branching;
mod cover;
mod listing;
mod part;
mod partial;
mod search;
mod statement;

use std::time::Instant;

use self::statement::Names;
pub(super) use self::{cover::prove as of_cover, partial::prove as of_part};
use super::{instance::Control, search::Search};
use crate::{geometry::Point, plan::proof::Proof, scene::Scene};

/// Runs `prove` for what is left of the time, if the search asks for a proof. `points` of the
/// fairway follow the scene's targets.
pub(super) fn if_asked(
    scene: &Scene,
    points: &[Point],
    search: &Search,
    start: Instant,
    prove: impl FnOnce(Names, Control) -> Proof,
) -> Option<Proof> {
    let run = || {
        search.run_until(search.settings.time_limit(), 0.0, start, |control| {
            prove(Names { scene, points }, control)
        })
    };
    search.settings.prove.then(run)
}
