//! Where a Parquet file keeps its geometry, by GeoParquet's metadata or by Parquet's own types.

use parquet::basic::{LogicalType, Type};
use parquet::file::metadata::FileMetaData;
use serde_json::Value;

use super::nested::Kind;
use crate::read::fault::{Fault, Outcome, quoted};
use crate::read::names::{is_among, key};
use crate::read::stated::Stated;

pub(super) enum Encoding {
    Binary(String),
    /// The columns of x and y.
    Points([String; 2]),
    /// GeoArrow, in the lists under this column.
    Nested(String, Kind),
}

pub(super) struct Geometry {
    pub encoding: Encoding,
    pub stated: Stated,
    /// The columns of each row's least x and y, and greatest x and y.
    pub covering: Option<[String; 4]>,
}

impl Geometry {
    pub fn of(file: &FileMetaData) -> Outcome<Option<Self>> {
        let value = |key: &str| {
            let entry = file.key_value_metadata()?.iter().find(|entry| entry.key == key)?;
            entry.value.as_deref()
        };
        if let Some(text) = value("geo") {
            let geo = serde_json::from_str(text)
                .map_err(|error| Fault::corrupt("GeoParquet metadata", error))?;
            return Self::described(&geo).map(Some);
        }
        Ok(file.schema_descr().columns().iter().find_map(|column| {
            let crs = match column.logical_type_ref() {
                Some(LogicalType::Geometry(it)) => Some(it.crs.as_deref()),
                Some(LogicalType::Geography(it)) => Some(it.crs.as_deref()),
                // Spark and others write the bytes with no word of what they are.
                None if column.physical_type() == Type::BYTE_ARRAY
                    && column.converted_type() == parquet::basic::ConvertedType::NONE
                    && is_among(&key(column.name()), "geometry geom wkb wkbgeometry") =>
                {
                    None
                }
                _ => return None,
            };
            let stated = match crs {
                None => Stated::Nothing,
                Some(None) => Stated::Degrees,
                Some(Some(crs)) => {
                    let crs = crs.strip_prefix("projjson:").and_then(value).unwrap_or(crs);
                    stated(
                        &serde_json::from_str(crs)
                            .unwrap_or_else(|_| crs.replace("srid:", "").into()),
                    )
                }
            };
            Some(Self {
                encoding: Encoding::Binary(column.path().string()),
                stated,
                covering: None,
            })
        }))
    }

    fn described(geo: &Value) -> Outcome<Self> {
        let name = geo["primary_column"].as_str().unwrap_or("geometry");
        let column = &geo["columns"][name];
        let encoding = match column["encoding"].as_str().unwrap_or("WKB") {
            "WKB" => Encoding::Binary(name.to_owned()),
            "point" => Encoding::Points(["x", "y"].map(|axis| format!("{name}.{axis}"))),
            "multipoint" => Encoding::Nested(name.to_owned(), Kind::Points),
            "linestring" | "multilinestring" => Encoding::Nested(name.to_owned(), Kind::Lines),
            "polygon" | "multipolygon" => Encoding::Nested(name.to_owned(), Kind::Polygons),
            other => {
                return Err(format!(
                    "its geometries are encoded as {}, and only WKB and GeoArrow can be read; GDAL \
                     converts it with: ogr2ogr converted.gpkg FILE",
                    quoted(other)
                )
                .into());
            }
        };
        let covering = column["covering"].get("bbox").map(|bounds| {
            ["xmin", "ymin", "xmax", "ymax"].map(|side| {
                let path = bounds[side].as_array().into_iter().flatten();
                path.filter_map(Value::as_str).collect::<Vec<_>>().join(".")
            })
        });
        Ok(Self { encoding, stated: column.get("crs").map_or(Stated::Degrees, stated), covering })
    }
}

/// A CRS in PROJJSON is known by its code, or else by its name.
fn stated(crs: &Value) -> Stated {
    let definition = match crs {
        Value::Null => return Stated::Nothing,
        Value::String(definition) => definition.clone(),
        Value::Number(code) => code.to_string(),
        _ if let Some(inner) = crs.get("source_crs").or(crs["components"].get(0)) => {
            return stated(inner);
        }
        _ => match crs.get("id").or(crs["ids"].get(0)) {
            Some(id) => format!("{}:{}", id["authority"], id["code"]).replace('"', ""),
            None => crs["name"].as_str().unwrap_or_default().to_owned(),
        },
    };
    Stated::Crs { definition, origin: "its metadata" }
}
