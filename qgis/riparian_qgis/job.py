"""One run of an algorithm: parameters to arguments, and riparian's files to layers."""

from __future__ import annotations

import re
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QVariant

from . import enums, export
from .parameters import KINDS, OF_TERRAIN, OPTIONS, WITH_ATTRIBUTES, Option, in_words
from .styles import Styler

WGS_84 = "EPSG:4326"

# The part of the progress bar that the search fills, as its time runs out.
SEARCH_SPAN = (10, 90)
# In seconds. Each text of progress also stays in the log.
LOG_INTERVAL = 2
SECONDS_IN = {"ms": 0.001, "min": 60, "h": 3600}


def _is_null(value: object) -> bool:
    return value in (None, "") or (isinstance(value, QVariant) and value.isNull())


def _union(features: Iterable[QgsFeature]) -> QgsGeometry:
    return QgsGeometry.unaryUnion([it.geometry().makeValid() for it in features])


class Job:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
        folder: Path,
    ) -> None:
        self.algorithm, self.parameters = algorithm, parameters
        self.context, self.feedback, self.folder = context, feedback, folder
        self.sources: dict[str, Any] = {}
        for option in algorithm.options():
            if option.is_input and option.key != "terrain" and self._is_given(option):
                self.sources[option.key] = self._read("Source", option.name, is_needed=True)
        # Results take the CRS of the first of the layers that has one.
        systems = [self.sources[key].sourceCrs() for key in KINDS if key in self.sources]
        stated = next((crs for crs in systems if crs.isValid()), QgsCoordinateReferenceSystem())
        is_planar = self._read("Boolean", "PLANAR") or self._texts(OPTIONS["strip"])
        self.file_crs = stated if is_planar else QgsCoordinateReferenceSystem(WGS_84)
        self.crs = stated if stated.isValid() else self.file_crs
        self.layer_names: dict[str, str] = {}
        self.told = -LOG_INTERVAL, ""

    def _read(self, kind: str, name: str, is_needed: bool = False) -> Any:
        value = getattr(self.algorithm, f"parameterAs{kind}")(self.parameters, name, self.context)
        if value is None and is_needed:
            raise QgsProcessingException(self.algorithm.invalidSourceError(self.parameters, name))
        return value

    def _is_given(self, option: Option) -> bool:
        return not _is_null(self.parameters.get(option.name))

    def _texts(self, option: Option) -> list[str]:
        if not self._is_given(option):
            return []
        if option.form == "switch":
            return ["true"] if self._read("Boolean", option.name) else []
        if option.choices:
            return [option.choices[self._read("Enum", option.name)]]
        value = self.parameters[option.name]
        text = (
            "; ".join(map(str, value)) if type(value) is list else self._read("String", option.name)
        )
        # A comma with no space after it may be a decimal one.
        texts = re.split(r";|,\s|\n", text) if option.form == "many" else [text]
        return [text.strip() for text in texts if text.strip()]

    def arguments(self) -> Iterator[str]:
        """Each value is joined to its flag, so that none can pass for another."""
        for option in self.algorithm.options():
            if option.key == "terrain":
                yield from self._terrain(option)
            elif option.key in self.sources:
                yield from self._input(option)
            elif not option.is_input and option.key not in (
                "weight_column",
                "requirement",
                *OF_TERRAIN,
            ):
                yield from self._flags(option)
        # Each takes the options that follow it.
        for number, (name, rows) in enumerate(self._requirements().items(), 1):
            yield f"--requirement={name}"
            for row, (option, value) in enumerate(rows, 1):
                if option.is_input:
                    value = self._own_layer(value, f"requirement-{number}-{row}")
                yield f"{option.flag}={value}"

    def _requirements(self) -> dict[str, list[tuple[Option, str]]]:
        """The options of each. A row with no name goes on with the requirement above it."""
        option = OPTIONS["requirement"]
        cells = self._read("Matrix", option.name) if self._is_given(option) else []
        texts = ["" if _is_null(cell) else str(cell).strip() for cell in cells]
        texts += [""] * (-len(texts) % 3)
        requirements: dict[str, list[tuple[Option, str]]] = {}
        last = ""
        for name, key, value in zip(texts[::3], texts[1::3], texts[2::3], strict=True):
            if not (name or key or value):
                continue
            last = name or last
            rows = requirements.setdefault(last, [])
            if known := OPTIONS.get(key.lower().lstrip("-").replace("-", "_").replace(" ", "_")):
                rows.append((known, value or "true" * (known.form == "switch")))
            elif key or value:
                raise QgsProcessingException(f'in the requirement "{last}", "{key}" is no option')
        return requirements

    def _own_layer(self, name: str, stem: str) -> str:
        """Exports the layer that a requirement names, and gives its file."""
        source = QgsProcessingUtils.variantToSource(name, self.context)
        if source is None:
            raise QgsProcessingException(f'a requirement names "{name}", which is no vector layer')
        file = stem + (".csv" if source.wkbType() == enums.WkbType.NoGeometry else ".gpkg")
        export.features(source, self.folder / file, self.file_crs, self.context, self.feedback)
        self.layer_names[file] = source.sourceName()
        return file

    def _flags(self, option: Option) -> list[str]:
        return [f"{option.flag}={text}" for text in self._texts(option)]

    def _terrain(self, option: Option) -> list[str]:
        reading = [flag for key in OF_TERRAIN for flag in self._flags(OPTIONS[key])]
        if not self._is_given(option):
            if reading:
                idle = reading[0].partition("=")[0]
                raise QgsProcessingException(in_words(f"{idle} needs {option.flag}"))
            return []
        layer = self._read("RasterLayer", option.name, is_needed=True)
        others = [self.sources[key] for key in KINDS if key in self.sources]
        file = export.raster(layer, self.folder / "terrain.tif", others, self.context)
        self.layer_names[file] = layer.name()
        return [f"{option.flag}={file}", *reading]

    def _input(self, option: Option) -> Iterator[str]:
        source = self.sources[option.key]
        # In a table, riparian finds the columns that hold the positions.
        is_table = option.key not in KINDS or source.wkbType() == enums.WkbType.NoGeometry
        file = option.key + (".csv" if is_table else ".gpkg")
        self.feedback.setProgressText(f"Reading {source.sourceName()}")
        export.features(source, self.folder / file, self.file_crs, self.context, self.feedback)
        self.layer_names[file] = source.sourceName()
        yield file if option.key == "layout" else f"{option.flag}={file}"
        if option.key in WITH_ATTRIBUTES:
            yield from (f"--column={text}" for text in self._texts(option.columns()))
        if option.key == "targets":
            yield from (f"--weight-column={name}" for name in self._texts(OPTIONS["weight_column"]))

    def worded(self, text: str) -> str:
        """Names layers and options as QGIS does."""
        files = "|".join(map(re.escape, self.layer_names)) or "$^"
        return re.sub(files, lambda file: self.layer_names.get(file[0], ""), in_words(text))

    def show_progress(self, line: str) -> None:
        """`line` starts with the seconds so far."""
        elapsed, _, doing = line.partition("  (")[0].partition(" s  ")
        if doing != self.told[1] and int(elapsed) >= self.told[0] + LOG_INTERVAL:
            self.told = int(elapsed), doing
            self.feedback.setProgressText(f"{elapsed} s: {doing}")
        option = OPTIONS["time_limit"]
        limit = re.fullmatch(
            r"(.*?)\s*([a-z]*)", (self._texts(option) or [option.default or ""])[0]
        )
        seconds = float(limit[1]) * SECONDS_IN.get(limit[2], 1) if limit else 0
        share = min(int(elapsed) / seconds, 1) if seconds else 1
        first, last = SEARCH_SPAN
        self.feedback.setProgress(first + (last - first) * share)

    def outputs(self) -> dict[str, Any]:
        layers = {
            "RADARS": self._layer("plan.gpkg", "radars"),
            "COVERAGE": self._layer("plan.gpkg", "coverage"),
            "UNCOVERED": self._layer("uncovered.gpkg", "uncovered"),
        }
        results = {}
        for name, layer in layers.items():
            # The first field is the file's own key.
            fields = list(layer.fields())[1:]
            rows = ((it.geometry(), it.attributes()[1:]) for it in layer.getFeatures())
            results[name] = self._fill(name, fields, layer.wkbType(), rows)
        area = [QgsField("area", enums.FieldType.Double)]
        area += [QgsField("requirement", enums.FieldType.String)] * bool(self._requirements())
        unwatched = self._unwatched(layers["COVERAGE"])
        results["UNWATCHED"] = self._fill("UNWATCHED", area, enums.WkbType.Polygon, unwatched)
        if report := self.report():
            Path(report).parent.mkdir(parents=True, exist_ok=True)
            results["REPORT"] = shutil.copyfile(self.folder / "map.html", report)
        return {name: value for name, value in results.items() if value}

    def report(self) -> str:
        return str(self._read("FileOutput", "REPORT"))

    def _layer(self, file: str, name: str) -> QgsVectorLayer:
        options = QgsVectorLayer.LayerOptions(loadDefaultStyle=False)
        options.skipCrsValidation = True
        layer = QgsVectorLayer(f"{self.folder / file}|layername={name}", name, "ogr", options)
        if not layer.isValid():
            raise QgsProcessingException(f"riparian wrote no layer of {name} that QGIS can open")
        return layer

    def _unwatched(self, coverage: QgsVectorLayer) -> Iterator[tuple[QgsGeometry, list[Any]]]:
        """What no radar sees of the fairway, or else of the river, under each requirement."""
        for key in ("cover", "river"):
            source = self.sources.get(key)
            if not source:
                continue
            is_placed = source.sourceCrs().isValid() or not self.file_crs.isValid()
            if is_placed and QgsWkbTypes.geometryType(source.wkbType()) == enums.POLYGON:
                break
        else:
            self.feedback.pushInfo("Unwatched water needs a river or fairway of polygons in a CRS.")
            return
        water = self._layer(f"{key}.gpkg", key)
        whole = _union(water.getFeatures())
        measure = export.ground(self.file_crs, self.context)
        for names in [[name] for name in self._requirements()] or [[]]:
            seen = _union(
                it for it in coverage.getFeatures() if names in ([], it.attributes()[-1:])
            )
            unseen = whole if seen.isEmpty() else whole.difference(seen)
            for part in unseen.asGeometryCollection():
                if part.type() == enums.POLYGON and not part.isEmpty():
                    part.get().dropZValue()
                    yield part, [measure.measureArea(part), *names]

    def _fill(
        self,
        name: str,
        columns: Iterable[QgsField],
        kind: enums.WkbType,
        rows: Iterable[tuple[QgsGeometry, list[Any]]],
    ) -> str:
        fields = QgsFields()
        for column in columns:
            fields.append(column)
        sink, place = self.algorithm.parameterAsSink(
            self.parameters, name, self.context, fields, kind, self.crs
        )
        if sink is None:
            return ""
        back = QgsCoordinateTransform(self.file_crs, self.crs, self.context.transformContext())
        there = QgsCoordinateTransform(self.crs, self.file_crs, self.context.transformContext())
        for geometry, attributes in rows:
            geometry.transform(back)
            if QgsWkbTypes.flatType(kind) == enums.WkbType.Point:
                # A datum shift does not quite undo itself, and a range has nothing to spare.
                point = geometry.asPoint()
                drift = back.transform(there.transform(point)) - point
                geometry.translate(-drift.x(), -drift.y())
            feature = QgsFeature(fields)
            feature.setGeometry(geometry)
            feature.setAttributes(attributes)
            if not sink.addFeature(feature):
                raise QgsProcessingException(
                    self.algorithm.writeFeatureError(sink, self.parameters, name)
                )
        if self.context.willLoadLayerOnCompletion(place):
            self.context.layerToLoadOnCompletionDetails(place).setPostProcessor(Styler(name))
        return str(place)
