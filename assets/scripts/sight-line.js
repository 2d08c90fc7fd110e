// What lies between a radar and a point.

import { decodePath, scene } from "./decode.js";
import { heightAt } from "./relief.js";
import { unitLength } from "./sheet.js";

const STATIONS = 600;

/**
 * Where a line from `start` through `end` crosses some paths, as shares of the way, in order.
 * Those past 1 lie beyond `end`.
 * @param {Path[]} paths
 * @param {boolean} closed
 * @param {Spot} start
 * @param {Spot} end
 */
function crossings(paths, closed, [startX, startY], [endX, endY]) {
  const [alongX, alongY] = [endX - startX, endY - startY];
  const shares = [];
  for (const { points } of paths) {
    const aside = (/** @type {number} */ at) =>
      (points[at] - startX) * alongY - (points[at + 1] - startY) * alongX;
    const ahead = (/** @type {number} */ at) =>
      ((points[at] - startX) * alongX + (points[at + 1] - startY) * alongY) /
      (alongX ** 2 + alongY ** 2);
    for (let from = 0; from < points.length - (closed ? 0 : 2); from += 2) {
      const to = (from + 2) % points.length;
      if (aside(from) > 0 === aside(to) > 0) continue;
      const part = aside(from) / (aside(from) - aside(to));
      shares.push(ahead(from) + part * (ahead(to) - ahead(from)));
    }
  }
  return shares.sort((one, other) => one - other);
}

/**
 * Whether the place at this share of a line lies inside the rings that it crosses there.
 * @param {number[]} shares
 * @param {number} share
 */
function isInside(shares, share) {
  return shares.filter((crossing) => crossing > share).length % 2 === 1;
}

/**
 * Whether a spot lies in the outline of what a radar sees.
 * @param {Radar} radar
 * @param {Spot} spot
 */
export function isInViewshed(radar, [x, y]) {
  return isInside(crossings(radar.rings ?? [], true, [x, y], [x + 1, y]), 0);
}

/**
 * Heights are raised by the Earth's bulge, so that the line itself is straight.
 * @param {Sight} rules
 * @param {Radar} radar
 * @param {Spot} end
 * @returns {SightLine}
 */
export function sightLine(rules, { spot: start, mast, ground }, end) {
  const length =
    Math.hypot(end[0] - start[0], end[1] - start[1]) * unitLength((start[1] + end[1]) / 2);
  const shores = crossings(scene.scenery.get("water") ?? [], true, start, end);
  const stationAt = (/** @type {number} */ share) => {
    const [distance, isWater] = [share * length, isInside(shores, share)];
    const smooth = isWater ? rules.waterLevel : 0;
    const spot = start.map((at, axis) => at + share * (end[axis] - at));
    const height = rules.isSmooth
      ? smooth
      : heightAt(spot, isWater) + (isWater ? rules.waterAboveDrawn : 0);
    const surface = height + (distance * (length - distance)) / (2 * rules.earthRadius);
    const isCovered = !isWater && Math.min(distance, length - distance) >= rules.allowance;
    return {
      distance,
      isWater,
      height,
      surface,
      top: surface + (isCovered ? rules.landHeight : 0),
    };
  };
  // Obstacles stay where they stood before the water rose.
  const baseAt = (/** @type {number} */ share) => {
    const station = stationAt(share);
    return { ...station, surface: station.surface - (station.isWater ? rules.waterRise : 0) };
  };
  const stations = Array.from({ length: STATIONS + 1 }, (_, at) => stationAt(at / STATIONS));
  const foot = ground ?? stations[0].surface;
  const [antenna, target] = [foot + (mast ?? 0), stations[STATIONS].surface + rules.targetHeight];

  const blocks = rules.structures.flatMap(([outline, isClosed, height, clearance]) => {
    const shares = crossings(outline.map(decodePath), isClosed, start, end);
    const ends = isClosed ? shares : shares.flatMap((share) => [share, share]);
    return ends.flatMap((share, index) => {
      if (index % 2 === 1 || share >= 1 || ends[index + 1] <= 0) return [];
      const sides = [Math.max(share, 0), Math.min(ends[index + 1], 1)].map(baseAt);
      return [{ sides, height, clearance: clearance ?? 0 }];
    });
  });
  const lineAt = (/** @type {number} */ distance) =>
    antenna + ((target - antenna) * distance) / length;
  const isMet = (/** @type {Block} */ { sides, clearance }) =>
    clearance === 0 ||
    sides.some(({ distance, surface }) => lineAt(distance) > surface + clearance);
  const tops = blocks.filter(isMet).flatMap(({ sides, height }) => {
    return sides.map((side) => ({ ...side, top: side.surface + height, isBuilt: true }));
  });
  // The crest is what asks for the highest antenna.
  const crest = [...stations.slice(1, -1), ...tops]
    .map((at) => ({ ...at, needs: target + ((at.top - target) * length) / (length - at.distance) }))
    .filter(({ needs }) => needs > antenna && Number.isFinite(needs))
    .reduce(
      (most, at) => (most && most.needs >= at.needs ? most : at),
      /** @type {Crest | null} */ (null),
    );
  return { length, stations, blocks, foot, antenna, target, crest };
}
