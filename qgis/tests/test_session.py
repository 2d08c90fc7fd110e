"""The algorithms on what only a running QGIS has: memory layers, selections and Cancel."""

import os
import random
import unittest
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
from osgeo import gdal, osr
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDateTime, Qt
from qgis.testing import start_app

WEST, NORTH = 500_000, 5_000_000
HOSTILE = "-x; $(touch ran) 'é"


def setUpModule():
    global plugin
    start_app()
    import riparian_qgis

    plugin = riparian_qgis.classFactory(None)
    plugin.initGui()


def layer(kind, fields, *rows, name="layer"):
    """Each row is WKT in metres from one corner, and then its attributes."""
    fields = "".join(f"&field={field}" for field in fields.split())
    made = QgsVectorLayer(f"{kind}?crs=EPSG:32626{fields}", name, "memory")
    features = [QgsFeature(made.fields()) for _ in rows]
    for feature, (text, *attributes) in zip(features, rows, strict=True):
        geometry = QgsGeometry.fromWkt(text)
        geometry.translate(WEST, NORTH)
        feature.setGeometry(geometry)
        feature.setAttributes(attributes)
    made.dataProvider().addFeatures(features)
    return QgsProject.instance().addMapLayer(made)


def river():
    return layer("Polygon", "", ["Polygon((-3000 0, 6000 0, 6000 500, -3000 500, -3000 0))"])


def ships():
    rows = [[f"Point({x} 150)", 1, tons] for x, tons in [(100, 1), (500, 1), (2500, 9)]]
    return layer("Point", "fid:integer tons:double", *rows, name=HOSTILE)


class Feedback(QgsProcessingFeedback):
    log = ""

    def pushConsoleInfo(self, text):
        self.log += text


class Session(unittest.TestCase):
    def run_algorithm(self, name, feedback=None, **parameters):
        """The results, with each layer loaded as the dialog does it."""
        self.context, self.feedback = QgsProcessingContext(), feedback or Feedback()
        self.context.setProject(QgsProject.instance())
        loaded = QgsProcessingOutputLayerDefinition(
            QgsProcessing.TEMPORARY_OUTPUT, QgsProject.instance()
        )
        outputs = dict.fromkeys(["RADARS", "COVERAGE", "UNWATCHED", "UNCOVERED"], loaded)
        algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"riparian:{name}")
        with warnings.catch_warnings():
            warnings.filterwarnings("error", category=DeprecationWarning, module="riparian_qgis")
            given = outputs | parameters
            results, _ = algorithm.run(given, self.context, self.feedback, {}, False)
        for output in outputs.keys() & results.keys():
            details = self.context.layerToLoadOnCompletionDetails(results[output])
            results[output] = self.context.getMapLayer(results[output])
            details.postProcessor().postProcessLayer(results[output], self.context, self.feedback)
        return results

    def values(self, layer, field):
        return [feature[field] for feature in layer.getFeatures()]

    def test_a_selection_of_a_memory_layer(self):
        targets = ships()
        targets.selectByIds([1, 2])
        selected = QgsProcessingFeatureSourceDefinition(targets.id(), True)
        # These are QGIS's own on some systems, and would keep any other Python from starting.
        with mock.patch.dict(os.environ, PYTHONHOME="/nowhere"):
            costs = {"SITE_COST": 4, "REFERENCE_RANGE": "0.1km"}
            results = self.run_algorithm("plan", RIVER=river(), TARGETS=selected, **costs)
        self.assertAlmostEqual(results["COST"], 10.25, 1)
        radars = results["RADARS"]
        (radar,) = radars.getFeatures()
        self.assertEqual(radars.crs().authid(), "EPSG:32626")
        self.assertLess(radar.geometry().asPoint().distance(WEST + 300, NORTH), 1)
        self.assertEqual(radars.renderer().type(), "categorizedSymbol")
        unwatched = 9000 * 500 - 3.1416 * 250**2 / 2
        self.assertAlmostEqual(sum(self.values(results["UNWATCHED"], "area")) / unwatched, 1, 2)
        self.assertIn(HOSTILE, self.feedback.log)
        self.assertEqual(list(Path.home().rglob("ran")), [])

    def test_files_in_and_out_as_a_script_gives_them(self):
        given = {"RIVER": "demo/river.geojson", "TARGETS": "demo/ships.csv", "METHOD": 0}
        given |= {"SITE_COST": 1.0, "REFERENCE_RANGE": 1000, "PROVE": "false"}
        given |= {"RADARS": "own.gpkg", "COVERAGE": "own.shp", "REPORT": "own.html"}
        algorithm = QgsApplication.processingRegistry().createAlgorithmById("riparian:plan")
        results, _ = algorithm.run(given, QgsProcessingContext(), Feedback(), {}, False)
        self.assertEqual(results["STATUS"], "optimal")
        radars, coverage = QgsVectorLayer("own.gpkg"), QgsVectorLayer("own.shp")
        self.assertAlmostEqual(sum(self.values(radars, "cost")), results["COST"])
        self.assertEqual(coverage.featureCount(), radars.featureCount())
        self.assertIn("<html", Path("own.html").read_text())

    def test_requirements_from_a_table(self):
        layer("Point", "", ["Point(5000 150)"], name="ferry")
        table = ["ships", "", "", "the ferry", "targets", "ferry", "", "k", 2]
        given = {"RIVER": river(), "TARGETS": ships(), "RADAR": "r:400:1"}
        results = self.run_algorithm("plan", **given, REQUIREMENT=table)
        self.assertEqual(results["COST"], 4)
        for name in ("COVERAGE", "UNWATCHED"):
            self.assertEqual(set(self.values(results[name], "requirement")), {"ships", "the ferry"})
        for row, words in [
            (["a", "kay", 2], "is no option"),
            (["a", "budget", 2], "cannot differ"),
        ]:
            with self.assertRaisesRegex(QgsProcessingException, words):
                self.run_algorithm("plan", **given, REQUIREMENT=row)

    def test_a_budget_with_types_and_weights(self):
        limits = {"RADAR": "short one:300:1; long:5km:3", "BUDGET": 1, "WEIGHT_COLUMN": "tons"}
        results = self.run_algorithm("plan", RIVER=river(), TARGETS=ships(), **limits)
        self.assertEqual(self.values(results["RADARS"], "type"), ["short one"])
        self.assertEqual(results["UNCOVERED"].featureCount(), 2)

    def test_terrain_in_any_format_picks_the_mast(self):
        ground = np.full((200, 400), 100, np.float32)
        ground[:, 198:202] += 15
        sites = layer("Point", "rent:double", ["Point(1000 -1000)", 7])
        targets = layer("Point", "", ["Point(3000 -1000)"])
        for driver, path in [("GTiff", f"{HOSTILE}.tif"), ("HFA", "ridge.img")]:
            file = gdal.GetDriverByName(driver).Create(path, 400, 200, 1, gdal.GDT_Float32)
            file.SetGeoTransform([WEST, 10, 0, NORTH, 0, -10])
            file.SetProjection(sites.crs().toWkt())
            file.GetRasterBand(1).WriteArray(ground)
            del file
            given = {"SITES": sites, "SITES_COLUMNS": "cost=rent", "TARGETS": targets}
            heights = {"TERRAIN": QgsRasterLayer(path), "MAST": "20, 40:1, 80:2"}
            results = self.run_algorithm("plan", **given, **heights, RADAR="any:5km:1")
            self.assertEqual(self.values(results["RADARS"], "mast_height"), [40])
            self.assertEqual(self.values(results["RADARS"], "site"), ["1"])
            self.assertEqual(results["COST"], 9)

    def test_a_copied_raster_keeps_its_unit_unless_the_dialog_names_one(self):
        def ground(name, height, crs="EPSG:32626", mark=None, **more):
            file = gdal.GetDriverByName("MEM").Create("", 400, 200, 1, gdal.GDT_Float32)
            file.SetGeoTransform([WEST, 10, 0, NORTH, 0, -10])
            system = osr.SpatialReference()
            system.SetFromUserInput(crs)
            file.SetSpatialRef(system)
            file.GetRasterBand(1).Fill(height)
            if mark:
                mark(file.GetRasterBand(1))
            gdal.Translate(f"{name}.tif", file)
            gdal.Translate(f"{name}.vrt", f"{name}.tif")
            site = layer("Point", "", ["Point(1000 -1000)"])
            given = {"SITES": site, "TARGETS": site, "TERRAIN": QgsRasterLayer(f"{name}.vrt")}
            radars = self.run_algorithm("plan", **given, RADAR="any:1km:1", **more)["RADARS"]
            return self.values(radars, "ground_height")[0]

        heights = [
            ground("typed", 1000, mark=lambda band: band.SetUnitType("ft")),
            ground("tagged", 1000, mark=lambda band: band.SetMetadata({"units": "ft"})),
            ground("compound", 1000, "EPSG:32626+8228"),
            ground("depth", -304.8, "EPSG:32626+5715"),
            ground("plain", 1000, HEIGHT_UNIT="ft"),
        ]
        self.assertEqual(heights, [304.8] * 5)
        with self.assertRaisesRegex(QgsProcessingException, 'heights" needs "Terrain heights"'):
            self.run_algorithm("plan", RIVER=river(), TARGETS=ships(), HEIGHT_UNIT="ft")

    def test_a_catalogue_with_required_and_forbidden_sites(self):
        fields = "field=name:string&field=cost:double&field=range:double&field=beam_width:double"
        types = QgsVectorLayer(f"None?{fields}&field=range_cell:double", "types", "memory")
        for row in [["wide", 1, 5000, 3, 5], ["fine", 2, 5000, 0.2, 5]]:
            feature = QgsFeature(types.fields())
            feature.setAttributes(row)
            types.dataProvider().addFeature(feature)
        rows = [[f"Point({x} 0)", name] for x, name in [(0, "a"), (900, "b"), (5900, "c")]]
        given = {"SITES": layer("Point", "id:string", *rows), "TARGETS": ships(), "SEPARATION": "9"}
        radars = self.run_algorithm("plan", **given, CATALOGUE=types, REQUIRE="c", FORBID="b")
        chosen = zip(*(self.values(radars["RADARS"], it) for it in ("site", "type")), strict=True)
        self.assertEqual(sorted(chosen), [("a", "fine"), ("c", "wide")])

    def test_tracks_with_times_as_qgis_holds_them(self):
        start = QDateTime.fromString("2024-05-01T12:00:00Z", Qt.DateFormat.ISODate)
        rows = [[f"Point({4 * time} 150)", 211000001, start.addSecs(time)] for time in (0, 300)]
        tracks = layer("Point", "mmsi:integer time:datetime", *rows)
        results = self.run_algorithm("plan", RIVER=river(), TRACKS=tracks, RADAR="any:400:1")
        self.assertEqual(results["COST"], 2)

    def test_the_setting_for_the_command_is_shown_as_a_file(self):
        from processing.core.ProcessingConfig import ProcessingConfig, Setting

        setting = ProcessingConfig.settings["RIPARIAN_PROGRAM"]
        self.assertEqual((setting.hidden, setting.valuetype), (False, Setting.FILE))

    def test_an_existing_network_in_the_plane(self):
        radars = layer("Point", "name:string range:double", ["Point(300 0)", "old", 260])
        arc = layer("CompoundCurve", "", ["CircularString(200 100, 300 200, 400 100)"])
        results = self.run_algorithm(
            "verify", EXISTING=radars, TARGETS=ships(), COVER=arc, PLANAR=True
        )
        self.assertIs(results["PASSED"], False)
        (missed,) = results["UNCOVERED"].getFeatures()
        self.assertEqual(missed.geometry().asPoint().x(), WEST + 2500)
        self.assertEqual(self.values(results["COVERAGE"], "id"), ["old"])

    def test_an_error_speaks_of_the_dialog(self):
        with self.assertRaisesRegex(QgsProcessingException, 'no plan(?s:.*)"Allow uncovered"'):
            self.run_algorithm("plan", RIVER=river(), TARGETS=ships(), MAX_RANGE=10)

    def test_a_missing_command_is_one_sentence(self):
        with (
            mock.patch.dict(os.environ, PATH=""),
            mock.patch("riparian_qgis.program.USUAL_FOLDERS", ()),
            self.assertRaisesRegex(QgsProcessingException, "not found: install it with"),
        ):
            self.run_algorithm("plan", RIVER=river(), TARGETS=ships())

    def test_progress_and_cancel(self):
        class Impatient(Feedback):
            def setProgressText(self, text):
                if "gap" in text:
                    self.cancel()

        draw = random.Random(1).uniform
        dense = layer(
            "Point", "", *([f"Point({draw(0, 6000)} {draw(0, 500)})"] for _ in range(3000))
        )
        given = {"RIVER": river(), "TARGETS": dense, "GAP": "0", "TIME_LIMIT": "1h"}
        self.assertEqual(self.run_algorithm("plan", Impatient(), **given), {})
        self.assertGreaterEqual(self.feedback.progress(), 10)
        with self.assertRaises(ChildProcessError):
            os.wait()
