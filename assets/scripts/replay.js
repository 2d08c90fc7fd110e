// Replays the traffic: each moment's vessels, their hulls, the shadows of those, and who is unseen.

import { addLayer, addPicker, addSection, repaint } from "./additions.js";
import { disc, draw, letter, pixelOf, stamper } from "./brush.js";
import { button, find, html } from "./dom.js";
import { counted, thousands } from "./format.js";
import { map } from "./map.js";
import { toBounds, unitLength } from "./sheet.js";
import { state, watch } from "./state.js";

/**
 * What `src/report/replay.rs` writes.
 * @typedef {[vessel: number, x: number, y: number, seers: number[]]} Placed
 * @typedef {[x: number, y: number, bowX: number, bowY: number, beam: number, water: number, height: number]} Hull
 * @typedef {{ vessel: string, start: string, span: string, spot: Spot, reason: string }} Gap
 * @typedef {object} Replay
 * @property {[seconds: number, vessels: Placed[], hulls: Hull[]][]} frames
 * @property {number} moments how many there were, of which `frames` may be a part
 * @property {string[]} vessels
 * @property {number} k
 * @property {number} targetHeight
 * @property {string[]} lines
 * @property {Gap[]} gaps
 */

const FRAME_MILLISECONDS = 150;
/** With more unseen vessels than this at one moment, the map names none. */
const NAMED_VESSELS = 6;
/** A gap is shown with this many metres round it. */
const GAP_SURROUNDINGS = 1200;

const playback = { frame: 0, timer: 0, show: () => {} };

/** @returns {Replay | undefined} */
const replayed = () => state.view.extras.replay;
const frameShown = () => replayed()?.frames[playback.frame] ?? [0, [], []];
const hasHulls = () => replayed()?.frames.some((frame) => frame[2].length > 0) ?? false;

/** @param {Placed} placed */
const runningSeers = (placed) =>
  placed[3].map((index) => state.view.radars[index]).filter((radar) => !state.off.has(radar));
/** @param {Placed} placed */
const isUnseen = (placed) => runningSeers(placed).length < (replayed()?.k ?? 1);
/** @param {Placed} placed */
const vesselName = (placed) => replayed()?.vessels[placed[0]] ?? "";
/** @param {number} seconds */
const clockOf = (seconds) => new Date(1000 * seconds).toISOString().replace("T", " ").slice(0, 19);

/** @param {Hull} hull */
function hullCorners([x, y, bowX, bowY, beam]) {
  return [1, 1, -1, -1].map((ahead, corner) => {
    const aside = corner % 3 === 0 ? beam : -beam;
    return /** @type {Spot} */ ([x + ahead * bowX - aside * bowY, y + ahead * bowY + aside * bowX]);
  });
}

/**
 * Adds the convex outline of some pixels to a shape, always the same way round.
 * @param {Path2D} shape
 * @param {number[][]} pixels
 */
function addConvex(shape, pixels) {
  const sorted = [...pixels].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const ring = [sorted, [...sorted].reverse()].flatMap((half) => {
    /** @type {number[][]} */
    const chain = [];
    for (const [x, y] of half) {
      while (chain.length > 1) {
        const [[ax, ay], [bx, by]] = chain.slice(-2);
        if ((bx - ax) * (y - ay) > (by - ay) * (x - ax)) break;
        chain.pop();
      }
      chain.push([x, y]);
    }
    return chain;
  });
  ring.forEach(([x, y], index) => (index === 0 ? shape.moveTo(x, y) : shape.lineTo(x, y)));
}

/**
 * Each radar's shadows are painted apart, so water that is hidden from several is darker.
 * @type {Layer["paint"]}
 */
function paintHullShadows(surface, symbol) {
  const { context } = surface;
  const lowest = replayed()?.targetHeight ?? 0;
  for (const radar of state.selected ? [state.selected] : state.view.radars) {
    if (state.off.has(radar)) continue;
    const [from, shape] = [pixelOf(surface, radar.spot), new Path2D()];
    const reach = (surface.scale * radar.range) / unitLength(radar.spot[1]);
    for (const hull of frameShown()[2]) {
      const [antenna, height] = [(radar.ground ?? 0) + (radar.mast ?? 0) - hull[5], hull[6]];
      const near = hullCorners(hull).map((corner) => pixelOf(surface, corner));
      const nearest = Math.min(...near.map(([x, y]) => Math.hypot(x - from[0], y - from[1])));
      if (nearest > reach || height <= Math.min(lowest, antenna)) continue;
      const stretch = antenna > height ? (antenna - lowest) / (antenna - height) : Infinity;
      const factor = Math.min(stretch, (4 * reach) / Math.max(nearest, 1e-3));
      const far = near.map((pixel) =>
        pixel.map((at, axis) => from[axis] + factor * (at - from[axis])),
      );
      addConvex(shape, [...near, ...far]);
    }
    context.save();
    context.clip(disc(from, reach));
    context.globalAlpha = symbol.opacity;
    context.fillStyle = symbol.fill;
    context.fill(shape, "nonzero");
    context.restore();
  }
}

/** @type {Layer["paint"]} */
function paintHulls(surface, symbol) {
  for (const hull of frameShown()[2]) {
    const corners = hullCorners(hull).map((corner) => pixelOf(surface, corner));
    draw(surface, new Path2D(`M${corners.join("L")}z`), symbol);
  }
}

/**
 * @param {boolean} unseen
 * @returns {Layer["paint"]}
 */
const paintVessels = (unseen) => (surface, symbol) => {
  const vessels = frameShown()[1].filter((placed) => isUnseen(placed) === unseen);
  const stamp = stamper(surface, symbol, 1, 1);
  for (const placed of vessels) {
    const [x, y] = pixelOf(surface, [placed[1], placed[2]]);
    stamp(x, y);
    if (unseen && vessels.length <= NAMED_VESSELS) letter(surface, vesselName(placed), [x, y - 15]);
  }
};

const VESSEL_LOOK = { marker: "M0-6l6 6-6 6-6-6z", stroke: "#ffffff", width: 1.5 };
addLayer({
  symbol: { name: "hullShadows", label: "Behind a hull", fill: "#2b3442", opacity: 0.16 },
  isPresent: hasHulls,
  paint: paintHullShadows,
  caption: () =>
    "Hulls' shadows are drawn for a flat Earth, for the chosen radar or else for each one.",
});
addLayer({
  symbol: { name: "hulls", label: "Hulls", fill: "#3c4452", stroke: "#1b2029", width: 0.75 },
  isPresent: hasHulls,
  isOverPoints: true,
  paint: paintHulls,
});
addLayer({
  symbol: { name: "seenVessels", label: "Vessel seen", fill: "#0a8f4f", ...VESSEL_LOOK },
  isPresent: () => replayed() !== undefined,
  isOverPoints: true,
  paint: paintVessels(false),
});
addLayer({
  symbol: { name: "unseenVessels", label: "Vessel unseen", fill: "#e0007a", ...VESSEL_LOOK },
  isPresent: () => replayed() !== undefined,
  isOverPoints: true,
  paint: paintVessels(true),
});

addPicker(([x, y], reach) => {
  const [seconds, vessels] = frameShown();
  const placed = vessels.find((it) => Math.hypot(it[1] - x, it[2] - y) <= reach);
  if (!placed || state.hidden.has(isUnseen(placed) ? "unseenVessels" : "seenVessels")) return null;
  const words = `Under way at ${clockOf(seconds)} UTC, and ${isUnseen(placed) ? "unseen" : "seen"}.`;
  const seers = placed[3].map((index) => state.view.radars[index]);
  return { title: vesselName(placed), spot: [placed[1], placed[2]], words, seers };
});

/**
 * The first frame that is not before a gap starts.
 * @param {Replay} replay
 * @param {Gap} [gap]
 */
function frameOfGap({ frames }, gap) {
  const start = gap ? Date.parse(gap.start) / 1000 : -Infinity;
  return Math.max(
    0,
    frames.findIndex(([seconds]) => seconds >= start - 1e-3),
  );
}

function pauseReplay() {
  clearInterval(playback.timer);
  playback.timer = 0;
  playback.show();
}

/** @param {Replay} replay */
function replayControls(replay) {
  const last = replay.frames.length - 1;
  const slider = html("input", { type: "range", max: last, "aria-label": "Time" });
  const [clock, words] = [html("output"), html("p", { class: "hint" })];
  const play = button("", "Play", () => {
    if (playback.timer) return pauseReplay();
    if (playback.frame === last) playback.frame = 0;
    playback.timer = window.setInterval(() => {
      playback.frame = Math.min(playback.frame + 1, last);
      if (playback.frame === last) pauseReplay();
      else playback.show();
    }, FRAME_MILLISECONDS);
    playback.show();
  });
  slider.addEventListener("input", () => {
    playback.frame = slider.valueAsNumber;
    pauseReplay();
  });
  const part = `The page holds ${thousands(last + 1)} of ${counted(replay.moments, "moment")}${
    replay.gaps.length > 0 ? ", round the longest gaps" : ""
  }.`;
  playback.show = () => {
    const [seconds, vessels] = frameShown();
    const unseen = vessels.filter(isUnseen).map(vesselName);
    const names =
      unseen.length > 0 && unseen.length <= NAMED_VESSELS ? `: ${unseen.join(", ")}` : "";
    slider.value = String(playback.frame);
    clock.value = slider.ariaValueText = `${clockOf(seconds)} UTC`;
    play.textContent = playback.timer ? "Pause" : "Play";
    words.textContent = `${counted(vessels.length, "vessel")} under way, ${thousands(unseen.length)} unseen${names}.`;
    if (last + 1 < replay.moments) words.append(` ${part}`);
    repaint();
  };
  playback.frame = frameOfGap(replay, replay.gaps[0]);
  pauseReplay();
  return [html("div", { class: "player" }, play, slider, clock), words];
}

/** @param {Replay} replay */
function gapTable(replay) {
  const row = (/** @type {Gap} */ gap) => {
    const show = () => {
      const [[x, y], room] = [gap.spot, GAP_SURROUNDINGS / unitLength(gap.spot[1])];
      playback.frame = frameOfGap(replay, gap);
      pauseReplay();
      const bounds = toBounds([
        [x - room, y - room],
        [x + room, y + room],
      ]);
      map.fitBounds(bounds, { animate: false });
      find("#atlas").scrollIntoView({ block: "nearest" });
    };
    const cells = [clockOf(Date.parse(gap.start) / 1000), gap.span, gap.reason];
    const name = html("th", { scope: "row" }, button("plain", gap.vessel, show));
    return html("tr", {}, name, ...cells.map((cell) => html("td", {}, cell)));
  };
  const titles = ["Vessel", "From (UTC)", "Unseen for", "Cause"];
  const head = html("tr", {}, ...titles.map((title) => html("th", { scope: "col" }, title)));
  const body = html("tbody", {}, ...replay.gaps.map(row));
  return [
    html("p", { class: "hint" }, "The longest gaps. Choose one to replay it on the map."),
    html("div", { class: "scroller" }, html("table", {}, html("thead", {}, head), body)),
  ];
}

addSection({
  id: "replay",
  place: "under-map",
  fill() {
    const replay = replayed();
    if (!replay) pauseReplay();
    return replay ? replayControls(replay) : [];
  },
});
addSection({
  id: "traffic",
  title: "Traffic",
  fill() {
    const replay = replayed();
    if (!replay) return [];
    const lines = html("ul", {}, ...replay.lines.map((line) => html("li", {}, line)));
    return [lines, ...(replay.gaps.length > 0 ? gapTable(replay) : [])];
  },
});
watch(["off"], () => playback.show());
mounting.signal.addEventListener("abort", () => clearInterval(playback.timer));
