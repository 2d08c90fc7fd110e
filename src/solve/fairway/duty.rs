//! What a radar must reach so that no point of a fairway is missed.

use super::power::Circle;
use crate::{
    geometry::Point,
    scene::sight::{Clearing, Mast, Sight},
};

/// A radar, planned or standing.
#[derive(Clone, Copy)]
pub(super) struct Watcher<'a> {
    pub circle: Circle,
    pub eye: Eye<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Eye<'a> {
    /// Nothing hides anything from it.
    Open,
    Stand(&'a Sight, usize),
    /// An existing radar's.
    Mast(&'a Sight, &'a Mast),
}

impl Eye<'_> {
    pub fn sees(self, point: Point) -> bool {
        match self {
            Self::Open => true,
            Self::Stand(sight, stand) => sight.sees(stand, point),
            Self::Mast(sight, mast) => sight.sees_from(mast, point),
        }
    }

    pub fn suits(self, corner: Corner) -> bool {
        !corner.needs_sight || self.sees(corner.inside)
    }

    /// See [`Sight::clear`].
    pub fn clear(self, clearing: &mut Clearing) -> bool {
        match self {
            Self::Open => true,
            Self::Stand(sight, stand) => sight.clear(sight.mast(stand), clearing),
            Self::Mast(sight, mast) => sight.clear(mast, clearing),
        }
    }
}

impl Watcher<'_> {
    pub fn watches(&self, corner: Corner) -> bool {
        self.circle.holds(corner.point) && self.eye.suits(corner)
    }
}

/// A vertex of a tile. It may lie on the very edge of a shadow, so sight is judged just inside.
#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    pub point: Point,
    pub inside: Point,
    pub needs_sight: bool,
}

impl Corner {
    pub fn at(point: Point) -> Self {
        Self { point, inside: point, needs_sight: true }
    }
}

/// A corner, and one of the k watchers that answer for it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Duty {
    pub corner: Corner,
    /// None where fewer than k that are near can see it.
    pub watcher: Option<usize>,
}

impl Duty {
    pub fn all(corner: Corner, leaders: &[usize], k: usize) -> impl Iterator<Item = Self> {
        (0..k).map(move |rank| Self { corner, watcher: leaders.get(rank).copied() })
    }

    pub fn is_met(&self, watchers: &[Watcher]) -> bool {
        self.watcher.is_some_and(|watcher| watchers[watcher].circle.holds(self.corner.point))
    }
}
