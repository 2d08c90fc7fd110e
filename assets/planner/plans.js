// Keeps plans by name, and asks the questions that follow a plan.

import { button, find, html } from "../scripts/dom.js";
import { attempt, choice, dialog, enable, onClick } from "./dialogs.js";
import { refill, textBox, unusedName } from "./dialogs.js";
import { fieldsFor } from "./fields.js";
import { act, change, declarations, follow, label, now } from "./link.js";
import { inOneLine } from "./status.js";

/** Whether this page has asked a question, whose answer it is then to show. */
let isWaiting = false;

/** What was last given in the dialogs. @type {Study} */
const remembered = { alternatives: ["2"] };

export function startPlans() {
  onClick("#keep", keep);
  onClick("#compare-kept", compare);
  onClick("#explain", () => {
    const words = "What each site is worth: what is lost without it, and what replacing it costs.";
    question("explain", "Explain the plan", words, ["apart"]);
  });
  onClick("#alternatives", () => {
    const words = "The cheapest plans that differ from the best, and from each other.";
    question("alternatives", "Find alternatives", words, ["alternatives", "differ", "apart"]);
  });
  onClick("#in-stages", stages);
  follow(
    ({ kept }) => kept,
    () => {
      const none = html("li", { class: "hint" }, "Keep a plan to come back to it, or to compare.");
      refill(find("#kept"), now.kept.length > 0 ? now.kept.map(card) : [none]);
      enable("#compare-kept", now.kept.length > 1);
    },
  );
  follow(({ outcome }) => outcome.answer, showAnswer);
}

/** @param {string[]} keys */
const declared = (keys) => declarations.filter(({ key }) => keys.includes(key));

function keep() {
  const name = textBox("Name", unusedName("plan", now.kept));
  const submit = () => act("keep", () => ({ name: name.text() }));
  dialog("Keep this plan", [name.element], { verb: "Keep", submit });
}

/** @param {PlannerState["kept"][number]} kept */
function card({ name, figures }) {
  const actions = ["Restore", "Forget"].map((verb) => {
    const made = button("plain", verb, () => attempt(act(verb.toLowerCase(), () => ({ name }))));
    made.ariaLabel = `${verb} ${name}`;
    return made;
  });
  return html(
    "li",
    {},
    html("b", {}, name),
    html("div", { class: "buttons" }, ...actions),
    html("p", { class: "hint" }, `${inOneLine(figures)}. ${figures.status}.`),
  );
}

function compare() {
  const names = now.kept.map(({ name }) => [name, name]);
  const [one, other] = ["First", "Second"].map((place, at) =>
    choice(place, names, names[names.length - 2 + at][0]),
  );
  const table = html("table", { class: "differences" });
  const fill = () => {
    const pair = [one, other].map(({ select }) => now.kept[select.selectedIndex]);
    table.replaceChildren(...differences(pair));
  };
  [one, other].forEach(({ select }) => select.addEventListener("change", fill));
  fill();
  const submit = () => {
    isWaiting = true;
    return act("compare", () => ({ names: [one.select.value, other.select.value] }));
  };
  const how = { verb: "Show on the map", submit };
  dialog("Compare two plans", [one.element, other.element, table], how);
}

/** @param {PlannerState["kept"]} pair */
function differences(pair) {
  /** @type {(heading: string, cell: (own: (typeof pair)[0], other: (typeof pair)[0]) => string) => Node} */
  const row = (heading, cell) => {
    const cells = pair.map((own, at) => html("td", {}, cell(own, pair[1 - at]) || "none"));
    return html("tr", {}, html("th", { scope: "row" }, heading), ...cells);
  };
  const text = (/** @type {any[]} */ values = []) =>
    values.map((it) => it.path?.split("/").at(-1) ?? it.name ?? it).join(", ");
  const differing = declarations.filter(
    ({ key }) => JSON.stringify(pair[0].study[key]) !== JSON.stringify(pair[1].study[key]),
  );
  return [
    row("Plan", ({ name }) => name),
    row("Result", ({ figures }) => inOneLine(figures)),
    row("Proof", ({ figures }) => figures.status),
    row("Sites of its own", ({ figures }, other) =>
      text([...new Set(figures.sites)].filter((site) => !other.figures.sites.includes(site))),
    ),
    ...differing.map(({ key }) => row(label(key), ({ study }) => text(study[key]))),
  ];
}

/**
 * @param {string} name
 * @param {string} title
 * @param {string} words
 * @param {string[]} keys the options that it takes
 */
function question(name, title, words, keys) {
  const fields = fieldsFor(declared(keys), { ...now.study, ...remembered });
  const submit = () => {
    isWaiting = true;
    Object.assign(remembered, fields.values());
    return act(name, () => ({ options: fields.values() }));
  };
  dialog(title, [html("p", {}, words), ...fields.elements], { verb: "Work it out", submit });
}

function stages() {
  const fields = fieldsFor(declared(["stages", "stage_budgets"]), now.study);
  const words = html("p", {}, "What to build first. The stages are shown under the map.");
  const submit = () => change(fields.values);
  dialog("Build in stages", [words, ...fields.elements], { verb: "Order the radars", submit });
}

function showAnswer() {
  const { answer } = now.outcome;
  if (!answer || !isWaiting) return;
  isWaiting = false;
  const [{ title }, src] = [answer, `answer/${answer.page}`];
  const download = html("a", { href: src, download: `${title}.html` }, "Download this report");
  dialog(title, [download, html("iframe", { src, title })], { style: "wide" });
}
