// Paints the whole map, from the bottom up.

import { disc, draw, pixelOf, trace } from "./brush.js";
import { data, scene, symbols } from "./decode.js";
import {
  paintGroups,
  paintSites,
  paintTargets,
  paintUncovered,
  paintWeights,
} from "./paint-points.js";
import { paintCoverage, paintMasts } from "./paint-radars.js";
import { groupsNeeding, lostGroups, state } from "./state.js";

/**
 * @param {Surface} surface
 * @param {boolean} overBackground whether an online background must show through
 */
export function paint(surface, overBackground) {
  const { view, selected, picked, off, hidden } = state;
  for (const [name, paths] of scene.scenery) {
    if (hidden.has(name)) continue;
    const symbol = symbols[name];
    const opacity = overBackground ? Math.min(symbol.opacity, 0.45) : symbol.opacity;
    draw(surface, trace(surface, paths, symbol.fill !== "none"), { ...symbol, opacity });
  }
  paintCoverage(surface);
  for (const [centre, radius] of hidden.has("stretches") ? [] : view.raw.stretches) {
    draw(surface, disc(pixelOf(surface, centre), radius * surface.scale), symbols.stretches);
  }
  if (!hidden.has("sites")) paintSites(surface);
  if (!hidden.has("targets")) paintTargets(surface);
  if (selected && !off.has(selected)) {
    paintGroups(surface, view.members, groupsNeeding(selected), symbols.sole);
  }
  if (off.size > 0 && !hidden.has("lost"))
    paintGroups(surface, view.members, lostGroups(), symbols.lost);
  if (!hidden.has("uncovered")) paintUncovered(surface, view.uncovered);
  paintMasts(surface);
  if (!hidden.has("weights")) paintWeights(surface, view.weights);
  if (picked) {
    const ring = disc(pixelOf(surface, picked.spot), 10);
    draw(surface, ring, { ...symbols.banks, stroke: data.colours.ink, width: 2 });
  }
}
