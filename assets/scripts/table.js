// The site schedule on the screen: sortable, a page at a time, and linked to the map both ways.

import { focusCard } from "./card.js";
import { button, find, html, setIdle } from "./dom.js";
import { byText, thousands } from "./format.js";
import { showRadar } from "./map.js";
import {
  NAME_COLUMN,
  cellText,
  dutyColumns,
  equipmentColumns,
  placeColumns,
  saveSchedule,
  scheduleKey,
} from "./schedule.js";
import { state, switchRadar, update, watch } from "./state.js";

const PAGE_ROWS = 25;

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
  find("#previous").addEventListener("click", () => turnTo(Math.max(0, firstRow - PAGE_ROWS)));
  find("#next").addEventListener("click", () => {
    if (firstRow + PAGE_ROWS < sorted.length) turnTo(firstRow + PAGE_ROWS);
  });
  find("#save-schedule").addEventListener("click", () => saveSchedule(sorted));
}

/** The radars in the order that the reader has chosen. */
export const sortedRadars = () => sorted;

function buildTable() {
  columns = [NAME_COLUMN, placeColumns(), equipmentColumns(false), dutyColumns()].flat();
  find("#schedule-key").textContent = scheduleKey();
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
      return format ? (Number(a) || 0) - (Number(b) || 0) : byText(String(a), String(b));
    });
    turnTo(0);
  };
  heading.append(button("plain", title, sort));
  return heading;
}

/** @param {number} row the first to show */
function turnTo(row) {
  firstRow = row;
  const end = Math.min(sorted.length, row + PAGE_ROWS);
  body.replaceChildren(...sorted.slice(row, end).map(radarRow));
  markRows();
  find("#pager").hidden = sorted.length <= PAGE_ROWS;
  find("#page").textContent =
    `${thousands(row + 1)} to ${thousands(end)} of ${thousands(sorted.length)}`;
  setIdle(find("#previous"), row === 0);
  setIdle(find("#next"), end === sorted.length);
}

/** @param {Radar} radar */
function radarRow(radar) {
  const box = html("input", { type: "checkbox", "aria-label": `${radar.id} is on` });
  box.addEventListener("change", () => switchRadar(radar));
  const switchCell = html("td", {}, box);
  switchCell.addEventListener("click", (event) => event.stopPropagation());
  const cells = columns.slice(1).map((column) => {
    return html("td", { class: column.format ? "" : "text" }, cellText(column, radar));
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
