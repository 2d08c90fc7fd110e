// The layers that count radars: how many see each place, and where two views differ.

import { addLayer } from "./additions.js";
import { eachPixel, isInSight, pixelOf, prepare, stamper, trace } from "./brush.js";
import { data, decodeMarks, scene, symbols } from "./decode.js";
import { share } from "./format.js";
import { shareOf } from "./loss.js";
import { footprint } from "./paint-radars.js";
import { state } from "./state.js";

/** For no radar, one, two and so on. They darken evenly, so that they also print in grey. */
const COUNT_COLOURS = ["#e4572e", "#f3e79b", "#79c7a4", "#2f86b5", "#28286e"];
/** For what only the first of two watches, and what only the second does. */
const SOLE_COLOURS = ["#e07b00", "#00805f"];

/** @type {[string, string][]} */
export const COUNT_STEPS = COUNT_COLOURS.map((fill, count) => {
  return [fill, count === 0 ? "none" : count < 4 ? String(count) : "4 or more"];
});

/**
 * How many of some radars see each pixel, up to `most`.
 * @param {Surface} surface
 * @param {Radar[]} radars
 * @param {number} most
 */
function countSeers(surface, radars, most) {
  const [sheet, step] = [blankLike(surface), Math.floor(255 / most) || 1];
  sheet.context.globalCompositeOperation = "lighter";
  sheet.context.globalAlpha = step / 255;
  for (const radar of radars.filter(({ box }) => isInSight(surface, box))) {
    sheet.context.fill(footprint(sheet, radar), "evenodd");
  }
  const { width, height } = sheet.context.canvas;
  const pixels = sheet.context.getImageData(0, 0, width, height).data;
  return (/** @type {number} */ pixel) => Math.min(Math.round(pixels[4 * pixel + 3] / step), most);
}

/** @param {Surface} surface */
function blankLike(surface) {
  const sharpness = Math.min(surface.context.getTransform().a, 2);
  return prepare(document.createElement("canvas"), surface, sharpness);
}

/**
 * Colours each pixel of the fairway or, with none, of the water. With neither, all is coloured.
 * @param {Surface} surface
 * @param {string[]} colours
 * @param {(pixel: number, isBounded: boolean) => number} choose an index, or -1 for no colour
 */
function colourWater(surface, colours, choose) {
  const [fairway, lines, water] = ["fairway", "fairwayLines", "water"].map(
    (name) => scene.scenery.get(name) ?? [],
  );
  const isFairway = fairway.length + lines.length > 0;
  const isBounded = isFairway || water.length > 0;
  const { context } = blankLike(surface);
  context.fill(trace(surface, isFairway ? fairway : water, true), "evenodd");
  context.lineWidth = 6;
  context.stroke(trace(surface, lines, false));
  const image = context.getImageData(0, 0, context.canvas.width, context.canvas.height);
  const channels = colours.map((it) => [1, 3, 5].map((at) => parseInt(it.slice(at, at + 2), 16)));
  for (let pixel = 0; pixel < image.width * image.height; pixel++) {
    const opacity = isBounded ? image.data[4 * pixel + 3] : 170;
    const colour = opacity > 0 ? channels[choose(pixel, isBounded)] : null;
    if (colour) image.data.set(colour, 4 * pixel);
    image.data[4 * pixel + 3] = colour ? opacity : 0;
  }
  context.putImageData(image, 0, 0);
  surface.context.drawImage(context.canvas, 0, 0, surface.width, surface.height);
}

/** @param {Radar[]} radars */
const runningOf = (radars) => radars.filter((radar) => !state.off.has(radar));

/**
 * The shares of a view's weight that each number of radars sees, by the checker.
 * @param {View} view
 */
export function countWords(view) {
  const shares = COUNT_STEPS.map(() => 0);
  for (const group of view.groups) {
    // Where coverage overlaps too much, the page does not hold who sees the rest.
    if (group.k === 0 && shareOf(view, group) > 0) return "";
    shares[Math.min(runningOf(group.radars).length, 4)] += shareOf(view, group);
  }
  const some = shares.flatMap((part, count) => {
    return part > 0 ? [`${share(part)} by ${COUNT_STEPS[count][1]}`] : [];
  });
  return some.length > 0
    ? `Of all that is to be watched, ${some.join(", ").replace(" by ", " is seen by ")}.`
    : "";
}

addLayer({
  symbol: { name: "counts", label: "Radars that see each place", fill: COUNT_COLOURS[2] },
  startsHidden: true,
  isPresent: () => state.view.radars.length > 0,
  steps: () => COUNT_STEPS,
  caption: () => countWords(state.view),
  paint(surface) {
    const seers = countSeers(surface, runningOf(state.view.radars), 4);
    colourWater(surface, COUNT_COLOURS, (pixel, isBounded) => seers(pixel) || (isBounded ? 0 : -1));
  },
});

/** The view and the one that it is set against, in an order that does not change with the choice. */
function bothViews() {
  const { view, against } = state;
  const rank = (/** @type {View} */ { plan, part }) => 1e6 * data.views.indexOf(plan) + part;
  return against ? [view, against].sort((one, other) => rank(one) - rank(other)) : [];
}

/**
 * What tells one view from another.
 * @param {View} view
 * @param {View} other
 */
export function viewName(view, other) {
  if (view.plan === other.plan) return view.raw.attainment.name ?? "";
  return view.plan.name ?? `plan ${data.views.indexOf(view.plan) + 1}`;
}

addLayer({
  symbol: { name: "difference", label: "Watched only with", fill: SOLE_COLOURS[0] },
  isPresent: () => state.against !== null,
  steps: () =>
    bothViews().map((view, side, both) => [SOLE_COLOURS[side], viewName(view, both[1 - side])]),
  paint(surface) {
    const [first, second] = bothViews().map(({ radars, scene: { k } }) => {
      const seers = countSeers(surface, runningOf(radars), k);
      return (/** @type {number} */ pixel) => seers(pixel) >= k;
    });
    colourWater(surface, SOLE_COLOURS, (pixel) => {
      return first(pixel) === second(pixel) ? -1 : Number(second(pixel));
    });
  },
});

/** The targets that only one side of a comparison watches, by the checker. */
function soleTargets() {
  const parts = bothViews()
    .map(({ part }) => part)
    .join();
  const isCompared = state.against !== null && state.against.plan !== state.view.plan;
  const pair = data.comparison?.pairs.find((pair) => isCompared && pair.parts.join() === parts);
  return pair?.sole ?? [];
}

addLayer({
  symbol: {
    name: "soleTargets",
    label: "Targets watched only with",
    marker: "M-4-4h8v8h-8z",
    stroke: "#ffffff",
  },
  isOverPoints: true,
  isPresent: () => soleTargets().some(({ total }) => total > 0),
  steps: () =>
    bothViews().map((view, side, both) => [SOLE_COLOURS[side], viewName(view, both[1 - side])]),
  paint(surface, symbol) {
    soleTargets().forEach((marks, side) => {
      const stamp = stamper(surface, { ...symbol, fill: SOLE_COLOURS[side] }, 1, 4);
      eachPixel(surface, decodeMarks(marks).points, stamp);
    });
  },
});

/** The radars of the other plan that stand where none of this one does. */
function otherRadars() {
  const taken = new Set(state.view.radars.map(({ spot }) => spot.join()));
  return state.against?.radars.filter(({ spot }) => !taken.has(spot.join())) ?? [];
}

addLayer({
  symbol: {
    ...symbols.radars,
    name: "otherRadars",
    label: "Radars of the other plan",
    fill: "#ffffff",
    stroke: symbols.radars.fill,
    width: 1.6,
  },
  isOverPoints: true,
  isPresent: () => otherRadars().length > 0,
  paint(surface, symbol) {
    const stamp = stamper(surface, symbol, 0.9, 3);
    for (const { spot } of otherRadars()) {
      const [x, y] = pixelOf(surface, spot);
      stamp(x, y);
    }
  },
});
