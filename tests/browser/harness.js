// Runs riparian in a scratch folder and opens its pages, with the network closed.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

const { RIPARIAN, CHROMIUM } = process.env;
assert(RIPARIAN && CHROMIUM, "run these tests through tests/browser/run");
export const command = RIPARIAN;

export const folder = mkdtempSync(join(tmpdir(), "riparian-"));
export const browser = await chromium.launch({
  executablePath: CHROMIUM,
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/**
 * Saves a CSV file in the scratch folder.
 * @param {string} name
 * @param {string} header
 * @param {(string | number)[][]} rows
 */
export function saveTable(name, header, rows) {
  const cell = (/** @type {string | number} */ value) =>
    typeof value === "string" ? `"${value.replaceAll('"', '""')}"` : value;
  writeFileSync(join(folder, name), [header, ...rows.map((row) => row.map(cell))].join("\n"));
}

/**
 * Saves one polygon as GeoJSON in the scratch folder.
 * @param {string} name
 * @param {number[][]} ring
 */
export function savePolygon(name, ring) {
  const polygon = { type: "Polygon", coordinates: [[...ring, ring[0]]] };
  writeFileSync(join(folder, name), JSON.stringify(polygon));
}

/**
 * Runs riparian, and returns what it printed.
 * @param {string} line its arguments
 * @param {number} status the exit status to expect
 */
export function riparian(line, status = 0) {
  const run = spawnSync(command, line.split(" "), {
    cwd: folder,
    encoding: "utf8",
    maxBuffer: 1e9,
  });
  assert.equal(run.status, status, run.stderr);
  return run.stdout;
}

/**
 * Opens a page for `use`, and fails on any console message, error, dialog or request.
 * @param {string} name
 * @param {(page: Page) => Promise<void>} use
 */
export async function visit(name, use, viewport = { width: 1280, height: 900 }) {
  const address = pathToFileURL(join(folder, name)).href;
  const context = await browser.newContext({ viewport, offline: true });
  const page = await context.newPage();
  /** @type {string[]} */
  const trouble = [];
  page.on("console", (message) => trouble.push(`console: ${message.text()}`));
  page.on("pageerror", (error) => trouble.push(`error: ${error.stack}`));
  page.on("dialog", (dialog) => (trouble.push("a dialog opened"), dialog.dismiss()));
  page.on(
    "request",
    (request) => request.url().split("#")[0] === address || trouble.push(request.url()),
  );
  await page.addInitScript(catchTheMap);
  try {
    await page.goto(address);
    await settle(page);
    assert.deepEqual(trouble, []);
    await use(page);
    await settle(page);
    assert.deepEqual(trouble, []);
  } finally {
    await context.close();
  }
}

/** Runs in the page: keeps its Leaflet map, which the page itself does not expose. */
export function catchTheMap() {
  Object.defineProperty(window, "L", {
    configurable: true,
    set(/** @type {typeof L} */ leaflet) {
      Object.defineProperty(window, "L", { value: leaflet });
      leaflet.Map.addInitHook(
        /** @this {L.Map} */ function () {
          Reflect.set(window, "caughtMap", this);
        },
      );
    },
  });
}

/**
 * Waits until the map has been painted.
 * @param {Page} page
 */
export async function settle(page) {
  for (let frame = 0; frame < 3; frame++)
    await page.evaluate(() => new Promise(requestAnimationFrame));
}

/**
 * Where a longitude and latitude are in the window, by Leaflet's own Web Mercator. So whatever is
 * found there also lines up with the online backgrounds.
 * @param {Page} page
 * @param {number[]} position
 */
export async function locate(page, position) {
  await page.locator("#map").scrollIntoViewIfNeeded();
  await settle(page);
  return page.evaluate(([longitude, latitude]) => {
    const map = /** @type {L.Map} */ (Reflect.get(window, "caughtMap"));
    const world = L.CRS.EPSG3857.latLngToPoint(L.latLng(latitude, longitude), map.getZoom());
    const { x, y } = map.layerPointToContainerPoint(world.subtract(map.getPixelOrigin()));
    const frame = map.getContainer().getBoundingClientRect();
    return { x: frame.left + 1 + x, y: frame.top + 1 + y };
  }, position);
}

/**
 * @param {Page} page
 * @param {number[]} position
 */
export async function clickAt(page, position) {
  const { x, y } = await locate(page, position);
  await page.mouse.click(x, y);
}

/**
 * The map's red, green, blue and alpha at a longitude and latitude.
 * @param {Page} page
 * @param {number[]} position
 */
export async function colourAt(page, position) {
  const pixel = await locate(page, position);
  return page
    .locator("#map canvas")
    .evaluate((/** @type {HTMLCanvasElement} */ canvas, { x, y }) => {
      const frame = canvas.getBoundingClientRect();
      const copy = new OffscreenCanvas(1, 1).getContext("2d");
      copy?.drawImage(canvas, Math.ceil(frame.left - x), Math.ceil(frame.top - y));
      return [...(copy?.getImageData(0, 0, 1, 1).data ?? [])];
    }, pixel);
}

/** Whether a colour is the orange or red of a loss. @param {number[]} colour */
export const isAlarming = ([red, green, blue]) => red > 180 && green < 150 && blue < 90;

/**
 * The texts in a column of the table of radars.
 * @param {Page} page
 * @param {string} title
 */
export async function column(page, title) {
  const index = (await page.locator("#radar-table thead th").allTextContents()).indexOf(title);
  assert.notEqual(index, -1, `no column ${title}`);
  return page.locator(`#radar-table tbody tr > :nth-child(${index + 1})`).allTextContents();
}

/**
 * @param {Page} page
 * @param {string} selector
 */
export const wordsOf = (page, selector) => page.locator(selector).innerText();
