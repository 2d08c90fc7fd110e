"""Saves any layer that QGIS has open as a file that riparian reads."""

from __future__ import annotations

import math
import os
from pathlib import Path

from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsDistanceArea,
    QgsFeatureRequest,
    QgsField,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsRasterFileWriter,
    QgsRasterLayer,
    QgsRasterPipe,
    QgsRectangle,
    QgsVectorFileWriter,
)

from . import enums

# riparian takes a column so named for the ids only if no other will do.
FEATURE_ID = "qgis_id"

OWN_RASTERS = (".tif", ".tiff", ".hgt", ".asc")

# How the names of the metadata that may give the unit of heights end.
SAYS_UNIT = ("unit", "units", "unittype", "positive")

# Terrain is cut to the other layers and this share of their extent round them, for the viewsheds.
TERRAIN_MARGIN = 0.5


def features(
    source: QgsProcessingFeatureSource,
    path: Path,
    crs: QgsCoordinateReferenceSystem,
    context: QgsProcessingContext,
    feedback: QgsProcessingFeedback,
) -> None:
    """In `crs`, by the project's own datum shifts. A `.csv` gets the attributes alone."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.fileEncoding = "UTF-8"
    fields, is_table = source.fields(), path.suffix == ".csv"
    if is_table:
        options.driverName, kind = "CSV", enums.WkbType.NoGeometry
    else:
        options.driverName, kind = "GPKG", enums.WkbType.Unknown
        # The layer's own fid may repeat, and its fields may have any name.
        options.layerOptions = ["FID=qgis_row", "GEOMETRY_NAME=qgis_shape", "SPATIAL_INDEX=NO"]
    adds_id = not is_table and fields.append(QgsField(FEATURE_ID, enums.FieldType.LongLong))
    crs = crs if source.sourceCrs().isValid() else source.sourceCrs()
    transform = QgsCoordinateTransform(source.sourceCrs(), crs, context.transformContext())
    writer = QgsVectorFileWriter.create(
        str(path), fields, kind, crs, context.transformContext(), options
    )
    # riparian mends rings that cross themselves.
    for feature in source.getFeatures(QgsFeatureRequest(), enums.UNCHECKED):
        if feedback.isCanceled() or writer.hasError():
            break
        geometry = feature.geometry()
        if geometry.requiresConversionToStraightSegments():
            geometry.convertToStraightSegment()
        try:
            geometry.transform(transform)
        except QgsCsException:
            raise QgsProcessingException(
                f"{source.sourceName()}, feature {feature.id()}: it lies outside the layer's CRS, "
                f"{source.sourceCrs().authid()}; is that the right CRS?"
            ) from None
        feature.setGeometry(geometry)
        if adds_id:
            feature.setAttributes([*feature.attributes(), feature.id()])
        writer.addFeature(feature)
    if writer.hasError():
        raise QgsProcessingException(f"{source.sourceName()}: {writer.errorMessage()}")
    writer.flushBuffer()


def raster(
    layer: QgsRasterLayer,
    path: Path,
    others: list[QgsProcessingFeatureSource],
    context: QgsProcessingContext,
) -> str:
    """The layer's own file if riparian would read it as QGIS does, or else a copy at `path`."""
    provider, own = layer.dataProvider(), str(layer.source())
    is_as_saved = layer.crs() == provider.crs() and not provider.userNoDataValues(1)
    if is_as_saved and own.lower().endswith(OWN_RASTERS) and os.path.isfile(own):
        return os.path.abspath(own)
    if not provider.xSize():
        raise QgsProcessingException(f"{layer.name()}: it is a map of pictures, not of heights")
    whole, boxes = provider.extent(), []
    for source in others:
        to_raster = QgsCoordinateTransform(
            source.sourceCrs(), layer.crs(), context.transformContext()
        )
        boxes.append(to_raster.transformBoundingBox(source.sourceExtent()))
    near = boxes[0] if boxes else whole
    for box in boxes[1:]:
        near.combineExtentWith(box)
    near = near.buffered(TERRAIN_MARGIN * max(near.width(), near.height())).intersect(whole)
    # Where the layers do not meet, riparian says how far apart they lie.
    near = whole if near.isEmpty() else near
    west, east, columns = _on_cells(near.xMinimum(), near.xMaximum(), whole, provider.xSize(), 0)
    south, north, rows = _on_cells(near.yMinimum(), near.yMaximum(), whole, provider.ySize(), 1)
    pipe, copy = QgsRasterPipe(), provider.clone()
    copy.setUserNoDataValue(1, provider.userNoDataValues(1))
    pipe.set(copy)
    extent = QgsRectangle(west, south, east, north)
    writer = QgsRasterFileWriter(str(path))
    if writer.writeRaster(pipe, columns, rows, extent, layer.crs(), context.transformContext()):
        raise QgsProcessingException(f"{layer.name()}: it cannot be copied to a GeoTIFF")
    if provider.name() == "gdal":
        _copy_unit(own, path)
    return path.name


def _copy_unit(source: str, copy: Path) -> None:
    """QGIS applies a band's scale and offset, but drops all that says what the numbers count."""
    original, file = gdal.Open(source), gdal.Open(str(copy), gdal.GA_Update)
    if original is None or file is None:
        raise QgsProcessingException(f"{source}: the unit of its heights cannot be read")
    band, copied, crs = original.GetRasterBand(1), file.GetRasterBand(1), original.GetSpatialRef()
    for has, gets in [(original, file), (band, copied)]:
        items = has.GetMetadata().items()
        gets.SetMetadata({key: text for key, text in items if key.lower().endswith(SAYS_UNIT)})
    is_vertical = crs is not None and crs.IsVertical()
    if unit := band.GetUnitType() or (is_vertical and crs.GetAttrValue("VERT_CS|UNIT")):
        copied.SetUnitType(unit)
    if is_vertical and str(crs.GetAttrValue("VERT_CS|AXIS", 1)).upper() == "DOWN":
        copied.SetScale(-1)


def _on_cells(
    low: float, high: float, whole: QgsRectangle, cells: int, axis: int
) -> tuple[float, float, int]:
    """Widens a span to whole cells, so that no height is resampled."""
    start, span = [(whole.xMinimum(), whole.width()), (whole.yMinimum(), whole.height())][axis]
    step = span / cells
    first, end = math.floor((low - start) / step), min(math.ceil((high - start) / step), cells)
    return start + first * step, start + end * step, end - first


def ground(crs: QgsCoordinateReferenceSystem, context: QgsProcessingContext) -> QgsDistanceArea:
    """Measures in metres or, in a planar problem, in the layers' own units."""
    measure = QgsDistanceArea()
    measure.setSourceCrs(crs, context.transformContext())
    measure.setEllipsoid("WGS84" if crs.isGeographic() else "NONE")
    return measure
