//! The `Table` and the `Band` of python/riparian, as the readers take them.

use std::sync::Arc;

use pyo3::{
    exceptions::PyValueError,
    prelude::*,
    types::{PyBytes, PyList, PyString},
};

use crate::{
    read,
    settings::lent::{Band, Cells, Geometry, Lent, Outline, Placed, Table, Windows},
    text::Texts,
};

pub(super) fn lent(data: &Bound<'_, PyAny>) -> PyResult<Lent> {
    macro_rules! get {
        ($name:ident) => {
            data.getattr(stringify!($name))?.extract()?
        };
    }
    let object = Object(data.clone().unbind());
    if data.hasattr("names")? {
        let (names, rows) = (get!(names), get!(length));
        let outline = Outline { names, rows, has_index: get!(has_index) };
        return Ok(Lent::Table(Arc::new(Frame { object, outline })));
    }
    Ok(Lent::Band(Arc::new(Band {
        size: get!(size),
        bands: get!(bands),
        has_eight_bits: get!(has_eight_bits),
        transform: get!(transform),
        crs: get!(crs),
        scale: get!(scale),
        offset: get!(offset),
        unit: get!(unit),
        cells: Box::new(object),
    })))
}

/// Converts the pairs in a numpy array as the readers would. None if they do not know the CRS.
#[pyfunction]
pub(super) fn to_wgs_84(crs: &str, positions: &[u8]) -> Option<Vec<u8>> {
    let numbers: Vec<_> = positions.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect();
    let converted = read::to_wgs84_from(crs, numbers.as_chunks().0)?;
    Some(converted.into_iter().flatten().flat_map(f64::to_ne_bytes).collect())
}

#[derive(Debug)]
struct Object(Py<PyAny>);

impl Object {
    /// Takes the GIL on whichever thread is reading. An exception becomes the cause of a fault.
    fn with<T>(&self, call: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> Result<T, String> {
        let attempt = |py: Python<'_>| call(self.0.bind(py)).map_err(|it| it.value(py).to_string());
        Python::try_attach(attempt).unwrap_or_else(|| Err("Python is ending".to_owned()))
    }
}

#[derive(Debug)]
struct Frame {
    object: Object,
    outline: Outline,
}

impl Table for Frame {
    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn column(&self, index: usize, holds_ids: bool, rows: usize) -> Result<Cells, String> {
        self.object.with(|table| {
            let (kind, cells): (String, Bound<'_, PyAny>) =
                table.call_method1("column", (index, holds_ids, rows))?.extract()?;
            Ok(match kind.as_str() {
                "numbers" => Cells::Numbers(array(&cells, rows, f64::from_ne_bytes)?),
                "integers" => Cells::Integers(array(&cells, rows, i64::from_ne_bytes)?),
                _ => {
                    let mut texts = Texts::default();
                    for cell in cells.cast::<PyList>()? {
                        texts.push(&cell.cast::<PyString>()?.to_string_lossy());
                    }
                    Cells::Texts(texts)
                }
            })
        })
    }

    fn geometry(&self, planar: bool) -> Result<Option<Placed>, String> {
        let rows = self.outline.rows;
        self.object.with(|table| {
            let found: Option<(String, Bound<'_, PyAny>, Option<String>, bool)> =
                table.call_method1("geometry", (planar,))?.extract()?;
            let Some((kind, data, crs, is_converted)) = found else { return Ok(None) };
            let coords = || -> PyResult<_> {
                Ok(array(&data, 2 * rows, f64::from_ne_bytes)?.as_chunks().0.to_vec())
            };
            let geometry = match kind.as_str() {
                "points" => Geometry::Points(coords()?),
                "vertices" => Geometry::Vertices(coords()?),
                _ => Geometry::Shapes(data.extract()?),
            };
            let origin = if is_converted { "its own CRS, by pyproj" } else { "the frame" };
            Ok(Some(Placed { geometry, crs: crs.map(|crs| (crs, origin)) }))
        })
    }
}

impl Windows for Object {
    fn read(
        &self,
        [left, top]: [usize; 2],
        [across, down]: [usize; 2],
    ) -> Result<Vec<f64>, String> {
        self.with(|band| {
            let cells = band.call_method1("read", (left, top, across, down))?;
            array(&cells, across * down, f64::from_ne_bytes)
        })
    }
}

/// The numbers in the bytes of a numpy array.
fn array<T>(bytes: &Bound<'_, PyAny>, count: usize, number: fn([u8; 8]) -> T) -> PyResult<Vec<T>> {
    let (numbers, _) = bytes.cast::<PyBytes>()?.as_bytes().as_chunks();
    if numbers.len() != count {
        return Err(PyValueError::new_err("its size changed while it was read"));
    }
    Ok(numbers.iter().copied().map(number).collect())
}
