// Makes the sheet a coordinate system for Leaflet, with y as latitude and x as longitude.

import { data } from "./decode.js";

const EARTH_RADIUS = 6378137;
const EQUATOR = 2 * Math.PI * EARTH_RADIUS;

const projection = data.scene.projection;

/** At each zoom, a Mercator sheet has the very pixels of the online backgrounds. */
export function sheetSystem() {
  const [east, north] = projection.mercator ? projection.origin : [0, 0];
  const step = (projection.mercator ? projection.unit : 0.1) / EQUATOR;
  return L.extend({}, L.CRS.Simple, {
    transformation: new L.Transformation(step, 0.5 + east / EQUATOR, step, 0.5 - north / EQUATOR),
    scale: (/** @type {number} */ zoom) => 256 * 2 ** zoom,
    zoom: (/** @type {number} */ scale) => Math.log2(scale / 256),
  });
}

/** @param {Box} box */
export function toBounds([low, high]) {
  return L.latLngBounds([low[1], low[0]], [high[1], high[0]]);
}

/**
 * The length on the ground of one unit, at this y of the sheet.
 * @param {number} y
 */
export function unitLength(y) {
  const { mercator, origin, unit } = projection;
  return mercator ? unit / Math.cosh((origin[1] - y * unit) / EARTH_RADIUS) : unit;
}

/**
 * CSS pixels to a unit of the sheet.
 * @param {L.Map} map
 */
export function sheetScale(map) {
  return (map.project([0, 1e6]).x - map.project([0, 0]).x) / 1e6;
}

/**
 * The longitude and latitude of a spot, or its x and y. Near a pole, metres on the flat map.
 * @param {Spot} spot
 * @returns {[number, number]}
 */
export function positionOf([x, y]) {
  const { mercator, origin, unit } = projection;
  const [east, north] = [origin[0] + x * unit, origin[1] - y * unit];
  if (!mercator) return [east, north];
  const turns = east / EQUATOR;
  const latitude = Math.atan(Math.sinh(north / EARTH_RADIUS));
  return [360 * (turns - Math.round(turns)), (latitude * 180) / Math.PI];
}

/**
 * The reverse of `positionOf`.
 * @param {number[]} position
 * @returns {Spot}
 */
export function spotOf([x, y]) {
  const { mercator, origin, unit } = projection;
  if (!mercator) return [(x - origin[0]) / unit, (origin[1] - y) / unit];
  const turns = x / 360 - origin[0] / EQUATOR;
  const north = EARTH_RADIUS * Math.asinh(Math.tan((y * Math.PI) / 180));
  return [((turns - Math.round(turns)) * EQUATOR) / unit, (origin[1] - north) / unit];
}
