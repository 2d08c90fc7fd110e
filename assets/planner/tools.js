// What a click does on the map. Enter does the same at the ring in its middle.

import { button, find, html } from "../scripts/dom.js";
import { attempt, dialog, notify, textBox, unusedName } from "./dialogs.js";
import { act, change, now } from "./link.js";

/** How near a click must be to a site, and to the corner that closes an outline, in pixels. */
const SITE_REACH = 40;
const CORNER_REACH = 8;

const OUTLINE = "Click its corners, then the last one again. Backspace takes one back.";

/** @type {Record<string, { name: string, help: string, use?: (spot: Spot) => unknown }>} */
const TOOLS = {
  select: { name: "Select", help: "Click a radar or a site. Arrow keys pan, and Enter clicks." },
  require: { name: "Require", help: "Click a site to require it, or to free it.", use: settle },
  forbid: { name: "Forbid", help: "Click a site to forbid it, or to free it.", use: settle },
  add: { name: "Add site", help: "Click where a radar could stand.", use: addSite },
  move: { name: "Move site", help: "Click a site, and then its new place.", use: moveSite },
  exclude: { name: "Exclude land", help: `No radar will stand in it. ${OUTLINE}`, use: addCorner },
  zone: { name: "Zone", help: `An area with its own k. ${OUTLINE}`, use: addCorner },
  building: { name: "Building", help: `It will block sight. ${OUTLINE}`, use: addCorner },
};

const LISTS = ["require", "forbid"];

/** @type {MountedReport} */
let report;
let isFlat = false;
let tool = "select";
/** Positions, which outlast a new drawing of the map. @type {number[][]} */
let corners = [];
/** The site that is being moved. @type {string | null} */
let lifted = null;
/** Where the pointer or the ring is. @type {Spot | null} */
let aim = null;

export function startTools() {
  for (const [key, { name }] of Object.entries(TOOLS)) {
    const made = button("", name, () => (choose(key), find("#map").focus()));
    made.dataset.tool = key;
    find("#tools").append(made);
  }
  find("#tools").append(button("main", "Finish the outline", finish));
  choose("select");
}

/** @param {string} key */
function choose(key) {
  [tool, corners, lifted] = [key, [], null];
  for (const each of find("#tools").querySelectorAll("button")) {
    if (each.dataset.tool) each.ariaPressed = String(each.dataset.tool === key);
  }
  find("#drawing-board").dataset.tool = key;
  report?.update({ selected: null, picked: null });
  refresh();
}

function refresh() {
  const site = report && aim && wantsSite() ? siteNear(aim) : null;
  const help = lifted ? `Click the new place of ${lifted}.` : TOOLS[tool].help;
  const words = site ? `${help} Nearest: ${site.id}.` : help;
  if (find("#tool-help").textContent !== words) find("#tool-help").textContent = words;
  find("#tools .main").hidden = corners.length < 3;
  sketch(site?.spot);
}

const wantsSite = () => LISTS.includes(tool) || (tool === "move" && !lifted);

/**
 * Adds the tools to a map that has just been drawn.
 * @param {MountedReport} mounted
 * @param {Data} data
 */
export function equip(mounted, data) {
  [report, isFlat, aim] = [mounted, !data.scene.projection.mercator, null];
  const { map } = report;
  const container = map.getContainer();
  const middle = () => spotAt(map.getCenter());
  // These come before the report's own listeners, which would select what is there.
  const capture = { capture: true };
  let pressed = [0, 0];
  container.addEventListener("pointerdown", ({ x, y }) => (pressed = [x, y]), capture);
  const onClick = (/** @type {MouseEvent} */ event) => {
    const isControl = event.target instanceof Element && event.target.closest(".leaflet-control");
    const wasDragged = Math.hypot(event.x - pressed[0], event.y - pressed[1]) > 4;
    if (tool === "select" || isControl || wasDragged) return;
    event.stopPropagation();
    if (event.type === "click") TOOLS[tool].use?.(spotAt(map.mouseEventToLatLng(event)));
  };
  container.addEventListener("click", onClick, capture);
  container.addEventListener("dblclick", onClick, capture);
  const onKey = (/** @type {KeyboardEvent} */ event) => {
    if (tool === "select" || event.target !== container) return;
    if (event.key === "Enter") TOOLS[tool].use?.(middle());
    else if (event.key === "Backspace") corners.pop();
    else if (event.key === "Escape") choose(corners.length > 0 || lifted ? tool : "select");
    else return;
    event.preventDefault();
    event.stopImmediatePropagation();
    refresh();
  };
  container.addEventListener("keydown", onKey, capture);
  map.on("mousemove", ({ latlng }) => ((aim = spotAt(latlng)), refresh()));
  map.on("moveend", () => ((aim = middle()), refresh()));
  addChoices();
  refresh();
}

/**
 * @param {L.LatLng} place
 * @returns {Spot}
 */
const spotAt = ({ lng, lat }) => [lng, lat];

/** @type {(one: Spot, other: Spot) => number} */
const pixelsBetween = (one, other) =>
  report.map.project([one[1], one[0]]).distanceTo(report.map.project([other[1], other[0]]));

/**
 * @param {number} mark
 * @returns {Spot}
 */
const spotOfSite = (mark) => [
  report.scene.sites.points[2 * mark],
  report.scene.sites.points[2 * mark + 1],
];

/** @param {Spot} spot */
function siteNear(spot) {
  const { labels, points } = report.scene.sites;
  let [nearest, least] = [-1, Infinity];
  for (let mark = 0; mark < labels.length; mark++) {
    const offset = (points[2 * mark] - spot[0]) ** 2 + (points[2 * mark + 1] - spot[1]) ** 2;
    if (offset < least) [nearest, least] = [mark, offset];
  }
  const isNear = nearest >= 0 && pixelsBetween(spot, spotOfSite(nearest)) <= SITE_REACH;
  return isNear ? { id: labels[nearest], spot: spotOfSite(nearest) } : null;
}

/** @param {Spot} spot */
function pickSite(spot) {
  const site = siteNear(spot);
  const hasSites = report.scene.sites.total > 0;
  const advice =
    "Radars may stand anywhere on the banks. Set a site spacing, or add a file of sites.";
  notify(site ? "" : hasSites ? "There is no site near that place." : advice);
  return site?.id ?? null;
}

/** Puts two buttons on the card of a radar or a site. */
function addChoices() {
  /** @type {(id: string | null | undefined) => Fact[]} */
  const choices = (id) => {
    if (!id) return [];
    const buttons = LISTS.map((key) => {
      const words = now.study[key]?.includes(id) ? "Free" : TOOLS[key].name;
      return button("", words, () => toggle(key, id));
    });
    return [["This site", html("span", { class: "buttons" }, ...buttons)]];
  };
  report.addRadarFacts((radar) => choices(radar.existing ? null : radar.site));
  report.addPointFacts(({ spot }) => {
    const site = siteNear(spot);
    return choices(site && pixelsBetween(spot, site.spot) < 0.01 ? site.id : null);
  });
}

/** @type {L.LayerGroup | null} */
let sketched = null;

/**
 * Shows the outline so far, and a ring round the site that a click would take.
 * @param {Spot} [site]
 */
function sketch(site) {
  if (!report) return;
  const spots = corners.map(report.spotOf);
  const style = { color: "#1b2333", weight: 2, interactive: false, fillOpacity: 0.1 };
  const ring = (/** @type {Spot} */ [x, y], radius = 4) =>
    L.circleMarker([y, x], { ...style, radius });
  const outline = L.polygon(
    spots.map(([x, y]) => L.latLng(y, x)),
    { ...style, dashArray: "5 4" },
  );
  const shapes = [...spots.map((spot) => ring(spot)), ...(site ? [ring(site, 12)] : [])];
  sketched?.remove();
  sketched = L.layerGroup(spots.length > 1 ? [outline, ...shapes] : shapes).addTo(report.map);
}

/** @param {Spot} spot */
function settle(spot) {
  const id = pickSite(spot);
  if (id) toggle(tool, id);
}

/**
 * Puts a site in one of the two lists and out of the other, or out of both.
 * @param {string} key
 * @param {string} id
 */
function toggle(key, id) {
  const changes = (/** @type {Study} */ study) => {
    const without = (/** @type {string} */ list) => (study[list] ?? []).filter((it) => it !== id);
    const lists = Object.fromEntries(LISTS.map((list) => [list, without(list)]));
    if (!study[key]?.includes(id)) lists[key].push(id);
    return lists;
  };
  attempt(change(changes));
}

/** @type {(tool: string, positions: number[][], details?: object) => Promise<void>} */
const send = (tool, positions, details) =>
  act("draw", () => ({ tool, positions, flat: isFlat, ...details }));

/** @param {Spot} spot */
function addSite(spot) {
  attempt(send("add", [report.positionOf(spot)]));
}

/** @param {Spot} spot */
function moveSite(spot) {
  if (lifted) attempt(send("move", [report.positionOf(spot)], { site: lifted }));
  lifted = lifted ? null : pickSite(spot);
  refresh();
}

/** @param {Spot} spot */
function addCorner(spot) {
  const isAt = (/** @type {number[] | undefined} */ corner) =>
    corner && pixelsBetween(spot, report.spotOf(corner)) <= CORNER_REACH;
  if (corners.length >= 3 && (isAt(corners[0]) || isAt(corners.at(-1)))) return finish();
  if (!isAt(corners.at(-1))) corners.push(report.positionOf(spot));
  refresh();
}

async function finish() {
  const outline = corners;
  if (tool === "zone") {
    const name = textBox("Name", unusedName("zone", now.study.requirement));
    const k = textBox("Radars on each point (k)", "2");
    const words = html("p", { class: "hint" }, "It holds what the study now watches inside it.");
    const submit = () => send("zone", outline, { name: name.text(), k: k.text() });
    if (!(await dialog("A zone", [name.element, k.element, words], { verb: "Add", submit })))
      return;
  } else if (tool === "building") {
    const height = textBox("Height above the ground", "30m");
    const submit = () => send("building", outline, { height: height.text() });
    if (!(await dialog("A planned building", [height.element], { verb: "Add", submit }))) return;
  } else {
    attempt(send("exclude", outline));
  }
  choose("select");
  find("#map").focus();
}
