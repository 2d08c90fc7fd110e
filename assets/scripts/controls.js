// The scale bar, the button that shows the whole plan, and the online backgrounds.

import { data } from "./decode.js";
import { button, find, html, svg } from "./dom.js";
import { distance, roundStep } from "./format.js";
import { sheetScale, unitLength } from "./sheet.js";
import { state, update, watch } from "./state.js";

const LONGEST_SCALE_BAR = 140;

/** @type {Record<string, { url: string, attribution: string }>} */
const BACKGROUNDS = {
  streets: {
    url: "https://tile.openstreetmap.org/{z}/{column}/{y}.png",
    attribution:
      '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors',
  },
  satellite: {
    url: "https://server.arcgisonline.com/ArcGIS/rest/services/World_Imagery/MapServer/tile/{z}/{y}/{column}",
    attribution:
      'Powered by <a href="https://www.esri.com">Esri</a> | ' +
      "Source: Esri, Vantor, Earthstar Geographics, and the GIS User Community",
  },
};

/**
 * A round length, and its width in pixels.
 * @param {number} scale pixels to a unit of the sheet
 * @param {number} y where on the sheet it is true
 */
export function scaleBar(scale, y) {
  const perPixel = unitLength(y) / scale;
  const length = roundStep(LONGEST_SCALE_BAR * perPixel);
  return { words: distance(length), width: length / perPixel };
}

/**
 * @param {L.Map} map
 * @param {() => void} showAll
 */
export function addControls(map, showAll) {
  const corners = svg("path", { d: "M1 5V1h4M9 1h4v4M13 9v4H9M5 13H1V9", "stroke-width": 1.6 });
  const icon = svg("svg", { width: 14, height: 14, fill: "none", stroke: "currentColor" }, corners);
  const fit = button("plain", icon, showAll);
  fit.title = fit.ariaLabel = "Show the whole plan";
  addControl(map, "topleft", html("div", { class: "leaflet-bar" }, fit));

  const bar = html("div", { class: "scale" });
  addControl(map, "bottomleft", bar);
  map.on("moveend", () => {
    const { words, width } = scaleBar(sheetScale(map), map.getCenter().lat);
    bar.textContent = words;
    bar.style.width = `${width}px`;
  });
  if (data.scene.projection.mercator) offerBackgrounds(map);
}

/**
 * @param {L.Map} map
 * @param {L.ControlPosition} position
 * @param {HTMLElement} element
 */
function addControl(map, position, element) {
  L.DomEvent.disableClickPropagation(element);
  Object.assign(new L.Control({ position }), { onAdd: () => element }).addTo(map);
}

/**
 * Nothing is fetched until the reader picks a background.
 * @param {L.Map} map
 */
function offerBackgrounds(map) {
  const choice = /** @type {HTMLSelectElement} */ (find("#background select"));
  const label = find("#background");
  const failure = html("div", { role: "status" });
  choice.value = state.background;
  label.hidden = false;
  label.append(failure);
  choice.addEventListener("change", () => update({ background: choice.value }));
  const layers = L.layerGroup().addTo(map);
  watch(["background"], () => {
    layers.clearLayers();
    failure.textContent = "";
    if (!state.background) return;
    // OpenStreetMap's terms ask for a Referer, and a page that is opened from a file sends none.
    if (state.background === "streets" && !location.protocol.startsWith("http")) {
      failure.textContent =
        "OpenStreetMap needs the page to come from a web server. Run python3 -m http.server " +
        "-b localhost in its folder, and open it at localhost:8000.";
      return;
    }
    const { url, attribution } = BACKGROUNDS[state.background];
    // The sheet runs on past the 180th meridian, where the tiles' numbers start again.
    const column = (/** @type {{ x: number, z: number }} */ { x, z }) => x & (2 ** z - 1);
    const options = { attribution, column, maxNativeZoom: 18, maxZoom: 24, opacity: 0.75 };
    const tiles = L.tileLayer(url, { ...options, referrerPolicy: "origin" }).addTo(layers);
    tiles.on("tileerror", () => (failure.textContent = "It could not be loaded."));
  });
}
