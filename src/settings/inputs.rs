//! The options that name an input.

use super::{Form, Group, Setting};

/// Hands the declarations to a macro. Each is a constant, a key, a [`Group`] and a [`Form`].
macro_rules! input_settings {
    ($make:ident) => {
        $make! {
            /// Anywhere on these lines, or on the shores of these polygons
            RIVER river: Stands, Many;
            /// Only at these points, which may have id, cost, max_range, mast_height and status
            SITES sites: Stands, Many;
            /// These points, which may have id and k (- for standard input)
            TARGETS targets: Watch, Many;
            /// The vessels under way in these AIS reports, which have a vessel and a time
            TRACKS tracks: Traffic, Many;
            /// Every point of these lines or polygons, which may have k
            COVER cover: Watch, Many;
            /// Not through this ground: a GeoTIFF, an SRTM .hgt, an Esri ASCII grid or a folder of
            /// them. The first that has data at a place counts
            TERRAIN terrain: Sight, Many;
            /// Not through these lines or polygons, which may have height and clearance
            OBSTACLES obstacles: Sight, Many;
            /// Not inside these polygons
            EXCLUDE exclude: Stands, Many;
            /// Radars that already stand, each with a range or a type: free, and counted in coverage
            EXISTING existing: Stands, Many;
            /// A table of range and cost in place of the power law: linear between rows, and its
            /// last range is the longest allowed
            COST_CURVE cost_curve: Cost, One;
            /// Only the radar types of this table: each with a name, a cost, a range and any
            /// figures of its data sheet
            CATALOGUE catalogue: Cost, One;
        }
    };
}
pub(crate) use input_settings;

macro_rules! constants {
    ($($(#[doc = $help:literal])+ $constant:ident $key:ident: $group:ident, $form:ident;)*) => {
        $(pub(crate) const $constant: Setting = Setting {
            key: stringify!($key),
            group: Group::$group,
            help: concat!($($help),+),
            form: Form::$form,
            placeholder: "FILE",
            choices: &[],
            default: None,
        };)*

        /// In the order in which a plan lists its inputs.
        pub(crate) const INPUTS: &[Setting] = &[$($constant),*];
    };
}
input_settings!(constants);
