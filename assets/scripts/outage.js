// What is said of the radars that are switched off.

import { scene } from "./decode.js";
import { find, setIdle } from "./dom.js";
import { distance, thousands } from "./format.js";
import { currentLoss, holeBox, lossWords } from "./loss.js";
import { isPlainToSee, showBox } from "./map.js";
import { state, update, watch } from "./state.js";

export function startOutage() {
  let before = 0;
  watch(["off"], () => {
    fillOutage();
    const hole = state.off.size > before ? holeBox() : null;
    if (hole && !isPlainToSee(hole)) showBox(hole);
    before = state.off.size;
  });
  find("#to-hole").addEventListener("click", () => {
    const hole = holeBox();
    if (!hole) return;
    showBox(hole);
    find("#map").scrollIntoView({ block: "nearest" });
  });
  find("#restore").addEventListener("click", () => update({ off: new Set() }));
}

function fillOutage() {
  const [{ off, view }, outage] = [state, find("#outage")];
  if (off.size === 0 && outage.contains(document.activeElement)) {
    find("#map").focus({ preventScroll: true });
  }
  outage.hidden = off.size === 0;
  if (off.size === 0) return;
  const subject = off.size === 1 ? `${[...off][0].id} is` : `${thousands(off.size)} radars are`;
  const [lost, { resolution }] = [lossWords(view, currentLoss()), view.raw.groups];
  const fate = view.redundant ? "seen by too few radars" : "unseen";
  const nothing = scene.fairwayMeasure
    ? `Nothing is lost, unless it is less than ${distance(resolution ?? 0)} wide.`
    : "No target is lost.";
  const under = view.raw.attainment.name === null ? "" : `, under “${view.raw.attainment.name}”`;
  const loss = lost ? `That leaves ${lost} ${fate}${under}.` : nothing;
  find("#outage-words").textContent = `${subject} off. ${loss}`;
  setIdle(find("#to-hole"), !lost);
}
