//! A file to read, and the options that say how.

use std::path::PathBuf;

use super::{
    declare,
    filter::{FILTER, Filter},
    lent::Lent,
    units,
};

type Pair = (String, String);
type Axes = [String; 2];

/// Hands the declarations to a macro, as [`declare`] describes them.
macro_rules! source_settings {
    ($make:ident $head:tt) => {
        $make! { $head
            OneInput {
                /// Its layer, sheet or object
                LAYER layer: Option<String>, units::NAME;
                /// Its x and y columns, by name or by number from 1
                COLUMNS columns as "columns": Option<Axes>, units::AXES;
                /// The column that holds its ids
                ID_COLUMN id_column: Option<String>, units::NAME;
                /// The column that holds the weights of its targets, lines or polygons
                WEIGHT_COLUMN weight_column: Option<String>, units::NAME;
                /// The column that holds an attribute such as cost; with no NAME, that none does
                COLUMN column as "column": Vec<Pair>, units::PAIR.shown_as("ROLE=NAME");
                /// Only its features with this value, or another given for it; or with !=, <, <=, > or >=
                WHERE filters as "where": Vec<Filter>, FILTER;
                /// Its text encoding, such as windows-1251, if it states none
                ENCODING encoding: Option<String>, units::NAME;
                /// Its CRS, if it states none, in place of the one for every input
                INPUT_CRS crs as "input_crs": Option<String>, units::NAME.shown_as("CRS");
                /// The unit of a raster's heights, such as ft or cm, in place of any that it states
                HEIGHT_UNIT height_unit: Option<String>, units::NAME;
                /// A value that stands for no data in a raster, or none if it has no such fill
                NO_DATA no_data: Option<String>, units::NAME.shown_as("VALUE");
            }
        }
    };
}
pub(crate) use source_settings;

source_settings!(declare [
    /// A file to read, and how. The path `-` is standard input.
    #[derive(Clone, Debug, Default)]
    struct Source {
        pub path: PathBuf,
        /// What is read in place of a file. The path is then only its name.
        pub lent: Option<Lent>,
        pub skip_invalid: bool,
    }
]);

impl Source {
    pub fn is_standard_input(&self) -> bool {
        self.path.as_os_str() == "-"
    }

    /// What errors call it.
    pub fn name(&self) -> String {
        match self.is_standard_input() {
            true => "standard input".to_owned(),
            false => self.path.display().to_string(),
        }
    }
}
