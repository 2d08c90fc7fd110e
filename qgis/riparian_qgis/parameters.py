"""A parameter for each of riparian's options, from their declarations in options.json."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass
from pathlib import Path

from qgis.core import (
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterMatrix,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from . import enums

POINTS = [enums.POINT_LAYER]
POLYGONS = [enums.POLYGON_LAYER]
SHAPES = [enums.LINE_LAYER, *POLYGONS]
TABLES = [enums.ANY_LAYER]

# The layers that each input takes.
KINDS = {
    "layout": POINTS,
    "river": SHAPES,
    "sites": POINTS,
    "targets": POINTS,
    "tracks": POINTS,
    "cover": SHAPES,
    "obstacles": SHAPES,
    "exclude": POLYGONS,
    "existing": POINTS,
}

# The inputs whose attributes are read.
WITH_ATTRIBUTES = ("layout", "sites", "targets", "tracks", "cover", "obstacles", "existing")

# The options that say how to read the terrain.
OF_TERRAIN = ("height_unit", "no_data")

# Any other option is labelled with its key, in words.
LABELS = {
    "layout": "Proposed radars, with a range",
    "river": "River: water or banks",
    "targets": "Targets to watch",
    "tracks": "AIS reports, with a vessel and a time",
    "max_unseen": "Longest gap in tracking",
    "ships_hide": "Ships hide ships",
    "cover_water": "Watch all of the water",
    "cover": "Fairway to watch",
    "sites": "Candidate sites",
    "inland": "Sites inland, up to",
    "max_slope": "Steepest ground, in degrees",
    "existing": "Existing radars, with a range",
    "exclude": "Excluded land",
    "terrain": "Terrain heights",
    "height_unit": "Unit of the terrain's heights",
    "no_data": "Value that the terrain has for no data",
    "radar": "Radar types",
    "catalogue": "Catalogue of radar types",
    "rcs": "Radar cross-section to detect, in m²",
    "margin": "Margin, in dB",
    "rain": "Rain, in mm/h",
    "pd": "Chance of detection",
    "pfa": "Chance of a false alarm",
    "mast": "Masts",
    "max_range": "Longest range",
    "max_radars": "Most radars",
    "require": "Sites that must be used",
    "forbid": "Sites that must not be used",
    "max_loss": "Most that one failure may lose",
    "stages": "Radars in each stage",
    "stage_budgets": "Budget of each stage",
    "requirement": "Requirements",
    "k": "Radars for each target",
    "crs": "CRS of layers that have none",
    "weight_column": "Targets' weights",
}

EXAMPLES = {
    "reference_range": "1km",
    "max_range": "5km",
    "max_unseen": "2min",
    "radar": "short:1km:1; long:3km:2.5",
    "mast": "20; 40:1.5",
    "height_unit": "ft",
    "max_loss": "5%",
    "stages": "3,3",
}


@dataclass(frozen=True)
class Option:
    key: str
    help: str
    form: str = "one"
    placeholder: str = ""
    choices: tuple[str, ...] = ()
    default: str | None = None
    is_input: bool = False
    commands: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.key.upper()

    @property
    def flag(self) -> str:
        return f"-{self.key}" if len(self.key) == 1 else "--" + self.key.replace("_", "-")

    @property
    def label(self) -> str:
        return LABELS.get(self.key, self.key.replace("_", " ").capitalize())

    def parameter(self) -> QgsProcessingParameterDefinition:
        name, label, text = self.name, self.label, self.help
        if self.key == "terrain":
            parameter = QgsProcessingParameterRasterLayer(name, label, optional=True)
            text = "The heights of the ground, which blocks sight"
        elif self.is_input:
            kinds = KINDS.get(self.key, TABLES)
            parameter = QgsProcessingParameterFeatureSource(name, label, kinds, optional=True)
            text = re.sub(r" \(- for standard input\)", "", text)
        elif self.key == "requirement":
            headers = ["Name", "Option", "Value"]
            parameter = QgsProcessingParameterMatrix(name, label, 1, False, headers, optional=True)
            text += (
                ". A row gives one option, such as water_rise or k, or a layer's name as targets, "
                "cover or obstacles. A row with a name alone takes everything from this dialog"
            )
        elif self.key == "weight_column":
            parameter = QgsProcessingParameterField(name, label, None, "TARGETS", optional=True)
        elif self.form == "switch":
            parameter = QgsProcessingParameterBoolean(name, label, False)
        elif self.choices:
            parameter = QgsProcessingParameterEnum(name, label, list(self.choices), optional=True)
        else:
            # As text, a number can carry its unit.
            parameter = QgsProcessingParameterString(name, label + self._hint(), optional=True)
            text += f". Each is {self.placeholder}, with ; between them" * (self.form == "many")
        parameter.setHelp(text)
        return parameter

    def _hint(self) -> str:
        if self.key in EXAMPLES:
            return f", such as {EXAMPLES[self.key]}"
        return f" (default {self.default})" if self.default else ""

    def columns(self) -> Option:
        """The option that says which of this input's fields holds what."""
        text = "The field that holds an attribute such as id, cost or range, if its name differs"
        return Option(f"{self.key}_columns", text, "many", "ATTRIBUTE=FIELD")


LAYOUT = Option("layout", "Radars to judge, beside any that exist", is_input=True)

OPTIONS = {
    fields["key"]: Option(**fields)
    for fields in json.loads(Path(__file__).with_name("options.json").read_text("utf-8"))
}


def in_words(text: str) -> str:
    """Names options as the dialog does, and not as flags."""
    labels = {option.flag: option.label for option in OPTIONS.values()}

    def label(flag: re.Match[str]) -> str:
        return f'"{re.split("[,:]", labels[flag[0]])[0]}"' if flag[0] in labels else flag[0]

    # What the plug-in gives to every run is no remedy.
    text = re.sub(r"What cannot be served is saved in \S+; ", "", text)
    return re.sub(r"(?<![\w-])--?[a-z][a-z-]*", label, text)
