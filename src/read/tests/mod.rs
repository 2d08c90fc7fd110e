mod archives;
mod columns;
mod crs;
mod formats;
mod meaning;
pub(super) mod mutations;
mod nmea;
mod osm;
#[cfg(feature = "parquet")]
mod parquet;
pub(super) mod samples;
mod tables;

use super::{Layer, Reading, Role, Source, Window, read};
use crate::geometry::Coord;

/// A file with a misleading name, since the content alone should tell the format.
struct Case {
    folder: tempfile::TempDir,
    source: Source,
    role: Role,
    planar: bool,
    heights: bool,
    window: Option<Window>,
}

fn case(role: Role, content: impl AsRef<[u8]>) -> Case {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("input.data");
    std::fs::write(&path, content).unwrap();
    Case {
        folder,
        source: Source { path, ..Source::default() },
        role,
        planar: false,
        heights: true,
        window: None,
    }
}

fn targets(content: impl AsRef<[u8]>) -> Case {
    case(Role::Targets, content)
}

fn sites(content: impl AsRef<[u8]>) -> Case {
    case(Role::Sites, content)
}

fn river(content: impl AsRef<[u8]>) -> Case {
    case(Role::River, content)
}

impl Case {
    fn with(mut self, change: impl FnOnce(&mut Source)) -> Self {
        change(&mut self.source);
        self
    }

    fn planar(self) -> Self {
        Self { planar: true, ..self }
    }

    fn skipping(self) -> Self {
        self.with(|source| source.skip_invalid = true)
    }

    fn crs(self, crs: &str) -> Self {
        self.with(|source| source.crs = Some(crs.into()))
    }

    fn layer(self, name: &str) -> Self {
        self.with(|source| source.layer = Some(name.into()))
    }

    fn columns(self, x: &str, y: &str) -> Self {
        self.with(|source| source.columns = Some([x.into(), y.into()]))
    }

    fn column(self, role: &str, name: &str) -> Self {
        self.with(|source| source.column.push((role.into(), name.into())))
    }

    /// Keeps what is within 5 km of the first buoy.
    fn near_first_buoy(self) -> Self {
        let home = Layer { lines: vec![vec![samples::BUOYS[0]]], ..Layer::default() };
        Self { window: Window::around(&[home], 5_000.0, false), ..self }
    }

    fn filter(self, attribute: &str, value: &str) -> Self {
        self.keeping(&format!("{attribute}={value}"))
    }

    fn keeping(self, filter: &str) -> Self {
        self.with(|source| source.read(crate::settings::WHERE, filter).unwrap())
    }

    fn beside(self, extension: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.folder.path().join("input").with_extension(extension), content)
            .unwrap();
        self
    }

    fn outcome(&self) -> crate::error::Result<Layer> {
        let Self { planar, heights, window, .. } = self;
        let reading = Reading {
            planar: *planar,
            heights: *heights,
            window: window.as_ref(),
            is_own_crs: true,
        };
        read(&self.source, self.role, reading)
    }

    #[track_caller]
    fn read(&self) -> Layer {
        match self.outcome() {
            Ok(layer) => layer,
            Err(error) => panic!("{error}"),
        }
    }

    #[track_caller]
    fn coords(&self) -> Vec<Coord> {
        self.read().points.coords
    }

    #[track_caller]
    fn is_refused(&self, expected: &[&str]) {
        let message = self.outcome().unwrap_err().to_string();
        let message = with_flags(&message);
        assert!(expected.iter().all(|part| message.contains(part)), "{message}");
    }
}

fn ids(layer: &Layer) -> Vec<&str> {
    (0..layer.points.coords.len()).map(|index| layer.points.ids.get(index).unwrap_or("")).collect()
}

fn warns(layer: &Layer, part: &str) -> bool {
    layer.warnings.iter().any(|warning| with_flags(&warning.to_string()).contains(part))
}

/// A message with each `` `id_column` `` spelt `--id-column`.
fn with_flags(message: &str) -> String {
    let spell = |(index, part): (usize, &str)| match index % 2 {
        0 => part.to_owned(),
        _ => format!("--{}", part.replace('_', "-")),
    };
    message.split('`').enumerate().map(spell).collect()
}
