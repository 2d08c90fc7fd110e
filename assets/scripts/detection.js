// Shades the water by margin and by resolution cell, and gives the link budget at a point.

import { addLayer, addPicker, addPointFacts, addSection, shownLayers } from "./additions.js";
import { pixelOf } from "./brush.js";
import { scene } from "./decode.js";
import { html, plainTable } from "./dom.js";
import { capital, distance, metres } from "./format.js";
import { nearestMark } from "./pick.js";
import { state } from "./state.js";

/**
 * A square of water or a target. Levels are in dB, and what no radar sees has no cell.
 * @typedef {object} Echo
 * @property {Spot} spot
 * @property {number | null} cell
 * @property {number | null} margin
 * @property {number} radar
 * @property {number} away
 * @property {number[]} levels
 */

/** What falls short, and then from the least room to the most. Safe for colour-blind readers. */
const ECHO_COLOURS = ["#c2185b", "#fde725", "#7ad151", "#22a884", "#2a788e"];
/** Above the margin that is asked, in dB. */
const MARGIN_STEPS = [0, 3, 10, 20];
/** As shares of the separation that is asked, and in metres where none is. */
const CELL_SHARES = [1, 0.8, 0.6, 0.4];
const CELL_STEPS = [100, 50, 25, 15];
/** In pixels. Where the water is not known, each target gets a square of this side. */
const TARGET_TINT = 12;

const decodedEchoes = new WeakMap();

/** @returns {{ squares: Echo[], targets: Echo[] }} */
function echoes() {
  const raw = state.view.extras.detection;
  if (!decodedEchoes.has(raw)) {
    const [values, all] = [Float64Array.from(raw.rows), /** @type {Echo[]} */ ([])];
    for (let at = raw.width; at < values.length; at++) values[at] += values[at - raw.width];
    for (let at = 0; at < values.length; at += raw.width) {
      const [x, y, cell, radar = -1, away, margin, ...levels] = values.slice(at, at + raw.width);
      all.push({
        spot: [x, y],
        cell: cell < 0 ? null : cell / 10,
        margin: radar < 0 ? null : margin / 10,
        radar,
        away,
        levels: levels.map((level) => level / 10),
      });
    }
    decodedEchoes.set(raw, { squares: all.slice(0, raw.squares), targets: all.slice(raw.squares) });
  }
  return decodedEchoes.get(raw);
}

/** @param {number} level */
function signed(level) {
  return `${level < 0 ? "\u2212" : "+"}${Math.abs(level).toFixed(1)}\u00a0dB`;
}

/** Each shading gives its classes' names, and the class of an echo or -1. */
const echoShadings = {
  margin: {
    label: "Margin",
    isAsked: () => typeof state.view.extras.detection?.margin === "number",
    scale() {
      const steps = MARGIN_STEPS.map((step) => step + state.view.extras.detection.margin);
      return {
        names: [`under ${steps[0]} dB`, ...steps.map((step) => `from ${step}`)],
        rank: (/** @type {Echo} */ { margin }) =>
          margin === null ? -1 : steps.filter((step) => margin >= step).length,
      };
    },
  },
  cell: {
    label: "Resolution cell",
    isAsked: () => Boolean(state.view.extras.detection),
    scale() {
      const { separation } = state.view.extras.detection;
      const steps = separation ? CELL_SHARES.map((share) => share * separation) : CELL_STEPS;
      return {
        names: [`over ${metres(steps[0])}`, ...steps.map((step) => `to ${metres(step)}`)],
        rank: (/** @type {Echo} */ { cell }) =>
          cell === null ? -1 : steps.filter((step) => cell <= step).length,
      };
    },
  },
};

/**
 * @param {Surface} surface
 * @param {(echo: Echo) => number} rank
 * @param {number} opacity
 */
function paintEchoes(surface, rank, opacity) {
  const { squares, targets } = echoes();
  const hasWater = squares.length > 0;
  const side = hasWater ? state.view.extras.detection.side * surface.scale : TARGET_TINT;
  const shapes = ECHO_COLOURS.map(() => new Path2D());
  for (const echo of hasWater ? squares : targets) {
    const [x, y] = pixelOf(surface, echo.spot);
    if (x < -side || y < -side || x > surface.width + side || y > surface.height + side) continue;
    shapes[rank(echo)]?.rect(x - side / 2, y - side / 2, side, side);
  }
  surface.context.globalAlpha = opacity;
  shapes.forEach((shape, index) => {
    surface.context.fillStyle = ECHO_COLOURS[index];
    surface.context.fill(shape);
  });
}

/** @param {Spot} spot */
function squareAt([x, y]) {
  const half = state.view.extras.detection.side / 2;
  return echoes().squares.find(
    ({ spot }) => Math.abs(spot[0] - x) <= half && Math.abs(spot[1] - y) <= half,
  );
}

/**
 * A target's own echo, or else that of the square under the point.
 * @param {PickedPoint | null} point
 */
function echoAt(point) {
  if (!point || !state.view.extras.detection || point.layer === "sites") return null;
  const own = echoes().targets.find(({ spot }) => spot.join() === point.spot.join());
  const echo = own ?? squareAt(point.spot);
  return echo && echo.cell !== null ? { ...echo, cell: echo.cell, isOwn: Boolean(own) } : null;
}

function linkBudget() {
  const echo = echoAt(state.picked);
  if (!echo || echo.margin === null) return [];
  const { id, type } = state.view.radars[echo.radar];
  const place = echo.isOwn ? "this target" : "the middle of this square";
  const { lines, margin } = state.view.extras.detection;
  const rows = echo.levels.map((level, line) => [capital(lines[line]), signed(level)]);
  rows.push([`Margin, where ${margin}\u00a0dB is asked`, signed(echo.margin)]);
  const words = `${id} (${type}) has the best margin on ${place}, ${distance(echo.away)} away.`;
  return [html("p", { class: "hint" }, words), plainTable(["Gain or loss", "Level"], rows)];
}

for (const [name, { label, isAsked, scale }] of Object.entries(echoShadings)) {
  addLayer({
    symbol: { name, label, fill: ECHO_COLOURS[3], opacity: 0.85 },
    isPresent: isAsked,
    paint: (surface, symbol) => paintEchoes(surface, scale().rank, symbol.opacity),
    steps: () => scale().names.map((words, rank) => [ECHO_COLOURS[rank], words]),
    startsHidden: name === "cell" && echoShadings.margin.isAsked(),
    caption: () =>
      `The ${label.toLowerCase()} is the best of the radars that have the place in range and in ` +
      `sight. Asked: ${state.view.extras.detection.asked}.`,
  });
}

addSection({
  id: "link-budget",
  title: "Link budget",
  place: "under-map",
  on: ["view", "picked"],
  fill: linkBudget,
});

addPointFacts((point) => {
  const { margin = null, cell = null } = echoAt(point) ?? {};
  return [
    ["Margin", margin === null ? null : signed(margin)],
    ["Link budget", margin === null ? null : "under the map"],
    ["Resolution cell", cell === null ? null : metres(cell)],
  ];
});

addPicker((spot, reach) => {
  const marks = [state.view.uncovered, state.view.members, scene.sites];
  const isTaken = marks.some(({ points }) => nearestMark(points, spot, reach) >= 0);
  const isShaded = shownLayers().some(({ symbol }) => symbol.name in echoShadings);
  return !isTaken && isShaded && squareAt(spot)?.cell
    ? { title: "This point", words: "", spot }
    : null;
});
