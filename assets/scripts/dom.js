// Builds elements. Text only ever goes in as text, so that no id or name can become markup.

/**
 * Listens to the window for as long as this report is shown.
 * @template {keyof WindowEventMap} Name
 * @param {Name} name
 * @param {(event: WindowEventMap[Name]) => void} listener
 */
export function onWindow(name, listener) {
  addEventListener(name, listener, { signal: mounting.signal });
}

/** @param {string} selector */
export function find(selector) {
  const found = document.querySelector(selector);
  if (!(found instanceof HTMLElement)) throw new Error(`the page has no ${selector}`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {string} style its classes
 * @param {Node | string} content
 * @param {() => void} [action]
 */
export function button(style, content, action) {
  const made = html("button", { type: "button", class: style }, content);
  if (action) made.addEventListener("click", action);
  return made;
}

/**
 * The children of a description list.
 * @param {[string, string | Node][]} rows
 */
export function definitions(rows) {
  return rows.flatMap(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]);
}

/**
 * @template {Element} Kind
 * @param {Kind} element
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * A table whose rows each start with their heading.
 * @param {string[]} headings
 * @param {(Node | string)[][]} rows
 * @param {(column: number) => boolean} isText the others hold numbers
 */
export function plainTable(headings, rows, isText = (column) => column === 0) {
  const style = (/** @type {number} */ column) => ({ class: isText(column) ? "text" : "" });
  const head = headings.map((title, at) => html("th", { scope: "col", ...style(at) }, title));
  const body = rows.map(([name, ...cells]) => {
    const rest = cells.map((cell, at) => html("td", style(at + 1), cell));
    // On paper, a short text is not worth a second line.
    for (const cell of rest) cell.classList.toggle("short", (cell.textContent ?? "").length < 14);
    return html("tr", {}, html("th", { scope: "row", ...style(0) }, name), ...rest);
  });
  return html("table", {}, html("thead", {}, html("tr", {}, ...head)), html("tbody", {}, ...body));
}

/**
 * Greys a button out, but lets it keep the focus, which `disabled` would drop.
 * @param {HTMLElement} control
 * @param {boolean} isIdle
 */
export function setIdle(control, isIdle) {
  control.ariaDisabled = String(isIdle);
}
