//! Saved files: where they may go, and what they hold.

mod areas;
mod formats;
mod paths;
mod pictures;

use std::{fs, path::PathBuf};

use riparian::{Builder, Input, Place, Plan, Problem, Search};
use tempfile::TempDir;

/// A solved problem, and a folder to save it in.
struct Case {
    problem: Problem,
    plan: Plan,
    folder: TempDir,
}

impl Case {
    fn new(builder: Builder) -> Self {
        let problem = builder.build().unwrap();
        let plan = problem.solve(&Search::default()).unwrap();
        Self { problem, plan, folder: TempDir::new().unwrap() }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn save(&self, name: &str) -> PathBuf {
        self.problem.save_plan(&self.plan, self.path(name)).unwrap();
        self.path(name)
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.save(name)).unwrap()
    }
}

/// One site and one target.
fn pair(site: impl Into<Place>, target: impl Into<Place>) -> Builder {
    Problem::builder().sites(Input::points([site])).targets(Input::points([target]))
}

/// The text of each element of this name, from XML that must be well formed.
fn texts_of(xml: &str, name: &str) -> Vec<String> {
    use quick_xml::{Reader, escape::unescape, events::Event};
    let (mut reader, mut texts) = (Reader::from_str(xml), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) if tag.name().as_ref() == name => {
                let span = reader.read_to_end(tag.name()).unwrap();
                texts.push(unescape(&xml[span.start as usize..span.end as usize]).unwrap().into());
            }
            Event::Eof => return texts,
            _ => {}
        }
    }
}
