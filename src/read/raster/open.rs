//! Opens the grids of one source, and leaves out those that hold no heights.

use super::bytes::Spool;
use super::grid::{Facts, Grid};
use super::member::{self, Member, within};
use super::placement::Definition;
use super::refusal::{Refusal, other_format};
use super::{ascii, companions, geotiff, hgt, lent, plausible, sidecar, vertical};
use crate::error::ReasonKind;
use crate::read::fault::{Fault, Outcome, listed, quoted};
use crate::settings::lent::Lent;
use crate::settings::{HEIGHT_UNIT, INPUT_CRS, LAYER, NO_DATA, Source};

/// Units that differ by less than this share, as two kinds of foot do, agree.
const SAME_UNIT: f64 = 1e-4;

#[derive(Default)]
pub(super) struct Opened {
    /// Each with its place in the source.
    pub grids: Vec<(String, Grid)>,
    pub notes: Vec<(ReasonKind, String)>,
}

pub(super) fn open(source: &Source, spool: &Spool, planar: bool) -> Outcome<Opened> {
    let (choices, mut opened) = (Choices::of(source)?, Opened::default());
    let mut refused = Vec::new();
    if let Some(Lent::Band(band)) = &source.lent {
        let mut grid = lent::open(band);
        choices.settle(&mut grid.facts, &mut opened.notes)?;
        opened.grids.push((String::new(), grid));
    } else {
        for member in member::find(&source.path, spool)? {
            match open_member(&member, &choices, &mut opened.notes) {
                Ok(grid) => opened.grids.push((member.place, grid)),
                Err(Refusal::Fault(fault)) => return Err(within(fault, &member.place)),
                Err(refusal) => refused.push((member.place, refusal)),
            }
        }
    }
    opened.keep_heights(source, refused, planar)?;
    Ok(opened)
}

impl Opened {
    /// Downloads also hold previews, masks, errors and slopes.
    fn keep_heights(
        &mut self,
        source: &Source,
        mut refused: Vec<(String, Refusal)>,
        planar: bool,
    ) -> Outcome<()> {
        let own_name = source.path.file_name().unwrap_or_default().to_string_lossy();
        let (are_companions, mut left_out) = (companions::among(&self.grids), Vec::new());
        for ((place, grid), is_companion) in
            std::mem::take(&mut self.grids).into_iter().zip(are_companions)
        {
            let name = if place.is_empty() { &own_name } else { member::file_name(&place) };
            // A sample of each would read much of a large folder.
            let is_doubtful = grid.has_eight_bits
                || place.to_lowercase().contains("shade")
                || self.grids.iter().all(|(_, other)| other.has_eight_bits);
            if is_companion {
                left_out.push(place);
                continue;
            }
            match if is_doubtful { plausible::check(&grid, name, planar) } else { Ok(()) } {
                Ok(()) => self.grids.push((place, grid)),
                Err(Refusal::Fault(fault)) => return Err(within(fault, &place)),
                Err(picture) => refused.push((place, picture)),
            }
        }
        if self.grids.is_empty() {
            let (place, refusal) = refused.swap_remove(0);
            return Err(within(refusal.into(), &place));
        }
        left_out.extend(refused.into_iter().map(|(place, _)| place));
        if !self.grids.iter().all(|(_, grid)| grid.has_eight_bits) {
            let masks = self.grids.extract_if(.., |(_, grid)| grid.has_eight_bits);
            left_out.extend(masks.map(|(place, _)| place));
        } else if self.grids.iter().any(|(_, grid)| grid.facts.unit.or(grid.facts.scale).is_none())
        {
            let note = "its values have only 8 bits, as a picture's do, and were read as heights";
            self.notes.push((ReasonKind::Doubtful, note.to_owned()));
        }
        if !left_out.is_empty() {
            left_out.sort();
            let note = "these are pictures, masks or other layers than heights, and were left out";
            self.notes.push((ReasonKind::LeftOut, format!("{note}: {}", listed(left_out))));
        }
        let names = self.grids.iter().map(|(place, _)| match place.is_empty() {
            true => &own_name,
            false => member::file_name(place),
        });
        let mut named = names.filter_map(|name| Some((name, companions::last_word(name)?)));
        if let Some((name, word)) = named.next().filter(|_| source.height_unit.is_none()) {
            let note = format!(
                "{} was read as heights, though {} names another kind of layer; if it holds \
                 heights, say so with {HEIGHT_UNIT}",
                quoted(name),
                quoted(&word)
            );
            self.notes.push((ReasonKind::Doubtful, note));
        }
        Ok(())
    }
}

fn open_member(
    member: &Member,
    choices: &Choices,
    notes: &mut Vec<(ReasonKind, String)>,
) -> Result<Grid, Refusal> {
    let band = choices.band;
    let mut grid = match &member.head[..] {
        head if geotiff::is_tiff(head) => geotiff::open(member, band)?,
        _ if member.extension() == "hgt" => hgt::open(member)?,
        head if member.starts_as_grid() && !head.starts_with(b"<") => ascii::open(member)?,
        head => return Err(other_format(head)),
    };
    if band >= grid.bands {
        return Err(Fault::from(format!("it has no band {}", band + 1)).into());
    }
    grid.facts = sidecar::complete(grid.facts, member, band)?;
    choices.settle(&mut grid.facts, notes)?;
    Ok(grid)
}

/// What the user says of a source.
struct Choices {
    /// Counted from 0.
    band: usize,
    unit: Option<f64>,
    /// NaN for none.
    no_data: Option<f64>,
    /// The text of the CRS for files that state none.
    crs: Option<String>,
}

impl Choices {
    fn of(source: &Source) -> Outcome<Self> {
        let known = [LAYER, INPUT_CRS, HEIGHT_UNIT, NO_DATA];
        let mut given = Source::SETTINGS.iter().filter(|&&option| source.has(option));
        if let Some(option) = given.find(|option| !known.contains(option)) {
            return Err(format!("{option} does not apply to a raster").into());
        }
        let layer = source.layer.as_deref().unwrap_or("1");
        let band = layer.parse::<usize>().ok().and_then(|band| band.checked_sub(1));
        let band = band.ok_or_else(|| {
            format!("{LAYER} {} must be the number of a band, from 1", quoted(layer))
        })?;
        let unit = source.height_unit.as_deref().map(|name| {
            vertical::height_unit(name).ok_or_else(|| {
                format!(
                    "{HEIGHT_UNIT} {} is no unit of height, such as m, ft, us-ft or cm",
                    quoted(name)
                )
            })
        });
        let no_data = source.no_data.as_deref().map(|text| match text.trim() {
            "none" => Ok(f64::NAN),
            text => text
                .parse()
                .map_err(|_| format!("{NO_DATA} {} must be a number, or none", quoted(text))),
        });
        let crs = source.crs.as_ref().map(|crs| match crs.to_lowercase().ends_with(".prj") {
            true => std::fs::read(crs).map(|bytes| String::from_utf8_lossy(&bytes).into_owned()),
            false => Ok(crs.clone()),
        });
        Ok(Self {
            band,
            unit: unit.transpose()?,
            no_data: no_data.transpose()?,
            crs: crs.transpose()?,
        })
    }

    /// Settles what the numbers count: as the user says, or else the band, or else the CRS.
    fn settle(
        &self,
        facts: &mut Facts,
        notes: &mut Vec<(ReasonKind, String)>,
    ) -> Result<(), Refusal> {
        facts.given_no_data = self.no_data;
        if self.unit.is_some() {
            (facts.unit, facts.is_depth) = (self.unit, false);
            return Ok(());
        } else if let Some(name) = facts.other_unit.take() {
            return Err(Refusal::OtherUnit(name));
        }
        let text = match &facts.crs {
            Some((Definition::Named { text, .. }, _)) => Some(text),
            Some((Definition::Projected { .. }, _)) => None,
            Some((Definition::Unknown(_), _)) | None => self.crs.as_ref(),
        };
        let stated = text.map_or(Ok(None), |text| vertical::of_crs(text));
        let stated = stated.map_err(|cause| Fault::from(format!("{cause}; give {HEIGHT_UNIT}")))?;
        let of_crs = stated.or(facts.unit_of_crs);
        facts.is_depth |= of_crs.is_some_and(|unit| unit < 0.0);
        if let Some((own, other)) = facts.unit.zip(of_crs.map(f64::abs)) {
            // Whole centimetres on a datum in metres are usual.
            let is_metric = other == 1.0 && own.log10().fract().abs() < SAME_UNIT;
            if (own / other - 1.0).abs() > SAME_UNIT && !is_metric {
                let note = format!(
                    "its band and its CRS state different units of height, and the band's was \
                     taken; {HEIGHT_UNIT} settles it"
                );
                notes.push((ReasonKind::Doubtful, note));
            }
        }
        facts.unit = facts.unit.or(of_crs.map(f64::abs));
        if facts.is_depth {
            let note = format!(
                "it counts depths, so its signs were turned; {HEIGHT_UNIT} reads it as heights"
            );
            notes.push((ReasonKind::Assumed, note));
        }
        Ok(())
    }
}
