// Decides what a click on the map means.

import { additions } from "./additions.js";
import { scene } from "./decode.js";
import { shownRadars } from "./paint-radars.js";
import { state, update } from "./state.js";

/** How near a click must be, in pixels. */
const MAST_REACH = 14;
const POINT_REACH = 8;

/**
 * The radars whose masts are at the nearest position in reach.
 * @param {Spot} spot
 * @param {number} scale
 */
export function mastsAt([x, y], scale) {
  const offset = (/** @type {Radar} */ { spot }) => Math.hypot(spot[0] - x, spot[1] - y);
  const near = shownRadars().filter((radar) => offset(radar) * scale <= MAST_REACH);
  const least = near.reduce((least, radar) => Math.min(least, offset(radar)), Infinity);
  return near.filter((radar) => offset(radar) === least);
}

/**
 * Selects a radar or a point or, with heights, one of each for the sight line between them.
 * Clicking again steps through the radars that share a position.
 * @param {Spot} spot
 * @param {number} scale
 */
export function pick(spot, scale) {
  const masts = mastsAt(spot, scale);
  const next = (masts.findIndex((radar) => radar === state.selected) + 1) % masts.length;
  if (masts.length > 0) {
    return update({ selected: masts[next], picked: scene.sight ? state.picked : null });
  }
  const point = pointAt(spot, POINT_REACH / scale);
  if (!scene.sight || !state.selected) update({ selected: null, picked: point });
  else update({ picked: point ?? { title: "This point", words: "", spot } });
}

/**
 * @param {Spot} spot
 * @param {number} reach
 * @returns {PickedPoint | null}
 */
function pointAt(spot, reach) {
  for (const picker of additions.pickers) {
    const point = picker(spot, reach);
    if (point) return point;
  }
  const { uncovered, members } = state.view;
  /** @type {[string, { points: Float64Array }, (mark: number) => PickedPoint][]} */
  const layers = [
    ["uncovered", uncovered, uncoveredPoint],
    ["targets", members, targetPoint],
    ["sites", scene.sites, sitePoint],
  ];
  for (const [name, { points }, describe] of layers) {
    const mark = state.hidden.has(name) ? -1 : nearestMark(points, spot, reach);
    if (mark >= 0) return describe(mark);
  }
  return null;
}

/**
 * @param {string} layer
 * @param {{ points: Float64Array }} marks
 * @param {number} mark
 */
function markOf(layer, { points }, mark) {
  return { layer, mark, spot: /** @type {Spot} */ ([points[2 * mark], points[2 * mark + 1]]) };
}

/**
 * @param {number} mark
 * @returns {PickedPoint}
 */
export function uncoveredPoint(mark) {
  const { uncovered, radars, raw } = state.view;
  const seers = (raw.uncoveredSeers[mark] ?? []).map((index) => radars[index]);
  const words = uncovered.labels[mark];
  return { ...markOf("uncovered", uncovered, mark), title: "Uncovered", words, seers };
}

/**
 * @param {number} mark
 * @returns {PickedPoint}
 */
function targetPoint(mark) {
  const { members, groups, uncovered } = state.view;
  const { k, radars } = groups[members.groups[mark]];
  const point = { ...markOf("targets", members, mark), title: `Target ${members.labels[mark]}` };
  if (k === 0) return { ...point, words: "With every radar on, more see it than it needs." };
  const unseen = radars.length < k ? nearestMark(uncovered.points, point.spot, 0) : -1;
  return { ...point, words: uncovered.labels[unseen] ?? "", needs: k, seers: radars };
}

/**
 * @param {number} mark
 * @returns {PickedPoint}
 */
function sitePoint(mark) {
  const title = `Site ${scene.sites.labels[mark]}`;
  return { ...markOf("sites", scene.sites, mark), title, words: "A place for a radar." };
}

/**
 * The index of the nearest point within reach, or -1.
 * @param {Float64Array} points
 * @param {Spot} spot
 * @param {number} reach
 */
export function nearestMark(points, [x, y], reach) {
  let [nearest, least] = [-1, reach ** 2];
  for (let index = 0; index < points.length; index += 2) {
    const offset = (points[index] - x) ** 2 + (points[index + 1] - y) ** 2;
    if (offset <= least) [nearest, least] = [index / 2, offset];
  }
  return nearest;
}
