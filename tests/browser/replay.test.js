// The replay of traffic.

import assert from "node:assert/strict";
import { test } from "node:test";
import { colourAt, riparian, saveTable, settle, visit, wordsOf } from "./harness.js";

const NAME = "<img src=x onerror=alert(1)>";

test("the slider replays a boat that passes behind a ship", async () => {
  const minutes = [...Array(11).keys()];
  saveTable("ais.csv", "mmsi,name,time,lon,lat,heading,length,width", [
    ...minutes.map((minute) => [7, NAME, 60 * minute, 7 + 0.003 * minute, 50.005, 511, 0, 0]),
    ...minutes.map((minute) => [8, "ship", 60 * minute, 7.015, 50.002, 90, 200, 20]),
  ]);
  saveTable("radar.csv", "id,lon,lat,range,mast_height", [["R", 7.015, 50, 5000, 10]]);
  riparian("verify --existing radar.csv --tracks ais.csv --ships-hide --report replay.html", 1);
  await visit("replay.html", async (page) => {
    assert.match(await wordsOf(page, "#traffic"), /75% of 10 min.*behind the hull of 8/s);
    assert.match(await wordsOf(page, "#replay"), /00:04:00 UTC.*1 unseen: 7 \(<img/s);
    const [behind, beside] = [7.015, 7.021].map((east) => [east, 50.004]);
    const [shaded, open] = [await colourAt(page, behind), await colourAt(page, beside)];
    assert.ok(shaded[3] > open[3], `${shaded} is no darker than ${open}`);

    await page.getByLabel("Time", { exact: true }).fill("18");
    assert.match(await wordsOf(page, "#replay"), /00:09:00 UTC.*1 vessel under way, 0 unseen/s);
    await settle(page);
    const [red, green] = await colourAt(page, [7.027, 50.005]);
    assert.ok(green > 120 && red < 60, "the boat is not drawn as seen");
    await page.getByRole("button", { name: "Play", exact: true }).click();
    await page.locator("#replay", { hasText: "00:09:30" }).waitFor();

    await page.locator("#traffic button").click();
    assert.match(await wordsOf(page, "#replay"), /Play.*00:04:00 UTC/s);
  });
});
