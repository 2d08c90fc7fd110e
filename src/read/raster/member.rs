//! Finds the rasters in a file, a folder or an archive, and the files that go with each.

use std::io::{self, BufReader, ErrorKind, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;
use zip::ZipArchive;

use super::bytes::{Bytes, Spool};
use super::limits;
use super::refusal::CONVERT;
use crate::read::fault::{Fault, Outcome, listed};

/// Enough to tell a format, and to hold the header of a grid in text.
const HEAD_BYTES: u64 = 4096;
const SIDECAR_BYTES: u64 = 16 << 20;
const RASTER_EXTENSIONS: [&str; 6] = ["tif", "tiff", "gtif", "hgt", "asc", "zip"];
/// Other things go by these too, so such a file counts only if it starts as a grid does.
const SHARED_EXTENSIONS: [&str; 4] = ["txt", "grd", "agr", "dem"];

#[derive(Clone)]
enum Origin {
    File(PathBuf),
    /// An archive, and an index in it.
    Zipped(ZipArchive<Bytes>, usize),
}

/// One file, on disk or in an archive, and gzipped or not.
#[derive(Clone)]
pub(super) struct Member {
    /// The way to it from the folder or archive that the user named. Empty for the file itself.
    pub place: String,
    /// Its path on disk or in its archive.
    name: String,
    origin: Origin,
    is_gzipped: bool,
    /// How it starts, once unpacked.
    pub head: Vec<u8>,
    pub spool: Spool,
}

/// The rasters at a path, in the order of their names. There is at least one.
pub(super) fn find(path: &Path, spool: &Spool) -> Outcome<Vec<Member>> {
    if path == Path::new("-") {
        return Err("a raster is read in pieces, so it must be a file".into());
    }
    let mut search = Search { spool, found: Vec::new(), passed: Vec::new() };
    search.visit(Origin::File(path.to_owned()), String::new(), 0)?;
    if search.found.is_empty() {
        let others = listed(&search.passed);
        return Err(format!(
            "it holds no GeoTIFF, SRTM .hgt or Esri ASCII grid; its files: {others}. {CONVERT}"
        )
        .into());
    }
    Ok(search.found)
}

struct Search<'a> {
    spool: &'a Spool,
    found: Vec<Member>,
    /// The names of files that are no rasters.
    passed: Vec<String>,
}

impl Search<'_> {
    fn visit(&mut self, origin: Origin, place: String, depth: usize) -> Outcome<()> {
        limits::check_search(self.found.len(), self.passed.len(), depth)?;
        let at_place = |fault| within(fault, &place);
        let mut inside = match &origin {
            Origin::File(path) if path.is_dir() => list_folder(path).map_err(at_place)?,
            _ => {
                let extension = extension(&place);
                let is_shared = SHARED_EXTENSIONS.contains(&extension.as_str());
                if depth > 0 && !is_shared && !RASTER_EXTENSIONS.contains(&extension.as_str()) {
                    self.passed.push(place);
                    return Ok(());
                }
                let member = Member::open(origin, &place, self.spool).map_err(at_place)?;
                if member.head.starts_with(b"PK\x03\x04") || member.head.starts_with(b"PK\x05\x06")
                {
                    list_archive(&member).map_err(at_place)?
                } else {
                    if is_shared && !member.starts_as_grid() {
                        self.passed.push(place);
                    } else {
                        self.found.push(member);
                    }
                    return Ok(());
                }
            }
        };
        inside.retain(|(name, _)| !name.contains("__MACOSX") && !file_name(name).starts_with('.'));
        inside.sort_by(|one, other| one.0.cmp(&other.0));
        inside.into_iter().try_for_each(|(name, origin)| {
            let place = if place.is_empty() { name } else { format!("{place}/{name}") };
            self.visit(origin, place, depth + 1)
        })
    }
}

fn list_folder(path: &Path) -> Outcome<Vec<(String, Origin)>> {
    let entry = |entry: io::Result<std::fs::DirEntry>| {
        let entry = entry?;
        Ok((entry.file_name().to_string_lossy().into_owned(), Origin::File(entry.path())))
    };
    path.read_dir()?.map(entry).collect()
}

fn list_archive(member: &Member) -> Outcome<Vec<(String, Origin)>> {
    // An archive within another is kept apart, since its members are unpacked into the spool.
    let archive = ZipArchive::new(member.bytes_in(&Spool::new())?).map_err(damaged_archive)?;
    let entry = |(index, name)| {
        (String::from_utf8_lossy(name).into_owned(), Origin::Zipped(archive.clone(), index))
    };
    Ok(archive.file_names_raw().enumerate().map(entry).collect())
}

fn damaged_archive(error: zip::result::ZipError) -> Fault {
    Fault::corrupt("zip archive", error)
}

/// Places a fault in a member, unless that is the very file that the user named.
pub(super) fn within(fault: Fault, place: &str) -> Fault {
    if place.is_empty() { fault } else { fault.within(place) }
}

pub(super) fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

fn without_gz(name: &str) -> &str {
    name.strip_suffix(".gz").or(name.strip_suffix(".GZ")).unwrap_or(name)
}

fn extension(name: &str) -> String {
    file_name(without_gz(name)).rsplit_once('.').unwrap_or_default().1.to_lowercase()
}

impl Member {
    fn open(origin: Origin, place: &str, spool: &Spool) -> Outcome<Self> {
        let name = match &origin {
            Origin::File(path) => {
                let metadata = path.metadata().map_err(|error| match error.kind() {
                    ErrorKind::NotFound => "there is no such file".to_owned(),
                    _ => format!("it cannot be opened: {error}"),
                })?;
                if !metadata.is_file() {
                    return Err("a raster is read in pieces, so it must be a plain file".into());
                }
                path.to_string_lossy().into_owned()
            }
            Origin::Zipped(archive, index) => {
                let name = archive.file_names_raw().nth(*index).unwrap_or_default();
                String::from_utf8_lossy(name).into_owned()
            }
        };
        let (place, spool) = (place.to_owned(), spool.clone());
        let mut member = Self { place, name, origin, is_gzipped: false, head: Vec::new(), spool };
        member.head = member.first(HEAD_BYTES)?;
        if member.head.starts_with(&[0x1f, 0x8b, 8]) {
            member.is_gzipped = true;
            member.head = member.first(HEAD_BYTES)?;
        }
        Ok(member)
    }

    pub fn file_name(&self) -> &str {
        file_name(&self.name)
    }

    /// Whether it starts as an Esri ASCII grid does.
    pub fn starts_as_grid(&self) -> bool {
        let letters: Vec<u8> =
            self.head.iter().filter(|&&byte| byte != 0).map(u8::to_ascii_lowercase).collect();
        [b"ncols", b"nrows"].iter().all(|key| memchr::memmem::find(&letters, *key).is_some())
    }

    pub fn extension(&self) -> String {
        extension(&self.name)
    }

    /// Reads it from the start, unpacked.
    pub fn stream<T>(&self, read: impl FnOnce(&mut dyn Read) -> Outcome<T>) -> Outcome<T> {
        let unpack = |packed: &mut dyn Read| {
            let mut packed = BufReader::with_capacity(1 << 16, packed);
            if self.is_gzipped {
                read(&mut Explained(MultiGzDecoder::new(packed), "gzip file"))
            } else {
                read(&mut packed)
            }
        };
        match &self.origin {
            Origin::File(path) => unpack(&mut std::fs::File::open(path)?),
            Origin::Zipped(archive, index) => {
                let mut archive = archive.clone();
                let entry = archive.by_index(*index).map_err(damaged_archive)?;
                unpack(&mut Explained(entry, "zip archive"))
            }
        }
    }

    fn first(&self, most: u64) -> Outcome<Vec<u8>> {
        let mut bytes = Vec::new();
        self.stream(|stream| Ok(stream.take(most).read_to_end(&mut bytes)?))?;
        Ok(bytes)
    }

    /// Its size once unpacked, as far as it says so itself.
    pub fn stated_size(&self) -> Outcome<u64> {
        match (&self.origin, self.is_gzipped) {
            (Origin::File(path), false) => Ok(path.metadata()?.len()),
            (Origin::File(path), true) => {
                let (bytes, mut size) = (Bytes::of_file(path)?, [0; 4]);
                bytes.gather([(bytes.len.saturating_sub(4), &mut size[..])])?;
                Ok(u32::from_le_bytes(size).into())
            }
            (Origin::Zipped(archive, index), false) => {
                Ok(archive.clone().by_index(*index).map_err(damaged_archive)?.size())
            }
            (Origin::Zipped(..), true) => Ok(self.bytes_in(&Spool::new())?.len),
        }
    }

    /// Unpacks it if it is packed.
    pub fn bytes(&self) -> Outcome<Bytes> {
        self.bytes_in(&self.spool)
    }

    fn bytes_in(&self, spool: &Spool) -> Outcome<Bytes> {
        match (&self.origin, self.is_gzipped) {
            (Origin::File(path), false) => return Ok(Bytes::of_file(path)?),
            (Origin::Zipped(..), false) => limits::check_unpacked(self.stated_size()?)?,
            _ => {}
        }
        spool.append(|file| {
            self.stream(|stream| {
                let size = io::copy(&mut stream.take(limits::UNPACKED_BYTES + 1), file)?;
                Ok(limits::check_unpacked(size)?)
            })
        })
    }

    /// The file beside it with this extension in place of its own, or after it.
    pub fn sidecar(&self, extension: &str) -> Outcome<Option<Self>> {
        let whole = without_gz(&self.name);
        let own = self.extension();
        let stem =
            whole.rsplit_once('.').filter(|_| !own.is_empty()).map_or(whole, |parts| parts.0);
        let cases = [extension.to_owned(), extension.to_uppercase()];
        let mut names =
            cases.iter().flat_map(|end| [whole, stem].map(|name| format!("{name}.{end}")));
        let origin = names.find_map(|name| match &self.origin {
            Origin::File(_) => Path::new(&name).is_file().then(|| Origin::File(name.into())),
            Origin::Zipped(archive, _) => {
                Some(Origin::Zipped(archive.clone(), archive.index_for_name(&name)?))
            }
        });
        origin.map(|origin| Self::open(origin, &self.place, &self.spool)).transpose()
    }

    pub fn sidecar_text(&self, extension: &str) -> Outcome<Option<String>> {
        let Some(sidecar) = self.sidecar(extension)? else { return Ok(None) };
        let bytes = sidecar.first(SIDECAR_BYTES)?;
        Ok(Some(encoding_rs::UTF_8.decode(&bytes).0.into_owned()))
    }
}

/// Says what is damaged when unpacking fails.
struct Explained<R>(R, &'static str);

impl<R: Read> Read for Explained<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| io::Error::other(Fault::corrupt(self.1, error).cause))
    }
}
