// The page of a plan, used as a reader would use it.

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
  settle,
  visit,
  wordsOf,
} from "./harness.js";

// Three sites 7 km apart, of which each must serve the ships north of it: 2, 3 and 1.
const SITES = [
  [5.0, 52],
  [5.1, 52],
  [5.2, 52],
];
const SHIPS = [
  [5.0, 52.01],
  [5.001, 52.006],
  [5.1, 52.02],
  [5.11, 52.01],
  [5.09, 52.01],
  [5.2, 52.005],
];
const PLAN =
  "plan --river river.geojson --sites sites.csv --targets ships.csv --site-cost 1 --reference-range 1km";

/**
 * @param {string} name
 * @param {(kind: string, index: number) => string} id
 */
function makePlan(name, id) {
  savePolygon("river.geojson", [
    [4.9, 52],
    [5.3, 52],
    [5.3, 52.03],
    [4.9, 52.03],
  ]);
  saveTable(
    "sites.csv",
    "id,lon,lat",
    SITES.map((site, index) => [id("site", index), ...site]),
  );
  saveTable(
    "ships.csv",
    "id,lon,lat",
    SHIPS.map((ship, index) => [id("ship", index), ...ship]),
  );
  riparian(`${PLAN} --report ${name}`);
}

makePlan("plan.html", (kind, index) => `${kind}-${index}`);

test("the summary gives the radars, the split cost and the proof", () =>
  visit("plan.html", async (page) => {
    assert.equal(await wordsOf(page, "h1"), "3 radars watch all 6 targets");
    // A hundredth of a degree of latitude is 1.1127 km here: 1.1127² × (1 + 4 + 0.25) = 6.5.
    assert.match(await wordsOf(page, "#figures"), /9\.5\s+3 for sites\s+6\.5 for radars/);
    assert.match(await wordsOf(page, "#figures"), /shown that no plan costs less/);
    assert.match(await wordsOf(page, "#settings"), /at 3 sites/);
    assert.match(await wordsOf(page, ".scale"), /^[125] km$/);
    assert.equal(await page.locator("#background select").inputValue(), "");
  }));

test("a clicked radar names the targets that only it sees", () =>
  visit("plan.html", async (page) => {
    await clickAt(page, SITES[1]);
    const card = await wordsOf(page, "#card");
    assert.match(card, /Radar R2[^]*Range\s+2\.225 km\s+Cost\s+5\.952\s+Site\s+site-1/);
    assert.deepEqual(card.match(/ship-\d/g)?.sort(), ["ship-2", "ship-3", "ship-4"]);
    assert.equal(await wordsOf(page, "#radar-table [aria-current=true] th"), "R2");
    await clickAt(page, SHIPS[0]);
    assert.match(await wordsOf(page, "#card"), /Target ship-0[^]*Seen by R1/);
  }));

test("switching a radar off shows its hole, and switching it on closes it", () =>
  visit("plan.html", async (page) => {
    const alarms = async () => {
      await page.getByRole("button", { name: "Show the whole plan" }).click();
      const found = [];
      for (const ship of SHIPS) found.push(isAlarming(await colourAt(page, ship)));
      return found;
    };
    await clickAt(page, SITES[1]);
    await page.getByRole("button", { name: "Switch off" }).click();
    assert.match(
      await wordsOf(page, "#outage"),
      /R2 is off\. That leaves 3 targets \(50%\) unseen/,
    );
    assert.deepEqual(await alarms(), [false, false, true, true, true, false]);
    assert.equal(await page.getByLabel("R2 is on").isChecked(), false);

    await page.getByLabel("R1 is on").uncheck();
    assert.match(await wordsOf(page, "#outage"), /2 radars are off\. That leaves 5 targets/);
    await page.getByRole("button", { name: "Switch all on" }).click();
    assert.deepEqual(
      await alarms(),
      SHIPS.map(() => false),
    );
    assert.equal(await page.locator("#outage").isVisible(), false);
  }));

test("the table sorts both ways", () =>
  visit("plan.html", async (page) => {
    const heading = page.locator("#radar-table thead").getByRole("button", { name: "Range" });
    await heading.click();
    assert.deepEqual(await column(page, "Radar"), ["R2", "R1", "R3"]);
    assert.deepEqual(await column(page, "Range (m)"), ["2,225", "1,113", "556"]);
    await heading.click();
    assert.deepEqual(await column(page, "By it alone"), ["1", "2", "3"]);
    assert.equal(await page.locator("[aria-sort=ascending]").textContent(), "Range (m)");
  }));

test("the legend switches layers", () =>
  visit("plan.html", async (page) => {
    const openWater = [5.15, 52.02];
    assert.equal((await colourAt(page, openWater))[3], 255);
    await page.locator("#legend").getByLabel("Water").uncheck();
    assert.equal((await colourAt(page, openWater))[3], 0);

    // The ship that sets the longest range carries the most weight.
    const justPast = [5.1, 52.022];
    assert.equal((await colourAt(page, justPast))[3], 0);
    await page.getByLabel("What drives the cost").check();
    assert.notEqual((await colourAt(page, justPast))[3], 0);
  }));

test("the keyboard alone selects a radar, switches it off and returns", () =>
  visit("plan.html", async (page) => {
    await page.getByRole("button", { name: "R3", exact: true }).focus();
    for (const key of ["Enter", "Tab", "Tab", "Enter"]) await page.keyboard.press(key);
    assert.match(
      await wordsOf(page, "#outage"),
      /R3 is off\. That leaves 1 target \(16\.66%\) unseen/,
    );
    await page.keyboard.press("Escape");
    assert.equal(await page.locator("#card").isVisible(), false);
    assert.equal(await wordsOf(page, ":focus"), "R3");
  }));

test("a phone needs no sideways scrolling", () =>
  visit(
    "plan.html",
    async (page) => {
      await clickAt(page, SITES[1]);
      await page.getByRole("button", { name: "Switch off" }).click();
      await settle(page);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    },
    { width: 360, height: 740 },
  ));

test("ids that hold markup stay text", async () => {
  const markup = `</script><!--<img src=x onerror="alert(1)"><b>&amp;`;
  makePlan("markup.html", (kind, index) => `${markup}${kind}-${index}`);
  await visit("markup.html", async (page) => {
    await clickAt(page, SITES[2]);
    await page.getByRole("button", { name: "Switch off" }).click();
    await page.locator("#radar-table").getByRole("button", { name: "Site" }).click();
    assert((await wordsOf(page, "#card")).includes(`${markup}ship-5`));
    assert.equal((await column(page, "Site"))[0], `${markup}site-0`);
    assert.equal(await page.locator("img, b").count(), 0);
  });
});
