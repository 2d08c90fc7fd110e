// The page's link to the server, which holds the study. The page only shows it, and asks for changes.

export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {number} status 0 if the server did not answer
   */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

const GONE =
  "The planner has stopped. The study is as you left it: run riparian serve again, and open " +
  "the address that it prints.";

/** The least time between two requests for news, in milliseconds, while only the progress changes. */
const BREATH = 40;

/**
 * @param {string} path
 * @param {RequestInit} [options]
 */
export async function request(path, options) {
  const response = await fetch(path, options).catch(() => null);
  if (!response) throw new Refusal(GONE, 0);
  if (!response.ok) throw new Refusal(await response.text(), response.status);
  return response;
}

/**
 * @param {string} path
 * @param {RequestInit} [options]
 */
export const ask = async (path, options) => (await request(path, options)).json();

/** @type {[{ declarations: Declaration[], largestUpload: number }, PlannerState]} */
const [form, first] = await Promise.all([ask("form"), ask("state/0")]);
export const { declarations, largestUpload } = form;
export let now = first;

/** @type {(() => void)[]} */
const followers = [];

/**
 * Calls `listener` now, and again whenever the chosen part of the state changes.
 * @param {(state: PlannerState) => unknown} part
 * @param {() => void} listener
 */
export function follow(part, listener) {
  /** @type {string | null} */
  let last = null;
  const check = () => {
    const text = JSON.stringify([part(now)]);
    if (text === last) return;
    last = text;
    listener();
  };
  followers.push(check);
  check();
}

/** @param {PlannerState} state */
function receive(state) {
  if (state.version <= now.version) return;
  now = state;
  followers.forEach((check) => check());
}

/** Ends only by failing. */
export async function listen() {
  for (;;) {
    const before = now.outcome.progress;
    receive(await ask(`state/${now.version}`));
    if (now.outcome.progress && before) await new Promise((done) => setTimeout(done, BREATH));
  }
}

/** @type {Promise<unknown>} */
let queue = Promise.resolve();

/**
 * Sends actions one at a time, so that each is made from the study that the last one left.
 * @param {string} name
 * @param {() => object} [details]
 */
export function act(name, details = () => ({})) {
  const sent = queue.then(async () => {
    const body = JSON.stringify({ do: name, ...details() });
    receive(await ask("do", { method: "POST", body }));
  });
  queue = sent.catch(() => {});
  return sent;
}

/** @param {(study: Study) => Study} changes new values for some keys, from a copy of the study */
export const change = (changes) =>
  act("change", () => ({ changes: changes(structuredClone(now.study)) }));

/** @param {string} key */
export function label(key) {
  const words = key.replaceAll("_", " ").replace(/\b(crs|rcs)\b/, (it) => it.toUpperCase());
  return key.length === 1 ? key : words[0].toUpperCase() + words.slice(1);
}
