// A million targets, and thousands of radars.

import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { column, folder, riparian, saveTable, visit, wordsOf } from "./harness.js";

test("a million targets fit in 15 MB, and are still counted exactly", async () => {
  // 2,000 blocks of 500 targets, each with a radar that sees it alone; the last 200 have none.
  const place = (/** @type {number} */ block) => [100 * (block % 50), 100 * Math.floor(block / 50)];
  const targets = Array.from({ length: 1e6 }, (_, index) => {
    const [x, y] = place(Math.floor(index / 500));
    const [turn, reach] = [index * 2.39996, 2 * Math.sqrt(index % 500)];
    return [
      `vessel-${index}`,
      ...[x + reach * Math.cos(turn), y + reach * Math.sin(turn)].map(
        (at) => Math.round(at * 1e3) / 1e3,
      ),
    ];
  });
  saveTable("many.csv", "id,x,y", targets);
  saveTable(
    "layout.csv",
    "id,x,y,range",
    Array.from({ length: 1800 }, (_, block) => [`M${block}`, ...place(block), 46]),
  );
  riparian("verify layout.csv --planar --targets many.csv --report many.html", 1);
  assert(statSync(join(folder, "many.html")).size < 15e6);
  await visit("many.html", async (page) => {
    assert.equal(await wordsOf(page, "h1"), "1,800 radars watch 900,000 of 1,000,000 targets");
    assert.match(
      await wordsOf(page, "#captions"),
      /Of the 100,000 uncovered points, [\d,]+ are hidden/,
    );
    await page.getByRole("button", { name: "Next" }).click();
    assert.equal((await column(page, "Radar"))[0], "M25");
    await page.getByLabel("M25 is on").uncheck();
    await page.getByLabel("M26 is on").uncheck();
    assert.match(await wordsOf(page, "#outage"), /1,000 targets \(0\.1%\) unseen/);
  });
});

test("coverage that overlaps everywhere fits too, and says what it leaves out", async () => {
  const scatter = (/** @type {number} */ index) => [
    (index * 0.7548777) % 1,
    (index * 0.5698403) % 1,
  ];
  saveTable(
    "cloud.csv",
    "x,y",
    Array.from({ length: 50000 }, (_, index) => scatter(index)),
  );
  saveTable(
    "heap.csv",
    "x,y,range",
    Array.from({ length: 400 }, (_, index) => [...scatter(index + 0.5), 0.5]),
  );
  riparian("verify heap.csv --planar --targets cloud.csv --report heap.html");
  assert(statSync(join(folder, "heap.html")).size < 5e6);
  await visit("heap.html", async (page) => {
    assert.match(await wordsOf(page, "#captions"), /with more than 8 radars switched off/);
  });
});

test("a printed page has a picture of the map, and every radar", async () => {
  saveTable(
    "sparse.csv",
    "x,y",
    Array.from({ length: 40 }, (_, index) => [10 * index, 1]),
  );
  riparian("plan --strip 2 --targets sparse.csv --report print.html");
  await visit("print.html", async (page) => {
    assert.equal((await column(page, "Radar")).length, 25);
    await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
    await page.emulateMedia({ media: "print" });
    assert.equal(
      await page.locator("#print-schedule table").last().locator("tbody tr").count(),
      40,
    );
    assert(await page.locator("#print-map").isVisible());
    assert(!(await page.locator("#map").isVisible()));
  });
});
