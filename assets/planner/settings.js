// The form of the study's settings, in the groups of the command's help.

import { find, html } from "../scripts/dom.js";
import { field, inBrief } from "./fields.js";
import { change, declarations, follow, now } from "./link.js";

const sought = /** @type {HTMLInputElement} */ (find("#sought"));

export function startSettings() {
  const settings = declarations.filter(({ place }) => place === "study");
  for (const heading of new Set(settings.map(({ group }) => group))) {
    const own = settings.filter(({ group }) => group === heading);
    const brief = html("span", { class: "hint" });
    const fields = own.map((declaration) => {
      const { key } = declaration;
      return field(declaration, { commit: (values) => change(() => ({ [key]: values })) });
    });
    const summary = html("summary", {}, heading, brief);
    find("#form").append(html("details", {}, summary, ...fields.map(({ element }) => element)));
    follow(
      ({ study }) => study,
      () => {
        fields.forEach(({ show }, at) => show(now.study[own[at].key]));
        brief.textContent = inBrief(own, now.study);
      },
    );
  }
  sought.addEventListener("input", narrow);
}

function narrow() {
  const words = sought.value
    .toLowerCase()
    .split(/[\s_]+/)
    .filter(Boolean);
  for (const group of find("#form").querySelectorAll("details")) {
    const fields = [...group.querySelectorAll("div.field")];
    for (const each of fields) {
      const text = each.textContent?.toLowerCase() ?? "";
      each.toggleAttribute("hidden", !words.every((word) => text.includes(word)));
    }
    group.hidden = fields.every((each) => each.hasAttribute("hidden"));
    group.open = words.length > 0;
  }
}

/**
 * Takes the keyboard to a setting.
 * @param {string} key
 */
export function goToSetting(key) {
  sought.value = "";
  narrow();
  const target = find(`#form [data-key="${key}"] :is(input, select)`);
  target.closest("details")?.setAttribute("open", "");
  target.focus();
}
