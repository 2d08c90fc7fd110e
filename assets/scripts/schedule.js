// The columns of the site schedule, and its file for a spreadsheet.

import { additions } from "./additions.js";
import { data, decodeView } from "./decode.js";
import { html } from "./dom.js";
import { accounting, aligned, amount, coordinate, inCurrency, thousands } from "./format.js";
import { shareOf } from "./loss.js";
import { state } from "./state.js";

/** @typedef {[isUseful: boolean, Column["title"], Column["value"], Column["format"]?]} Candidate */

const fixed = (/** @type {number} */ digits) => (/** @type {number} */ value) =>
  value.toFixed(digits);

/** Rounded down, as every share is. @param {number} value */
const hundredths = (value) =>
  value > 0 && value < 0.01 ? "< 0.01" : (Math.floor(100 * value + 1e-9) / 100).toFixed(2);

/** @param {Candidate[]} all */
function useful(all) {
  return all
    .filter(([isUseful]) => isUseful)
    .map(([, title, value, format]) => ({ title, value, format }));
}

/** @type {Column} */
export const NAME_COLUMN = { title: "Radar", value: (radar) => radar.id };

/** Where each radar stands. A value that is not known is NaN. */
export function placeColumns() {
  const [{ radars, raw }, { planar }] = [state.view, data.scene.projection];
  const hasHeights = radars.some((radar) => radar.mast !== null);
  const along = (/** @type {Radar} */ { index }) => (raw.along[index] ?? NaN) / (planar ? 1 : 1000);
  const hasGrid = raw.grid.some(Boolean);
  return useful([
    [radars.some((radar) => radar.site), "Site", (radar) => radar.site ?? ""],
    [raw.along.length > 0, planar ? "Along" : "River km", along, planar ? amount : fixed(1)],
    [true, planar ? "x" : "Longitude", (radar) => radar.position[0], coordinate],
    [true, planar ? "y" : "Latitude", (radar) => radar.position[1], coordinate],
    [hasGrid, "East", ({ index }) => raw.grid[index]?.[0] ?? NaN, fixed(1)],
    [hasGrid, "North", ({ index }) => raw.grid[index]?.[1] ?? NaN, fixed(1)],
    [hasHeights, "Ground (m)", (radar) => radar.ground ?? NaN, fixed(1)],
    [hasHeights, "Mast (m)", (radar) => radar.mast ?? NaN, amount],
    [hasHeights, "Antenna (m)", (radar) => (radar.ground ?? NaN) + (radar.mast ?? NaN), fixed(1)],
  ]);
}

/**
 * What each radar is, and what it costs.
 * @param {boolean} isItemised whether the parts of the cost come before it
 */
export function equipmentColumns(isItemised) {
  const [{ radars }, { planar }] = [state.view, data.scene.projection];
  const [ranges, costs] = [radars.map(({ range }) => range), radars.map(({ cost }) => cost)];
  return useful([
    [
      radars.some((radar) => radar.existing),
      "Status",
      (radar) => (radar.existing ? "existing" : "new"),
    ],
    [radars.some((radar) => radar.type), "Type", (radar) => radar.type ?? ""],
    [true, planar ? "Range" : "Range (m)", (radar) => radar.range, aligned(ranges)],
    ...(isItemised ? costParts() : []),
    [true, inCurrency("Cost"), (radar) => radar.cost, accounting(costs)],
  ]).concat(
    additions.columns.flatMap((more) => more()).map((it) => ({ format: undefined, ...it })),
  );
}

/** @returns {Candidate[]} */
function costParts() {
  const { each, totals } = state.view.raw.costs;
  const format = accounting(each.flat());
  return ["Site", "Mast", "Radar"].map((title, part) => {
    return [
      totals[part] > 0,
      inCurrency(`${title} cost`),
      ({ index }) => each[index][part],
      format,
    ];
  });
}

/** What each radar alone watches. */
export function dutyColumns() {
  const { plan, radars, redundant, raw, scene } = state.view;
  if (plan.parts.length > 1) {
    return useful(
      plan.parts.map(({ attainment }, part) => {
        const view = decodeView(plan, part);
        const alone = (/** @type {Radar} */ { index }) =>
          100 * shareOf(view, view.radars[index].loss);
        return [true, `Alone: ${attainment.name} (%)`, alone, hundredths];
      }),
    );
  }
  const [hasTargets, { planar }] = [scene.targets.total > 0, data.scene.projection];
  const [unit, size] = planar
    ? [scene.fairwayMeasure === "area" ? "area" : "length", 1]
    : scene.fairwayMeasure === "area"
      ? ["ha", 1e4]
      : ["km", 1e3];
  const fairway = (/** @type {Radar} */ { loss }) => loss.fairway / size;
  const hasSize = scene.fairwayMeasure === "area" || scene.fairwayMeasure === "length";
  const weight = (/** @type {Radar} */ { loss }) => loss.weight;
  return useful([
    [hasTargets, "Targets seen", (radar) => radar.seen, thousands],
    [hasTargets, "By it alone", (radar) => radar.sole, thousands],
    [hasTargets && redundant, "Need it", (radar) => radar.loss.count, thousands],
    [raw.groups.weights.length > 0, "Weight that needs it", weight, aligned(radars.map(weight))],
    [hasSize, `Fairway alone (${unit})`, fairway, aligned(radars.map(fairway))],
    [true, "Alone (%)", ({ loss }) => 100 * shareOf(state.view, loss), hundredths],
  ]);
}

/**
 * @param {Column} column
 * @param {Radar} radar
 */
export function cellText({ value, format }, radar) {
  const shown = value(radar);
  if (!format) return String(shown);
  return Number.isNaN(Number(shown)) ? "" : format(Number(shown));
}

/** What the headings leave unsaid. */
export function scheduleKey() {
  const { raw, radars } = state.view;
  const hasHeights = radars.some((radar) => radar.mast !== null);
  const words = [
    data.scene.projection.planar ? "" : "Longitude and latitude are in WGS 84.",
    raw.grid.some(Boolean) ? `East and north are in ${data.grid}.` : "",
    raw.along.length > 0
      ? `Distances along the river are measured ${data.course}; they are no official marks.`
      : "",
    hasHeights
      ? "The ground and the antenna are in the terrain's datum, and the mast is from the ground."
      : "",
    "“Alone” is what would be lost if that radar failed.",
  ];
  return words.filter(Boolean).join(" ");
}

/**
 * Text that could start a formula gets a leading apostrophe, as in the command's own tables.
 * @param {string | number} value
 */
function spreadsheetCell(value) {
  if (typeof value === "number")
    return Number.isFinite(value) ? String(Number(value.toPrecision(11))) : "";
  const isRisky = /^\s*[=+\-@']/.test(value) && !Number.isFinite(Number(value));
  return `"${isRisky ? "'" : ""}${value.replaceAll('"', '""')}"`;
}

/** @param {Radar[]} radars */
export function saveSchedule(radars) {
  const columns = [NAME_COLUMN, placeColumns(), equipmentColumns(true), dutyColumns()].flat();
  const titles = columns.map(({ title }) =>
    /^(East|North)$/.test(title) ? `${title} (${data.grid})` : title,
  );
  const rows = [titles, ...radars.map((radar) => columns.map(({ value }) => value(radar)))];
  // Without the byte-order mark, Excel does not take it for UTF-8.
  const text = `\ufeff${rows.map((row) => `${row.map(spreadsheetCell).join()}\r\n`).join("")}`;
  const address = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  html("a", { href: address, download: "site-schedule.csv" }).click();
  URL.revokeObjectURL(address);
}
