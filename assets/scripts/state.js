// What the reader has chosen. Every part of the page shows this, and changes it through `update`.

import { data, decodeView, scene } from "./decode.js";

/** The view that the address names. A sweep otherwise opens on the plan in its middle. */
function firstView() {
  const named = new URLSearchParams(location.hash.slice(1));
  const usual = data.views[0].swept?.[0].match(/^(siteCost|budget|radars)$/)
    ? Math.floor(data.views.length / 2)
    : 0;
  const plan = data.views[Number(named.get("plan")) - 1] ?? data.views[usual];
  const part = Number(named.get("requirement")) - 1;
  return decodeView(plan, plan.parts[part] ? part : 0);
}

/** A comparison opens on its differences, which coverage and sites would drown. */
const hiddenAtFirst = [
  "weights",
  ...(data.comparison ? ["coverage", "existingCoverage", "sites"] : []),
];

export const state = {
  view: firstView(),
  /** The view whose difference from that one is drawn. */
  against: /** @type {View | null} */ (null),
  selected: /** @type {Radar | null} */ (null),
  picked: /** @type {PickedPoint | null} */ (null),
  off: /** @type {ReadonlySet<Radar>} */ (new Set()),
  /** The symbols whose layers are switched off. */
  hidden: /** @type {ReadonlySet<string>} */ (mounting.kept?.hidden ?? new Set(hiddenAtFirst)),
  background: mounting.kept?.background ?? "",
  /** Events rather than choices: a script has added something, or wants the map painted. */
  added: true,
  painting: true,
};

Object.assign(scene, state.view.scene);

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
  Object.assign(scene, state.view.scene);
  for (const { keys, listener } of watchers) if (keys.some((key) => key in changes)) listener();
}

/**
 * Shows a plan under the requirement that is chosen, if it has that one.
 * @param {RawPlan} plan
 */
export function showPlan(plan) {
  const { name } = state.view.raw.attainment;
  const part = plan.parts.findIndex(({ attainment }) => attainment.name === name);
  showView(decodeView(plan, Math.max(part, 0)));
}

/**
 * Under another requirement of the same plan, the same radars stay selected and switched off.
 * @param {View} view
 */
export function showView(view) {
  const isSame = view.plan === state.view.plan;
  const selected = isSame && state.selected ? view.radars[state.selected.index] : null;
  const off = new Set(isSame ? [...state.off].map(({ index }) => view.radars[index]) : []);
  update({ view, against: counterpart(view), selected, picked: null, off });
  // A page in a frame has no address of its own to keep the choice in.
  if (window.top !== window) return;
  const choice = `#plan=${data.views.indexOf(view.plan) + 1}&requirement=${view.part + 1}`;
  history.replaceState(null, "", choice);
}

/**
 * In a comparison, the like of a view on the other side.
 * @param {View} view
 */
export function counterpart({ plan, part }) {
  const side = data.views.indexOf(plan);
  const pair = data.comparison?.pairs.find(({ parts }) => parts[side] === part);
  return pair ? decodeView(data.views[1 - side], pair.parts[1 - side]) : null;
}
state.against = counterpart(state.view);

/**
 * Does something as if the state were otherwise, and tells no watcher.
 * @param {Partial<typeof state>} changes
 * @param {() => void} action
 */
export function supposing(changes, action) {
  const before = { ...state };
  Object.assign(scene, Object.assign(state, changes).view.scene);
  action();
  Object.assign(scene, Object.assign(state, before).view.scene);
}

/** @param {Radar} radar */
export function switchRadar(radar) {
  update({ off: toggled(state.off, radar) });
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

/** For each group, whether it was watched until radars were switched off. */
export function lostGroups() {
  return state.view.groups.map(({ radars, k }) => {
    const running = radars.filter((radar) => !state.off.has(radar)).length;
    return radars.length >= k && running < k;
  });
}

/**
 * For each group, whether it needs this radar.
 * @param {Radar} radar
 */
export function groupsNeeding(radar) {
  return state.view.groups.map(({ radars, k }) => radars.length <= k && radars.includes(radar));
}
