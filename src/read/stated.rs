//! What a file says about its coordinates.

use super::crs::Crs;
use super::request::Request;
use super::window::Window;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Stated {
    /// An EPSG code, a PROJ string or WKT, and where it was found.
    Crs { definition: String, origin: &'static str },
    /// WGS 84, by the rules of the format.
    Degrees,
    /// Longitude and latitude, by the names of the columns. Those name no datum.
    AngleColumns,
    /// Nothing, though the format is one for maps and puts east before north.
    Nothing,
    /// Nothing, and the columns might be any two numbers.
    BareColumns,
}

/// The window in the numbers of the file, if it is already sure what those are.
pub(super) fn window(stated: &Stated, request: Request) -> Option<Window> {
    let (window, given) = (request.reading.window?, request.given);
    match stated {
        _ if request.reading.planar => Some(window.clone()),
        Stated::Crs { definition, .. } => window.in_crs(&Crs::parse(definition).ok()?),
        Stated::AngleColumns if given.is_some_and(|it| it.is_geographic && !it.is_in_degrees()) => {
            None
        }
        Stated::Degrees | Stated::AngleColumns => Some(window.clone()),
        Stated::Nothing if given.is_none() => Some(window.clone()),
        Stated::Nothing | Stated::BareColumns => window.in_crs(given?),
    }
}
