// What the planner's server refuses. Every request goes to a server that the test has started.

import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import test from "node:test";
import { folder } from "./harness.js";
import { serve, study } from "./serving.js";

const SHIPS = "lon,lat\n10,0\n";
for (const name of ["named.csv", "private.csv"]) writeFileSync(join(folder, name), SHIPS);
study("study", { "study.toml": 'targets = "../named.csv"' });
const server = await serve("study", "--project", "study.toml");
test.after(server.kill);
const { hostname, port, pathname: home, origin } = new URL(server.address);

/**
 * @param {string} path as it is sent
 * @param {{ method?: string, headers?: Record<string, string>, body?: string }} [options]
 */
async function send(path, { body, ...options } = {}) {
  const sent = request({ hostname, port, path, agent: false, ...options });
  const [response] = await once(sent.end(body), "response");
  return { status: response.statusCode, text: (await response.toArray()).join("") };
}

/** @param {object} action */
const act = (action) => send(`${home}do`, { method: "POST", body: JSON.stringify(action) });

test("it listens on the loopback address, and each request needs the secret", async () => {
  assert.match(server.address, /^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{32}\/$/);
  const other = await serve("other");
  await other.kill();
  assert.notEqual(home, new URL(other.address).pathname);
  for (const path of ["", "form", "state/0", "planner/main.js"]) {
    assert.equal((await send(home + path)).status, 200);
    for (const wrong of ["/", "//", `/${"0".repeat(32)}/`, `${home.slice(0, -2)}/`]) {
      assert.equal((await send(wrong + path)).status, 403, wrong + path);
    }
  }
});

test("another host's name or another site's page is refused, even with the secret", async () => {
  const status = async (/** @type {Record<string, string>} */ headers) =>
    (await send(`${home}state/0`, { headers })).status;
  assert.equal(await status({ origin }), 200);
  assert.equal(await status({ host: `localhost:${port}` }), 200);
  for (const host of [`example.invalid:${port}`, "127.0.0.1:1", `localhost.invalid:${port}`]) {
    assert.equal(await status({ host }), 403, host);
  }
  for (const origin of ["null", "http://example.invalid", "http://127.0.0.1:1"]) {
    assert.equal(await status({ origin }), 403, origin);
  }
});

test("it reads only its folder and the inputs of its project", async () => {
  const reading = (/** @type {string} */ path) =>
    act({ do: "change", changes: { sites: [{ path }] } });
  symlinkSync("../private.csv", join(server.cwd, "link.csv"));
  for (const path of ["../private.csv", join(folder, "private.csv"), "link.csv", "..", "-"]) {
    assert.match((await reading(path)).text, /not in the study's folder|standard input/, path);
  }
  const requirement = [{ name: "a", targets: [{ path: "../private.csv" }] }];
  assert.equal((await act({ do: "change", changes: { requirement } })).status, 422);
  writeFileSync(join(server.cwd, "other.toml"), 'targets = "../private.csv"');
  assert.match((await act({ do: "open", path: "other.toml" })).text, /not in the study's folder/);
  assert.equal((await reading("../named.csv")).status, 200);
  for (const path of ["../private.csv", "study.toml", "planner/../../private.csv"]) {
    assert.equal((await send(home + path)).status, 404, path);
  }
});

test("it writes only new files in its folder, up to a size", async () => {
  const batch = (await send(`${home}files`, { method: "POST", body: "" })).text;
  const put = (/** @type {string} */ name, options = {}) =>
    send(`${home}files/${batch}/${name}`, { method: "PUT", body: SHIPS, ...options });
  assert.equal((await put("a.csv")).status, 200);
  for (const name of ["a.csv", "..%2F..%2F..%2Fout.csv", "..%5Cout.csv", "%2E%2E"]) {
    assert.equal((await put(name, { body: "other" })).status, 422, name);
  }
  assert.equal(readFileSync(join(server.cwd, `study-files/${batch}/a.csv`), "utf8"), SHIPS);
  const large = { headers: { "content-length": String(2 ** 31 + 1) }, body: "" };
  assert.equal((await put("large.csv", large)).status, 413);
  symlinkSync("../out.toml", join(server.cwd, "leads-out.toml"));
  for (const name of ["../out.toml", join(folder, "out.toml"), "leads-out.toml", "notes.txt"]) {
    assert.equal((await act({ do: "save", name, replace: true })).status, 422, name);
  }
  assert(!existsSync(join(folder, "out.toml")) && !existsSync(join(folder, "out.csv")));
});
