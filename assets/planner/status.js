// How the search stands, and what keeps the study from having a plan.

import { button, find, html } from "../scripts/dom.js";
import { attempt, enable, onClick } from "./dialogs.js";
import { chooseFiles, inputsOf } from "./inputs.js";
import { act, change, declarations, follow, label, now } from "./link.js";
import { goToSetting } from "./settings.js";

export function startStatus() {
  onClick("#stop", () => attempt(act(now.outcome.doing ? "stop" : "solve")));
  follow(({ outcome }) => [outcome.doing, outcome.progress], showProgress);
  follow(({ outcome }) => [outcome.figures, outcome.isCurrent], showResult);
  follow(({ outcome }) => [outcome.trouble, isBlank()], showTrouble);
  follow(({ outcome }) => outcome.notes, showNotes);
}

export const isBlank = () => inputsOf(now.study).length === 0 && !("strip" in now.study);

/** @param {PlanFigures} figures */
export function inOneLine({ radars, costWords, watched, uncovered }) {
  const rest = watched ? `, watching ${watched}` : uncovered ? `, ${uncovered} left out` : "";
  return `${radars}, cost ${costWords}${rest}`;
}

function showProgress() {
  const { doing, progress } = now.outcome;
  find("#work").ariaBusy = String(doing !== null);
  find("#stop").textContent = doing ? "Stop" : "Solve again";
  const words = progress?.replaceAll("  ", ", ");
  find("#doing").textContent = doing ? [doing, words].filter(Boolean).join(": ") : "";
}

function showResult() {
  const { figures, isCurrent } = now.outcome;
  const shown = isCurrent ? figures : null;
  find("#work").classList.toggle("outdated", !isCurrent);
  find("#result-line").textContent = figures ? inOneLine(figures) : "No plan yet";
  find("#result-status").textContent = shown?.status ?? (figures ? "Before the change" : "");
  find("#result-status").classList.toggle("proven", shown?.isProven ?? false);
  find("#result-bound").textContent = shown?.bound ?? "";
  for (const selector of ["#keep", "#explain", "#alternatives", "#in-stages", "#download"]) {
    enable(selector, shown !== null);
  }
}

function showTrouble() {
  const { trouble } = now.outcome;
  const box = find("#trouble");
  find("#welcome").hidden = !isBlank();
  find("#standing").hidden = isBlank();
  if (box.contains(document.activeElement)) find("#stop").focus();
  box.hidden = !trouble || isBlank();
  if (!trouble) return;
  box.className = trouble.kind;
  const allow = () => attempt(change(() => ({ allow_uncovered: ["true"] })));
  const remedies = trouble.kind === "unserved" ? [button("", "Plan for the rest", allow)] : [];
  box.replaceChildren(html("p", {}, ...linked(trouble.message)), ...remedies);
}

function showNotes() {
  const { notes } = now.outcome;
  find("#study-notes").hidden = notes.length === 0;
  find("#study-notes summary").textContent = `${notes.length} note${notes.length > 1 ? "s" : ""}`;
  find("#study-notes ul").replaceChildren(...notes.map((note) => html("li", {}, ...linked(note))));
}

/**
 * One of the command's messages, in which each option leads to where it is set.
 * @param {string} message
 */
function linked(message) {
  return message.split(/(`\w+`)/).map((part) => {
    const named = declarations.find(({ key }) => part === `\`${key}\``);
    if (named?.place === "study") {
      return button("plain link", label(named.key), () => goToSetting(named.key));
    }
    return named?.place === "input" ? button("plain link", label(named.key), chooseFiles) : part;
  });
}
