//! FlatGeobuf: a header, an index, and the features one after another.

use flatgeobuf::packed_r_tree::PackedRTree;
use flatgeobuf::{ColumnType, Geometry, GeometryType, Header};

use super::bytes::{Bytes, Field};
use super::guard::guarded;
use crate::geometry::Coord;
use crate::read::collect::{Attribute, Collector};
use crate::read::crs::Crs;
use crate::read::fault::{Fault, Outcome};
use crate::read::limits;
use crate::read::shapes::Shapes;
use crate::read::stated::Stated;

const FORMAT: &str = "FlatGeobuf file";

fn corrupt(detail: impl ToString) -> Fault {
    Fault::corrupt(FORMAT, detail.to_string().lines().next().unwrap_or_default())
}

/// The crate's own reader allocates whatever size a record claims, so records are cut out here.
fn record<'a>(bytes: &mut Bytes<'a>) -> Outcome<&'a [u8]> {
    let size = Bytes::little_endian(bytes.rest).integer().map_err(corrupt)?;
    bytes.take(size.saturating_add(4)).map_err(corrupt)
}

pub(super) fn read(file: &[u8], collector: &mut Collector) -> Outcome<()> {
    guarded(FORMAT, || {
        let mut bytes = Bytes::little_endian(file.get(8..).unwrap_or_default());
        let header =
            flatgeobuf::size_prefixed_root_as_header(record(&mut bytes)?).map_err(corrupt)?;
        let promised = header.features_count();
        limits::check_rows(promised)?;
        if promised > 0 && header.index_node_size() >= 2 {
            let index = PackedRTree::index_size(promised as usize, header.index_node_size());
            bytes.take(index).map_err(corrupt)?;
        }
        state_crs(header, collector)?;
        let columns = header.columns().into_iter().flatten();
        let columns: Vec<_> = columns.map(|column| (column.name(), column.type_())).collect();
        let mut row = 0;
        while !bytes.rest.is_empty() {
            row += 1;
            let here = |fault: Fault| fault.within(&format!("feature {row}"));
            let feature =
                flatgeobuf::size_prefixed_root_as_feature(record(&mut bytes).map_err(here)?);
            let feature = feature.map_err(corrupt).map_err(here)?;
            let mut shapes = Shapes::default();
            if let Some(geometry) = feature.geometry() {
                let gathered = gather(geometry, header.geometry_type(), &mut shapes);
                gathered.map_err(|cause| collector.fault_at(row, cause))?;
            }
            let values = feature.properties().map_or(&[][..], |values| values.bytes());
            let attributes = attributes(values, &columns).map_err(corrupt).map_err(here)?;
            collector.feature(row, shapes, &attributes)?;
        }
        if u64::from(row) < promised {
            Err(corrupt("it lacks some of its features"))
        } else {
            Ok(())
        }
    })
}

fn state_crs(header: Header, collector: &mut Collector) -> Result<(), String> {
    collector.stated = Stated::Nothing;
    let Some(crs) = header.crs() else { return Ok(()) };
    let code = (crs.code() > 0).then(|| format!("{}:{}", crs.org().unwrap_or("EPSG"), crs.code()));
    let wkt = crs.wkt().filter(|wkt| !wkt.is_empty());
    let code = code.filter(|code| wkt.is_none() || Crs::parse(code).is_ok());
    code.as_deref()
        .or(wkt)
        .map_or(Ok(()), |definition| collector.state_crs(definition, "its header"))
}

fn gather(geometry: Geometry, stated: GeometryType, shapes: &mut Shapes) -> Field<()> {
    let numbers: Vec<f64> = geometry.xy().into_iter().flatten().collect();
    let coords: &[Coord] = numbers.as_chunks().0;
    let parts = || {
        let mut ends = vec![0];
        ends.extend(geometry.ends().into_iter().flatten().map(|end| end as usize));
        ends.extend((ends.len() == 1).then_some(coords.len()));
        let parts = ends.windows(2).map(|ends| coords.get(ends[0]..ends[1]).map(<[_]>::to_vec));
        parts.collect::<Option<Vec<_>>>().ok_or("its parts are out of order")
    };
    let kind = if stated == GeometryType::Unknown { geometry.type_() } else { stated };
    let inner = match kind {
        GeometryType::MultiPolygon => GeometryType::Polygon,
        _ => GeometryType::Unknown,
    };
    match kind {
        GeometryType::Point | GeometryType::MultiPoint => shapes.points.extend(coords),
        GeometryType::LineString | GeometryType::MultiLineString => shapes.lines.extend(parts()?),
        GeometryType::Polygon => shapes.polygons.push(parts()?),
        GeometryType::MultiPolygon | GeometryType::GeometryCollection => geometry
            .parts()
            .into_iter()
            .flatten()
            .try_for_each(|part| gather(part, inner, shapes))?,
        _ => {
            return Err(
                "it has curves or solids; straighten curves with ogr2ogr -nlt CONVERT_TO_LINEAR",
            );
        }
    }
    Ok(())
}

/// Each value follows the index of its column. A column that has none is null.
fn attributes<'a>(
    values: &'a [u8],
    columns: &[(&'a str, ColumnType)],
) -> Field<Vec<Attribute<'a>>> {
    let mut attributes: Vec<Attribute> =
        columns.iter().map(|it| (it.0.into(), "".into())).collect();
    let mut bytes = Bytes::little_endian(values);
    while bytes.rest.len() > 1 {
        let index = usize::from(u16::from_le_bytes(bytes.array()?));
        attributes.get_mut(index).ok_or("a value has no column")?.1 = match columns[index].1 {
            ColumnType::Byte => i8::from_le_bytes(bytes.array()?).to_string(),
            ColumnType::UByte | ColumnType::Bool => u8::from_le_bytes(bytes.array()?).to_string(),
            ColumnType::Short => i16::from_le_bytes(bytes.array()?).to_string(),
            ColumnType::UShort => u16::from_le_bytes(bytes.array()?).to_string(),
            ColumnType::Int => i32::from_le_bytes(bytes.array()?).to_string(),
            ColumnType::UInt => u32::from_le_bytes(bytes.array()?).to_string(),
            ColumnType::Long => i64::from_le_bytes(bytes.array()?).to_string(),
            ColumnType::ULong => u64::from_le_bytes(bytes.array()?).to_string(),
            ColumnType::Float => f32::from_le_bytes(bytes.array()?).to_string(),
            ColumnType::Double => f64::from_le_bytes(bytes.array()?).to_string(),
            _ => {
                let length = bytes.integer()?;
                String::from_utf8_lossy(bytes.take(length)?).into_owned()
            }
        }
        .into();
    }
    Ok(attributes)
}
