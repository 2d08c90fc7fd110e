// The planner's jobs, from end to end.

import assert from "node:assert/strict";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { clickAt, folder, riparian, wordsOf } from "./harness.js";
import { after, atRest, plan, press, serve, set, study } from "./serving.js";

/** @typedef {import("playwright-core").Page} Page */

/** A canal 6 km long, with a site every kilometre on each bank and a ship every 500 m. */
const at = (/** @type {number} */ east, north = 0) => [10 + east / 111.32, north / 110.57];
const ring = [at(0, -0.1), at(6, -0.1), at(6, 0.1), at(0, 0.1), at(0, -0.1)];
const steps = (/** @type {number} */ count) => [...Array(count).keys()];
const SITES = Object.fromEntries(
  steps(7).flatMap((km) => [
    [`n${km}`, at(km, 0.15)],
    [`s${km}`, at(km, -0.4)],
  ]),
);
const FILES = {
  "canal.geojson": JSON.stringify({ type: "Polygon", coordinates: [ring] }),
  "sites.csv": ["id,lon,lat", ...Object.entries(SITES)].join("\n"),
  "ships.csv": ["lon,lat", ...steps(11).map((step) => at(0.5 + step / 2))].join("\n"),
  "study.toml":
    '# mine\nriver = "canal.geojson"\nsites = "sites.csv"\ntargets = "ships.csv"\n' +
    'radar = "small:1.6km:1"\nsite_cost = 4\n',
};

/**
 * The canal's study, which takes two radars at 5 each.
 * @param {string} name
 */
function canal(name) {
  study(name, FILES);
  return serve(name, "--project", "study.toml");
}

/**
 * @param {Page} page
 * @param {Record<string, string | Buffer>} files
 */
async function drop(page, files) {
  const contents = Object.entries(files).map(([name, it]) => ({
    name,
    bytes: [...Buffer.from(it)],
  }));
  const dataTransfer = await page.evaluateHandle((contents) => {
    const transfer = new DataTransfer();
    for (const { name, bytes } of contents)
      transfer.items.add(new File([Uint8Array.from(bytes)], name));
    return transfer;
  }, contents);
  return after(page, () => page.dispatchEvent("body", "drop", { dataTransfer }));
}

/**
 * @param {Page} page
 * @param {string} tool
 * @param {number[][]} positions
 */
async function useTool(page, tool, ...positions) {
  await page.locator("#tools").getByRole("button", { name: tool, exact: true }).click();
  for (const position of positions) await clickAt(page, position);
}

/** Its corners, and the last again. @type {(west: number, east: number, south: number, north: number) => number[][]} */
const box = (west, east, south, north) => [
  at(west, south),
  at(east, south),
  at(east, north),
  at(west, north),
  at(west, north),
];

const sitesOf = (/** @type {PlannerState} */ state) => state.outcome.figures?.sites.toSorted();
const costOf = (/** @type {PlannerState} */ state) => state.outcome.figures?.cost;

/**
 * Saves the study, and has the command solve it.
 * @param {Page} page
 * @param {string} name of its folder
 */
async function costOnceSaved(page, name) {
  await press(page, "Save");
  await page.getByLabel("File name").fill("saved");
  await after(page, () => press(page, "Save"));
  return JSON.parse(riparian(`plan --project ${name}/saved.toml --json`)).plan.cost;
}

test("a study grows from nothing, by dropped files and the form", async () => {
  await plan(await serve("nothing"), async (page) => {
    await page.locator("#welcome").waitFor();
    assert.deepEqual(readdirSync(join(folder, "nothing")), []);
    await drop(page, { "canal.geojson": FILES["canal.geojson"] });
    assert.match(await wordsOf(page, "#study-files"), /River\s*canal.geojson[^]*1 polygon/);
    assert.match(await wordsOf(page, "#trouble"), /nothing to watch/);
    await drop(page, { "<b>ships.csv": FILES["ships.csv"] });
    await drop(page, { "sites.csv": FILES["sites.csv"] });
    assert.match(await wordsOf(page, "#study-files"), /14 points[^]*<b>ships.csv[^]*11 points/);

    const catalogue = "name,range,cost\nsmall,1.6km,1\nlarge,4km,20";
    let state = await drop(page, { "radars.csv": catalogue });
    assert.deepEqual([costOf(state), state.study.reference_range], [4, undefined]);
    assert.equal(costOf(await set(page, "site_cost", "4")), 10);
    assert.equal(await wordsOf(page, "#result-line"), "2 radars, cost 10");
    assert.equal(await wordsOf(page, "#result-status"), "Proven best");

    await set(page, "budget", "plenty");
    const budget = '#form [data-key="budget"]';
    assert.match(await wordsOf(page, `${budget} .fault`), /"plenty": expected a number/);
    await set(page, "budget", "5");
    assert.equal(await wordsOf(page, `${budget} .fault`), "");
    assert.match(await wordsOf(page, "#result-line"), /1 radar, cost 5, watching 63.6/);
    await set(page, "budget", "");
    state = await set(page, "mast", "30m", "2");
    assert.deepEqual([state.study.mast, costOf(state)], [["30m:2"], 14]);

    await press(page, "Add a requirement");
    await after(page, () => press(page, "Add"));
    await page.locator('#demands details[open] [data-key="k"] input').fill("2");
    state = await after(page, () => page.keyboard.press("Enter"));
    assert.equal(costOf(state), 28);
    assert.equal(await costOnceSaved(page, "nothing"), 28);
  });
});

test("the sample takes terrain and traffic, and its report and layers download", async () => {
  riparian("example sample-files");
  await plan(await serve("sample"), async (page) => {
    const state = await after(page, () => press(page, "Try the sample"));
    const { cost } = JSON.parse(riparian("plan --project sample-files/project.toml --json")).plan;
    assert(Math.abs(Number(costOf(state)) / cost - 1) < 2e-4);
    const ids = await page.locator("[id]").evaluateAll((all) => all.map(({ id }) => id));
    assert.deepEqual(
      ids.filter((id, at) => ids.indexOf(id) < at),
      [],
    );
    for (const [words, start] of [
      ["The report", "<!doctype html>"],
      ["Layers as GeoPackage", "SQLite"],
      ["The plan file, which verify checks", "{"],
    ]) {
      await press(page, "Download");
      const [download] = await Promise.all([page.waitForEvent("download"), press(page, words)]);
      await download.saveAs(join(folder, download.suggestedFilename()));
      assert(readFileSync(join(folder, download.suggestedFilename()), "latin1").startsWith(start));
    }
    riparian("verify plan.geojson --project sample-files/project.toml");
    const sample = (/** @type {string} */ name) => readFileSync(join(folder, "sample-files", name));
    await after(page, () => press(page, "Remove ships.csv"));
    await after(page, () => press(page, "Remove hills.tif"));
    await drop(page, { "ground.tif": sample("hills.tif") });
    assert((await drop(page, { "day.csv": sample("tracks.csv") })).outcome.figures?.isProven);
    assert.match(await wordsOf(page, "#study-files"), /Tracks\s*day.csv[^]*mmsi/);
    assert.match(await wordsOf(page, "#study-files"), /Terrain\s*ground.tif[^]*400 by 320/);
  });
});

test("sites are required, forbidden, added and moved on the map", async () => {
  await plan(await canal("sites"), async (page) => {
    assert.equal(costOf(await atRest(page)), 10);
    let state = await after(page, () => useTool(page, "Require", SITES.s3));
    assert(sitesOf(state)?.includes("s3"));
    assert.equal(costOf(state), 15);
    state = await after(page, () => useTool(page, "Forbid", SITES.s3));
    assert.deepEqual(
      [state.study.require, state.study.forbid, costOf(state)],
      [undefined, ["s3"], 10],
    );

    const [used] = sitesOf(state) ?? [];
    await useTool(page, "Select", SITES[used]);
    state = await after(page, () => page.locator("#card").getByText("Forbid").click());
    assert(!sitesOf(state)?.includes(used));

    state = await after(page, () => useTool(page, "Add site", at(2.5, 0.7)));
    assert.equal(state.study.sites.length, 2);
    await after(page, () => useTool(page, "Move site", at(2.5, 0.7), at(3.5, 0.7)));
    state = await after(page, () => useTool(page, "Require", at(3.5, 0.7)));
    assert.deepEqual([state.study.sites.length, state.study.require], [2, ["new-1"]]);
    await after(page, () => useTool(page, "Move site", SITES.n3, at(2.5, 0.7)));
    state = await after(page, () => useTool(page, "Require", at(2.5, 0.7)));
    assert(state.study.forbid.includes("n3") && sitesOf(state)?.includes("n3-moved-1"));
    assert.equal(await costOnceSaved(page, "sites"), costOf(state));
  });
  assert.equal(readFileSync(join(folder, "sites/sites.csv"), "utf8"), FILES["sites.csv"]);
});

test("land, a zone and a building are drawn, undone and redone", async () => {
  await plan(await canal("drawn"), async (page) => {
    await atRest(page);
    let state = await after(page, () => useTool(page, "Exclude land", ...box(0.5, 5.5, 0.05, 0.6)));
    assert(sitesOf(state)?.every((site) => site.startsWith("s")));

    await useTool(page, "Zone", ...box(0.3, 0.8, -0.3, 0.3));
    state = await after(page, () => press(page, "Add"));
    assert.deepEqual(
      state.study.requirement.map(({ name }) => name),
      ["everything", "zone 1"],
    );
    assert.equal(costOf(state), 15);
    assert.equal(await costOnceSaved(page, "drawn"), 15);
    assert.equal(costOf(await after(page, () => press(page, "Undo"))), 10);

    await set(page, "mast", "10m", "0");
    await useTool(page, "Building", ...box(0.2, 5.8, -0.3, -0.15));
    await page.getByLabel("Height above the ground").fill("tall");
    await after(page, () => press(page, "Add"));
    assert.match(await wordsOf(page, "dialog .fault"), /expected a length/);
    await page.getByLabel("Height above the ground").fill("100ft");
    await after(page, () => press(page, "Add"));
    assert.match(await wordsOf(page, "#trouble"), /no plan exists/);
    assert.equal(costOf(await after(page, () => page.keyboard.press("Control+z"))), 10);
    await after(page, () => press(page, "Redo"));
    await after(page, () => press(page, "Plan for the rest"));
    assert.match(await wordsOf(page, "#result-line"), /left out/);
  });
});

test("a long search shows its plan, is stopped, and is cancelled by a change", async () => {
  riparian("example long");
  const endless = 'cover_water = true\ngap = 0\ntime_limit = "1h"\nk = 2\nsite_cost = 1\n';
  study("long", { "long.toml": `river = "river.geojson"\nreference_range = "300m"\n${endless}` });
  await plan(await serve("long", "--project", "long.toml"), async (page) => {
    await page.getByText(/Searching: cost .*, bound /).waitFor();
    await page.locator("#radar-table tbody tr").first().waitFor();
    const state = await after(page, () => press(page, "Stop"));
    assert.match(String(state.outcome.figures?.status), /Not proven: gap/);
    await press(page, "Solve again");
    await page.getByText(/Searching/).waitFor();
    assert((await set(page, "gap", "50%")).outcome.figures?.isProven);
  });
});

test("plans are kept and compared, explained, varied and staged", async () => {
  await plan(await canal("questions"), async (page) => {
    await atRest(page);
    /** @param {string} name */
    const keep = async (name) => {
      await press(page, "Keep");
      await page.getByLabel("Name", { exact: true }).fill(name);
      await after(page, () => press(page, "Keep"));
    };
    /** @type {(verb: string, expected: RegExp) => Promise<void>} */
    const answer = async (verb, expected) => {
      await after(page, () => press(page, verb));
      await page.frameLocator("dialog iframe").getByText(expected).first().waitFor();
      await press(page, "Close");
    };
    await keep("<i>best");
    await after(page, () => useTool(page, "Require", SITES.s3));
    await keep("with s3");
    await press(page, "Compare");
    assert.match(
      await wordsOf(page, ".differences"),
      /cost 10\s+3 radars, cost 15[^]*Require\s+none\s+s3/,
    );
    await answer("Show on the map", /<i>best/);
    assert.equal(costOf(await after(page, () => press(page, "Restore <i>best"))), 10);

    await press(page, "Explain");
    await answer("Work it out", /replace/i);
    await press(page, "Alternatives");
    await answer("Work it out", /alternative/i);
    await press(page, "Stages");
    await page.locator('dialog [data-key="stages"] input').first().fill("1");
    await after(page, () => press(page, "Order the radars"));
    assert.match(await wordsOf(page, "#report"), /Stage/);
  });
});

test("a bad file, a reload and a killed server lose nothing, and no file is replaced unasked", async () => {
  const server = await canal("kept");
  const project = () => readFileSync(join(server.cwd, "study.toml"), "utf8");
  await plan(server, async (page) => {
    const before = await set(page, "site_cost", "9");
    const state = await drop(page, { "more-ships.csv": "a;b\n1;x" });
    assert.match(await wordsOf(page, "dialog form > .fault"), /more-ships.csv/);
    assert.deepEqual(state.study, before.study);
    await page.reload();
    assert.equal(costOf(await atRest(page)), 20);
    await press(page, "Save");
    await after(page, () => press(page, "Save"));
    await page.getByText("Replace study.toml?").waitFor();
    await press(page, "Cancel");
    await assert.rejects(serve("kept", "--project", "study.toml"), /another riparian serve/);
  });
  assert.equal(project(), FILES["study.toml"]);
  await plan(await serve("kept", "--project", "study.toml"), async (page) => {
    assert.equal(costOf(await atRest(page)), 20);
    assert.equal(costOf(await after(page, () => press(page, "Undo"))), 10);
    await after(page, () => press(page, "Redo"));
    await press(page, "Save");
    await after(page, () => press(page, "Save"));
    await after(page, () => press(page, "Replace"));
    assert.match(project(), /site_cost = 9/);
  });
  writeFileSync(join(server.cwd, "study.toml"), project().replace("= 9", "= 2"));
  await plan(await serve("kept", "--project", "study.toml"), async (page) => {
    assert.equal(costOf(await atRest(page)), 6);
    assert.equal(costOf(await after(page, () => press(page, "Undo"))), 20);
  });
});

test("the keyboard alone forbids a site, draws, changes a setting and saves", async () => {
  // The map centres on the plan, and without the outer sites the only best one has n3 in its middle.
  const inner = Object.entries(SITES).filter(([id]) => ["n2", "n3", "n4", "s3"].includes(id));
  study("keys", { ...FILES, "sites.csv": ["id,lon,lat", ...inner].join("\n") });
  await plan(await serve("keys", "--project", "study.toml"), async (page) => {
    const { keyboard } = page;
    /** @type {(selector: string, key?: string) => Promise<void>} */
    const tabTo = async (selector, key = "Tab") => {
      const isThere = () => page.evaluate((it) => document.activeElement?.matches(it), selector);
      for (let presses = 0; !(await isThere()); presses++) {
        assert(presses < 200, `Tab does not reach ${selector}`);
        await keyboard.press(key);
      }
    };
    /** @param {string} way */
    const pan = async (way) => {
      await keyboard.press(`Arrow${way}`);
      await page.locator(".leaflet-pan-anim").waitFor({ state: "detached" });
    };
    await atRest(page);
    await tabTo("#skip");
    await keyboard.press("Enter");
    await tabTo('button[data-tool="forbid"]');
    await keyboard.press("Enter");
    let state = await after(page, () => keyboard.press("Enter"));
    assert.deepEqual(state.study.forbid, ["n3"]);

    await tabTo('button[data-tool="exclude"]', "Shift+Tab");
    await keyboard.press("Enter");
    for (const way of ["Right", "Up", "Left"]) await keyboard.press("Enter").then(() => pan(way));
    await keyboard.press("Enter");
    state = await after(page, () => keyboard.press("Enter"));
    assert.equal(state.study.exclude.length, 1);

    await tabTo("#sought", "Shift+Tab");
    await keyboard.type("site cost");
    await tabTo('[data-key="site_cost"] input');
    await keyboard.type("7");
    assert.equal(costOf(await after(page, () => keyboard.press("Enter"))), 16);
    await keyboard.press("Control+s");
    await keyboard.type("by-keys");
    await after(page, () => keyboard.press("Enter"));
    assert.match(readFileSync(join(folder, "keys/by-keys.toml"), "utf8"), /forbid = "n3"/);
  });
});
