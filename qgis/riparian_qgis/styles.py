"""How the results look, in the colours of riparian's map."""

from __future__ import annotations

from typing import ClassVar

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFeatureRenderer,
    QgsFillSymbol,
    QgsMarkerSymbol,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsRendererCategory,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsVectorLayer,
)


def _marker(shape: str, colour: str, size: float) -> QgsSymbol:
    look = {"name": shape, "color": colour, "outline_color": "white", "size": str(size)}
    return QgsMarkerSymbol.createSimple(look)


def _fill(colour: str, outline: str, style: str = "solid") -> QgsSymbol:
    return QgsFillSymbol.createSimple({"color": colour, "outline_color": outline, "style": style})


def _by_age(new: QgsSymbol, existing: QgsSymbol) -> QgsFeatureRenderer:
    kinds = [QgsRendererCategory(0, new, "New"), QgsRendererCategory(1, existing, "Existing")]
    return QgsCategorizedSymbolRenderer('if("existing", 1, 0)', kinds)


def _renderer(output: str) -> QgsFeatureRenderer:
    if output == "RADARS":
        return _by_age(_marker("triangle", "#3a2d96", 4.5), _marker("square", "#0b7a5c", 3.2))
    if output == "COVERAGE":
        return _by_age(_fill("#28554ab0", "#7a71c4"), _fill("#280b7a5c", "#3d917a"))
    if output == "UNWATCHED":
        return QgsSingleSymbolRenderer(_fill("#60d03010", "#d03010", "dense4"))
    return QgsSingleSymbolRenderer(_marker("diamond", "#d03010", 2.6))


class Styler(QgsProcessingLayerPostProcessorInterface):
    """Styles one output once it is loaded."""

    # QGIS owns the C++ half of each, and would let the Python half go before it is called.
    waiting: ClassVar[list[Styler]] = []

    def __init__(self, output: str) -> None:
        super().__init__()
        self.output = output
        Styler.waiting.append(self)

    def postProcessLayer(
        self, layer: QgsVectorLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        layer.setRenderer(_renderer(self.output))
        layer.triggerRepaint()
        Styler.waiting.remove(self)
