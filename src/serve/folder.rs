//! The study's folder, which is the current one: what may be read, and where new files go.

use std::{
    fs::{self, File, TryLockError},
    io::{self, Read},
    path::{Path, PathBuf},
    sync::OnceLock,
};

use oxhttp::model::StatusCode;

use super::{
    refusal::{Answer, Refusal},
    study,
};
use crate::{
    error::{Error, Result},
    settings::{Options, write_project},
    write::{self, Output},
};

pub(super) const USUAL_NAME: &str = "study.toml";

/// In bytes. It is the most that the readers hold in memory.
pub(super) const LARGEST_UPLOAD: u64 = 2 << 30;

/// The files of the sample study by name, its project first.
pub(crate) type Sample = &'static [(&'static str, &'static [u8])];

pub(super) struct Folder {
    /// Of the project file, which need not exist.
    pub name: String,
    root: PathBuf,
    /// The folder within it that the planner alone writes to.
    own: PathBuf,
    /// The inputs that the project named, which may lie anywhere.
    named: Vec<PathBuf>,
    lock: OnceLock<File>,
}

impl Folder {
    pub fn open(project: &Path, options: &Options) -> Result<Self> {
        let here = Path::new(".");
        let stem = project.file_stem().unwrap_or_default().to_string_lossy();
        let folder = Self {
            name: project.to_string_lossy().into_owned(),
            root: here.canonicalize().map_err(|error| Error::output(here, error))?,
            own: format!("{stem}-files").into(),
            named: study::files(options).into_iter().map(|file| file.1.clone()).collect(),
            lock: OnceLock::new(),
        };
        if folder.journal().exists() {
            folder.own()?;
        }
        Ok(folder)
    }

    pub fn journal(&self) -> PathBuf {
        self.own.join("planner.json")
    }

    /// It is made at the first need, so that a look at a study leaves nothing behind.
    pub fn own(&self) -> Result<&Path> {
        let claim = || -> io::Result<()> {
            fs::create_dir_all(&self.own)?;
            let lock = self.own.join("planner.lock");
            if !self.holds(&self.own) || lock.is_symlink() || self.journal().is_symlink() {
                return Err(io::Error::other("a link leads out of the study's folder"));
            } else if self.lock.get().is_some() {
                return Ok(());
            }
            let file = File::options().append(true).create(true).open(lock)?;
            if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) && self.lock.get().is_none()
            {
                return Err(io::Error::other("another riparian serve has this study open"));
            }
            _ = self.lock.set(file);
            Ok(())
        };
        claim().map(|()| &*self.own).map_err(|error| Error::output(&self.own, error))
    }

    fn holds(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|real| real.starts_with(&self.root))
    }

    /// Refuses a study that would read what it has no right to.
    pub fn admit(&self, options: &Options) -> Result<()> {
        for (_, path, _) in study::files(options) {
            let cause = match path.as_os_str() == "-" {
                true => "the planner cannot read standard input",
                false if self.named.contains(path) || self.holds(path) => continue,
                false => {
                    "it is not in the study's folder, and the project that the planner was \
                     started with does not name it; drop the file on the page"
                }
            };
            return Err(Error::input(&path.display().to_string(), None, cause));
        }
        Ok(())
    }

    /// The project files at its top.
    pub fn projects(&self) -> Vec<String> {
        let entries = self.root.read_dir().into_iter().flatten().flatten();
        let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
        let mut names: Vec<_> = names.filter(|name| name.ends_with(".toml")).collect();
        names.sort();
        names
    }

    pub fn inside<'a>(&self, path: &'a str) -> Result<&'a Path> {
        let refusal = || Error::input(path, None, "it is not in the study's folder");
        self.holds(path.as_ref()).then_some(Path::new(path)).ok_or_else(refusal)
    }

    /// A new folder for files that belong together, as those of a Shapefile do.
    pub fn new_batch(&self) -> Answer<u32> {
        let own = self.own()?;
        for batch in 1..=u32::MAX {
            match fs::create_dir(own.join(batch.to_string())) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                outcome => return Ok(outcome.map(|()| batch)?),
            }
        }
        Err(Refusal::because("the study's folder is full"))
    }

    /// Adds a file, whole or not at all and never over another. Gives its path.
    pub fn add(&self, batch: u32, name: &str, mut content: impl Read, size: u64) -> Answer<String> {
        check_name(name)?;
        if size > LARGEST_UPLOAD {
            let message = format!("{name} is larger than the limit of 2 GiB for an upload");
            return Err(Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, message));
        }
        let folder = self.own()?.join(batch.to_string());
        if !self.holds(&folder) {
            return Err(Refusal::because(format!("there is no batch {batch}")));
        }
        let create = |path: &Path| File::create_new(path);
        let mut draft = tempfile::Builder::new().make_in(&folder, create)?;
        if io::copy(&mut content.by_ref().take(size), &mut draft)? < size {
            return Err(Refusal::because(format!("{name} did not arrive whole")));
        }
        draft.as_file().sync_all()?;
        draft.persist_noclobber(folder.join(name)).map_err(|error| error.error)?;
        Ok(format!("{}/{batch}/{name}", self.own.display()))
    }

    /// Adds a file in a batch of its own.
    pub fn add_text(&self, name: &str, text: &str) -> Answer<String> {
        self.add(self.new_batch()?, name, text.as_bytes(), text.len() as u64)
    }

    /// Adds some files as one batch, and gives the path of the first.
    pub fn add_all(&self, files: Sample) -> Answer<String> {
        let batch = self.new_batch()?;
        let paths =
            files.iter().map(|&(name, bytes)| self.add(batch, name, bytes, bytes.len() as u64));
        Ok(paths.collect::<Answer<Vec<_>>>()?.into_iter().next().unwrap_or_default())
    }

    pub fn save(&self, options: &Options, name: &str, may_replace: bool) -> Answer<()> {
        check_name(name)?;
        let path = Path::new(name);
        if path.is_symlink() && !self.holds(path) {
            return Err(Refusal::because(format!("{name} leads out of the study's folder")));
        }
        let inputs: Vec<_> = study::files(options).iter().map(|file| file.1.as_path()).collect();
        write::check(&[(Output::Project, path)], &inputs, false)?;
        if path.exists() && !may_replace {
            return Err(Refusal::new(StatusCode::CONFLICT, format!("{name} already exists")));
        }
        Ok(write::text(path, &write_project(options, path)?)?)
    }
}

fn check_name(name: &str) -> Answer<()> {
    let is_odd = |letter: char| letter.is_control() || r"/\:".contains(letter);
    if name.is_empty() || name.starts_with('.') || name.contains(is_odd) {
        return Err(Refusal::because(format!(
            "\"{name}\" is not a plain file name: it may hold no / \\ or : and not start with a dot"
        )));
    }
    Ok(())
}
