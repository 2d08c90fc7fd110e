// The study's files: taking them in, and showing how each was read.

import { button, find, html } from "../scripts/dom.js";
import { attempt, choice, dialog, notify, onClick, refill } from "./dialogs.js";
import { fieldsFor, inBrief } from "./fields.js";
import { act, ask, change, declarations, follow, label, largestUpload, now } from "./link.js";
import { COMPANION, guessRole } from "./roles.js";

/** @typedef {{ key: string, requirement: string, file: Entry }} Input */

const roles = declarations.filter(({ place }) => place === "input");
const readingOptions = declarations.filter(({ place }) => place === "reading");
const chooser = /** @type {HTMLInputElement} */ (find("#file-chooser"));

export const chooseFiles = () => chooser.click();

export function startInputs() {
  onClick("#add-files", chooseFiles);
  onClick("#first-files", chooseFiles);
  chooser.addEventListener("change", () => {
    attempt(takeIn([...(chooser.files ?? [])]));
    chooser.value = "";
  });
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    attempt(takeIn(files));
  });
  follow(
    ({ study, outcome }) => [inputsOf(study), outcome.readings],
    () => refill(find("#study-files"), inputsOf(now.study).map(card)),
  );
}

/**
 * @param {Study} study
 * @returns {Input[]}
 */
export function inputsOf(study) {
  /** @type {Entry[]} */
  const owners = [study, ...(study.requirement ?? [])];
  return owners.flatMap((owner) =>
    roles.flatMap(({ key }) =>
      (owner[key] ?? []).map((/** @type {Entry} */ file) => {
        return { key, requirement: owner.name ?? "", file };
      }),
    ),
  );
}

/** @param {Input} input */
const nameOf = ({ file }) => file.path.split("/").at(-1);

/** @param {Input} input */
function card(input) {
  const { key, requirement, file } = input;
  const read = now.outcome.readings.find((it) => it.key === key && it.path === file.path);
  const words = [read?.words, inBrief(readingOptions, file), requirement && `for ${requirement}`];
  const edit = button("plain", "Edit", () => editInput(input, input));
  const remove = button("plain", "Remove", () => attempt(swap(input, null)));
  for (const it of [edit, remove]) it.ariaLabel = `${it.textContent} ${nameOf(input)}`;
  return html(
    "li",
    {},
    html("div", {}, html("b", {}, label(key)), html("span", { title: file.path }, nameOf(input))),
    html("div", { class: "buttons" }, edit, remove),
    html("p", { class: "hint" }, words.filter(Boolean).join("; ")),
  );
}

/**
 * Takes one input out of the study and puts another in, at the same place if it has the same role.
 * @param {Input | null} old
 * @param {Input | null} input
 */
function swap(old, input) {
  return change((study) => {
    /** @type {Study} */
    const changes = {};
    /** @param {Input} input */
    const listOf = ({ key, requirement }) => {
      if (!requirement) return (changes[key] ??= study[key] ?? []);
      const owners = (changes.requirement ??= study.requirement);
      return (owners.find(({ name }) => name === requirement)[key] ??= []);
    };
    const same = (/** @type {Entry} */ file) => JSON.stringify(file) === JSON.stringify(old?.file);
    const at = old ? listOf(old).findIndex(same) : -1;
    if (old && at >= 0) listOf(old).splice(at, 1);
    if (!input) return changes;
    const list = listOf(input);
    if (!roles.find(({ key }) => key === input.key)?.repeats) list.length = 0;
    list.splice(old && at >= 0 && listOf(old) === list ? at : list.length, 0, input.file);
    return changes;
  });
}

/**
 * @param {Input | null} old null for a file that is not yet in the study
 * @param {Input} input
 * @param {string} [fault] why it is not
 */
function editInput(old, input, fault) {
  const role = choice(
    "Use as",
    roles.map(({ key }) => [key, label(key)]),
    input.key,
  );
  const help = html("p", { class: "hint" });
  const explain = () => {
    const chosen = roles[role.select.selectedIndex];
    help.textContent = `${chosen?.group}: ${chosen?.help}.`;
  };
  role.select.addEventListener("change", explain);
  explain();
  const names = (now.study.requirement ?? []).map(({ name }) => [name, name]);
  const owner = choice("For", [["", "the whole study"], ...names], input.requirement);
  owner.element.hidden = names.length === 0;
  const reading = fieldsFor(readingOptions, input.file);
  const submit = () => {
    const file = { path: input.file.path, ...reading.values() };
    return swap(old, { key: role.select.value, requirement: owner.select.value, file });
  };
  const content = [role.element, help, owner.element, ...reading.elements];
  return dialog(nameOf(input), content, { verb: "Read it", submit, fault });
}

/** @param {File[]} files */
async function takeIn(files) {
  const large = files.find(({ size }) => size > largestUpload);
  if (large) {
    throw new Error(
      `${large.name} is larger than the limit of ${largestUpload / 2 ** 30} GiB for an upload. ` +
        "Name it in a project file, and open that.",
    );
  }
  const chief = files.filter(({ name }) => !COMPANION.test(name));
  if (chief.length === 0) throw new Error("Drop such files together with their .shp or raster.");
  const batch = await ask("files", { method: "POST" });
  const paths = new Map();
  for (const body of files) {
    notify(`Copying ${body.name} into the study's folder.`);
    const address = `files/${batch}/${encodeURIComponent(body.name)}`;
    paths.set(body, await ask(address, { method: "PUT", body }));
  }
  notify("");
  const project = chief.find(({ name }) => name.endsWith(".toml"));
  if (project) return act("open", () => ({ path: paths.get(project) }));
  const inputs = [];
  for (const file of chief) {
    const hasRiver = "river" in now.study || inputs.some(({ key }) => key === "river");
    const key = await guessRole(file, hasRiver);
    inputs.push({ key, requirement: "", file: { path: paths.get(file) } });
  }
  // The others are checked against the river.
  inputs.sort((a, b) => Number(b.key === "river") - Number(a.key === "river"));
  for (const input of inputs) {
    await swap(null, input).catch((error) => editInput(null, input, error.message));
  }
}
