//! `riparian example`.

use std::{fs, io::Write, path::PathBuf};

use clap::Args;

use super::{Failure, Outcome, terminal};

macro_rules! embedded {
    ($($name:literal),*) => { [$(($name, include_bytes!(concat!("../../example/", $name)))),*] };
}

/// The project comes first.
pub(super) static FILES: [(&str, &[u8]); 11] = embedded![
    "project.toml",
    "study.toml",
    "catalogue.csv",
    "river.geojson",
    "hills.tif",
    "ships.csv",
    "tracks.csv",
    "sites.csv",
    "existing.csv",
    "reserve.geojson",
    "queries.jsonl"
];

#[derive(Args)]
pub struct Options {
    /// The folder to write into, which is made if need be
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Options {
    pub fn run(&self) -> Outcome {
        let folder = self.folder.display().to_string();
        let failed = |error| Failure::Usage(format!("cannot write into {folder}: {error}"));
        let mut missing = Vec::new();
        for (name, content) in FILES {
            match fs::read(self.folder.join(name)) {
                Ok(present) if present == content => {}
                Ok(_) => {
                    let cause =
                        format!("{folder} already holds another {name}; choose a new folder");
                    return Err(Failure::Usage(cause));
                }
                Err(_) => missing.push((name, content)),
            }
        }
        fs::create_dir_all(&self.folder).map_err(failed)?;
        for (name, content) in missing {
            let create = |path: &std::path::Path| fs::File::create_new(path);
            let mut draft =
                tempfile::Builder::new().make_in(&self.folder, create).map_err(failed)?;
            draft.write_all(content).map_err(failed)?;
            draft.persist_noclobber(self.folder.join(name)).map_err(|error| failed(error.error))?;
        }
        let [project, plan, map] =
            ["project.toml", "plan.geojson", "plan.html"].map(|name| self.argument(name));
        terminal::print(format_args!(
            "Wrote a sample river into \"{}\". Try:\n\n  riparian plan --project {project} -o {plan} \
             --report {map}",
            crate::printable(&folder)
        ))?;
        Ok(super::SUCCESS)
    }

    /// A file in the folder, quoted for a shell if need be.
    fn argument(&self, name: &str) -> String {
        let path = crate::printable(&self.folder.join(name).to_string_lossy());
        if path.chars().all(|letter| letter.is_alphanumeric() || "/._-:".contains(letter)) {
            return path;
        }
        if cfg!(windows) {
            return format!("\"{path}\"");
        }
        format!("'{}'", path.replace('\'', r"'\''"))
    }
}
