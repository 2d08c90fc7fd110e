// The page of radars that must detect what they see.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { clickAt, colourAt, folder, riparian, savePolygon, saveTable, visit } from "./harness.js";

// A basin on the equator, 2 km long. In this rain the radar at its end serves under half of it.
savePolygon("basin.json", [
  [5, -0.004],
  [5.018, -0.004],
  [5.018, 0.004],
  [5, 0.004],
]);
writeFileSync(
  join(folder, "types.csv"),
  "name,cost,range,frequency,power,pulse,prf,beam_width,vertical_beam_width,gain,noise_figure,loss,rpm\n" +
    "small,1,3000,9.41,4000,0.05,3000,1.2,22,28,5,5,30\n",
);
saveTable("pier.csv", "id,lon,lat,type", [["P", 5, 0, "small"]]);
saveTable("skiffs.csv", "id,lon,lat", [["skiff", 5.004, -0.002]]);
const check =
  "verify pier.csv --river basin.json --keep-cuts --targets skiffs.csv --catalogue types.csv " +
  "--rcs 1 --rain 8 --separation 30";

/** @param {number[]} colour */
const isCrimson = ([red, green]) => red > green + 50;

test("the water is shaded by margin or by cell, and a target shows its link budget", async () => {
  riparian(`${check} --report echo.html`);
  const [link] = JSON.parse(riparian(`${check} --link-budget skiff --json`)).link_budgets[0].radars;
  await visit("echo.html", async (page) => {
    const [legend, budget] = [page.locator("#legend"), page.locator("#link-budget")];
    await page.evaluate(() => void Reflect.get(window, "caughtMap").zoomOut(2, { animate: false }));
    const alarms = async () => {
      const found = [];
      for (const longitude of [5.003, 5.01, 5.016]) {
        found.push(isCrimson(await colourAt(page, [longitude, 0.001])));
      }
      return found;
    };
    assert.deepEqual(await alarms(), [false, true, true]);
    await legend.getByLabel("Margin").uncheck();
    await legend.getByLabel("Resolution cell").check();
    assert.deepEqual(await alarms(), [false, false, true]);
    assert.match(await legend.innerText(), /over 30 m/);

    await clickAt(page, [5.004, -0.002]);
    const margin = (Math.floor(10 * link.margin) / 10).toFixed(1);
    assert.equal(await budget.locator("td").last().innerText(), `+${margin}\u00a0dB`);
    assert.match(await budget.innerText(), /Clutter from rain/);
    await clickAt(page, [5.002, 0.003]);
    assert.match(await budget.innerText(), /the middle of this square/);
  });
});
