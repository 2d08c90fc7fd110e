// The summary above the map, and the chapters of plain text below it.

import { data, decodeView } from "./decode.js";
import { button, definitions, find, html, plainTable } from "./dom.js";
import { accounting, capital, counted, inCurrency, percent, thousands } from "./format.js";
import { showView, state, watch } from "./state.js";

const MOST_FAULTS = 6;
const OUTCOMES = {
  met: "Met",
  metInPart: "Met where any plan can",
  failed: "Not met",
  reported: "Reported",
};
const PART_NAMES = ["All sites", "All masts", "All radars"];

export function startWords() {
  find("#credits").textContent =
    `Made by riparian ${data.version}. The map uses Leaflet ${L.version}.`;
  find("#date").textContent = data.date;
  find("#warned").addEventListener("click", () => find("#warnings").scrollIntoView());
  fillComparison();
  /** @type {RawPlan | null} */
  let shown = null;
  watch(["view"], () => {
    const { plan, part } = state.view;
    if (plan !== shown)
      [fillHeader, fillRequirements, fillBill, fillDetails].forEach((it) => it(plan));
    shown = plan;
    document.querySelectorAll("#requirements tbody tr").forEach((row, at) => {
      row.ariaCurrent = String(at === part && plan.parts.length > 1);
    });
  });
}

/** @param {RawPlan} plan */
function fillHeader({ name, summary, faults, warnings }) {
  const headline = data.comparison?.headline ?? summary.headline;
  document.title = data.title ?? headline;
  find("#kind").textContent = data.comparison ? "Two side by side" : summary.kind;
  find("h1").textContent = data.title ?? headline;
  find("#lead").textContent = data.title ? headline : "";
  find("#side").textContent = name === null ? "" : `${name}: ${summary.headline}`;
  find("#figures").replaceChildren(
    figure(summary.radars),
    costFigure(summary),
    figure(summary.proof),
  );
  const rest = faults.length - MOST_FAULTS;
  fillList("#faults", [
    ...faults.slice(0, MOST_FAULTS).map(capital),
    ...(rest > 0 ? [`And ${thousands(rest)} more.`] : []),
  ]);
  find("#warned").hidden = warnings.length === 0;
  find("#warned").textContent = counted(warnings.length, "note");
}

function fillComparison() {
  if (!data.comparison) return;
  const [[, first, second], ...rows] = data.comparison.rows;
  const table = plainTable(
    ["", first, second, "Gained", "Lost"],
    rows.map(([name, ...cells]) => [capital(name), ...cells]),
  );
  const notes = data.comparison.notes.map((note) => html("p", { class: "hint" }, note));
  find("#comparison").replaceChildren(html("div", { class: "scroller" }, table), ...notes);
}

/** @param {RawPlan} plan */
function fillRequirements(plan) {
  const all = plan.parts.map(({ attainment }) => attainment);
  const isListed = all[0].name !== null;
  const rows = all.map(({ name, subject, conditions, caveat, asked, watched, outcome }, part) => {
    const choose = () => showView(decodeView(plan, part));
    const what = html(
      "span",
      {},
      subject,
      conditions && html("span", { class: "hint" }, `; ${conditions}`),
    );
    if (caveat) what.append(html("div", { class: "hint" }, caveat));
    const result = html("span", { class: outcome }, OUTCOMES[outcome]);
    return [
      ...(isListed ? [button("plain", name ?? "", choose)] : []),
      what,
      asked,
      html("strong", {}, watched),
      result,
    ];
  });
  const headings = [...(isListed ? ["Requirement"] : []), "To watch", "Asked", "Watched", "Result"];
  const isText = (/** @type {number} */ at) => !["Asked", "Watched"].includes(headings[at]);
  find("#requirements").replaceChildren(plainTable(headings, rows, isText));
}

/** @param {RawPlan} plan */
function fillBill({ costs: { bill, totals } }) {
  const total = totals[0] + totals[1] + totals[2];
  const format = accounting([total, ...bill.flatMap(({ price, amount }) => [price ?? 0, amount])]);
  const part = (/** @type {number} */ cost) => (total > 0 ? percent(cost / total) : "");
  const rows = bill.map(({ item, quantity, price, amount }) => {
    return [
      item,
      thousands(quantity),
      price === null ? "various" : format(price),
      format(amount),
      part(amount),
    ];
  });
  const sums = totals.map((sum, at) => [PART_NAMES[at], "", "", format(sum), part(sum)]);
  const headings = [
    "Item",
    "Quantity",
    inCurrency("Each"),
    inCurrency("Amount"),
    "Part of the cost",
  ];
  const table = plainTable(headings, [
    ...rows,
    ...sums,
    ["Total", "", "", format(total), part(total)],
  ]);
  [...table.tBodies[0].rows].slice(rows.length).forEach((row) => row.classList.add("sum"));
  find("#bill").hidden = bill.length === 0;
  find("#bill .scroller").replaceChildren(table);
}

/** @param {RawPlan} plan */
function fillDetails({ settings, inputs, limits, checks, warnings }) {
  find("#settings").replaceChildren(...definitions(settings));
  find("#inputs").replaceChildren(
    ...definitions(inputs.map(([role, facts]) => [capital(role), facts])),
  );
  find("#checks").hidden = checks.length === 0;
  find("#checks dl").replaceChildren(
    ...definitions(checks.map(([name, lines]) => [capital(name), lines.join("; ")])),
  );
  fillList("#limits", limits);
  fillList("#warnings", warnings.map(sentence));
}

/**
 * A note that starts with the name of a file or an option keeps that as it is.
 * @param {string} note
 */
function sentence(note) {
  return (/^[a-z]+,? /.test(note) ? capital(note) : note) + (note.endsWith(".") ? "" : ".");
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
  const total = split.reduce((sum, [part]) => sum + part, 0);
  const bars = split.flatMap(([part], index) =>
    part > 0
      ? [html("span", { class: `part-${index}`, style: `flex: ${(100 * part) / total}` })]
      : [],
  );
  const parts = split.flatMap(([part, words], index) =>
    part > 0 ? [html("span", {}, html("i", { class: `part-${index}` }), words)] : [],
  );
  const made = figure(cost);
  made.children[1].append(html("span", { class: "split" }, ...bars));
  made.children[2].append(html("span", { class: "parts" }, ...parts));
  return made;
}

/**
 * Shows a section with its items, or hides it if there are none.
 * @param {string} section
 * @param {string[]} items
 */
function fillList(section, items) {
  find(section).hidden = items.length === 0;
  find(`${section} ul`).replaceChildren(...items.map((item) => html("li", {}, item)));
}
