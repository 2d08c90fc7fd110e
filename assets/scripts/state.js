// What the reader has chosen. Every part of the page shows this, and changes it through `update`.

import { data, decodeView } from "./decode.js";

export const state = {
  // A sweep opens on the plan in its middle.
  view: decodeView(data.views[Math.floor(data.views.length / 2)]),
  selected: /** @type {Radar | null} */ (null),
  picked: /** @type {PickedPoint | null} */ (null),
  off: /** @type {ReadonlySet<Radar>} */ (new Set()),
  /** The symbols whose layers are switched off. */
  hidden: /** @type {ReadonlySet<string>} */ (mounting.kept?.hidden ?? new Set(["weights"])),
  background: mounting.kept?.background ?? "",
  /** Events rather than choices: a script has added something, or wants the map painted. */
  added: true,
  painting: true,
};

/** @type {{ keys: string[], listener: () => void }[]} */
const watchers = [];

/**
 * Calls `listener` now, and again whenever one of these parts of the state changes.
 * @param {(keyof typeof state)[]} keys
 * @param {() => void} listener
 */
export function watch(keys, listener) {
  watchers.push({ keys, listener });
  listener();
}

/** @param {Partial<typeof state>} changes */
export function update(changes) {
  Object.assign(state, changes);
  for (const { keys, listener } of watchers) if (keys.some((key) => key in changes)) listener();
}

/** @param {RawView} raw */
export function showPlan(raw) {
  update({ view: decodeView(raw), selected: null, picked: null, off: new Set() });
}

/**
 * @template Item
 * @param {ReadonlySet<Item>} set
 * @param {Item} item
 */
export function toggled(set, item) {
  const copy = new Set(set);
  if (!copy.delete(item)) copy.add(item);
  return copy;
}

/** For each group, whether switching radars off has cost it one that it needs. */
export function lostGroups() {
  return state.view.groups.map(({ radars, k }) => {
    const running = radars.filter((radar) => !state.off.has(radar)).length;
    return running < radars.length && running < k;
  });
}

/**
 * For each group, whether it needs this radar.
 * @param {Radar} radar
 */
export function groupsNeeding(radar) {
  return state.view.groups.map(({ radars, k }) => radars.length <= k && radars.includes(radar));
}
