// The report as a client reads it: requirements, schedule, bill, comparison and paper.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import {
  clickAt,
  colourAt,
  column,
  folder,
  locate,
  riparian,
  savePolygon,
  saveTable,
  settle,
  visit,
  wordsOf,
} from "./harness.js";

/** @typedef {import("./harness.js").Page} Page */

const MARKUP = "<img src=x onerror=alert(1)></script><b>";

// A river 20.6 km long, with a site near each end. Only the western one reaches the boats.
savePolygon("river.geojson", [
  [5, 52],
  [5.3, 52],
  [5.3, 52.005],
  [5, 52.005],
]);
saveTable("sites.csv", "id,lon,lat,cost", [
  ["=1+1", 5.05, 52, 100],
  [MARKUP, 5.25, 52, 140],
]);
saveTable("ships.csv", "id,lon,lat", [
  ["tug", 5.04, 52.003],
  ["ferry", 5.06, 52.003],
  ["barge", 5.26, 52.003],
  ["tanker", 5.23, 52.003],
]);
saveTable("boats.csv", "id,lon,lat", [
  ["skiff", 5.05, 52.002],
  ["canoe", 5.15, 52.002],
]);
const MODEL = `
river = "river.geojson"
sites = "sites.csv"
radar = ["short:2km:30"]
mast = ["20:7"]
`;
writeFileSync(
  join(folder, "study.toml"),
  `title = "Reach ${MARKUP}"
currency = "<b>EUR"
date = 2031-04-05
grid = "EPSG:32631"
${MODEL}
[[requirement]]
name = "ships ${MARKUP}"
targets = "ships.csv"
[[requirement]]
name = "boats"
targets = "boats.csv"
share = "50%"
`,
);
writeFileSync(join(folder, "ships.toml"), `${MODEL}targets = "ships.csv"`);
riparian("plan --project study.toml --report study.html");
riparian("plan --project ships.toml --report ships.html -o both.csv");

/**
 * The cells of each row of a table.
 * @param {Page} page
 * @param {string} selector
 */
const rowsOf = (page, selector) =>
  page
    .locator(`${selector} tbody tr`)
    .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent)));

/** @param {Page} page */
const zoomOf = (page) => page.evaluate(() => Reflect.get(window, "caughtMap").getZoom());

test("a study opens with its title, date and requirements, all as text", () =>
  visit("study.html", async (page) => {
    assert.equal(await wordsOf(page, "h1"), `Reach ${MARKUP}`);
    assert.equal(await wordsOf(page, "#lead"), "2 radars meet both requirements");
    assert.equal(await wordsOf(page, "#date"), "2031-04-05");
    const rows = (await rowsOf(page, "#requirements")).map(([name, , ...rest]) => [name, ...rest]);
    assert.deepEqual(rows, [
      [`ships ${MARKUP}`, "All", "100%", "Met"],
      ["boats", "50%", "50%", "Met"],
    ]);
    assert.deepEqual(await column(page, "Alone: boats (%)"), ["50.00", "0.00"]);
    assert.match(await wordsOf(page, "#limits"), /rain and diffraction are left out/);
    assert.match(await wordsOf(page, "#warnings"), /no plan can serve 1 target/i);

    await page.getByLabel("Requirement", { exact: true }).selectOption({ label: "boats" });
    await page.getByLabel("Difference from").selectOption({ index: 1 });
    assert.match(
      await wordsOf(page, "#uncovered"),
      /under “boats”\s+canoe: out of range: 687\d\.\d m from the nearest site/,
    );
    await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
    assert.equal(await page.locator("#print-counts figure").count(), 2);
    assert.equal(await page.locator("img, b").count(), 0);
  }));

test("the bill splits the cost into sites, masts and radars", () =>
  visit("study.html", async (page) => {
    assert.match(
      await wordsOf(page, "#figures"),
      /314\s<b>EUR\s+240 for sites\s+14 for masts\s+60 for radars/,
    );
    const rows = (await rowsOf(page, "#bill")).map((row) => row.slice(0, 4).join("|"));
    assert.deepEqual(rows.slice(0, 3), [
      "Site works|2|various|240",
      "Mast of 20 m|2|7|14",
      "Radar short, with a range of 2\u00a0km|2|30|60",
    ]);
    assert.equal(rows.at(-1), "Total|||314");
  }));

test("the schedule has the grid and the river's kilometres, and is saved without formulas", () =>
  visit("study.html", async (page) => {
    // From PROJ, and from 68.68 km to a degree of longitude.
    assert.deepEqual(await column(page, "East"), ["640726.4", "654454.2"]);
    assert.deepEqual(await column(page, "River km"), ["3.4", "17.2"]);
    const saving = page.waitForEvent("download");
    await page.getByRole("button", { name: "Save for a spreadsheet" }).click();
    const [head, first] = readFileSync(await (await saving).path(), "utf8").split("\r\n");
    assert.match(head, /"East \(EPSG:32631.*"Site cost \(<b>EUR\)"/);
    assert.match(first, /^"R1","'=1\+1",3\.4\d*,5\.05,52,/);
  }));

test("the schedule takes the grid of the inputs", async () => {
  saveTable("grid.csv", "x,y", [[155000, 463000]]);
  riparian("plan --sites grid.csv --targets grid.csv --crs EPSG:28992 --report grid.html");
  await visit("grid.html", async (page) => {
    assert.deepEqual(
      [await column(page, "East"), await column(page, "North")],
      [["155000.0"], ["463000.0"]],
    );
  });
});

test("a layer counts the radars that see each place", async () => {
  saveTable("overlap.csv", "id,lon,lat,range", [
    ["A", 5.05, 52, 4000],
    ["B", 5.11, 52, 4000],
  ]);
  riparian("verify overlap.csv --river river.geojson --cover-water --report overlap.html", 1);
  await visit("overlap.html", async (page) => {
    await page.getByLabel("Radars that see each place").check();
    const colours = [];
    for (const longitude of [5.25, 5.02, 5.08])
      colours.push(await colourAt(page, [longitude, 52.0025]));
    assert.deepEqual(
      colours.map(([red]) => red),
      [0xe4, 0xf3, 0x79],
    );
    assert.match(
      await wordsOf(page, "#captions"),
      /43[.\d]*% is seen by none, 37[.\d]*% by 1, 18[.\d]*% by 2/,
    );
    assert.match(await wordsOf(page, "h1"), /^2 radars watch 56[.\d]*% of the fairway/);
  });
});

test("two networks stand side by side", async () => {
  saveTable("west.csv", "id,lon,lat,range", [["W", 5.05, 52, 2000]]);
  riparian("verify both.csv --compare west.csv --project ships.toml --report two.html");
  await visit("two.html", async (page) => {
    assert.equal(
      await wordsOf(page, "h1"),
      "In place of both.csv, west.csv gains none and loses 50% of the targets, and costs 177 less.",
    );
    assert.deepEqual((await rowsOf(page, "#comparison"))[0], [
      "Targets",
      "4 (100%)",
      "2 (50%)",
      "none",
      "2 (50%)",
    ]);
    assert.equal((await colourAt(page, [5.245, 52.003]))[0], 0xe0);
    await page.getByLabel("Show", { exact: true }).selectOption({ label: "west.csv" });
    assert.deepEqual(await column(page, "Radar"), ["W"]);
    assert.match(await wordsOf(page, "#requirements"), /50%\s+Not met/);
  });
});

test("a target's card knows which radars are off, and Space switches one", () =>
  visit("ships.html", async (page) => {
    await clickAt(page, [5.05, 52]);
    await page.keyboard.press("Space");
    assert.match(
      await wordsOf(page, "#outage"),
      /R1 is off\. That leaves 2 targets \(50%\) unseen/,
    );
    await clickAt(page, [5.04, 52.003]);
    assert.match(await wordsOf(page, "#card"), /Target tug[^]*Seen by no radar, since R1 is off/);
    await page.getByRole("button", { name: "Switch all on" }).press("Enter");
    assert.match(await wordsOf(page, "#card"), /Seen by R1\./);
    const ring = () =>
      getComputedStyle(document.activeElement ?? document.body, "::after").borderRadius;
    assert.equal(await page.evaluate(ring), "50%");
  }));

test("switching a radar off goes to a hole too small to see", async () => {
  saveTable("nearly.csv", "id,lon,lat,range", [
    ["A", 5.1, 52, 13600],
    ["B", 5.3, 52, 900],
  ]);
  riparian("verify nearly.csv --cover river.geojson --report nearly.html");
  await visit("nearly.html", async (page) => {
    const before = await zoomOf(page);
    await page.getByLabel("B is on").uncheck();
    assert.match(
      await wordsOf(page, "#outage"),
      /leaves [\d.]+ ha of the fairway \(0\.[5-8]\d*%\)/,
    );
    assert((await zoomOf(page)) > before + 2);
    await page.getByRole("button", { name: "Go to the hole" }).click();
    const { x, y } = await locate(page, [5.299, 52.0025]);
    assert(Math.abs(x - 640) < 100 && y > 0 && y < 900, `${x}, ${y}`);
  });
});

test("what is unseen can be searched and clicked, and a stray leaves the river its size", async () => {
  const ships = Array.from({ length: 40 }, (_, at) => [`${MARKUP}${at}`, 5.1 + at / 200, 52.002]);
  saveTable("far.csv", "id,lon,lat", [...ships, ["stray", 7, 53]]);
  riparian("verify west.csv --river river.geojson --targets far.csv --report far.html", 1);
  await visit("far.html", async (page) => {
    const [west, east] = [await locate(page, [5, 52]), await locate(page, [5.3, 52])];
    assert(east.x - west.x > 800);
    await page.getByRole("button", { name: "List more" }).press("Enter");
    assert.equal(await page.locator("#uncovered li").count(), 41);
    assert.equal(await wordsOf(page, ":focus"), "List more");
    await page.getByLabel("Search what is not seen").fill("STRAY");
    await page.locator("#uncovered li button").click();
    assert.match(await wordsOf(page, "#card"), /stray: .* 17\d[.\d]* km beyond the range of W/);
    const { x } = await locate(page, [7, 53]);
    assert(x > 100 && x < 1000);
    assert.equal(await page.locator("img, b").count(), 0);
  });
});

for (const viewport of [
  { width: 1000, height: 600 },
  { width: 360, height: 640 },
]) {
  test(`at ${viewport.width} pixels, a card shows its button and leaves its radar clear`, () =>
    visit(
      "study.html",
      async (page) => {
        await clickAt(page, [5.25, 52]);
        await page.keyboard.press("Space");
        await page.getByRole("button", { name: "Show the whole plan" }).dispatchEvent("click");
        await settle(page);
        for (const selector of ["#card .switch", "#restore"]) {
          const isOnTop = (/** @type {Element} */ control) => {
            const { left, bottom } = control.getBoundingClientRect();
            return document.elementFromPoint(left + 9, bottom - 4) === control;
          };
          assert(await page.locator(selector).evaluate(isOnTop), selector);
        }
        const { x, y } = await locate(page, [5.25, 52]);
        const card = await page.locator("#card").boundingBox();
        assert(card && (x < card.x || x > card.x + card.width || y < card.y));
      },
      viewport,
    ));
}

test("a sweep shows each plan whole, remembers the choice, and gives the command's gap", async () => {
  saveTable(
    "row.csv",
    "x,y",
    Array.from({ length: 12 }, (_, at) => [at, 1]),
  );
  riparian("sweep --strip 2 --targets row.csv --site-costs 0,4,1000 --report sweep.html");
  await visit("sweep.html", async (page) => {
    const plan = (/** @type {string} */ name) =>
      page.locator("#frontier-table").getByRole("button", { name, exact: true });
    await plan("0").click();
    const whole = await zoomOf(page);
    await plan("4").click();
    await page.getByRole("button", { name: "R1", exact: true }).click();
    await plan("0").click();
    assert(Math.abs((await zoomOf(page)) - whole) < 1e-9);
    await page.reload();
    assert.equal(await wordsOf(page, "#frontier-table [aria-current=true] th"), "0");
  });
  const said = riparian(
    "plan --strip 2 --targets row.csv --site-cost 1 --budget 7 --gap 0.9 --time-limit 1ms --report gap.html",
  );
  const gap = said.match(/\(gap (.*%)\)/)?.[1];
  await visit("gap.html", async (page) => {
    assert.match(
      await wordsOf(page, "#figures"),
      gap === "0%" ? /more\?\s+No/ : new RegExp(`gap ${gap}`),
    );
  });
});

test("on paper nothing is wider than A4", () =>
  visit(
    "study.html",
    async (page) => {
      await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
      await page.emulateMedia({ media: "print" });
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 688);
      assert.match(
        await wordsOf(page, "#print-schedule"),
        /River km[^]*East[^]*Site cost[^]*Alone: boats/,
      );
    },
    { width: 688, height: 1000 },
  ));
