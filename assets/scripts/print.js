// What only paper needs: pictures of the map, and the schedule in tables narrow enough for A4.

import { additions } from "./additions.js";
import { letter, prepare } from "./brush.js";
import { scaleBar } from "./controls.js";
import { COUNT_STEPS, countWords } from "./counts.js";
import { boxOf, data, decodeView, symbols } from "./decode.js";
import { find, html, onWindow, plainTable } from "./dom.js";
import { thousands } from "./format.js";
import { stepKey } from "./legend.js";
import { PADDING, chosenBox } from "./map.js";
import { paint } from "./paint.js";
import { NAME_COLUMN, cellText, dutyColumns, equipmentColumns, placeColumns } from "./schedule.js";
import { state, supposing } from "./state.js";
import { sortedRadars } from "./table.js";

/** In CSS pixels: the width of a page, the most height of a map, and the gap between two. */
const PRINT_WIDTH = 688;
const PRINT_HEIGHT = 520;
const PRINT_GAP = 8;
/** A long river is cut into reaches with about so many radars each, so that its water shows. */
const RADARS_TO_A_REACH = 14;
const MOST_REACHES = 3;
const MOST_PRINTED_ROWS = 2000;
const MOST_PRINTED_COLUMNS = 10;

export function startPrint() {
  onWindow("beforeprint", () => {
    const { plan, raw } = state.view;
    const shown = [plan.name, raw.attainment.name].filter(Boolean).join(", ");
    find("#print-map").replaceChildren(
      shown && html("h3", {}, `The map shows: ${shown}`),
      mainPicture(),
    );
    find("#print-schedule").replaceChildren(...scheduleTables());
    const plans = data.comparison ? data.views : [state.view.plan];
    const views = plans.flatMap((plan) => plan.parts.map((_, part) => decodeView(plan, part)));
    const figures = views.filter(({ radars }) => radars.length > 0).map(countFigure);
    find("#print-counts").hidden = figures.length === 0;
    find("#print-counts div").replaceChildren(...figures);
  });
}

function scheduleTables() {
  const radars = sortedRadars().slice(0, MOST_PRINTED_ROWS);
  const rest = [equipmentColumns(true), dutyColumns()].flat();
  const size = Math.ceil(rest.length / Math.ceil(rest.length / MOST_PRINTED_COLUMNS));
  const groups = [placeColumns()];
  while (rest.length > 0) groups.push(rest.splice(0, size));
  const fitsOne = groups.flat().length <= MOST_PRINTED_COLUMNS;
  const tables = (fitsOne ? [groups.flat()] : groups).map((group) => {
    const columns = [NAME_COLUMN, ...group];
    const rows = radars.map((radar) => columns.map((column) => cellText(column, radar)));
    return plainTable(
      columns.map(({ title }) => title),
      rows,
      (at) => !columns[at].format,
    );
  });
  const more = sortedRadars().length - radars.length;
  return more > 0
    ? [...tables, html("p", {}, `And ${thousands(more)} more, in the saved file.`)]
    : tables;
}

/** @param {View} view */
function countFigure(view) {
  const added = additions.layers.map(({ symbol }) => symbol.name).filter((it) => it !== "counts");
  const clutter = [
    "coverage",
    "existingCoverage",
    "shadows",
    "sites",
    "weights",
    "uncovered",
    "stretches",
  ];
  const hidden = new Set([...added, ...clutter]);
  const figure = html("figure");
  supposing({ view, hidden, against: null, selected: null, picked: null, off: new Set() }, () => {
    const name = [view.plan.name, view.raw.attainment.name].filter(Boolean).join(", ");
    const key = html("p", {}, "Radars:", ...stepKey(symbols.counts, COUNT_STEPS));
    const caption = html("figcaption", {}, key, html("p", { class: "hint" }, countWords(view)));
    figure.append(name && html("h3", {}, name), reachPictures(), caption);
  });
  return figure;
}

function mainPicture() {
  const chosen = chosenBox();
  return picture(chosen ?? state.view.raw.focus, [PRINT_WIDTH, PRINT_HEIGHT], chosen ? 0 : PADDING);
}

/** The river in reaches, which stand side by side if it runs north, and else one below another. */
function reachPictures() {
  const { radars, raw, scene } = state.view;
  const [low, high] = raw.focus;
  const axis = Number(high[1] - low[1] > high[0] - low[0]);
  const count = Math.min(Math.ceil(radars.length / RADARS_TO_A_REACH), MOST_REACHES);
  const paths = ["fairway", "fairwayLines"].flatMap((name) => scene.scenery.get(name) ?? []);
  const lists = [
    radars.flatMap(({ spot }) => spot),
    scene.targets.points,
    ...paths.map(({ points }) => points),
  ];
  const size =
    axis === 1
      ? [(PRINT_WIDTH + PRINT_GAP) / count - PRINT_GAP, PRINT_HEIGHT]
      : [PRINT_WIDTH, PRINT_HEIGHT / Math.max(count - 1, 1.5)];
  const pictures = Array.from({ length: count }, (_, reach) => {
    const ends = [reach, reach + 1].map(
      (end) => low[axis] + ((high[axis] - low[axis]) * end) / count,
    );
    const inside = [];
    for (const points of lists) {
      for (let at = 0; at < points.length; at += 2) {
        const isInside = points[at + axis] >= ends[0] && points[at + axis] <= ends[1];
        if (isInside) inside.push(points[at], points[at + 1]);
      }
    }
    return inside.length > 0
      ? [picture(boxOf(inside), size, count === 1 ? 3 * PADDING : PADDING, axis === 1)]
      : [];
  });
  return html("div", { class: "reaches" }, ...pictures.flat());
}

/**
 * Paints a part of the map, sharply enough for paper.
 * @param {Box} part
 * @param {number[]} size its width, and its greatest height
 * @param {number} margins
 * @param {boolean} isFullHeight
 */
function picture([[left, top], [right, bottom]], [width, tallest], margins, isFullHeight = false) {
  const [across, down] = [right - left, bottom - top].map((size) => Math.max(size, 100));
  const needed = Math.max(((width - margins) * down) / across + margins, 200);
  const height = isFullHeight ? tallest : Math.min(needed, tallest);
  const scale = Math.min((width - margins) / across, (height - margins) / down);
  /** @type {Spot} */
  const corner = [(left + right - width / scale) / 2, (top + bottom - height / scale) / 2];
  const canvas = html("canvas", { style: `width: ${(100 * width) / PRINT_WIDTH - 0.01}%` });
  const surface = prepare(canvas, { corner, scale, width, height }, 2.5);
  const { context } = surface;
  context.fillStyle = data.colours.land;
  context.fillRect(0, 0, width, height);
  paint(surface, false);
  const bar = scaleBar(scale, (top + bottom) / 2);
  letter(surface, bar.words, [12 + bar.width / 2, height - 21]);
  if (data.scene.projection.mercator) letter(surface, "↑ N", [width - 22, 16]);
  context.strokeStyle = data.colours.ink;
  context.lineWidth = 1;
  context.stroke(new Path2D(`M12 ${height - 17}v5h${bar.width}v-5`));
  // Chromium would print the strokes one by one, with seams between the tiles of the relief.
  context.putImageData(context.getImageData(0, 0, canvas.width, canvas.height), 0, 0);
  return canvas;
}
