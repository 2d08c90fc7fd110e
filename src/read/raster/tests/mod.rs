mod formats;
mod refusals;
mod sense;
mod tiff;

use tiff::Tiff;

use super::{Terrain, read_terrain};
use crate::error::Result;
use crate::geometry::{Coord, Raster};
use crate::settings::Source;

const GRID: &str = "ncols 3\nnrows 2\nxllcorner 530000\nyllcorner 180000\ncellsize 2\nNODATA_value -99\n\
                    1.5 2 3\n4 -99 0\n";
const GRID_HEIGHTS: [Option<f32>; 6] =
    [Some(1.5), Some(2.0), Some(3.0), Some(4.0), None, Some(0.0)];

/// Files in a folder. The source is the first of them, or the folder.
struct Case {
    folder: tempfile::TempDir,
    source: Source,
    planar: bool,
}

fn file(name: &str, content: impl AsRef<[u8]>) -> Case {
    let mut case = folder().beside(name, content);
    case.source.path.push(name);
    case
}

fn folder() -> Case {
    let folder = tempfile::tempdir().unwrap();
    Case {
        source: Source { path: folder.path().into(), ..Source::default() },
        folder,
        planar: false,
    }
}

fn tiff(tiff: Tiff) -> Case {
    file("ground.tif", tiff.bytes())
}

fn slope() -> Tiff {
    Tiff::new([3, 2], |column, row| (10 * row + column) as i16)
}

/// A tile of 61 by 61 posts, each as high as its column plus `base`.
fn hgt(base: i16) -> Vec<u8> {
    (0..61 * 61).flat_map(|post| (base + post % 61).to_be_bytes()).collect()
}

impl Case {
    fn beside(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self
    }

    fn planar(self) -> Self {
        Self { planar: true, ..self }
    }

    fn crs(mut self, crs: &str) -> Self {
        self.source.crs = Some(crs.into());
        self
    }

    fn unit(mut self, unit: &str) -> Self {
        self.source.height_unit = Some(unit.into());
        self
    }

    fn open(&self) -> Result<Terrain> {
        read_terrain(std::slice::from_ref(&self.source), self.planar)
    }

    /// All of the first raster, or its corner if it is large.
    fn try_heights(&self) -> Result<Vec<Option<f32>>> {
        let raster = &self.open()?.rasters()[0];
        window(&**raster, [0, 0], raster.size().map(|side| side.min(300)))
    }

    #[track_caller]
    fn heights(&self) -> Vec<Option<f32>> {
        self.try_heights().unwrap()
    }

    #[track_caller]
    fn has_first_post_at(&self, expected: Coord, tolerance: f64) {
        let raster = &self.open().unwrap().rasters()[0];
        let found = raster.position_of([0.0, 0.0]).unwrap();
        assert!((0..2).all(|axis| (found[axis] - expected[axis]).abs() <= tolerance), "{found:?}");
        let [column, row] = raster.post_at(raster.position_of([2.0, 0.5]).unwrap()).unwrap();
        assert!((column - 2.0).hypot(row - 0.5) < 0.01, "{column} {row}");
    }

    fn notes(&self, part: &str) -> bool {
        self.open().unwrap().notes.iter().any(|note| note.to_string().contains(part))
    }

    #[track_caller]
    fn is_refused(&self, expected: &[&str]) {
        let message = self.try_heights().unwrap_err().to_string();
        assert!(expected.iter().all(|part| message.contains(part)), "{message}");
    }
}

fn window(raster: &dyn Raster, corner: [i64; 2], size: [usize; 2]) -> Result<Vec<Option<f32>>> {
    let heights = raster.heights(corner, size)?.into_iter();
    Ok(heights.map(|height| (!height.is_nan()).then_some(height)).collect())
}
