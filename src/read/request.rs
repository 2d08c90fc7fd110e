//! What is asked of a reader.

use super::crs::Crs;
use super::role::Role;
use super::window::Window;
use crate::settings::Source;

/// What the rest of the problem means for an input.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reading<'a> {
    pub planar: bool,
    /// Whether the source's CRS was given for it alone, and not for every input.
    pub is_own_crs: bool,
    /// Whether heights count.
    pub heights: bool,
    /// Points outside it may be dropped.
    pub window: Option<&'a Window>,
}

/// The arguments of `read`, which every stage consults.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub source: &'a Source,
    pub role: Role,
    pub reading: Reading<'a>,
    /// The source's layer, until a folder or an archive has used it to pick a file.
    pub layer: Option<&'a str>,
    /// The keys in the names of the folders that hold the file, as in `year=2024`, with their values.
    pub partition: &'a [(String, String)],
    pub given: Option<&'a Crs>,
}

impl<'a> Request<'a> {
    pub fn new(source: &'a Source, role: Role, reading: Reading<'a>) -> Self {
        Self { source, role, reading, layer: source.layer.as_deref(), partition: &[], given: None }
    }
}
