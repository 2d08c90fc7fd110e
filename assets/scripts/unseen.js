// The list of what is not seen, which can be searched, and leads to the map.

import { focusCard } from "./card.js";
import { button, find, html, setIdle } from "./dom.js";
import { byText, counted, thousands } from "./format.js";
import { showBox } from "./map.js";
import { uncoveredPoint } from "./pick.js";
import { state, update, watch } from "./state.js";

/** So many are listed at first, and so many more each time. */
const FIRST_LISTED = 12;
const MORE_LISTED = 100;

export function startUnseen() {
  const search = /** @type {HTMLInputElement} */ (find("#uncovered input"));
  /** @type {number[]} */
  let order = [];
  let listed = FIRST_LISTED;
  const fill = () => {
    const [{ labels, total }, sought] = [state.view.uncovered, search.value.trim().toLowerCase()];
    const found = order.filter((mark) => labels[mark].toLowerCase().includes(sought));
    find("#uncovered ul").replaceChildren(...found.slice(0, listed).map(unseenEntry));
    const of = sought ? `${thousands(found.length)} that match` : counted(total, "point");
    const held =
      total > labels.length ? ` The page holds ${thousands(labels.length)} of them.` : "";
    const rest = found.length > listed || held ? " --save-uncovered saves them all." : "";
    find("#listed").textContent =
      `${thousands(Math.min(listed, found.length))} of ${of}.${held}${rest}`;
    setIdle(find("#list-more"), found.length <= listed);
  };
  watch(["view"], () => {
    const { uncovered, raw } = state.view;
    const under = raw.attainment.name === null ? "" : ` under “${raw.attainment.name}”`;
    find("#uncovered").hidden = uncovered.total === 0;
    find("#uncovered h2").textContent = `What is not seen${under}`;
    order = [...uncovered.labels.keys()].sort((a, b) =>
      byText(uncovered.labels[a], uncovered.labels[b]),
    );
    listed = FIRST_LISTED;
    fill();
  });
  search.addEventListener("input", fill);
  find("#list-more").addEventListener("click", () => {
    listed += MORE_LISTED;
    fill();
  });
}

/** @param {number} mark */
function unseenEntry(mark) {
  const point = uncoveredPoint(mark);
  const show = () => {
    update({ selected: null, picked: point });
    showBox([point.spot, point.spot]);
    find("#map").scrollIntoView({ block: "nearest" });
    focusCard();
  };
  return html("li", {}, button("plain", point.words, show));
}
