//! Targets that lie far from the river, where the others do not.

/// The targets that may be wrong positions, and what is usual.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strays {
    /// Each by its index, with its distance from the river or else the sites. The farthest first.
    pub targets: Vec<(usize, f64)>,
    /// Every other target is in the water, or within this distance.
    pub limit: f64,
}
