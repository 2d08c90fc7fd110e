"""The two algorithms."""

from __future__ import annotations

import json
import re
import tempfile
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFileDestination,
    QgsProcessingUtils,
)

from . import enums, program
from .job import Job
from .parameters import LAYOUT, OF_TERRAIN, OPTIONS, WITH_ATTRIBUTES, Option

VERIFICATION_FAILED = 1

LAYERS = [
    ("RADARS", "Radars", enums.POINT_LAYER),
    ("COVERAGE", "Coverage", enums.POLYGON_LAYER),
    ("UNWATCHED", "Unwatched water", enums.POLYGON_LAYER),
    ("UNCOVERED", "Unwatched targets", enums.POINT_LAYER),
]


class Algorithm(QgsProcessingAlgorithm):
    """Runs the command that has its name."""

    common: tuple[str, ...]
    """The options that are up front, in their order. The rest are under Advanced."""

    def createInstance(self) -> Algorithm:
        return type(self)()

    def icon(self) -> object:
        return self.provider().icon() if self.provider() else super().icon()

    def options(self) -> list[Option]:
        rest = [key for key, option in OPTIONS.items() if self.name() in option.commands]
        keys = dict.fromkeys([*self.common, *rest, "weight_column", *OF_TERRAIN])
        return [LAYOUT if key == LAYOUT.key else OPTIONS[key] for key in keys]

    def initAlgorithm(self, configuration: object = None) -> None:
        options = self.options()
        for option in options + [it.columns() for it in options if it.key in WITH_ATTRIBUTES]:
            parameter = option.parameter()
            if option.key not in self.common:
                parameter.setFlags(parameter.flags() | enums.ADVANCED)
            self.addParameter(parameter)
        for name, label, kind in LAYERS:
            self.addParameter(QgsProcessingParameterFeatureSink(name, label, kind, optional=True))
        pages = "HTML files (*.html)"
        self.addParameter(QgsProcessingParameterFileDestination("REPORT", "Map", pages, None, True))
        self.addOutput(QgsProcessingOutputNumber("COST", "Cost"))

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> dict[str, Any]:
        command = [program.find(), self.name()]
        # QGIS empties its own folder when it closes, and may hold these files open until then.
        folder = Path(tempfile.mkdtemp(prefix="riparian-", dir=QgsProcessingUtils.tempFolder()))
        job = Job(self, parameters, context, feedback, folder)
        command += [*job.arguments(), "-o", "plan.gpkg", "-o", "plan.geojson"]
        command += [
            "--save-uncovered=uncovered.gpkg",
            *(["--report=map.html"] * bool(job.report())),
        ]
        ending = program.run(command, folder, job.show_progress, feedback.isCanceled)
        if ending is None:
            return {}
        if ending.status not in (0, VERIFICATION_FAILED) or not ending.output:
            cause = "\n".join(ending.errors) or f"riparian ended with the status {ending.status}"
            raise QgsProcessingException(job.worded(cause))
        summary = job.worded(ending.output.rpartition("\nSaved ")[0].strip())
        # The log is HTML, which would close up the columns.
        feedback.pushConsoleInfo(re.sub("  +", lambda gap: "\N{NBSP}" * len(gap[0]), summary))
        plan = json.loads((folder / "plan.geojson").read_text("utf-8"))["plan"]
        results = {**job.outputs(), "COST": plan["cost"], **self.figures(plan, ending.status)}
        feedback.setProgress(100)
        return results

    def figures(self, plan: dict[str, Any], status: int) -> dict[str, Any]:
        raise NotImplementedError


class Plan(Algorithm):
    common = (
        *("river", "targets", "cover_water", "sites", "existing", "site_cost", "reference_range"),
        *("max_range", "radar", "terrain", "height_unit", "mast", "budget", "allow_uncovered"),
    )

    def name(self) -> str:
        return "plan"

    def displayName(self) -> str:
        return "Plan radars"

    def shortHelpString(self) -> str:
        return (
            "Places radars along the banks of a river, or at candidate sites, so that every target "
            "is watched at the least cost. The log says whether that is proven.\n"
            "A radar costs its site cost plus (range / reference range)², or the price of its "
            "type. With a budget, the plan watches the most that the money allows.\n"
            "With terrain, hills block sight, and each radar gets one of the masts on offer: a "
            "height, and after a colon what it adds to the cost.\n"
            "Lengths are metres, or carry a unit: 800, 2.5km, 3nmi."
        )

    def initAlgorithm(self, configuration: object = None) -> None:
        super().initAlgorithm()
        self.addOutput(QgsProcessingOutputNumber("BOUND", "No plan costs less than"))
        self.addOutput(QgsProcessingOutputNumber("GAP_REACHED", "Gap"))
        self.addOutput(QgsProcessingOutputString("STATUS", "Status"))

    def figures(self, plan: dict[str, Any], status: int) -> dict[str, Any]:
        return {"BOUND": plan["bound"], "GAP_REACHED": plan["gap"], "STATUS": plan["status"]}


class Verify(Algorithm):
    common = (
        *("existing", "layout", "targets", "river", "cover_water", "k"),
        *("terrain", "height_unit", "mast"),
    )

    def name(self) -> str:
        return "verify"

    def displayName(self) -> str:
        return "Check a radar network"

    def shortHelpString(self) -> str:
        return (
            "Finds the targets and the water that a network of radars does not watch. Each radar "
            "needs a range and, over terrain, may have a mast_height.\n"
            "Existing radars are taken as they stand. Proposed ones are also priced, and must "
            "stand on a bank or a site.\n"
            "Lengths are metres, or carry a unit: 800, 2.5km, 3nmi."
        )

    def initAlgorithm(self, configuration: object = None) -> None:
        super().initAlgorithm()
        self.addOutput(QgsProcessingOutputBoolean("PASSED", "Every check has passed"))

    def figures(self, plan: dict[str, Any], status: int) -> dict[str, Any]:
        return {"PASSED": status != VERIFICATION_FAILED}
