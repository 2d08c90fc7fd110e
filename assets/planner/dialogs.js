// Questions to the user, and word of what could not be done.

import { button, find, html } from "../scripts/dom.js";

/**
 * Shows a dialog until it is cancelled or `submit` succeeds. A failure is shown in it.
 * @param {string} title
 * @param {(Node | string)[]} content
 * @param {{ verb?: string, submit?: () => Promise<unknown>, fault?: string, style?: string }} how
 * @returns {Promise<boolean>} whether it succeeded
 */
export function dialog(title, content, { verb, submit, fault = "", style = "" } = {}) {
  const complaint = html("p", { class: "fault", role: "alert" }, fault);
  const confirm = html("button", { class: "main" }, verb ?? "");
  const cancel = button("", verb ? "Cancel" : "Close", () => box.close());
  const buttons = html("div", { class: "buttons" }, ...(verb ? [confirm] : []), cancel);
  const body = html("div", { class: "body" }, ...content);
  const form = html("form", {}, html("h2", {}, title), complaint, body, buttons);
  const box = html("dialog", { "aria-label": title, class: style }, form);
  let isBusy = false;
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (isBusy) return;
    isBusy = true;
    await submit?.().then(
      () => box.close("done"),
      (error) => (complaint.textContent = error.message),
    );
    isBusy = false;
  });
  document.body.append(box);
  box.showModal();
  return new Promise((resolve) =>
    box.addEventListener("close", () => (box.remove(), resolve(box.returnValue === "done"))),
  );
}

/** @param {Element} inside */
export const closeDialog = (inside) => inside.closest("dialog")?.close();

/**
 * @param {string} name
 * @param {string} value
 */
export function textBox(name, value) {
  const box = html("input", { type: "text", required: "", autocomplete: "off", value });
  box.addEventListener("focus", () => box.select(), { once: true });
  return { element: html("label", { class: "field" }, name, box), text: () => box.value.trim() };
}

/**
 * @param {string} name
 * @param {string[][]} choices each a value and its words
 * @param {string} chosen
 */
export function choice(name, choices, chosen) {
  const options = choices.map(([value, words]) => html("option", { value }, words));
  const select = html("select", { "aria-label": name }, ...options);
  select.value = chosen;
  return { element: html("label", { class: "field" }, name, select), select };
}

/**
 * The first of `stem 1`, `stem 2` and so on that nothing is named.
 * @param {string} stem
 * @param {Entry[]} named
 */
export function unusedName(stem, named = []) {
  let number = 1;
  while (named.some(({ name }) => name === `${stem} ${number}`)) number++;
  return `${stem} ${number}`;
}

/** @param {string} words */
export function notify(words) {
  const notice = find("#notice");
  notice.hidden = words === "";
  const dismiss = button("", "Dismiss", () => notify(""));
  notice.replaceChildren(html("p", {}, words), dismiss);
}

/**
 * Says why something failed, if it does.
 * @param {Promise<unknown>} work
 */
export const attempt = (work) =>
  work.then(
    () => notify(""),
    (error) => notify(error.message),
  );

/**
 * @param {string} selector
 * @param {() => unknown} action
 */
export function onClick(selector, action) {
  const target = find(selector);
  target.addEventListener("click", () => target.ariaDisabled !== "true" && action());
}

/**
 * Not `disabled`, which would drop the keyboard's focus.
 * @param {string} selector
 * @param {boolean} isEnabled
 */
export function enable(selector, isEnabled) {
  find(selector).ariaDisabled = String(!isEnabled);
}

/**
 * Fills a list anew. If the keyboard was in it, it goes to the button in the same place.
 * @param {HTMLElement} list
 * @param {Node[]} items
 */
export function refill(list, items) {
  const stops = (/** @type {Element} */ within) => [...within.querySelectorAll("button")];
  const at = stops(list).findIndex((stop) => stop === document.activeElement);
  list.replaceChildren(...items);
  if (at >= 0) (stops(list)[at] ?? stops(list.parentElement ?? list).at(-1))?.focus();
}
