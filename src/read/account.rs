//! The account of an input's columns: which were read, and which may have been meant to be.

use super::attributes::FEATURE_ID;
use super::fault::{listed, quoted};
use super::layer::Columns;
use super::request::Request;
use crate::error::{Reason, ReasonKind};
use crate::settings::COLUMN;
use crate::text::inert;

impl Columns {
    pub(super) fn merge(&mut self, mut other: Self) {
        other.used.retain(|it| !self.used.contains(it));
        self.used.append(&mut other.used);
        other.ignored.retain(|it| !self.ignored.contains(it));
        self.ignored.append(&mut other.ignored);
    }

    /// Lists as ignored those of `names` that were not used. Returns the warnings.
    pub(super) fn settle(&mut self, mut names: Vec<String>, request: Request) -> Vec<Reason> {
        let is_used = |name: &String| self.used.iter().any(|(_, column)| column == name);
        names.retain(|name| !name.is_empty() && name != FEATURE_ID && !is_used(name));
        self.ignored = names;
        let open = request.role.quantities().filter(|it| request.chosen(it.name).is_none());
        let doubts = open.filter(|it| request.reading.heights || !it.is_height()).filter_map(|quantity| {
            let role = quantity.name;
            let near: Vec<_> = self.ignored.iter().filter(|name| quantity.is_near(name)).collect();
            let (kind, text) = match self.used.iter().find(|(other, _)| *other == role) {
                Some((_, name)) if quantity.is_cut_to(name) => (
                    ReasonKind::Assumed,
                    format!(
                        "the column {} was read as {role} in metres, but its name is cut short and \
                         may have ended in another unit; {COLUMN} {role}={name} confirms it",
                        quoted(name)
                    ),
                ),
                None if !near.is_empty() => (
                    ReasonKind::Unused,
                    format!(
                        "ignored {}, which may be meant as {role}; {COLUMN} {role}=NAME reads a \
                         column as that, and {COLUMN} {role}= says that none is",
                        listed(near)
                    ),
                ),
                _ => return None,
            };
            Some(kind.because(inert(&text)))
        });
        doubts.collect()
    }
}
