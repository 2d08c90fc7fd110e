//! What the options of detection ask of the catalogue, and of where radars may stand.

use super::{Setting, catalogue::Datasheet, inputs::CATALOGUE, model::*, units::RadarType};
use crate::{
    error::{Error, ReasonKind, Result},
    text::{inert, length, number, share},
};

/// The options that mean nothing without a cross-section.
pub(crate) const OF_ECHO: [Setting; 4] = [MARGIN, RAIN, PD, PFA];

impl Model {
    /// The radar types on offer, from either option.
    pub fn types(&self) -> Vec<RadarType> {
        let listed = self.catalogue.iter().map(Datasheet::radar_type);
        self.radar_types.iter().cloned().chain(listed).collect()
    }

    pub fn type_named(&self, name: &str) -> Option<usize> {
        self.catalogue.iter().position(|sheet| sheet.name == name)
    }

    pub fn has_rcs(&self) -> bool {
        self.rcs.is_some()
    }

    /// Whether a radar must do more than see, in any requirement.
    pub fn asks_detection(&self) -> bool {
        self.parts().iter().any(|part| part.has(RCS) || part.has(SEPARATION))
    }

    /// Whether what a radar watches depends on more of its type than the range.
    pub fn types_matter(&self) -> bool {
        !self.catalogue.is_empty() && (self.asks_detection() || self.has_blind_types())
    }

    /// Whether they do so in a way that no shorter range can stand for.
    pub fn types_need_sites(&self) -> bool {
        let parts = self.parts();
        self.has_blind_types()
            || parts.iter().any(|part| part.has(RCS) || part.separation != parts[0].separation)
    }

    fn has_blind_types(&self) -> bool {
        self.catalogue.iter().any(|sheet| sheet.blind_range.is_some_and(|blind| blind > 0.0))
    }

    /// `targets 20 m apart; 1 m² on 80% of scans, in 16 mm/h of rain`.
    pub fn describe_detection(&self) -> Option<String> {
        let apart = self.separation.map(|it| format!("targets {} apart", length(it, self.planar)));
        let echo = self.rcs.map(|rcs| {
            let mut text = format!("{} m² on {} of scans", number(rcs), share(self.pd()));
            text += &format!(", with false alarms at {:e}", self.pfa());
            if self.rain() > 0.0 {
                text += &format!(", in {} mm/h of rain", number(self.rain()));
            }
            if self.margin() != 0.0 {
                text += &format!(", with {} dB to spare", number(self.margin()));
            }
            text
        });
        apart.into_iter().chain(echo).reduce(|first, second| first + "; " + &second)
    }

    /// A saved plan's catalogue has not been through the reader.
    pub(super) fn check_catalogue(&self) -> Result<()> {
        for (index, sheet) in self.catalogue.iter().enumerate() {
            let twice = self.type_named(&sheet.name) != Some(index);
            if let Some(fault) = sheet.fault().or(twice.then(|| "it is listed twice".into())) {
                let name = inert(&sheet.name);
                return Err(Error::setting(format!("type \"{name}\" of the {CATALOGUE}: {fault}")));
            }
        }
        type Lacks = fn(&Datasheet) -> Vec<&'static str>;
        let needs: [(_, Lacks); 2] =
            [(SEPARATION, Datasheet::lacks_for_separation), (RCS, Datasheet::lacks_for_margin)];
        for (option, lacks) in needs.into_iter().filter(|&(option, _)| self.has(option)) {
            let Some(sheet) = self.catalogue.iter().find(|it| !lacks(it).is_empty()) else {
                continue;
            };
            let whose = match self.catalogue.iter().all(|other| lacks(other) == lacks(sheet)) {
                true => format!("the {CATALOGUE}"),
                false => format!("type \"{}\" of the {CATALOGUE}", inert(&sheet.name)),
            };
            let cause =
                format!("{option} needs figures that {whose} lacks: {}", lacks(sheet).join(", "));
            return Err(Error::refusal(ReasonKind::Missing.because(cause)));
        }
        Ok(())
    }
}
