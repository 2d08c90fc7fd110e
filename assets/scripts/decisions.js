// Required and forbidden sites, stages, the sites that would stand in, and their tables.

import { addColumns, addLayer, addRadarFacts, addSection } from "./additions.js";
import { disc, draw, letter, pixelOf } from "./brush.js";
import { html, plainTable } from "./dom.js";
import { state } from "./state.js";

/**
 * @typedef {object} Chapter
 * @property {string} title
 * @property {{ columns: { cells: string[], is_numeric: boolean }[] }} table headings first
 * @property {string[]} remarks
 * @typedef {object} Decisions what `src/report/decisions.rs` writes
 * @property {Spot[]} required
 * @property {Spot[]} forbidden
 * @property {Spot[]} best the radars of the plan that this one is an alternative to
 * @property {{ stage: number | null, facts: Fact[], standIns: [string, Spot][] }[]} radars
 * @property {Chapter[]} chapters
 */

/** @returns {Decisions} */
function decisions() {
  const none = { required: [], forbidden: [], best: [], radars: [], chapters: [] };
  return state.view.extras.decisions ?? none;
}

const isStaged = () => decisions().radars.some(({ stage }) => stage !== null);

/**
 * @param {"required" | "forbidden" | "best"} name
 * @param {Partial<MapSymbol> & { label: string }} look
 * @param {(centre: number[]) => Path2D} shape
 */
function addSpotLayer(name, look, shape) {
  addLayer({
    symbol: { name, width: 2, ...look },
    isOverPoints: true,
    isPresent: () => decisions()[name].length > 0,
    paint(surface, symbol) {
      for (const spot of decisions()[name]) draw(surface, shape(pixelOf(surface, spot)), symbol);
    },
  });
}

addSpotLayer("required", { label: "Required sites", stroke: "#007a4d" }, (at) => disc(at, 12));
addSpotLayer(
  "forbidden",
  { label: "Forbidden sites", stroke: "#c1121f" },
  ([x, y]) => new Path2D(`M${x - 5} ${y - 5}l10 10m0-10l-10 10`),
);
addSpotLayer("best", { label: "Sites of the best plan", stroke: "#6a3d9a" }, (at) => disc(at, 7));

addLayer({
  symbol: { name: "standIns", label: "Sites that would stand in", stroke: "#6a3d9a", width: 2 },
  isOverPoints: true,
  isPresent: () => decisions().radars.some(({ standIns }) => standIns.length > 0),
  paint(surface, symbol) {
    for (const radar of state.selected ? [state.selected] : state.view.radars) {
      for (const [id, spot] of decisions().radars[radar.index].standIns) {
        const [x, y] = pixelOf(surface, spot);
        const line = new Path2D(`M${pixelOf(surface, radar.spot)}L${x} ${y}`);
        draw(surface, line, { ...symbol, dash: [4, 3] });
        draw(surface, disc([x, y], 5), symbol);
        if (state.selected) letter(surface, id, [x, y + 15]);
      }
    }
  },
});

addLayer({
  symbol: { name: "stages", label: "Stage of building", fill: "#ffe08a", stroke: "#7a5b00" },
  isOverPoints: true,
  isPresent: isStaged,
  paint(surface, symbol) {
    for (const { index, spot } of state.view.radars) {
      const [{ stage }, [x, y]] = [decisions().radars[index], pixelOf(surface, spot)];
      if (stage === null) continue;
      draw(surface, disc([x + 12, y + 11], 8), symbol);
      letter(surface, String(stage), [x + 12, y + 11]);
    }
  },
});

addColumns(() => {
  const value = (/** @type {Radar} */ { index }) => decisions().radars[index].stage ?? 0;
  const format = (/** @type {number} */ stage) => (stage > 0 ? String(stage) : "");
  return isStaged() ? [{ title: "Stage", value, format }] : [];
});

addRadarFacts(({ index }) => {
  const own = decisions().radars[index];
  return own ? [["Stage", own.stage?.toString() ?? null], ...own.facts] : [];
});

/** @param {Chapter} chapter */
function chapterNodes({ title, table: { columns }, remarks }) {
  const [names, ...rows] = columns[0].cells.map((_, at) => columns.map(({ cells }) => cells[at]));
  const headings = names.map((name) => name[0].toUpperCase() + name.slice(1));
  const table = plainTable(headings, rows, (column) => !columns[column].is_numeric);
  return [
    html("h2", {}, title),
    html("div", { class: "scroller" }, table),
    ...remarks.map((remark) => html("p", { class: "hint" }, remark)),
  ];
}

addSection({ id: "decisions", fill: () => decisions().chapters.flatMap(chapterNodes) });
