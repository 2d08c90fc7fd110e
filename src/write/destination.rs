//! Where an output really goes, and how it gets there whole or not at all.

use std::{
    fs::{self, File, Metadata},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use tempfile::NamedTempFile;

/// As many links in a row as Linux follows.
const LONGEST_LINK_CHAIN: usize = 40;

/// The file that a path leads to, which may not exist yet.
pub(super) struct Destination {
    /// Absolute, and free of symbolic links.
    path: PathBuf,
    present: Option<Metadata>,
}

impl Destination {
    /// Follows links, also to a file that is yet to be made, and refuses what cannot be replaced.
    pub fn find(path: &Path) -> io::Result<Self> {
        let path = resolve(path)?;
        let present = match fs::metadata(&path) {
            Ok(metadata) => Some(metadata),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        if let Some(metadata) = &present {
            check_replaceable(&path, metadata)?;
        }
        Ok(Self { path, present })
    }

    /// Whether `other` leads to this file, by any link or spelling.
    pub fn is(&self, other: &Path) -> bool {
        let same_file = fs::metadata(other).is_ok_and(|metadata| self.has_identity(&metadata));
        same_file || resolve(other).is_ok_and(|other| same_spelling(&self.path, &other))
    }

    /// Whether standard input is redirected from this file.
    pub fn is_standard_input(&self) -> bool {
        fs::metadata("/dev/stdin").is_ok_and(|metadata| self.has_identity(&metadata))
    }

    fn has_identity(&self, other: &Metadata) -> bool {
        self.present.as_ref().and_then(identity).is_some_and(|own| Some(own) == identity(other))
    }

    /// An empty file in the same folder, which vanishes unless it is renamed.
    pub fn draft(&self) -> io::Result<NamedTempFile> {
        let folder = self.path.parent().unwrap_or(Path::new("."));
        // Opened like any new file, so that the umask decides who may read it.
        let create = |path: &Path| File::options().write(true).create_new(true).open(path);
        let draft = tempfile::Builder::new().prefix(".riparian-").make_in(folder, create)?;
        if let Some(metadata) = &self.present {
            keep_owner(draft.as_file(), metadata);
            draft.as_file().set_permissions(metadata.permissions())?;
        }
        Ok(draft)
    }

    /// Puts what `fill` writes in the file's place. On any failure the old file stays as it was.
    pub fn replace(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let draft = self.draft()?;
        let mut buffer = BufWriter::with_capacity(1 << 16, draft.as_file());
        fill(&mut buffer)?;
        buffer.flush()?;
        drop(buffer);
        self.put(draft)
    }

    /// The file as it is now, if there is one.
    pub fn open(&self) -> io::Result<Option<File>> {
        self.present.as_ref().map(|_| File::open(&self.path)).transpose()
    }

    /// Puts a finished draft in the file's place.
    pub fn put(&self, draft: NamedTempFile) -> io::Result<()> {
        draft.as_file().sync_all()?;
        draft.persist(&self.path)?;
        Ok(())
    }
}

fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..=LONGEST_LINK_CHAIN {
        let ends_like_a_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        let (Some(folder), Some(name), false) =
            (path.parent(), path.file_name(), ends_like_a_folder)
        else {
            return Err(io::Error::other("it names a folder"));
        };
        let folder = folder.canonicalize().map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => {
                io::Error::other(format!("the folder {} does not exist", folder.display()))
            }
            _ => error,
        })?;
        let file = folder.join(name);
        match fs::read_link(&file) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(file),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

fn check_replaceable(path: &Path, metadata: &Metadata) -> io::Result<()> {
    // SQLite would replay the old database's log into the new one, and corrupt it.
    let has_log = ["-wal", "-journal"].iter().any(|suffix| {
        let mut log = path.as_os_str().to_owned();
        log.push(suffix);
        fs::metadata(log).is_ok_and(|log| log.len() > 0)
    });
    let cause = if metadata.is_dir() {
        "it is a folder"
    } else if !metadata.is_file() {
        "it is not a regular file"
    } else if metadata.permissions().readonly() {
        "it is read-only"
    } else if has_log {
        "another program has it open, with changes in a log beside it; close it there first"
    } else {
        // A rename needs no right to the file itself, but we take none that the user lacks.
        return File::options().append(true).open(path).map(drop);
    };
    Err(io::Error::other(cause))
}

fn same_spelling(one: &Path, other: &Path) -> bool {
    let ignores_case = cfg!(any(windows, target_os = "macos"));
    one == other || (ignores_case && one.as_os_str().eq_ignore_ascii_case(other))
}

#[cfg(unix)]
fn identity(metadata: &Metadata) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    Some((metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
fn identity(_: &Metadata) -> Option<(u64, u64)> {
    None
}

#[cfg(unix)]
fn keep_owner(file: &File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    // Only root may give a file away; others keep its group where they belong to it.
    let _ = fchown(file, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(file, None, Some(old.gid())));
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}
