// The pages of plans with heights.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import {
  clickAt,
  colourAt,
  column,
  folder,
  riparian,
  savePolygon,
  saveTable,
  visit,
  wordsOf,
} from "./harness.js";

// A lake on the equator, 4 km long, with a strip of land down its middle. On that stands a ridge.
const heights = Array.from({ length: 81 }, (_, post) => (Math.abs(post - 40) <= 1 ? 65 : 5));
const grid = "ncols 81\nnrows 41\nxllcenter 4.98\nyllcenter -0.02\ncellsize 0.001\n";
writeFileSync(join(folder, "ridge.asc"), grid + `${heights.join(" ")}\n`.repeat(41));
for (const [name, west, east] of /** @type {const} */ ([
  ["west.json", 5, 5.016],
  ["east.json", 5.024, 5.04],
])) {
  savePolygon(name, [
    [west, -0.005],
    [east, -0.005],
    [east, 0.005],
    [west, 0.005],
  ]);
}
saveTable("mast.csv", "id,lon,lat,range,mast_height", [["A", 5, 0, 4000, 20]]);
saveTable("boats.csv", "id,lon,lat", [
  ["near", 5.01, 0.003],
  ["behind", 5.03, 0],
]);
const check = "verify mast.csv --river west.json --river east.json --targets boats.csv";

/** @param {number[]} colour */
const lightness = ([red, green, blue]) => red + green + blue;

/** @param {import("./harness.js").Page} page */
const makeRoomForTheCard = (page) =>
  page.evaluate(() => void Reflect.get(window, "caughtMap").zoomOut(1, { animate: false }));

test("the relief, the viewshed and the shadow lie where the ridge puts them", async () => {
  riparian(`${check} --terrain ridge.asc --report ridge.html`, 1);
  await visit("ridge.html", async (page) => {
    assert.deepEqual(await column(page, "Mast (m)"), ["20"]);
    assert.deepEqual(await column(page, "Ground (m)"), ["5.0"]);
    const legend = page.locator("#legend");
    const [inShadow, outOfRange] = [5.03, 5.038].map((longitude) => [longitude, -0.003]);
    assert(lightness(await colourAt(page, inShadow)) < 400);
    assert(lightness(await colourAt(page, outOfRange)) > 600);

    // Each layer that is switched off shows what it alone had drawn.
    await legend.getByLabel("Water in shadow").uncheck();
    assert.deepEqual(await colourAt(page, inShadow), await colourAt(page, outOfRange));
    assert.notDeepEqual(await colourAt(page, [5.01, -0.003]), await colourAt(page, outOfRange));
    await legend.getByLabel("Coverage").uncheck();
    const opacity = async (/** @type {number} */ east) => (await colourAt(page, [east, 0.008]))[3];
    assert((await opacity(5.0215)) > (await opacity(5.0185)) + 30, "the east slope is in shade");
    await legend.getByLabel("Relief").uncheck();
    assert.equal(await opacity(5.0215), 0);
  });
});

test("a radar and a point give the profile of their sight line", async () => {
  await visit("ridge.html", async (page) => {
    await makeRoomForTheCard(page);
    await clickAt(page, [5, 0]);
    assert(await page.locator("#profile").isHidden());
    await clickAt(page, [5.01, 0.003]);
    assert.match(await wordsOf(page, "#profile"), /From A to target near, 1\.16\d km\s+In sight/);

    await clickAt(page, [5.03, 0]);
    const words = await wordsOf(page, "#profile-words");
    assert.match(words, /^Not seen: ground 6[3-5](\.\d)? m high at/);
    await clickAt(page, [5.03, 0.0015]);
    const drawn = await wordsOf(page, "#profile-words");
    assert.match(drawn, /^Hidden by ground 6[3-5](\.\d)? m high, 2\.3\d* km from the mast/);
    const said = (/** @type {string} */ text) =>
      Number(text.match(/mast of (?:about )?([\d.]+)/)?.[1]);
    const exact = said(await wordsOf(page, "#uncovered"));
    assert(Math.abs(said(drawn) / exact - 1) < 0.05, `${drawn} The checker says ${exact}.`);

    await page.keyboard.press("Escape");
    assert(await page.locator("#profile").isHidden());
  });
});

test("with no raster, the profile shows the trees and the obstacles", async () => {
  const wall = "LINESTRING(5.008 -0.004, 5.008 -0.001)";
  saveTable("wall.csv", "wkt,height", [[wall, 30]]);
  riparian(`${check} --land-height 25 --obstacles wall.csv --crs 4326 --report flat.html`, 1);
  await visit("flat.html", async (page) => {
    await makeRoomForTheCard(page);
    await clickAt(page, [5, 0]);
    await clickAt(page, [5.028, 0.002]);
    assert.match(await wordsOf(page, "#profile-words"), /^Hidden by trees or buildings/);
    await clickAt(page, [5.012, -0.003]);
    assert.match(await wordsOf(page, "#profile-words"), /^Hidden by an obstacle, 9\d\d m/);
    assert.equal(await page.locator("#profile .block").count(), 1);
  });
});

test("the profile of a missed point is the checker's, however narrow its shadow", async () => {
  // The post's shadow is a metre wide, and no sampled viewshed shows it.
  saveTable("post.csv", "wkt,height", [["LINESTRING(5.005 -0.000003, 5.005 0.000003)", 30]]);
  saveTable("buoy.csv", "id,lon,lat", [["buoy", 5.008, 0]]);
  riparian(
    "verify mast.csv --river west.json --targets buoy.csv --terrain ridge.asc --obstacles post.csv --crs 4326 --report post.html",
    1,
  );
  await visit("post.html", async (page) => {
    await clickAt(page, [5, 0]);
    await clickAt(page, [5.008, 0]);
    assert.match(
      await wordsOf(page, "#profile-words"),
      /^Not seen: an obstacle at .* would see it/,
    );
    await clickAt(page, [5.008, 0.003]);
    assert.match(await wordsOf(page, "#profile-words"), /^In sight\. \(By the drawing/);
    assert.match(await wordsOf(page, "#settings"), /Water level\s+5 m, estimated/);
  });
});
