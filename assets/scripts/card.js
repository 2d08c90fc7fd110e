// What is said of the selected radar or point.

import { additions } from "./additions.js";
import { data, scene, symbols } from "./decode.js";
import { button, definitions, find, html, onWindow } from "./dom.js";
import { amount, coordinate, counted, distance, metres, money, thousands } from "./format.js";
import { swatch } from "./legend.js";
import { fairwayWords } from "./loss.js";
import { groupsNeeding, state, switchRadar, update, watch } from "./state.js";

const MOST_LISTED_IDS = 8;

const card = find("#card");
/** Where the keyboard was before the card took it. @type {Element | null} */
let opener = null;

export function startCard() {
  watch(["selected", "picked", "off"], fillCard);
  onWindow("keydown", (event) => {
    if (event.key === "Escape") closeCard();
    // Anywhere else, Space works the control that has the focus.
    const isFree = [card, find("#map"), document.body].some((it) => it === event.target);
    if (event.key !== " " || !isFree || !state.selected) return;
    event.preventDefault();
    switchRadar(state.selected);
  });
}

/** Moves the keyboard to the card until it is closed. */
export function focusCard() {
  opener = document.activeElement;
  card.focus({ preventScroll: true });
}

function closeCard() {
  const hadFocus = card.contains(document.activeElement);
  update({ selected: null, picked: null });
  if (hadFocus && opener instanceof HTMLElement) opener.focus();
  if (hadFocus && (document.activeElement !== opener || opener === document.body)) {
    find("#map").focus({ preventScroll: true });
  }
  opener = null;
}

function fillCard() {
  const { selected, picked } = state;
  const hadFocus = card.contains(document.activeElement);
  const wasOnSwitch = document.activeElement?.matches("#card .switch");
  card.hidden = !selected && !picked;
  const body = html("div", { class: "body" });
  if (picked) {
    const name = selected ? [html("strong", {}, `${picked.title}. `)] : [];
    const words = pointWords(picked);
    if (words) body.append(html("p", {}, ...name, words));
    body.append(factList(additions.pointFacts.flatMap((facts) => facts(picked))));
  }
  if (selected) {
    body.append(...radarCard(selected));
    const action = state.off.has(selected) ? "Switch on" : "Switch off";
    const control = button("switch", action, () => switchRadar(selected));
    card.replaceChildren(cardTitle(`Radar ${selected.id}`), body, control);
  } else if (picked) card.replaceChildren(cardTitle(picked.title), body);
  if (!hadFocus || card.hidden) return;
  (selected && wasOnSwitch ? find("#card .switch") : card).focus({ preventScroll: true });
}

/**
 * Who sees a target depends on which radars are on.
 * @param {PickedPoint} point
 */
function pointWords({ words, needs, seers }) {
  if (!needs || !seers) return words;
  const names = (/** @type {Radar[]} */ radars) => radars.map(({ id }) => id).join(", ");
  const off = seers.filter((radar) => state.off.has(radar));
  const running = names(seers.filter((radar) => !state.off.has(radar))) || "no radar";
  const since = off.length > 0 ? `, since ${names(off)} ${off.length > 1 ? "are" : "is"} off` : "";
  return `Needs ${counted(needs, "radar")}. Seen by ${running}${since}. ${words}`.trim();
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
  const { raw } = state.view;
  const [hasTargets, along] = [scene.targets.total > 0, raw.along[radar.index] ?? null];
  const [grid, isWeighed] = [raw.grid[radar.index], raw.groups.weights.length > 0];
  const sharing = state.view.radars.filter(
    (other) => other !== radar && other.spot.join() === radar.spot.join(),
  );
  /** @type {Fact[]} */
  const facts = [
    ["Range", distance(radar.range)],
    ["Cost", radar.existing ? "None: it exists" : money(radar.cost)],
    ["Mast", radar.mast === null ? null : metres(radar.mast)],
    ["Ground", radar.ground === null ? null : metres(radar.ground)],
    ["Type", radar.type],
    ["Site", radar.site],
    ["Along the river", along === null ? null : distance(along)],
    ["Position", radar.position.map(coordinate).join(", ")],
    ["In the grid", data.grid && grid ? grid.map((at) => at.toFixed(1)).join(", ") : null],
    ["Shared with", sharing.map((other) => other.id).join(", ") || null],
    ["Targets seen", hasTargets ? thousands(radar.seen) : null],
    ["By it alone", hasTargets ? thousands(radar.sole) : null],
    ["Weight that needs it", isWeighed ? amount(radar.loss.weight) : null],
    ...additions.radarFacts.flatMap((more) => more(radar)),
  ];
  const fairway =
    radar.loss.fairway > 0 ? fairwayWords(state.view, radar.loss.fairway) : "None of the fairway";
  return [
    ...(scene.fairwayMeasure ? [html("p", {}, `${fairway} needs it.`)] : []),
    factList(facts),
    ...(radar.needed > 0 ? [dependants(radar)] : []),
    ...(scene.sight
      ? [html("p", { class: "hint" }, "Click any point for the sight line to it.")]
      : []),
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
