// What other scripts add to the report. They do so as they load, and a host page at any time.

import { symbols } from "./decode.js";
import { find, html } from "./dom.js";
import { state, update, watch } from "./state.js";

export const additions = {
  layers: /** @type {Layer[]} */ ([]),
  columns: /** @type {(() => Column[])[]} */ ([]),
  radarFacts: /** @type {((radar: Radar) => Fact[])[]} */ ([]),
  pointFacts: /** @type {((point: PickedPoint) => Fact[])[]} */ ([]),
  pickers: /** @type {Picker[]} */ ([]),
};

/**
 * A layer of the map, with its switch in the legend.
 * @param {Layer} layer
 */
export function addLayer(layer) {
  const { name } = layer.symbol;
  const plain = { fill: "none", opacity: 1, stroke: "none", width: 1, dash: [], marker: "" };
  symbols[name] = { ...plain, ...layer.symbol };
  additions.layers.push(layer);
  const isHidden = layer.startsHidden && !mounting.kept?.known.includes(name);
  update({ hidden: isHidden ? new Set([...state.hidden, name]) : state.hidden, added: true });
}

/** The layers that have something to show, and are switched on. */
export function shownLayers() {
  return additions.layers.filter(
    (layer) => layer.isPresent() && !state.hidden.has(layer.symbol.name),
  );
}

/** Paints the map again, for a layer whose own state has changed. */
export function repaint() {
  update({ painting: true });
}

/**
 * A part of the page, which is hidden while it has nothing to say.
 * @param {Section} section
 */
export function addSection({ id, title, place = "chapters", on = ["view"], fill }) {
  const body = html("div");
  const heading = title ? [html("h2", {}, title)] : [];
  const section = html("section", { id }, ...heading, body);
  find(`#${place}`).append(section);
  watch(on, () => {
    const content = fill();
    section.hidden = content.length === 0;
    body.replaceChildren(...content);
  });
}

/**
 * Columns of the site schedule.
 * @param {() => Column[]} columns
 */
export function addColumns(columns) {
  additions.columns.push(columns);
  update({ added: true });
}

/**
 * Lines of a radar's card.
 * @param {(radar: Radar) => Fact[]} facts
 */
export function addRadarFacts(facts) {
  additions.radarFacts.push(facts);
}

/**
 * Lines of the card of a target, a site or any other point.
 * @param {(point: PickedPoint) => Fact[]} facts
 */
export function addPointFacts(facts) {
  additions.pointFacts.push(facts);
}

/**
 * Something more to click. It is tried after the radars, and before targets and sites.
 * @param {Picker} picker
 */
export function addPicker(picker) {
  additions.pickers.push(picker);
}
