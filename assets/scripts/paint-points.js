// Paints targets, sites, uncovered points and the certificate's weights.

import { disc, draw, eachPixel, letter, prepare, stamper } from "./brush.js";
import { scene, symbols } from "./decode.js";
import { percent } from "./format.js";

/** With more marks than this in sight, targets are drawn as density. */
const MOST_DOTS = 20000;
const DENSITY_CELL = 1.5;
/** Weights this many pixels apart, or nearer, are drawn as one. */
const WEIGHT_SPACING = 44;
const LABELLED_WEIGHTS = 8;

/**
 * @param {Surface} surface
 * @param {Float64Array} points
 */
function countInSight(surface, points) {
  let count = 0;
  eachPixel(surface, points, () => count++);
  return count;
}

/** @param {Surface} surface */
export function paintTargets(surface) {
  const count = countInSight(surface, scene.targets.points);
  if (count > MOST_DOTS) return paintDensity(surface);
  const size = count > 3000 ? 0.42 : count > 300 ? 0.55 : 0.8;
  const stamp = stamper(surface, { ...symbols.targets, opacity: 0.8 }, size, 1);
  eachPixel(surface, scene.targets.points, stamp);
}

/**
 * Darker where there are more, on a logarithmic scale; a single target still shows.
 * @param {Surface} surface
 */
function paintDensity(surface) {
  const width = Math.ceil(surface.width / DENSITY_CELL);
  const height = Math.ceil(surface.height / DENSITY_CELL);
  const counts = new Float32Array(width * height);
  let most = 2;
  eachPixel(surface, scene.targets.points, (x, y, mark) => {
    const cell = Math.floor(y / DENSITY_CELL) * width + Math.floor(x / DENSITY_CELL);
    most = Math.max(most, (counts[cell] += scene.targets.amounts[mark]));
  });
  const image = new ImageData(width, height);
  const colour = [1, 3, 5].map((at) => parseInt(symbols.targets.fill.slice(at, at + 2), 16));
  for (let cell = 0; cell < counts.length; cell++) {
    if (counts[cell] === 0) continue;
    image.data.set(colour, 4 * cell);
    image.data[4 * cell + 3] = 90 + (165 * Math.log(counts[cell])) / Math.log(most);
  }
  const { context } = prepare(document.createElement("canvas"), { ...surface, width, height }, 1);
  context.putImageData(image, 0, 0);
  surface.context.drawImage(context.canvas, 0, 0, width * DENSITY_CELL, height * DENSITY_CELL);
}

/** @param {Surface} surface */
export function paintSites(surface) {
  const count = countInSight(surface, scene.sites.points);
  const size = count > 1000 ? 0.45 : count > 200 ? 0.8 : 1.3;
  // From afar, sites every few metres would blur the banks that they stand on.
  surface.context.globalAlpha = count > 1000 ? 0.35 : 1;
  eachPixel(surface, scene.sites.points, stamper(surface, symbols.sites, size, 3));
  surface.context.globalAlpha = 1;
}

/**
 * @param {Surface} surface
 * @param {Marks} uncovered
 */
export function paintUncovered(surface, { points }) {
  const isCrowded = countInSight(surface, points) > 100;
  const symbol = { ...symbols.uncovered, width: isCrowded ? 0.5 : 1.25 };
  eachPixel(surface, points, stamper(surface, symbol, isCrowded ? 0.7 : 1, 4));
}

/**
 * Marks the targets of some groups.
 * @param {Surface} surface
 * @param {View["members"]} members
 * @param {boolean[]} chosen
 * @param {MapSymbol} symbol
 */
export function paintGroups(surface, { points, groups }, chosen, symbol) {
  const stamp = stamper(surface, symbol, 1, 4);
  eachPixel(surface, points, (x, y, mark) => chosen[groups[mark]] && stamp(x, y));
}

/**
 * A disc for each stretch, whose area is its share of the certificate's weight.
 * @param {Surface} surface
 * @param {Marks} weights
 */
export function paintWeights(surface, weights) {
  const total = weights.amounts.reduce((sum, part) => sum + part, 0);
  const stretches = gatherWeights(surface, weights);
  for (const { x, y, weight } of stretches) {
    const radius = 0.62 * WEIGHT_SPACING * Math.sqrt(weight / stretches[0].weight);
    draw(surface, disc([x, y], radius), symbols.weights);
  }
  for (const { x, y, weight } of stretches.slice(0, LABELLED_WEIGHTS)) {
    letter(surface, percent(weight / total), [x, y]);
  }
}

/**
 * Each weight joins a heavier one near it. The heaviest stretch comes first.
 * @param {Surface} surface
 * @param {Marks} weights
 */
function gatherWeights(surface, { points, amounts }) {
  /** @type {{ x: number, y: number, weight: number }[][]} */
  const [all, stretches] = [[], []];
  eachPixel(surface, points, (x, y, mark) => all.push({ x, y, weight: amounts[mark] }));
  for (const point of all.filter(({ weight }) => weight > 0).sort((a, b) => b.weight - a.weight)) {
    const near = stretches.find(
      ({ x, y }) => (x - point.x) ** 2 + (y - point.y) ** 2 < WEIGHT_SPACING ** 2,
    );
    if (near) near.weight += point.weight;
    else stretches.push(point);
  }
  return stretches.sort((a, b) => b.weight - a.weight);
}
