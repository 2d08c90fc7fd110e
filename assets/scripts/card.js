// What is said of the selected radar or point, and of the radars that are switched off.

import { additions } from "./additions.js";
import { scene, symbols } from "./decode.js";
import { button, definitions, find, html, onWindow } from "./dom.js";
import { amount, coordinate, counted, distance, metres, thousands } from "./format.js";
import { swatch } from "./legend.js";
import { terrain } from "./relief.js";
import { groupsNeeding, lostGroups, state, toggled, update, watch } from "./state.js";

const MOST_LISTED_IDS = 8;

const card = find("#card");
/** Where the keyboard was before the card took it. @type {Element | null} */
let opener = null;

export function startCard() {
  watch(["selected", "picked", "off"], fillCard);
  watch(["off"], fillOutage);
  find("#restore").addEventListener("click", () => update({ off: new Set() }));
  onWindow("keydown", (event) => event.key === "Escape" && closeCard());
}

/** Moves the keyboard to the card until it is closed. */
export function focusCard() {
  opener = document.activeElement;
  card.focus({ preventScroll: true });
}

function closeCard() {
  const hadFocus = card.contains(document.activeElement);
  update({ selected: null, picked: null });
  if (hadFocus) (opener instanceof HTMLElement ? opener : find("#map")).focus();
  opener = null;
}

function fillCard() {
  const { selected, picked } = state;
  const wasOnSwitch = document.activeElement?.matches("#card .switch");
  card.hidden = !selected && !picked;
  if (selected) card.replaceChildren(...radarCard(selected));
  else if (picked) card.replaceChildren(cardTitle(picked.title), html("p", {}, picked.words));
  if (picked) card.append(factList(additions.pointFacts.flatMap((facts) => facts(picked))));
  if (selected && wasOnSwitch) find("#card .switch").focus({ preventScroll: true });
}

/** @param {string} title */
function cardTitle(title) {
  const close = button("plain close", "×", closeCard);
  close.ariaLabel = "Close";
  return html("div", { class: "title" }, html("h3", {}, title), close);
}

/** @param {Fact[]} facts */
function factList(facts) {
  const known = /** @type {[string, string][]} */ (facts.filter(([, value]) => value !== null));
  return html("dl", {}, ...definitions(known));
}

/** @param {Radar} radar */
function radarCard(radar) {
  const hasTargets = scene.targets.total > 0;
  const sharing = state.view.radars.filter(
    (other) => other !== radar && other.spot.join() === radar.spot.join(),
  );
  /** @type {Fact[]} */
  const facts = [
    ["Range", distance(radar.range)],
    ["Cost", radar.existing ? "None: it exists" : amount(radar.cost)],
    ["Mast", radar.mast === null ? null : metres(radar.mast)],
    ["Ground", radar.ground === null ? null : metres(radar.ground)],
    ["Type", radar.type],
    ["Site", radar.site],
    ["Position", radar.position.map(coordinate).join(", ")],
    ["Shared with", sharing.map((other) => other.id).join(", ") || null],
    ["Targets seen", hasTargets ? thousands(radar.seen) : null],
    ["By it alone", hasTargets ? thousands(radar.sole) : null],
    ["Weight that needs it", radar.soleWeight === null ? null : amount(radar.soleWeight)],
    ...additions.radarFacts.flatMap((more) => more(radar)),
  ];
  const action = state.off.has(radar) ? "Switch on" : "Switch off";
  return [
    cardTitle(`Radar ${radar.id}`),
    factList(facts),
    ...(radar.needed > 0 ? [dependants(radar)] : []),
    ...(terrain ? [html("p", { class: "hint" }, "Click any point for the sight line to it.")] : []),
    button("switch", action, () => update({ off: toggled(state.off, radar) })),
  ];
}

/**
 * Names the targets that need a radar. One id may stand for many, as a ship's does.
 * @param {Radar} radar
 */
function dependants(radar) {
  const { labels, groups } = state.view.members;
  const needing = groupsNeeding(radar);
  const marked = labels.filter((_, mark) => needing[groups[mark]]);
  const ids = [...new Set(marked)];
  const isWhole = ids.length <= MOST_LISTED_IDS && marked.length === radar.needed;
  const list = ids.slice(0, MOST_LISTED_IDS).join(", ") + (isWhole ? "" : " and others");
  const words = `${counted(radar.needed, "target")} ${radar.needed === 1 ? "needs" : "need"} it: `;
  const symbol = state.off.has(radar) ? symbols.lost : symbols.sole;
  return html("p", {}, swatch(symbol), words, html("span", { class: "hint" }, list));
}

function fillOutage() {
  const { off, view } = state;
  find("#outage").hidden = off.size === 0;
  if (off.size === 0) return;
  const lost = lostGroups();
  const count = view.groups.reduce((sum, group, index) => sum + (lost[index] ? group.count : 0), 0);
  const subject = off.size === 1 ? `${[...off][0].id} is` : `${thousands(off.size)} radars are`;
  const fate = view.redundant ? "seen by too few radars" : "unseen";
  const loss =
    count === 0 ? "No target is lost." : `That leaves ${counted(count, "target")} ${fate}.`;
  const hasFairway = scene.scenery.has("fairway") || scene.scenery.has("fairwayLines");
  const hole = hasFairway ? "Fairway that is lost is filled in." : "The hole is hatched.";
  const words = [`${subject} off.`, scene.targets.total > 0 ? loss : "", hole];
  find("#outage-words").textContent = words.filter(Boolean).join(" ");
}
