// The summary above the map, and the settings and warnings below it.

import { data } from "./decode.js";
import { definitions, find, html } from "./dom.js";
import { byText, counted, thousands } from "./format.js";
import { state, watch } from "./state.js";

const MOST_FAULTS = 6;
const MOST_UNCOVERED = 12;

export function startWords() {
  find("#credits").textContent =
    `Made by riparian ${data.version}. The map uses Leaflet ${L.version}.`;
  watch(["view"], () => {
    const { summary, settings, faults, warnings, uncovered } = state.view.raw;
    document.title = summary.headline;
    find("#kind").textContent = summary.kind;
    find("#headline").textContent = summary.headline;
    find("#figures").replaceChildren(
      figure(summary.radars),
      costFigure(summary),
      figure(summary.proof),
    );
    find("#settings").replaceChildren(...definitions(settings));
    fillList("#faults", faults.slice(0, MOST_FAULTS), faults.length);
    fillList(
      "#uncovered",
      [...uncovered.labels].sort(byText).slice(0, MOST_UNCOVERED),
      uncovered.total,
    );
    fillList("#warnings", warnings.length > 0 ? warnings : ["None."], 1);
    find("#warned").hidden = warnings.length === 0;
    find("#warned").textContent = counted(warnings.length, "warning");
    find("#warnings ul").classList.toggle("empty", warnings.length === 0);
  });
}

/** @param {Figure} figure */
function figure({ label, value, note, alarm }) {
  return html(
    "div",
    {},
    html("dt", {}, label),
    html("dd", { class: alarm ? "value failed" : "value" }, value),
    html("dd", { class: "note" }, note),
  );
}

/** @param {Summary} summary */
function costFigure({ cost, split }) {
  const total = split[0][0] + split[1][0];
  const bars = split.flatMap(([part], index) =>
    part > 0
      ? [html("span", { class: `part-${index}`, style: `flex: ${(100 * part) / total}` })]
      : [],
  );
  const parts = split.map(([, words], index) =>
    html("span", {}, html("i", { class: `part-${index}` }), words),
  );
  const made = figure(cost);
  made.children[1].append(html("span", { class: "split" }, ...bars));
  made.children[2].append(html("span", { class: "parts" }, ...parts));
  return made;
}

/**
 * Shows a section with the first few of `total` items, or hides it if there are none.
 * @param {string} section
 * @param {string[]} items
 * @param {number} total
 */
function fillList(section, items, total) {
  const rest = total > items.length ? [`And ${thousands(total - items.length)} more.`] : [];
  find(section).hidden = total === 0;
  find(`${section} ul`).replaceChildren(...[...items, ...rest].map((item) => html("li", {}, item)));
}
