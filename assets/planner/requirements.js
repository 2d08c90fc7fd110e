// The study's requirements, each with the settings that it may give for itself.

import { button, find, html } from "../scripts/dom.js";
import { attempt, dialog, onClick, textBox, unusedName } from "./dialogs.js";
import { field, inBrief } from "./fields.js";
import { change, declarations, follow, now } from "./link.js";

const varying = declarations.filter(({ varies }) => varies);
const settings = varying.filter(({ place }) => place === "study");

/** @type {Map<string, ReturnType<typeof panel>>} */
const panels = new Map();

export function startRequirements() {
  onClick("#add-requirement", add);
  follow(({ study }) => study.requirement, show);
}

async function add() {
  const name = textBox("Name", unusedName("requirement", now.study.requirement));
  // Once one is listed the study's own settings ask nothing, so they become the first.
  const submit = () =>
    change(({ requirement = [{ name: "everything" }] }) => ({
      requirement: [...requirement, { name: name.text() }],
    }));
  if (await dialog("Add a requirement", [name.element], { verb: "Add", submit })) {
    const added = panels.get(name.text())?.element;
    added?.setAttribute("open", "");
    added?.querySelector("summary")?.focus();
  }
}

function show() {
  const entries = now.study.requirement ?? [];
  for (const [name, { element }] of panels) {
    if (entries.some((entry) => entry.name === name)) continue;
    if (element.contains(document.activeElement)) find("#add-requirement").focus();
    element.remove();
    panels.delete(name);
  }
  const list = find("#demands");
  entries.forEach((entry, at) => {
    const own = panels.get(entry.name) ?? panel(entry.name);
    panels.set(entry.name, own);
    own.show(entry);
    if (list.children[at] !== own.element)
      list.insertBefore(own.element, list.children[at] ?? null);
  });
}

/** @param {string} name */
function panel(name) {
  /** @param {(entry: Entry) => Entry[]} replacements */
  const replace = (replacements) =>
    change(({ requirement }) => ({
      requirement: requirement.flatMap((it) => (it.name === name ? replacements(it) : [it])),
    }));
  const fields = settings.map((declaration) => {
    const commit = (/** @type {string[]} */ values) =>
      replace((entry) => [{ ...entry, [declaration.key]: values }]);
    return field(declaration, { commit, inherits: true });
  });
  const brief = html("span", { class: "hint" });
  const element = html(
    "details",
    {},
    html("summary", {}, name, brief),
    ...fields.map(({ element }) => element),
    html("p", { class: "hint" }, "To give it a file of its own, edit that input."),
    button("", "Remove this requirement", () => attempt(replace(() => []))),
  );
  /** @param {Entry} entry */
  const show = (entry) => {
    fields.forEach(({ show }, at) => show(entry[settings[at].key]));
    brief.textContent = inBrief(varying, entry);
  };
  return { element, show };
}
