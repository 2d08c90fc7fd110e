// The legend, whose entries switch their layers, and the captions under it.

import { additions, shownLayers } from "./additions.js";
import { scene, symbols } from "./decode.js";
import { find, html, svg } from "./dom.js";
import { terrain } from "./relief.js";
import { state, toggled, update, watch } from "./state.js";

const WEIGHTS_CAPTION =
  "Each amber disc is a stretch's share of the weight in the certificate, the proof of what any " +
  "plan must cost. The larger the disc, the more that stretch forces the cost up.";

/** @param {MapSymbol} symbol */
export function swatch({ marker, fill, opacity, stroke, width, dash }) {
  const shape = svg("path", {
    d: marker || (fill === "none" ? "M-8 0h16" : "M-8-6h16v12h-16z"),
    fill,
    "fill-opacity": opacity,
    stroke,
    "stroke-width": width,
    "stroke-dasharray": dash.join(" "),
  });
  return svg(
    "svg",
    { width: 18, height: 16, viewBox: "-9 -8 18 16", "aria-hidden": "true" },
    shape,
  );
}

export function startLegend() {
  watch(["view", "against", "off", "added"], () => {
    const present = presentSymbols();
    const entries = Object.values(symbols).filter(
      ({ name }) => present[name] || scene.scenery.has(name),
    );
    const focused = document.activeElement?.closest("#legend input")?.getAttribute("name");
    find("#legend").replaceChildren(...entries.map(legendEntry));
    if (focused) document.getElementsByName(focused)[0]?.focus({ preventScroll: true });
  });
  watch(["view", "against", "off", "hidden"], () => {
    const weights = state.hidden.has("weights") ? [] : [WEIGHTS_CAPTION];
    const added = shownLayers().flatMap((layer) => layer.caption?.() ?? []);
    const captions = [...weights, ...added, ...scene.notes, ...state.view.raw.notes];
    find("#captions").textContent = captions.join(" ");
  });
}

/** @returns {Record<string, boolean>} */
function presentSymbols() {
  const { radars, uncovered, weights } = state.view;
  const hasNew = radars.some((radar) => !radar.existing);
  const hasExisting = radars.some((radar) => radar.existing);
  return {
    radars: hasNew,
    coverage: hasNew,
    existing: hasExisting,
    existingCoverage: hasExisting,
    targets: scene.targets.total > 0,
    sites: scene.sites.total > 0,
    uncovered: uncovered.total > 0,
    stretches: state.view.raw.stretches.length > 0,
    shadows: terrain !== null && scene.scenery.has("water"),
    relief: terrain !== null && terrain.tiles.length > 0,
    weights: weights.total > 0,
    ...Object.fromEntries(additions.layers.map((layer) => [layer.symbol.name, layer.isPresent()])),
    lost: state.off.size > 0,
  };
}

/** @param {MapSymbol} symbol */
function legendEntry(symbol) {
  const box = html("input", { type: "checkbox", name: symbol.name });
  box.checked = !state.hidden.has(symbol.name);
  box.addEventListener("change", () => update({ hidden: toggled(state.hidden, symbol.name) }));
  const steps = additions.layers.find((layer) => layer.symbol.name === symbol.name)?.steps?.();
  if (!steps) return html("label", {}, box, swatch(symbol), symbol.label);
  return html("label", {}, box, `${symbol.label}:`, ...stepKey(symbol, steps));
}

/**
 * @param {MapSymbol} symbol
 * @param {[fill: string, words: string][]} steps
 */
export function stepKey(symbol, steps) {
  return steps.map(([fill, words]) =>
    html("span", { class: "step" }, swatch({ ...symbol, fill }), words),
  );
}
