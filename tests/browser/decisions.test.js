// The pages of stages, an explanation and alternatives.

import assert from "node:assert/strict";
import { test } from "node:test";
import { column, riparian, saveTable, visit, wordsOf } from "./harness.js";

saveTable("ships.csv", "x,y", [
  [0, 0],
  [20, 0],
  [20, 1],
]);
saveTable("sites.csv", "id,x,y,cost", [
  ["west", 0, 3, 1],
  ["<b>spare</b>", 2, 3, 4],
  ["east", 20, 3, 1],
  ["quay", 22, 3, 2],
]);
const STUDY = "--planar --sites sites.csv --targets ships.csv --radar r:6:1";

test("a plan shows its stages and its settled sites", async () => {
  riparian(`plan ${STUDY} --stages 1 --require west --forbid east --report stages.html`);
  await visit("stages.html", async (page) => {
    assert.deepEqual(await column(page, "Stage"), ["2", "1"]);
    assert.match(await wordsOf(page, "#decisions"), /66\.66%\s+R2/);
    assert.match(await wordsOf(page, "#report"), /Required sites[^]*Forbidden sites/);
  });
});

test("an explanation names the sites that would stand in, as text", async () => {
  riparian(`explain ${STUDY} --report why.html`);
  await visit("why.html", async (page) => {
    assert.match(await wordsOf(page, "#decisions"), /west[^\n]*3\s+<b>spare<\/b>/);
    await page.locator("#radar-table").getByRole("button", { name: "R2" }).click();
    assert.match(await wordsOf(page, "#report"), /Swapped for\s+quay/);
  });
});

test("any alternative can be viewed", async () => {
  riparian(`sweep ${STUDY} --alternatives 1 --apart 0 --report other.html`);
  await visit("other.html", async (page) => {
    await page.locator("#frontier-table").getByRole("button", { name: "1" }).click();
    assert.deepEqual(await column(page, "Site"), ["west", "quay"]);
  });
});
