// What is lost without some radars: how much, and where.

import { addLoss, boxOf } from "./decode.js";
import { area, counted, distance, share } from "./format.js";
import { lostGroups, state } from "./state.js";

/** What the radars that are switched off have left unwatched. */
export function currentLoss() {
  const lost = lostGroups();
  const groups = state.view.groups.filter((_, index) => lost[index]);
  return groups.reduce(addLoss, { count: 0, weight: 0, fairway: 0 });
}

/**
 * Of all that a view is to watch.
 * @param {View} view
 * @param {Loss} loss
 */
export function shareOf({ raw: { groups } }, { weight, fairway }) {
  return (weight + fairway) / (groups.targets.total + groups.fairway.total || 1);
}

/**
 * `3.2 ha of the fairway (4.1%)`.
 * @param {View} view
 * @param {number} size
 */
export function fairwayWords({ raw, scene }, size) {
  const part = share(size / (raw.groups.fairway.total || 1));
  if (scene.fairwayMeasure === "weight") return `${part} of the fairway`;
  return `${(scene.fairwayMeasure === "area" ? area : distance)(size)} of the fairway (${part})`;
}

/**
 * Empty if nothing is lost.
 * @param {View} view
 * @param {Loss} loss
 */
export function lossWords(view, { count, weight, fairway }) {
  const { weights, targets } = view.raw.groups;
  const part =
    share(weight / (targets.total || 1)) + (weights.length > 0 ? " of their weight" : "");
  const things = [
    count > 0 ? `${counted(count, "target")} (${part})` : "",
    fairway > 0 ? fairwayWords(view, fairway) : "",
  ];
  return things.filter(Boolean).join(" and ");
}

/** The box round all that is lost, if anything is. */
export function holeBox() {
  const [lost, { groups, members }] = [lostGroups(), state.view];
  const corners = groups.flatMap(({ patch }, index) => (lost[index] && patch?.[1].flat()) || []);
  members.groups.forEach((group, mark) => {
    if (lost[group]) corners.push(members.points[2 * mark], members.points[2 * mark + 1]);
  });
  return corners.length > 0 ? boxOf(corners) : null;
}
