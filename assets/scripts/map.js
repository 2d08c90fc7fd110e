// The map: Leaflet pans and zooms one canvas, which is painted again whenever it comes to rest.

import { prepare } from "./brush.js";
import { addControls } from "./controls.js";
import { data } from "./decode.js";
import { find, html } from "./dom.js";
import { paint } from "./paint.js";
import { mastsAt, pick } from "./pick.js";
import { shadingReady, terrain } from "./relief.js";
import { positionOf, sheetScale, sheetSystem, spotOf, toBounds } from "./sheet.js";
import { state, watch } from "./state.js";

/** The share of the view that is painted beyond each edge, to show while the map is dragged. */
const OVERHANG = 0.2;
export const PADDING = 28;
/** In pixels. */
const SMALLEST_NOTICED = 40;
const NARROW_MAP = 700;

const container = find("#map");
export const map = L.map(container, {
  crs: sheetSystem(),
  zoomSnap: 0,
  minZoom: -10,
  maxZoom: 21,
  scrollWheelZoom: false,
  wheelPxPerZoomLevel: 40,
  trackResize: false,
});
let showsAll = true;

export function startMap() {
  const [[left, top], [right, bottom]] = state.view.raw.focus;
  container.style.setProperty("--aspect", String((right - left + 1) / (bottom - top + 1)));
  container.style.setProperty("--land", data.colours.land);
  map.attributionControl.setPrefix(false);
  addControls(map, showAll);
  showAll();
  const place = mounting.kept?.place;
  if (place) {
    map.fitBounds(toBounds([spotOf(place[0]), spotOf(place[1])]), { animate: false });
    showsAll = false;
  }
  mounting.signal.addEventListener("abort", () => map.remove());
  keepPainted();
  listen();
}

/** The positions of two corners of the map. */
export function placeInView() {
  const bounds = map.getBounds();
  return [bounds.getSouthWest(), bounds.getNorthEast()].map(({ lng, lat }) =>
    positionOf([lng, lat]),
  );
}

function showAll() {
  map.invalidateSize({ pan: false });
  // Where there is room, the plan keeps clear of the buttons.
  const padding = L.point(container.clientWidth > NARROW_MAP ? 2 * PADDING : PADDING, PADDING);
  map.fitBounds(toBounds(state.view.raw.focus), { padding, animate: false });
  showsAll = true;
}

/**
 * Brings a radar and what it watches into view, clear of the card.
 * @param {Radar} radar
 */
export function showRadar({ box }) {
  showBox(box);
  container.scrollIntoView({ block: "nearest" });
  keepAboveDock();
}

/**
 * Brings a part of the sheet into view, clear of the card.
 * @param {Box} box
 */
export function showBox([low, high]) {
  // A single point still needs some ground round it.
  const [[left, top], [right, bottom]] = state.view.raw.focus;
  const least = Math.max(right - left, bottom - top) / (5 * (state.view.radars.length + 3));
  const [x, y] = [0, 1].map((axis) => (low[axis] + high[axis]) / 2);
  const bounds = toBounds([low, high]).extend(
    toBounds([
      [x - least, y - least],
      [x + least, y + least],
    ]),
  );
  const card = find("#card");
  const covered = getComputedStyle(card).position === "absolute" ? card.offsetWidth : 0;
  map.fitBounds(bounds.pad(0.3), { paddingBottomRight: [covered, 0], animate: false });
  showsAll = false;
}

/**
 * Whether a part of the sheet is in view, and large enough there to be noticed.
 * @param {Box} box
 */
export function isPlainToSee(box) {
  const [[left, top], [right, bottom]] = box;
  const span = Math.max(right - left, bottom - top) * sheetScale(map);
  return span >= SMALLEST_NOTICED && map.getBounds().contains(toBounds(box));
}

function keepPainted() {
  const canvas = html("canvas");
  // Leaflet's overlay takes any element, whatever its type says.
  const element = /** @type {SVGElement} */ (/** @type {unknown} */ (canvas));
  const overlay = L.svgOverlay(element, map.getBounds()).addTo(map);
  let request = 0;
  const paintInView = () => {
    if (mounting.signal.aborted) return;
    const view = map.getPixelBounds();
    const overhang = map.getSize().multiplyBy(OVERHANG).round();
    const low = map.unproject(view.getTopLeft().subtract(overhang));
    const high = map.unproject(view.getBottomRight().add(overhang));
    const { x: width, y: height } = map.getSize().add(overhang).add(overhang);
    const area = {
      corner: /** @type {Spot} */ ([low.lng, low.lat]),
      scale: sheetScale(map),
      width,
      height,
    };
    overlay.setBounds(L.latLngBounds(low, high));
    paint(prepare(canvas, area, Math.min(devicePixelRatio, 2)), state.background !== "");
  };
  const schedule = () => {
    cancelAnimationFrame(request);
    request = requestAnimationFrame(paintInView);
  };
  map.on("moveend", schedule);
  if (terrain) shadingReady.then(schedule);
  watch(
    ["view", "against", "selected", "picked", "off", "hidden", "background", "painting"],
    schedule,
  );
}

function listen() {
  map.on("click", ({ latlng }) => pick([latlng.lng, latlng.lat], sheetScale(map)));
  container.addEventListener("keydown", ({ key, target }) => {
    const { lng, lat } = map.getCenter();
    if (key === "Enter" && target === container) pick([lng, lat], sheetScale(map));
  });
  map.on("mousemove", ({ latlng }) => {
    const masts = mastsAt([latlng.lng, latlng.lat], sheetScale(map));
    container.classList.toggle("pointing", masts.length > 0);
  });
  // Until the reader turns to the map, the wheel scrolls the page past it.
  map.on("focus mousedown", () => map.scrollWheelZoom.enable());
  map.on("blur mouseout", () => map.scrollWheelZoom.disable());
  map.on("movestart", () => (showsAll = false));
  let { plan } = state.view;
  watch(["view"], () => {
    if (state.view.plan !== plan && !data.comparison) showAll();
    plan = state.view.plan;
  });
  map.on("moveend", keepSelectionClear);
  watch(["selected", "picked", "off"], keepSelectionClear);
  watch(["selected", "picked"], keepAboveDock);
  const resizes = new ResizeObserver(() => {
    if (container.clientWidth === 0) return;
    if (showsAll) showAll();
    else map.invalidateSize();
  });
  resizes.observe(container);
  mounting.signal.addEventListener("abort", () => resizes.disconnect());
}

/** The part of the sheet that the reader has chosen, unless that is the whole plan. */
export function chosenBox() {
  const bounds = map.getBounds();
  /** @type {Box} */
  const box = [
    [bounds.getWest(), bounds.getSouth()],
    [bounds.getEast(), bounds.getNorth()],
  ];
  return showsAll ? null : box;
}

/** Puts the card on the side away from what it is about. On a phone it lies under the map. */
function keepSelectionClear() {
  const spot = (state.selected ?? state.picked)?.spot;
  if (!spot) return;
  const [card, { x }] = [find("#card"), map.latLngToContainerPoint([spot[1], spot[0]])];
  const room = card.offsetWidth + 2 * PADDING;
  card.classList.toggle("left", x > container.clientWidth - room && x > room + PADDING);
}

/** On a phone, scrolls what was chosen out from under the sheet that tells of it. */
function keepAboveDock() {
  const [dock, spot] = [find("#dock"), (state.picked ?? state.selected)?.spot];
  if (!spot || getComputedStyle(dock).position !== "fixed") return;
  const { y } = map.latLngToContainerPoint([spot[1], spot[0]]);
  const under = container.getBoundingClientRect().top + y - dock.getBoundingClientRect().top;
  if (under > -PADDING) scrollBy(0, under + 2 * PADDING);
}
