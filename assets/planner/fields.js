// A field of the form, made from an option's declaration.

import { html } from "../scripts/dom.js";
import { label } from "./link.js";

let made = 0;

/**
 * @param {Declaration} declaration
 * @param {object} how
 * @param {(values: string[]) => Promise<void>} [how.commit] is given each change that is complete
 * @param {boolean} [how.inherits] whether it is a requirement's, for which empty means the study's
 * @returns {Field}
 */
export function field(declaration, { commit, inherits = false } = {}) {
  const { key, help, expected, isSwitch } = declaration;
  const id = `field-${++made}`;
  const control =
    isSwitch && !inherits
      ? checkbox()
      : isSwitch || declaration.choices.length > 0
        ? menu(declaration, inherits)
        : boxes(declaration, inherits, id);
  const units =
    control.element.matches("div") && expected && !expected.includes(":")
      ? ` Give ${expected}.`
      : "";
  const fault = html("p", { class: "fault", id: `${id}-fault`, role: "alert" });
  const element = html(
    "div",
    { class: "field", "data-key": key },
    html("label", { for: id }, label(key)),
    control.element,
    fault,
    html("p", { class: "hint", id: `${id}-help` }, `${help}.${units}`),
  );
  if (!control.element.matches("div")) {
    control.element.id = id;
    control.element.setAttribute("aria-describedby", `${id}-help ${id}-fault`);
  }
  /** @param {string} words */
  const complain = (words) => {
    fault.textContent = words;
    for (const box of element.querySelectorAll("input")) box.ariaInvalid = String(words !== "");
  };
  // What the study holds, and what was last sent from here, as JSON.
  let [shown, sent, pending] = ["[]", "[]", 0];
  const send = async () => {
    const values = control.values();
    if (!commit || !control.isComplete() || JSON.stringify(values) === sent) return;
    [sent, pending] = [JSON.stringify(values), pending + 1];
    await commit(values).then(
      () => complain(""),
      (error) => complain(error.message),
    );
    pending--;
  };
  if (control.element.matches("div")) {
    // A row is sent whole, and not as the keyboard goes from one of its boxes to the next.
    element.addEventListener("keydown", ({ key }) => key === "Enter" && send());
    element.addEventListener("focusout", ({ target, relatedTarget }) => {
      const [from, to] = [target, relatedTarget].map((it) => it instanceof Node && it.parentNode);
      if (from !== to) send();
    });
  } else {
    element.addEventListener("change", send);
  }
  return {
    element,
    values: control.values,
    // What is being typed stays, unless this very option was changed from elsewhere.
    show(values = []) {
      if (JSON.stringify(values) === shown) return;
      shown = JSON.stringify(values);
      if (pending > 0) return;
      sent = shown;
      control.fill(values);
      complain("");
    },
  };
}

function checkbox() {
  const element = html("input", { type: "checkbox" });
  return {
    element,
    isComplete: () => true,
    values: () => (element.checked ? ["true"] : []),
    fill: (/** @type {string[]} */ [value]) => void (element.checked = value === "true"),
  };
}

/**
 * @param {Declaration} declaration
 * @param {boolean} inherits
 */
function menu({ isSwitch, choices, default: usual }, inherits) {
  const blank = inherits ? "as the study" : usual ? `${usual} (default)` : "not given";
  const options = (isSwitch ? ["true", "false"] : choices).map((it) => html("option", {}, it));
  const element = html("select", {}, html("option", { value: "" }, blank), ...options);
  return {
    element,
    isComplete: () => true,
    values: () => (element.value ? [element.value] : []),
    fill: (/** @type {string[]} */ [value]) => void (element.value = value ?? ""),
  };
}

/**
 * A row for each value and an empty one, with a box for each part of a form such as HEIGHT[:COST].
 * @param {Declaration} declaration
 * @param {boolean} inherits
 * @param {string} id
 */
function boxes({ key, placeholder, repeats, default: usual }, inherits, id) {
  const parts = placeholder.replace(/[[\]]/g, "").toLowerCase().split(":");
  const needed = placeholder.replace(/\[.*\]/, "").split(":").length;
  const element = html("div", { class: "rows" });
  const rows = () =>
    [...element.children].map((row) =>
      [...row.querySelectorAll("input")].map((box) => box.value.trim()),
    );
  /** @param {string} value */
  const addRow = (value) => {
    const texts = value.split(":");
    // The first part may itself hold colons.
    texts.unshift(texts.splice(0, Math.max(1, texts.length - parts.length + 1)).join(":"));
    const number = element.children.length + 1;
    const inputs = parts.map((part, at) => {
      const box = html("input", { type: "text", autocomplete: "off", spellcheck: "false" });
      box.placeholder = inherits ? "as the study" : (usual ?? part);
      box.value = texts[at] ?? "";
      box.setAttribute("aria-describedby", `${id}-help ${id}-fault`);
      if (repeats) box.ariaLabel = `${label(key)} ${number}${parts.length > 1 ? ` ${part}` : ""}`;
      if (number === 1 && at === 0) box.id = id;
      return box;
    });
    element.append(html("div", {}, ...inputs));
  };
  const keepOneEmpty = () => {
    const last = rows().at(-1);
    if (!last || (repeats && last.some(Boolean))) addRow("");
  };
  keepOneEmpty();
  element.addEventListener("input", keepOneEmpty);
  // A box that is removed loses the focus, which must not send half the rows.
  let isFilling = false;
  const filled = () => rows().filter((row) => row.some(Boolean));
  return {
    element,
    isComplete: () => !isFilling && filled().every((row) => row.slice(0, needed).every(Boolean)),
    values: () => filled().map((row) => row.filter((part, at) => part || at < needed).join(":")),
    fill(/** @type {string[]} */ values) {
      const hadFocus = element.contains(document.activeElement);
      isFilling = true;
      element.replaceChildren();
      values.forEach(addRow);
      keepOneEmpty();
      isFilling = false;
      if (hadFocus) element.querySelector("input")?.focus();
    },
  };
}

/**
 * Fields for a dialog, whose values are taken all at once.
 * @param {Declaration[]} declarations
 * @param {Entry} given
 */
export function fieldsFor(declarations, given) {
  const all = declarations.map((it) => ({ key: it.key, ...field(it) }));
  all.forEach(({ key, show }) => show(given[key]));
  return {
    elements: all.map(({ element }) => element),
    /** @returns {Study} */
    values: () => Object.fromEntries(all.map(({ key, values }) => [key, values()])),
  };
}

/**
 * Such as `site cost 4, one per site`.
 * @param {Declaration[]} declarations
 * @param {Entry} given
 */
export function inBrief(declarations, given) {
  const words = declarations.flatMap(({ key, isSwitch }) => {
    const [name, values] = [key.replaceAll("_", " "), given[key] ?? []];
    if (values.length === 0) return [];
    const texts = values.map((/** @type {any} */ it) => it.path?.split("/").at(-1) ?? it);
    return isSwitch && values[0] === "true" ? [name] : [`${name} ${texts.join(" ")}`];
  });
  return words.join(", ");
}
