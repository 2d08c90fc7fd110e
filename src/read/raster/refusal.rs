//! Why a file is not read as heights.

use crate::read::fault::{Fault, quoted};
use crate::settings::HEIGHT_UNIT;

pub(super) const CONVERT: &str = "GDAL converts it: `gdal_translate -of COG IN OUT.tif`";

pub(super) enum Refusal {
    Fault(Fault),
    /// With what kind of picture it is.
    Picture(&'static str),
    Shade,
    /// With the name of its unit, which is none of height.
    OtherUnit(String),
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl From<Refusal> for Fault {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Fault(fault) => fault,
            Refusal::Picture(kind) => {
                format!("it is {kind}, not heights; terrain is an elevation model, with a height in each cell").into()
            }
            Refusal::OtherUnit(name) => format!(
                "its values are in {}, which is no unit of height; if they are heights, give {HEIGHT_UNIT}",
                quoted(&name)
            )
            .into(),
            Refusal::Shade => format!("it looks like a hillshade or a grey picture, not heights: its values are \
                shades from 0 to 255. Give the elevation model that it was made from; if these are \
                heights, say so with {HEIGHT_UNIT} m")
                .into(),
        }
    }
}

/// For a file of no format that is read, by how it starts.
pub(super) fn other_format(head: &[u8]) -> Refusal {
    const SIGNATURES: [(&[u8], &str); 12] = [
        (b"<VRTDataset", "a GDAL virtual raster"),
        (b"EHFA_HEADER_TAG", "an Erdas Imagine file"),
        (b"CDF", "a netCDF file"),
        (b"\x89HDF", "an HDF5, netCDF or BAG file"),
        (b"\x0e\x03\x13\x01", "an HDF4 file"),
        (b"\0\0\0\x0cjP", "a JPEG 2000 file"),
        (b"SQLite format", "a GeoPackage or another SQLite file"),
        (b"UHL1", "a DTED file"),
        (b"DSAA", "a Surfer grid"),
        (b"DSBB", "a Surfer grid"),
        (b"DSRB", "a Surfer grid"),
        (b"north:", "a GRASS ASCII grid"),
    ];
    let known = SIGNATURES.iter().find(|(start, _)| head.starts_with(start));
    let cause = match (head, known) {
        ([], _) => "it is empty".to_owned(),
        ([0x89, b'P', b'N', b'G', ..], _) => return Refusal::Picture("a PNG picture"),
        ([0xff, 0xd8, 0xff, ..], _) => return Refusal::Picture("a JPEG picture"),
        ([b'L', b'A', b'S', b'F', ..], _) => {
            "it is a point cloud; make a raster of heights from it first".to_owned()
        }
        (_, Some((_, name))) => format!("it is {name}, which is not read. {CONVERT}"),
        _ => format!(
            "it is no GeoTIFF, SRTM .hgt or Esri ASCII grid. If it is another raster, {CONVERT}"
        ),
    };
    Refusal::Fault(cause.into())
}
