// The study as a whole: undoing, opening, saving and downloading.

import { button, find, html } from "../scripts/dom.js";
import { attempt, closeDialog, dialog, enable, onClick, textBox } from "./dialogs.js";
import { Refusal, act, ask, follow, now, request } from "./link.js";

const DOWNLOADS = [
  ["report.html", "The report"],
  ["plan.gpkg", "Layers as GeoPackage"],
  ["plan.kml", "Layers as KML"],
  ["plan.geojson", "The plan file, which verify checks"],
  ["plan.csv", "Radars as a table"],
  ["coverage.csv", "Which radars see each target"],
  ["plan.svg", "A picture"],
];

const EXISTS = 409;

export function startProject() {
  onClick("#undo", () => attempt(act("undo")));
  onClick("#redo", () => attempt(act("redo")));
  onClick("#open", () => attempt(open()));
  onClick("#try-sample", () => attempt(act("sample")));
  onClick("#save", save);
  onClick("#download", download);
  addEventListener("keydown", shortcut);
  follow(
    ({ name, study, isSaved, canUndo, canRedo }) => [name, study.title, isSaved, canUndo, canRedo],
    () => {
      const name = now.study.title?.[0] ?? now.name;
      document.title = `${name} – riparian`;
      find("#study-name").textContent = name;
      find("#study-saved").textContent = now.isSaved ? "saved" : "a draft, kept as you work";
      enable("#undo", now.canUndo);
      enable("#redo", now.canRedo);
    },
  );
}

/** @param {KeyboardEvent} event */
function shortcut(event) {
  if (!(event.ctrlKey || event.metaKey) || document.querySelector("dialog")) return;
  const key = event.key.toLowerCase();
  const target = { z: event.shiftKey ? "#redo" : "#undo", y: "#redo", s: "#save" }[key];
  // A text box has its own undo.
  const isTyping = document.activeElement?.matches("input[type=text], input[type=search]");
  if (!target || (isTyping && key !== "s")) return;
  event.preventDefault();
  find(target).click();
}

/**
 * Buttons in a dialog, each of which closes it.
 * @param {[string, () => Promise<unknown>][]} choices
 */
function menuOf(choices) {
  const menu = html("div", { class: "menu" });
  for (const [words, action] of choices) {
    menu.append(button("", words, () => (closeDialog(menu), attempt(action()))));
  }
  return menu;
}

async function open() {
  /** @type {string[]} */
  const projects = await ask("projects");
  /** @type {Parameters<typeof menuOf>[0]} */
  const choices = projects.map((path) => [path, () => act("open", () => ({ path }))]);
  choices.push(["The sample", () => act("sample")], ["An empty study", () => act("clear")]);
  const hint = html("p", { class: "hint" }, "Undo brings back the study that is open now.");
  dialog("Open a study", [menuOf(choices), hint]);
}

function save() {
  const box = textBox("File name", now.name);
  const hint = html("p", { class: "hint" }, "It goes in the study's folder, as a project file.");
  const submit = async () => {
    const name = box.text().replace(/(\.toml)?$/, ".toml");
    const write = (/** @type {boolean} */ replace) => act("save", () => ({ name, replace }));
    await write(false).catch(async (error) => {
      if (!(error instanceof Refusal && error.status === EXISTS)) throw error;
      const words = html("p", {}, "It already exists. Any comments in it will be lost.");
      const how = { verb: "Replace", submit: () => write(true) };
      if (!(await dialog(`Replace ${name}?`, [words], how)))
        throw new Error("Choose another name.");
    });
  };
  dialog("Save the study", [box.element, hint], { verb: "Save", submit });
}

function download() {
  /** @param {string} name */
  const fetchFile = async (name) => {
    const href = URL.createObjectURL(await (await request(`download/${name}`)).blob());
    html("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  dialog("Download", [menuOf(DOWNLOADS.map(([name, words]) => [words, () => fetchFile(name)]))]);
}
