"""The enums that QGIS has moved, each by the name that this QGIS prefers."""

from __future__ import annotations

from qgis.core import (
    Qgis,
    QgsProcessing,
    QgsProcessingFeatureSource,
    QgsProcessingParameterDefinition,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QMetaType, QVariant

if Qgis.QGIS_VERSION_INT >= 33000:
    WkbType = Qgis.WkbType
    POLYGON = Qgis.GeometryType.Polygon
else:
    WkbType = QgsWkbTypes.Type
    POLYGON = QgsWkbTypes.GeometryType.PolygonGeometry

if Qgis.QGIS_VERSION_INT >= 33600:
    ANY_LAYER = Qgis.ProcessingSourceType.Vector
    POINT_LAYER = Qgis.ProcessingSourceType.VectorPoint
    LINE_LAYER = Qgis.ProcessingSourceType.VectorLine
    POLYGON_LAYER = Qgis.ProcessingSourceType.VectorPolygon
    ADVANCED = Qgis.ProcessingParameterFlag.Advanced
    UNCHECKED = Qgis.ProcessingFeatureSourceFlag.SkipGeometryValidityChecks
else:
    ANY_LAYER = QgsProcessing.SourceType.TypeVector
    POINT_LAYER = QgsProcessing.SourceType.TypeVectorPoint
    LINE_LAYER = QgsProcessing.SourceType.TypeVectorLine
    POLYGON_LAYER = QgsProcessing.SourceType.TypeVectorPolygon
    ADVANCED = QgsProcessingParameterDefinition.Flag.FlagAdvanced
    UNCHECKED = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks

FieldType = QMetaType.Type if Qgis.QGIS_VERSION_INT >= 33800 else QVariant
