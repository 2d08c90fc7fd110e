// Decides what a click on the map means.

import { additions } from "./additions.js";
import { scene } from "./decode.js";
import { counted } from "./format.js";
import { shownRadars } from "./paint-radars.js";
import { terrain } from "./relief.js";
import { state, update } from "./state.js";

/** How near a click must be, in pixels. */
const MAST_REACH = 14;
const POINT_REACH = 6;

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
    return update({ selected: masts[next], picked: terrain ? state.picked : null });
  }
  const point = pointAt(spot, POINT_REACH / scale);
  if (!terrain || !state.selected) update({ selected: null, picked: point });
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
  /** @type {[string, { points: Float64Array }, (mark: number) => string[]][]} */
  const layers = [
    ["uncovered", uncovered, (mark) => ["Uncovered", uncovered.labels[mark]]],
    ["targets", members, (mark) => [`Target ${members.labels[mark]}`, seers(members.groups[mark])]],
    [
      "sites",
      scene.sites,
      (mark) => [`Site ${scene.sites.labels[mark]}`, "A radar may stand here."],
    ],
  ];
  for (const [name, { points }, describe] of layers) {
    const mark = state.hidden.has(name) ? -1 : nearestMark(points, spot, reach);
    if (mark < 0) continue;
    const [title, words] = describe(mark);
    const group = name === "targets" ? state.view.groups[members.groups[mark]] : null;
    const known = group && group.k > 0 ? { seers: group.radars } : {};
    return {
      title,
      words,
      layer: name,
      mark,
      spot: [points[2 * mark], points[2 * mark + 1]],
      ...known,
    };
  }
  return null;
}

/** @param {number} group */
function seers(group) {
  const { k, radars } = state.view.groups[group];
  if (k === 0) return "Seen by more radars than it needs.";
  const names = radars.map((radar) => radar.id).join(", ") || "none";
  return `Needs ${counted(k, "radar")}. Seen by ${names}.`;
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
