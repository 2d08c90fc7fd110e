//! Turns AIS reports into targets: each vessel that is under way, at each step of time.

mod legs;
mod moored;
mod place;
mod reports;

pub(super) use moored::note_moored;
pub(super) use place::{MARGIN, add_tracks};
