// The pages of checks, sweeps and unusual problems.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  clickAt,
  colourAt,
  column,
  isAlarming,
  riparian,
  savePolygon,
  saveTable,
  visit,
  wordsOf,
} from "./harness.js";

saveTable(
  "row.csv",
  "x,y",
  Array.from({ length: 12 }, (_, index) => [index, 1]),
);

test("a check shows what a layout misses, and prices it", async () => {
  saveTable("ships.csv", "id,lon,lat", [
    ["near", 5, 52.005],
    ["<i>far</i>", 5.05, 52.01],
    ["old", 5.1, 52.005],
  ]);
  saveTable("layout.csv", "id,lon,lat,range", [["<b>A</b>", 5, 52, 2000]]);
  saveTable("old.csv", "id,lon,lat,range", [["B", 5.1, 52, 1000]]);
  riparian(
    "verify layout.csv --existing old.csv --targets ships.csv --site-cost 3 --reference-range 1km --report check.html",
    1,
  );
  await visit("check.html", async (page) => {
    assert.equal(await wordsOf(page, "h1"), "1 new radar and 1 existing one watch 2 of 3 targets");
    assert.match(await wordsOf(page, "#figures"), /3 for sites\s+4 for radars[^]*Failed/);
    assert.deepEqual(await column(page, "Radar"), ["<b>A</b>", "B"]);
    assert.match(await wordsOf(page, "#uncovered"), /<i>far<\/i>/);
    assert(isAlarming(await colourAt(page, [5.05, 52.01])));
    assert(!isAlarming(await colourAt(page, [5, 52.005])));
  });
});

test("any plan of a sweep can be viewed", async () => {
  riparian("sweep --strip 2 --targets row.csv --site-costs 0,4,1000 --report sweep.html");
  await visit("sweep.html", async (page) => {
    await page.locator("#frontier-table").getByRole("button", { name: "1,000" }).click();
    assert.equal(await wordsOf(page, "h1"), "1 radar watches all 12 targets");
    assert.match(await wordsOf(page, "#figures"), /1,000 for sites\s+31\.25 for radars/);
    assert.match(await wordsOf(page, "#settings"), /Cost of each site\s+1000/);
    // Without a site cost, a radar for each three in a row costs 2, and for each two 1.25.
    await page.locator("#frontier .point", { hasText: "power 7.5" }).click();
    assert.equal((await column(page, "Radar")).length, 6);
    assert.equal(await wordsOf(page, "#frontier-table [aria-current=true] th"), "0");
  });
});

test("a curve of budgets shows the plan for each point, and what it leaves", async () => {
  saveTable("trips.csv", "id,x,y,trips", [
    ["tug", 0, 1, 5],
    ["ferry", 10, 2, 12],
    ["yacht", 20, 3, 3],
  ]);
  riparian(
    "sweep --strip 4 --site-cost 1 --targets trips.csv --weight-column trips --budgets 0,2,7,9 --report curve.html",
  );
  await visit("curve.html", async (page) => {
    await page.locator("#frontier .point", { hasText: "85%" }).click();
    assert.match(await wordsOf(page, "h1"), /^2 radars watch 85% of the weight, with 2 of 3/);
    assert.deepEqual(await column(page, "Weight that needs it"), ["5.00", "12.00"]);
    assert.match(await wordsOf(page, "#uncovered"), /yacht/);
    assert.match(await wordsOf(page, "#figures"), /watch more\?\s+No/);
    await page.locator("#frontier-table").getByRole("button", { name: "0" }).click();
    assert.match(await wordsOf(page, "#figures"), /first radar would cost 2/);
  });
});

test("with k = 2, one radar off leaves targets short", async () => {
  riparian("plan --strip 2 --targets row.csv --site-cost 1000 -k 2 --report twice.html");
  await visit("twice.html", async (page) => {
    assert.equal(await wordsOf(page, "h1"), "2 radars watch all 12 targets twice over");
    assert.deepEqual(await column(page, "By it alone"), ["0", "0"]);
    await page.getByLabel("R1 is on").uncheck();
    assert.match(await wordsOf(page, "#outage"), /12 targets \(100%\) seen by too few/);
    assert.equal(await page.locator("#background").isVisible(), false);
  });
});

test("a heuristic claims no proof", async () => {
  riparian("plan --strip 2 --targets row.csv --method approx --report approx.html");
  await visit("approx.html", async (page) => {
    assert.match(await wordsOf(page, "#figures"), /Not known/);
  });
});

test("an obstacle casts a shadow on coverage", async () => {
  saveTable("site.csv", "lon,lat", [[5, 52]]);
  saveTable("ship.csv", "lon,lat", [[5, 52.02]]);
  savePolygon("shed.geojson", [
    [5.005, 51.998],
    [5.007, 51.998],
    [5.007, 52.002],
    [5.005, 52.002],
  ]);
  riparian("plan --sites site.csv --targets ship.csv --obstacles shed.geojson --report shed.html");
  await visit("shed.html", async (page) => {
    assert.notEqual((await colourAt(page, [4.98, 52]))[3], 0);
    assert.equal((await colourAt(page, [5.02, 52]))[3], 0);
  });
});

test("a radar switched off leaves its hole on the fairway", async () => {
  saveTable("sites.csv", "lon,lat", [
    [5, 52],
    [5.1, 52],
  ]);
  savePolygon("fairway.geojson", [
    [4.98, 52.005],
    [5.12, 52.005],
    [5.12, 52.01],
    [4.98, 52.01],
  ]);
  riparian("plan --sites sites.csv --cover fairway.geojson --gap 0.01 --report fairway.html");
  await visit("fairway.html", async (page) => {
    assert.equal(await wordsOf(page, "h1"), "2 radars watch the whole fairway");
    await page.getByLabel("R1 is on").uncheck();
    // The fairway is 9,614 m by 556 m, and each radar has about half of it to itself.
    assert.match(
      await wordsOf(page, "#outage"),
      /2\.6\d km² of the fairway \((49|50)[.\d]*%\) unseen/,
    );
    assert.match((await column(page, "Fairway alone (ha)"))[0], /^26\d/);
    assert(isAlarming(await colourAt(page, [4.99, 52.007])));
    assert(!isAlarming(await colourAt(page, [5.11, 52.007])));
  });
});

test("the map is whole across the 180th meridian", async () => {
  saveTable("sites.csv", "id,lon,lat", [
    ["west", 179.98, -17],
    ["east", -179.99, -17],
  ]);
  saveTable("ships.csv", "lon,lat", [
    [179.98, -17.01],
    [-179.99, -17.01],
  ]);
  riparian("plan --sites sites.csv --targets ships.csv --report meridian.html");
  await visit("meridian.html", async (page) => {
    await clickAt(page, [180.01, -17]);
    assert.match(await wordsOf(page, "#card"), /Site\s+east/);
    assert.match(await wordsOf(page, ".scale"), /^(500 m|1 km)$/);
  });
});

test("at the pole the map is flat, and has no background", async () => {
  saveTable("sites.csv", "lon,lat", [[0, 89.99]]);
  saveTable("ships.csv", "lon,lat", [[180, 89.99]]);
  riparian("plan --sites sites.csv --targets ships.csv --report pole.html");
  await visit("pole.html", async (page) => {
    assert.deepEqual(await column(page, "Range (m)"), ["2,234"]);
    assert.match(await wordsOf(page, ".scale"), /^(500 m|1 km)$/);
    assert.equal(await page.locator("#background").isVisible(), false);
  });
});
