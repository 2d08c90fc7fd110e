// Numbers as people read them.

import { data } from "./decode.js";

const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const tenths = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });
const short = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });

/** Sorts R2 before R10. */
export const byText = new Intl.Collator("en", { numeric: true }).compare;

/** @param {number} count */
export function thousands(count) {
  return whole.format(count);
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${thousands(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {number} value */
export function amount(value) {
  if (value !== 0 && (value < 1e-6 || value >= 1e15)) return value.toExponential(3);
  return (value >= 1000 ? whole : short).format(value);
}

/**
 * A format with the same decimals for all of these values, so that a column of them lines up.
 * @param {number[]} values
 * @returns {(value: number) => string}
 */
export function aligned(values) {
  const largest = values.reduce((most, value) => Math.max(most, value), 0) || 1000;
  if (largest < 1e-4 || largest >= 1e15) return amount;
  const decimals = Math.max(0, 3 - Math.floor(Math.log10(largest)));
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return new Intl.NumberFormat("en", digits).format;
}

/** @param {number} length */
export function distance(length) {
  if (data.scene.projection.planar) return amount(length);
  if (length >= 1000) return `${amount(length / 1000)} km`;
  return `${length >= 100 ? thousands(length) : amount(length)} m`;
}

/** @param {number} height */
export function metres(height) {
  return `${tenths.format(Math.round(10 * height) / 10 + 0)} m`;
}

/** @param {number} share */
export function percent(share) {
  return `${(100 * share).toFixed(1)}%`;
}

/** @param {number} value */
export function coordinate(value) {
  return data.scene.projection.planar ? String(Number(value.toPrecision(8))) : value.toFixed(5);
}

/**
 * The largest of 1, 2 and 5 times a power of ten that is at most `limit`.
 * @param {number} limit
 */
export function roundStep(limit) {
  const decade = 10 ** Math.floor(Math.log10(limit));
  return decade * ([5, 2].find((step) => step * decade <= limit) ?? 1);
}
