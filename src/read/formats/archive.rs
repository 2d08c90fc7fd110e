//! Zip archives: KMZ, workbooks, zipped Shapefiles and any other format zipped.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::choice::{choose_layer, refuse_columns};
use super::format::{Format, read_as};
use super::{foreign, members, shapefile, xlsx};
use crate::read::collect::Collector;
use crate::read::fault::{Fault, Outcome, listed};
use crate::read::input::Input;
use crate::read::limits;
use crate::read::names::is_among;
use crate::read::request::Request;
use crate::read::text::{self, Charset};

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// By index in the archive.
    names: Vec<String>,
    /// Whether it lies in another archive.
    is_inner: bool,
}

fn corrupt(error: impl std::fmt::Display) -> Fault {
    format!("the zip archive is cut short, corrupt or of a kind that cannot be read ({error})")
        .into()
}

impl<'a> Archive<'a> {
    /// Unpacks every member once, to no place, since the sizes that an archive declares may lie.
    pub fn open(bytes: &'a [u8], request: Request) -> Outcome<Self> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(corrupt)?;
        // An old archive does not say which code page its names are in.
        let chosen = text::chosen_encoding(request.source.encoding.as_deref())?;
        let legacy =
            chosen.or_else(|| Charset::named("cp437")).ok_or("code page 437 is missing")?;
        let decode =
            |name| str::from_utf8(name).map_or_else(|_| legacy.decode(name), str::to_owned);
        let names = zip.file_names_raw().map(decode).collect();
        let mut unpacked = 0;
        for index in 0..zip.len() {
            let mut member = zip.by_index(index).map_err(corrupt)?;
            while let count @ 1.. =
                io::copy(&mut member.by_ref().take(1 << 20), &mut io::sink()).map_err(corrupt)?
            {
                unpacked += count;
                limits::check_expansion(bytes.len() as u64, unpacked)?;
                limits::check_document(unpacked)?;
            }
        }
        Ok(Self { zip, names, is_inner: false })
    }

    fn member(&mut self, name: &str, most: u64) -> Outcome<Option<Vec<u8>>> {
        let Some(index) = self.names.iter().position(|other| other.eq_ignore_ascii_case(name))
        else {
            return Ok(None);
        };
        let mut bytes = Vec::new();
        self.zip
            .by_index(index)
            .map_err(corrupt)?
            .take(most)
            .read_to_end(&mut bytes)
            .map_err(corrupt)?;
        Ok(Some(bytes))
    }

    /// The table that the user names, or else the only one, which must not be an archive itself.
    pub fn only_table(&mut self, request: Request) -> Outcome<Input> {
        let [maps, tables, _] = members::tiers(&self.names);
        let tier = if tables.is_empty() { maps } else { tables };
        let index = self.choose(&tier, request)?;
        let name = self.names[index].clone();
        let input = Input::from_bytes(self.member(&name, u64::MAX)?.unwrap_or_default())?;
        match Format::of(input.head())? {
            Format::Zip => Err("it is an archive within an archive; unpack it first".into()),
            _ => Ok(input),
        }
    }

    pub fn is_workbook(&self) -> bool {
        self.names.iter().any(|name| name.eq_ignore_ascii_case("xl/workbook.xml"))
    }

    /// Whether a member is a KML file that only links to the others, as GDAL writes one.
    fn is_index(&mut self, index: usize) -> Outcome<bool> {
        let name = self.names[index].clone();
        let is_kml = name.eq_ignore_ascii_case("doc.kml");
        let text = if is_kml { self.member(&name, u64::MAX)? } else { None }.unwrap_or_default();
        let has = |word: &str| memchr::memmem::find(&text, word.as_bytes()).is_some();
        Ok(has("NetworkLink") && !has("Placemark"))
    }

    fn choose(&mut self, tier: &[usize], request: Request) -> Outcome<usize> {
        let mut layers = Vec::new();
        for &index in tier {
            let name = self.names[index].clone();
            let (head, stem) =
                (self.member(&name, 100)?.unwrap_or_default(), members::split(&name).0);
            let is_unique =
                tier.iter().filter(|&&it| members::split(&self.names[it]).0 == stem).count() == 1;
            let suits = shapefile::suits(&head, request.role).unwrap_or(true);
            layers.push((if is_unique { stem } else { &name }.to_owned(), suits));
        }
        Ok(tier[choose_layer(&layers, request)?])
    }

    fn read_member(&mut self, index: usize, collector: &mut Collector) -> Outcome<()> {
        let name = self.names[index].clone();
        let mut read = || {
            let input =
                Input::from_bytes(self.member(&name, u64::MAX)?.unwrap_or_default())?.unpacked()?;
            foreign::refuse(input.head(), &(prefix(collector.request) + &name), collector.request)?;
            match Format::of(input.head())? {
                Format::Shapefile => {
                    refuse_columns(collector.request)?;
                    let stem = name.rsplit_once('.').unwrap_or_default().0;
                    let side_file = |end: &str| self.member(&format!("{stem}.{end}"), u64::MAX);
                    shapefile::read(&input.into_bytes()?, side_file, collector)
                }
                Format::Zip if !self.is_inner && is_among(&members::split(&name).1, "xlsx kmz") => {
                    read_at_depth(&input.into_bytes()?, true, collector)
                }
                format => read_as(format, input, collector),
            }
        };
        read().map_err(|fault| fault.within(&name))
    }
}

/// How GDAL names what is in the archive.
fn prefix(request: Request) -> String {
    format!("/vsizip/{}/", request.source.path.display())
}

pub(super) fn read(bytes: &[u8], collector: &mut Collector) -> Outcome<()> {
    read_at_depth(bytes, false, collector)
}

fn read_at_depth(bytes: &[u8], is_inner: bool, collector: &mut Collector) -> Outcome<()> {
    let request = collector.request;
    let mut archive = Archive { is_inner, ..Archive::open(bytes, request)? };
    if archive.is_workbook() {
        return xlsx::read(bytes, collector);
    }
    let [mut maps, tables, notes] = members::tiers(&archive.names);
    for at in 0..maps.len() {
        if maps.len() > 1 && archive.is_index(maps[at])? {
            maps.remove(at);
            break;
        }
    }
    let has_layers = |&index: &usize| {
        is_among(&members::split(&archive.names[index]).1, "kml kmz gpkg gpx topojson xlsx")
    };
    let named = request.layer.and_then(|wanted| members::named(&archive.names, wanted));
    // The layer is a member, unless the only member has layers of its own, as in a KMZ.
    let only = match (&maps[..], &tables[..]) {
        ([only], _) | ([], [only]) => Some(*only).filter(has_layers),
        _ => None,
    };
    if let Some(index) = named.or(only.filter(|_| request.layer.is_some())) {
        let mut own = collector.fork();
        // A member may be named for one of its own layers.
        if Some(index) == only && archive.read_member(index, &mut own).is_ok() {
            *collector = own;
            return Ok(());
        }
        collector.request.layer = request.layer.filter(|_| named.is_none());
        return archive.read_member(index, collector);
    }
    if maps.is_empty() && tables.is_empty() {
        foreign::refuse_members(&archive.names, &prefix(request), request)?;
    }
    let tiers = if maps.is_empty() && tables.is_empty() { vec![notes] } else { vec![maps, tables] };
    let mut first_fault = None;
    for tier in tiers.iter().filter(|tier| !tier.is_empty()) {
        *collector = Collector::new(request);
        let index = archive.choose(tier, request);
        let outcome = index.and_then(|index| archive.read_member(index, collector));
        let found = |()| if collector.holds_no_radars() { Ok(()) } else { collector.check_found() };
        match outcome.and_then(found) {
            Err(fault) if fault.is_barren => first_fault = first_fault.or(Some(fault)),
            outcome => return outcome,
        }
    }
    Err(first_fault.unwrap_or_else(|| {
        let names = listed(&archive.names);
        format!("the archive holds no format that can be read; it has: {names}").into()
    }))
}
