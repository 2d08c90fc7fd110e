// The table of radars: sortable, a page at a time, and linked to the map both ways.

import { additions } from "./additions.js";
import { focusCard } from "./card.js";
import { data, scene } from "./decode.js";
import { button, find, html, onWindow } from "./dom.js";
import { aligned, amount, byText, coordinate, percent, thousands } from "./format.js";
import { showRadar } from "./map.js";
import { state, toggled, update, watch } from "./state.js";

const PAGE_ROWS = 25;
const MOST_PRINTED_ROWS = 2000;

const table = find("#radar-table");
const body = html("tbody");
/** The radars in the order chosen. @type {Radar[]} */
let sorted = [];
/** @type {Column[]} */
let columns = [];
let firstRow = 0;

export function startTable() {
  watch(["view", "added"], buildTable);
  watch(["selected"], () => {
    const row = state.selected ? sorted.indexOf(state.selected) : firstRow;
    if (row < firstRow || row >= firstRow + PAGE_ROWS) turnTo(row - (row % PAGE_ROWS));
  });
  watch(["selected", "off"], markRows);
  find("#previous").addEventListener("click", () => turnTo(firstRow - PAGE_ROWS));
  find("#next").addEventListener("click", () => turnTo(firstRow + PAGE_ROWS));
  let rowBeforePrinting = 0;
  onWindow("beforeprint", () => {
    rowBeforePrinting = firstRow;
    turnTo(0, MOST_PRINTED_ROWS);
  });
  onWindow("afterprint", () => turnTo(rowBeforePrinting));
}

/** Only the columns that say something of this plan. */
function chooseColumns() {
  const { radars, redundant } = state.view;
  const { planar } = data.scene.projection;
  const hasTargets = scene.targets.total > 0;
  const hasHeights = radars.some((radar) => radar.mast !== null);
  const total = radars.reduce((sum, radar) => sum + radar.cost, 0);
  const [ranges, costs] = [radars.map(({ range }) => range), radars.map(({ cost }) => cost)];
  const weights = radars.flatMap(({ soleWeight }) => soleWeight ?? []);
  const isWeighed = weights.length > 0;
  /** @type {[boolean, Column["title"], Column["value"], Column["format"]?][]} */
  const all = [
    [true, "Radar", (radar) => radar.id],
    [true, planar ? "Range" : "Range (m)", (radar) => radar.range, aligned(ranges)],
    [hasHeights, "Mast (m)", (radar) => radar.mast ?? NaN, amount],
    [hasHeights, "Ground (m)", (radar) => radar.ground ?? NaN, (height) => height.toFixed(1)],
    [true, "Cost", (radar) => radar.cost, aligned(costs)],
    [total > 0, "Share", (radar) => radar.cost / total, percent],
    [hasTargets, "Targets seen", (radar) => radar.seen, thousands],
    [hasTargets, "By it alone", (radar) => radar.sole, thousands],
    [redundant, "Need it", (radar) => radar.needed, thousands],
    [isWeighed, "Weight that needs it", (radar) => radar.soleWeight ?? 0, aligned(weights)],
    [true, planar ? "x" : "Longitude", (radar) => radar.position[0], coordinate],
    [true, planar ? "y" : "Latitude", (radar) => radar.position[1], coordinate],
    [radars.some((radar) => radar.site), "Site", (radar) => radar.site ?? ""],
    [radars.some((radar) => radar.type), "Type", (radar) => radar.type ?? ""],
    [
      radars.some((radar) => radar.existing),
      "Status",
      (radar) => (radar.existing ? "existing" : "new"),
    ],
  ];
  return all
    .filter(([isUseful]) => isUseful)
    .map(([, title, value, format]) => ({ title, value, format }))
    .concat(
      additions.columns.flatMap((more) => more()).map((it) => ({ format: undefined, ...it })),
    );
}

function buildTable() {
  columns = chooseColumns();
  sorted = [...state.view.radars];
  const headings = [html("th", { scope: "col" }, "On"), ...columns.map(columnHeading)];
  table.replaceChildren(html("thead", {}, html("tr", {}, ...headings)), body);
  find("#radars").hidden = sorted.length === 0;
  turnTo(0);
}

/** @param {Column} column */
function columnHeading({ title, value, format }) {
  const heading = html("th", { scope: "col", class: format ? "" : "text" });
  const sort = () => {
    // Numbers start with the largest, and text with A.
    const descends = heading.ariaSort ? heading.ariaSort === "ascending" : Boolean(format);
    for (const other of table.querySelectorAll("[aria-sort]")) other.removeAttribute("aria-sort");
    heading.ariaSort = descends ? "descending" : "ascending";
    sorted.sort((one, other) => {
      const [a, b] = descends ? [value(other), value(one)] : [value(one), value(other)];
      return format ? Number(a) - Number(b) : byText(String(a), String(b));
    });
    turnTo(0);
  };
  heading.append(button("plain", title, sort));
  return heading;
}

/**
 * @param {number} row the first to show
 * @param {number} count
 */
function turnTo(row, count = PAGE_ROWS) {
  firstRow = row;
  const end = Math.min(sorted.length, row + count);
  body.replaceChildren(...sorted.slice(row, end).map(radarRow));
  markRows();
  find("#pager").hidden = sorted.length <= count;
  find("#page").textContent =
    `${thousands(row + 1)} to ${thousands(end)} of ${thousands(sorted.length)}`;
  find("#previous").toggleAttribute("disabled", row === 0);
  find("#next").toggleAttribute("disabled", end === sorted.length);
}

/** @param {Radar} radar */
function radarRow(radar) {
  const box = html("input", { type: "checkbox", "aria-label": `${radar.id} is on` });
  box.addEventListener("change", () => update({ off: toggled(state.off, radar) }));
  const switchCell = html("td", {}, box);
  switchCell.addEventListener("click", (event) => event.stopPropagation());
  const cells = columns.slice(1).map(({ value, format }) => {
    const shown = value(radar);
    return format
      ? html("td", {}, format(Number(shown)))
      : html("td", { class: "text" }, String(shown));
  });
  const name = html("th", { scope: "row", class: "text" }, button("plain", radar.id));
  const row = html("tr", {}, switchCell, name, ...cells);
  row.addEventListener("click", () => {
    update({ selected: radar, picked: null });
    showRadar(radar);
    focusCard();
  });
  return row;
}

/** Changes the rows in place, so that the keyboard stays where it is. */
function markRows() {
  for (const [index, row] of [...body.rows].entries()) {
    const radar = sorted[firstRow + index];
    row.ariaCurrent = String(radar === state.selected);
    row.classList.toggle("off", state.off.has(radar));
    for (const box of row.querySelectorAll("input")) box.checked = !state.off.has(radar);
  }
}
