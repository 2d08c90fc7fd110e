// The map: Leaflet pans and zooms one canvas, which is painted again whenever it comes to rest.

import { letter, prepare } from "./brush.js";
import { addControls, scaleBar } from "./controls.js";
import { data } from "./decode.js";
import { find, html, onWindow } from "./dom.js";
import { paint } from "./paint.js";
import { mastsAt, pick } from "./pick.js";
import { shadingReady, terrain } from "./relief.js";
import { positionOf, sheetScale, sheetSystem, spotOf, toBounds } from "./sheet.js";
import { state, watch } from "./state.js";

/** The share of the view that is painted beyond each edge, to show while the map is dragged. */
const OVERHANG = 0.2;
const PADDING = 28;
/** About the width of a printed page, in CSS pixels. */
const PRINT_WIDTH = 696;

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
  onWindow("beforeprint", paintForPrint);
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
  const padding = L.point(container.clientWidth > PRINT_WIDTH ? 2 * PADDING : PADDING, PADDING);
  map.fitBounds(toBounds(state.view.raw.focus), { padding, animate: false });
  showsAll = true;
}

/**
 * Brings a radar and what it watches into view, clear of the card.
 * @param {Radar} radar
 */
export function showRadar({ box: [low, high], spot: [x, y] }) {
  // A radar of range 0 still needs some ground round it.
  const [[left], [right]] = state.view.raw.focus;
  const least = (right - left) / (20 * state.view.radars.length);
  const bounds = toBounds([low, high]).extend(
    toBounds([
      [x - least, y - least],
      [x + least, y + least],
    ]),
  );
  const card = find("#card");
  const covered = getComputedStyle(card).position === "absolute" ? card.offsetWidth : 0;
  map.fitBounds(bounds.pad(0.3), { paddingBottomRight: [covered, 0], animate: false });
  container.scrollIntoView({ block: "nearest" });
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
  watch(["view", "selected", "picked", "off", "hidden", "background", "painting"], schedule);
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
  watch(["view"], () => showsAll && showAll());
  const resizes = new ResizeObserver(() => {
    if (container.clientWidth === 0) return;
    if (showsAll) showAll();
    else map.invalidateSize();
  });
  resizes.observe(container);
  mounting.signal.addEventListener("abort", () => resizes.disconnect());
}

/** Paints what the map shows at the size of a page, sharply enough for paper. */
function paintForPrint() {
  const bounds = map.getBounds();
  /** @type {Box} */
  const inSight = [
    [bounds.getWest(), bounds.getSouth()],
    [bounds.getEast(), bounds.getNorth()],
  ];
  const [[left, top], [right, bottom]] = showsAll ? state.view.raw.focus : inSight;
  const [across, down] = [right - left, bottom - top].map((size) => Math.max(size, 100));
  const [width, margins] = [PRINT_WIDTH, showsAll ? 2 * PADDING : 0];
  const height = Math.min(Math.max(((width - margins) * down) / across + margins, 220), 560);
  const scale = Math.min((width - margins) / across, (height - margins) / down);
  /** @type {Spot} */
  const corner = [(left + right - width / scale) / 2, (top + bottom - height / scale) / 2];
  const canvas = html("canvas", { id: "print-map" });
  const surface = prepare(canvas, { corner, scale, width, height }, 3);
  const { context } = surface;
  context.fillStyle = data.colours.land;
  context.fillRect(0, 0, width, height);
  paint(surface, false);
  const bar = scaleBar(scale, (top + bottom) / 2);
  letter(surface, bar.words, [12 + bar.width / 2, height - 21]);
  context.strokeStyle = data.colours.ink;
  context.lineWidth = 1;
  context.stroke(new Path2D(`M12 ${height - 17}v5h${bar.width}v-5`));
  document.querySelector("#print-map")?.remove();
  find("#frame").append(canvas);
}
