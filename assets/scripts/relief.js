// The heights under the map, and their shading.

import { isInSight, pixelOf } from "./brush.js";
import { data } from "./decode.js";

/** Null with heights off. */
export const terrain = data.scene.terrain;

const tiles = new Map(
  (terrain?.tiles ?? []).map(([key, cells, text, shading]) => {
    const image = new Image();
    image.src = shading;
    const heights = /** @type {Float32Array | null} */ (null);
    return [key.join(), { key, cells, text, heights, image }];
  }),
);

/** Settles once the shading can be painted. */
export const shadingReady = Promise.allSettled(
  [...tiles.values()].map(({ image }) => image.decode()),
);

/** @param {Surface} surface */
export function paintRelief(surface) {
  const side = terrain?.side ?? 0;
  const sharpness = surface.context.getTransform();
  for (const { key, cells, image } of tiles.values()) {
    const box = /** @type {Box} */ ([0, 1].map((far) => key.map((at) => (at + far) * side)));
    if (image.naturalWidth === 0 || !isInSight(surface, box)) continue;
    // Tiles meet on whole pixels of the canvas, or their seams would show.
    const [[left, top], [right, bottom]] = box.map((spot) => {
      const [x, y] = pixelOf(surface, spot);
      return [Math.round(x * sharpness.a) / sharpness.a, Math.round(y * sharpness.d) / sharpness.d];
    });
    surface.context.drawImage(image, 0.5, 0.5, cells, cells, left, top, right - left, bottom - top);
  }
}

/**
 * The height of the ground or the water in metres. NaN where the page holds none.
 * @param {number[]} spot
 * @param {boolean} isWater takes the lowest post round it, since the others may be on the bank
 */
export function heightAt(spot, isWater) {
  if (!terrain) return NaN;
  const place = spot.map((at) => at / terrain.side);
  const tile = tiles.get(place.map(Math.floor).join());
  if (!tile) return NaN;
  const { key, cells } = tile;
  const heights = (tile.heights ??= decodeHeights(tile.text, (cells + 1) ** 2, terrain.heightStep));
  const [x, y] = place.map((at, axis) => (at - key[axis]) * cells);
  const [column, row] = [x, y].map((at) => Math.min(Math.floor(at), cells - 1));
  const first = row * (cells + 1) + column;
  const posts = [0, 1, cells + 1, cells + 2].map((offset) => heights[first + offset]);
  if (isWater) return Math.min(...posts);
  const [upper, lower] = [0, 2].map(
    (left) => posts[left] + (posts[left + 1] - posts[left]) * (x - column),
  );
  return upper + (lower - upper) * (y - row);
}

/**
 * Each height is a change from the one before: digits of base 31 from "=", the lowest first and the
 * last from "_", with the sign in the lowest bit. "!" is no data.
 * @param {string} text
 * @param {number} count
 * @param {number} step
 */
function decodeHeights(text, count, step) {
  const [digit, lastDigit] = ["=", "_"].map((letter) => letter.charCodeAt(0));
  const heights = new Float32Array(count).fill(NaN);
  let [post, steps, change, weight] = [0, 0, 0, 1];
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code < digit) post++;
    else if (code < lastDigit) [change, weight] = [change + weight * (code - digit), 31 * weight];
    else {
      change += weight * (code - lastDigit);
      steps += (change % 2 ? -1 : 1) * Math.floor(change / 2);
      heights[post++] = steps * step;
      [change, weight] = [0, 1];
    }
  }
  return heights;
}
