//! What an input is for.

use crate::settings::{COVER, EXCLUDE, TARGETS};

/// Decides which geometries and attributes are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    River,
    Targets,
    /// AIS reports, each with a vessel and a time.
    Tracks,
    Sites,
    /// Radars with a `range`: existing ones, or a layout to verify.
    Radars,
    Cover,
    Obstacles,
    Exclude,
}

impl Role {
    pub(super) fn takes_points(self) -> bool {
        matches!(self, Self::Targets | Self::Tracks | Self::Sites | Self::Radars)
    }

    /// Whether two points may have the same id.
    pub(super) fn repeats_ids(self) -> bool {
        matches!(self, Self::Targets | Self::Tracks)
    }

    pub(super) fn takes_lines(self) -> bool {
        matches!(self, Self::River | Self::Cover | Self::Obstacles)
    }

    pub(super) fn takes_polygons(self) -> bool {
        !self.takes_points()
    }

    /// The name of a layer that is meant for this role.
    pub(super) fn layer_name(self) -> &'static str {
        match self {
            Self::River => "river",
            Self::Targets => "targets",
            Self::Tracks => "tracks",
            Self::Sites => "sites",
            Self::Radars => "radars",
            Self::Cover => "cover",
            Self::Obstacles => "obstacles",
            Self::Exclude => "exclude",
        }
    }

    pub(super) fn needs(self) -> String {
        match self {
            Self::River => "a river needs lines or polygons".into(),
            Self::Targets => format!("targets must be points ({COVER} watches lines and polygons)"),
            Self::Tracks => "tracks must be points, each with a vessel and a time".into(),
            Self::Sites => "sites must be points".into(),
            Self::Radars => "radars must be points".into(),
            Self::Cover => format!("{COVER} needs lines or polygons ({TARGETS} watches points)"),
            Self::Obstacles => "obstacles must be lines or polygons".into(),
            Self::Exclude => format!("{EXCLUDE} needs polygons"),
        }
    }
}
