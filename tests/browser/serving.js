// Starts `riparian serve` in a folder of its own, and works its page as a user would.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { browser, catchTheMap, command, folder, settle } from "./harness.js";

/** @typedef {import("playwright-core").Page} Page */

/**
 * Makes a folder in the scratch folder, with these files.
 * @param {string} name
 * @param {Record<string, string>} files
 */
export function study(name, files = {}) {
  const made = join(folder, name);
  mkdirSync(made, { recursive: true });
  for (const [file, text] of Object.entries(files)) writeFileSync(join(made, file), text);
  return made;
}

/**
 * @param {string} name of a folder in the scratch folder
 * @param {string[]} options
 */
export async function serve(name, ...options) {
  const cwd = study(name);
  const server = spawn(command, ["serve", "--no-open", "--port", "0", ...options], { cwd });
  const ended = once(server, "close");
  let said = "";
  server.stderr.on("data", (text) => (said += text));
  const failed = ended.then(() => assert.fail(`serve ended: ${said}`));
  const [address] = await Promise.race([once(createInterface(server.stdout), "line"), failed]);
  failed.catch(() => {});
  const kill = async () => (server.kill("SIGKILL"), await ended);
  return { address: String(address), cwd, kill };
}

/**
 * Opens the planner for `use`, and fails on any error in the page or request that leaves it.
 * The server is killed afterwards, without warning.
 * @param {Awaited<ReturnType<typeof serve>>} server
 * @param {(page: Page) => Promise<void>} use
 */
export async function plan({ address, kill }, use) {
  const context = await browser.newContext({ viewport: { width: 1400, height: 900 } });
  const page = await context.newPage();
  page.setDefaultTimeout(30_000);
  /** @type {string[]} */
  const trouble = [];
  // The browser logs each refusal, which the page shows in its own way.
  const isRefusal = (/** @type {string} */ text) => /status of 4(09|22)/.test(text);
  page.on("console", (message) => isRefusal(message.text()) || trouble.push(message.text()));
  page.on("pageerror", (error) => trouble.push(`error: ${error.stack}`));
  page.on("request", (it) => it.url().startsWith(address) || trouble.push(it.url()));
  await page.addInitScript(catchTheMap);
  try {
    await page.goto(address);
    await use(page);
    assert.deepEqual(trouble, []);
  } catch (error) {
    const said = await page.locator("#notice, #trouble, .fault").allInnerTexts();
    throw new Error([...trouble, ...said].filter(Boolean).join("\n"), { cause: error });
  } finally {
    await context.close();
    await kill();
  }
}

/**
 * Waits until nothing is under way and the map is drawn. Gives the server's state.
 * @param {Page} page
 * @returns {Promise<PlannerState>}
 */
export async function atRest(page) {
  for (let version = 0; ;) {
    /** @type {PlannerState} */
    const state = await (await fetch(new URL(`state/${version}`, page.url()))).json();
    version = state.version;
    if (state.outcome.doing) continue;
    await page.locator('#work[aria-busy="false"]').waitFor();
    const drawn = page.locator(`#drawing-board[data-page="${state.outcome.map}"]`);
    if (state.outcome.isCurrent && state.outcome.readings.length > 0) await drawn.waitFor();
    await settle(page);
    return state;
  }
}

/**
 * Does something that sends an action, and waits for all that comes of it.
 * @param {Page} page
 * @param {() => Promise<unknown>} step
 */
export async function after(page, step) {
  await Promise.all([page.waitForResponse((it) => it.url().endsWith("/do")), step()]);
  return atRest(page);
}

/**
 * The button with these words, in the topmost dialog if one is open.
 * @param {Page} page
 * @param {string} name
 */
export async function press(page, name) {
  // One that has just been closed stays in the page for a moment.
  const dialogs = page.locator("dialog[open]");
  const scope = (await dialogs.count()) > 0 ? dialogs.last() : page;
  await scope.getByRole("button", { name, exact: true }).click();
}

/**
 * Finds a setting in the form, and types into its boxes from the first on.
 * @param {Page} page
 * @param {string} key
 * @param {string[]} texts
 */
export async function set(page, key, ...texts) {
  await page.getByLabel("Find a setting").fill(key);
  const boxes = page.locator(`#form [data-key="${key}"] input`);
  for (const [at, text] of texts.entries()) await boxes.nth(at).fill(text);
  return after(page, () => page.keyboard.press("Enter"));
}
