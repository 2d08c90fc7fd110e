// Keeps the report's map on the page, drawn from the latest plan.

import { find } from "../scripts/dom.js";
import { mount } from "../scripts/mount.js";
import { notify } from "./dialogs.js";
import { ask, follow, now } from "./link.js";
import { isBlank } from "./status.js";
import { equip } from "./tools.js";

/** The number of the page that is drawn, and the extent of its river or targets. */
let drawn = { page: /** @type {number | null} */ (null), extent: "" };
/** @type {{ ground: number | null, heights: Data["scene"]["terrain"] }} */
let held = { ground: null, heights: null };
let isDrawing = false;

export function startAtlas() {
  follow(({ outcome }) => [outcome.map, outcome.isCurrent, isBlank()], redraw);
}

/** Plans that come while one is being fetched are passed over for the last of them. */
async function redraw() {
  const board = find("#drawing-board");
  board.hidden = isBlank() || drawn.page === null;
  if (isDrawing) return;
  isDrawing = true;
  try {
    while (now.outcome.isCurrent && now.outcome.map !== drawn.page && !isBlank()) {
      const { map: page, figures } = now.outcome;
      const { river, strip, targets, cover, tracks } = now.study;
      const extent = JSON.stringify(river ?? strip ?? [targets, cover, tracks]);
      /** @type {{ ground: number | null, data: Data }} */
      const { ground, data } = await ask(`map/${held.ground}`);
      if (ground !== null && ground === held.ground) data.scene.terrain = held.heights;
      held = { ground, heights: data.scene.terrain };
      const hadFocus = find("#report").contains(document.activeElement);
      const [title, scroll] = [document.title, find("#work").scrollTop];
      board.hidden = isBlank();
      board.classList.toggle("unplanned", figures === null);
      equip(mount(data, extent !== drawn.extent), data);
      // The planner has a headline of its own.
      find("#stage").after(find("#report > header"));
      drawn = { page, extent };
      board.dataset.page = String(page);
      [document.title, find("#work").scrollTop] = [title, scroll];
      if (hadFocus || document.activeElement?.matches("#welcome *")) {
        find("#map").focus({ preventScroll: true });
      }
    }
  } catch (error) {
    notify(error instanceof Error ? error.message : String(error));
  }
  isDrawing = false;
}
