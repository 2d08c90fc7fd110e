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

/**
 * @param {number} value
 * @returns {string}
 */
export function amount(value) {
  if (value < 0) return `−${amount(-value)}`;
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

/**
 * To a hundredth of a per cent, and rounded down, as the terminal gives it.
 * @param {number} part
 */
export function share(part) {
  const rounded = Math.floor(1e4 * part + 1e-9) / 100;
  return rounded === 0 && part > 0 ? "under 0.01%" : `${rounded}%`;
}

/** @param {number} size in square metres, or square units */
export function area(size) {
  const rounded = (/** @type {number} */ value) => amount(Number(value.toPrecision(3)));
  if (data.scene.projection.planar) return `${rounded(size)} square units`;
  if (size >= 1e6) return `${rounded(size / 1e6)} km²`;
  return size >= 1e4 ? `${rounded(size / 1e4)} ha` : `${rounded(size)} m²`;
}

/** @param {number} cost */
export function money(cost) {
  return data.currency ? `${amount(cost)}\u00a0${data.currency}` : amount(cost);
}

/** @param {string} title of a column of costs */
export function inCurrency(title) {
  return data.currency ? `${title} (${data.currency})` : title;
}

/** @param {string} words */
export function capital(words) {
  return words.replace(/^./, (first) => first.toUpperCase());
}

/**
 * A format for costs that are to be added up: as few decimals as give them all, and at most two
 * unless they are small.
 * @param {number[]} costs
 * @returns {(cost: number) => string}
 */
export function accounting(costs) {
  const largest = costs.reduce((most, cost) => Math.max(most, cost), 0);
  if (largest < 10 || largest >= 1e15) return aligned(costs);
  const gives = (/** @type {number} */ decimals) =>
    costs.every((cost) => Math.abs(Number(cost.toFixed(decimals)) - cost) < 1e-6);
  const decimals = [0, 1].find(gives) ?? 2;
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return new Intl.NumberFormat("en", digits).format;
}
