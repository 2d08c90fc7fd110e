// The menus above the map: which plan and requirement it shows, and what it sets them against.

import { viewName } from "./counts.js";
import { data, decodeView } from "./decode.js";
import { find, html } from "./dom.js";
import { counterpart, showPlan, showView, state, update, watch } from "./state.js";

/**
 * @typedef {[words: string, isChosen: boolean, choose: () => void]} Choice
 * @param {string} title
 * @param {() => Choice[]} list
 */
function addMenu(title, list) {
  const menu = html("select", { autocomplete: "off", "aria-label": title });
  const label = html("label", {}, title, menu);
  menu.addEventListener("change", () => list()[menu.selectedIndex][2]());
  find("#chooser").append(label);
  watch(["view", "against"], () => {
    const choices = list();
    label.hidden = choices.length < 2;
    menu.replaceChildren(
      ...choices.map(([words, isChosen]) => new Option(words, "", false, isChosen)),
    );
  });
}

export function startChooser() {
  addMenu("Show", () => {
    const named = data.views.filter(({ name }) => name !== null);
    return named.map((plan) => [plan.name ?? "", plan === state.view.plan, () => showPlan(plan)]);
  });
  addMenu("Requirement", () => {
    const { plan, part } = state.view;
    return plan.parts.map(({ attainment: { name } }, at) => {
      return [name ?? "", at === part, () => showView(decodeView(plan, at))];
    });
  });
  addMenu("Difference from", () => {
    const { view, against } = state;
    const parts = view.plan.parts.map((_, part) => decodeView(view.plan, part));
    const others = [counterpart(view) ?? [], parts].flat().filter((other) => other !== view);
    return [null, ...others].map((other) => {
      return [
        other ? viewName(other, view) : "Nothing",
        other === against,
        () => update({ against: other }),
      ];
    });
  });
}
