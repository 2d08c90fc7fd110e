// Paints the whole map, from the bottom up.

import { shownLayers } from "./additions.js";
import { disc, draw, pixelOf, trace } from "./brush.js";
import { data, scene, symbols } from "./decode.js";
import {
  paintGroups,
  paintSites,
  paintTargets,
  paintUncovered,
  paintWeights,
} from "./paint-points.js";
import { paintCoverage, paintMasts, paintShadows, paintSmallHoles } from "./paint-radars.js";
import { paintRelief } from "./relief.js";
import { groupsNeeding, lostGroups, state } from "./state.js";

/**
 * @param {Surface} surface
 * @param {boolean} overBackground whether an online background must show through
 */
export function paint(surface, overBackground) {
  const { view, selected, picked, off, hidden } = state;
  if (!hidden.has("relief")) {
    surface.context.globalAlpha = overBackground ? 0.5 : 1;
    paintRelief(surface);
    surface.context.globalAlpha = 1;
  }
  for (const [name, paths] of scene.scenery) {
    if (hidden.has(name)) continue;
    const symbol = symbols[name];
    const opacity = overBackground ? Math.min(symbol.opacity, 0.45) : symbol.opacity;
    draw(surface, trace(surface, paths, symbol.fill !== "none"), { ...symbol, opacity });
  }
  paintCoverage(surface);
  if (!hidden.has("shadows")) paintShadows(surface);
  paintAdded(surface, false);
  for (const [centre, radius] of hidden.has("stretches") ? [] : view.raw.stretches) {
    draw(surface, disc(pixelOf(surface, centre), radius * surface.scale), symbols.stretches);
  }
  if (!hidden.has("sites")) paintSites(surface);
  if (!hidden.has("targets")) paintTargets(surface);
  if (selected && !off.has(selected)) {
    paintGroups(surface, view.members, groupsNeeding(selected), symbols.sole);
  }
  if (off.size > 0 && !hidden.has("lost")) {
    paintGroups(surface, view.members, lostGroups(), symbols.lost);
    paintSmallHoles(surface);
  }
  if (!hidden.has("uncovered")) paintUncovered(surface, view.uncovered);
  paintAdded(surface, true);
  paintMasts(surface);
  if (!hidden.has("weights")) paintWeights(surface, view.weights);
  if (picked && selected) {
    const line = new Path2D(`M${pixelOf(surface, selected.spot)}L${pixelOf(surface, picked.spot)}`);
    draw(surface, line, { ...symbols.banks, stroke: data.colours.ink, width: 1.5 });
  }
  if (picked) {
    const ring = disc(pixelOf(surface, picked.spot), 10);
    draw(surface, ring, { ...symbols.banks, stroke: data.colours.ink, width: 2 });
  }
}

/**
 * @param {Surface} surface
 * @param {boolean} isOverPoints
 */
function paintAdded(surface, isOverPoints) {
  for (const layer of shownLayers()) {
    if (Boolean(layer.isOverPoints) !== isOverPoints) continue;
    surface.context.save();
    layer.paint(surface, symbols[layer.symbol.name]);
    surface.context.restore();
  }
}
