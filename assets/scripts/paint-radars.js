// Paints radars, what they watch, and the hole where they are switched off.

import { disc, draw, isInSight, letter, pixelOf, prepare, stamper, trace } from "./brush.js";
import { scene, symbols } from "./decode.js";
import { terrain } from "./relief.js";
import { unitLength } from "./sheet.js";
import { lostGroups, state } from "./state.js";

/** With more radars than this in sight, they go unnamed. */
const MOST_NAMED = 70;
const LONGEST_NAME = 24;
const HATCH_SPACING = 7;
const SMALL_HOLE = 14;

/**
 * @param {Surface} surface
 * @param {Radar} radar
 */
export function footprint(surface, { rings, box }) {
  if (rings) return trace(surface, rings, true);
  const [[left, top], [right]] = box.map((spot) => pixelOf(surface, spot));
  const radius = (right - left) / 2;
  return disc([left + radius, top + radius], radius);
}

/**
 * @param {Surface} surface
 * @param {Radar} radar
 * @param {Partial<MapSymbol>} changes to its usual look
 */
function paintFootprint(surface, radar, changes = {}) {
  const usual = radar.existing ? symbols.existingCoverage : symbols.coverage;
  const symbol = { ...usual, opacity: usual.opacity * state.view.raw.wash, ...changes };
  const span = (radar.box[1][0] - radar.box[0][0]) * surface.scale;
  if (span > 2) draw(surface, footprint(surface, radar), symbol, span);
}

/** @param {Surface} surface */
export function paintCoverage(surface) {
  const near = state.view.radars.filter((radar) => isInSight(surface, radar.box));
  const running = near.filter((radar) => !state.off.has(radar));
  for (const radar of running) {
    if (state.hidden.has(radar.existing ? "existingCoverage" : "coverage")) continue;
    paintFootprint(surface, radar);
  }
  const stopped = near.filter((radar) => state.off.has(radar));
  if (stopped.length > 0 && !state.hidden.has("lost")) paintHole(surface, stopped, running);
  for (const radar of stopped) {
    paintFootprint(surface, radar, { fill: "none", stroke: symbols.lost.fill, dash: [5, 4] });
  }
  if (state.selected && !state.off.has(state.selected)) {
    paintFootprint(surface, state.selected, {
      opacity: terrain ? 0.25 : 0.13,
      stroke: symbols.radars.fill,
      width: terrain ? 1.2 : 2,
    });
  }
}

/**
 * The water in range that no radar sees and, more faintly, that the selected one does not.
 * @param {Surface} surface
 */
export function paintShadows(surface) {
  const { selected, view, off } = state;
  for (const rings of view.shadows) draw(surface, trace(surface, rings, true), symbols.shadows);
  if (!terrain || !selected || off.has(selected)) return;
  const radius = (selected.range / unitLength(selected.spot[1])) * surface.scale;
  const unseen = footprint(surface, selected);
  unseen.rect(0, 0, surface.width, surface.height);
  surface.context.save();
  surface.context.clip(trace(surface, scene.scenery.get("water") ?? [], true), "evenodd");
  surface.context.clip(disc(pixelOf(surface, selected.spot), radius));
  draw(surface, unseen, { ...symbols.shadows, opacity: 0.55 });
  surface.context.restore();
}

/**
 * Hatches what the stopped radars watched, except where k others still do.
 * @param {Surface} surface
 * @param {Radar[]} stopped
 * @param {Radar[]} running
 */
function paintHole(surface, stopped, running) {
  const sharpness = surface.context.getTransform().a;
  const [hole, watched] = [0, 1].map(() =>
    prepare(document.createElement("canvas"), surface, sharpness),
  );
  for (const radar of stopped) hole.context.fill(footprint(hole, radar), "evenodd");
  // Each radar adds a kth, so that k of them make the mask opaque.
  watched.context.globalCompositeOperation = "lighter";
  watched.context.globalAlpha = Math.ceil(255 / scene.k) / 255;
  for (const radar of running) watched.context.fill(footprint(watched, radar), "evenodd");
  hole.context.globalCompositeOperation = "destination-out";
  hole.context.drawImage(watched.context.canvas, 0, 0, surface.width, surface.height);
  hole.context.globalCompositeOperation = "source-in";
  hole.context.fillStyle = hatching(hole, sharpness) ?? symbols.lost.fill;
  hole.context.fillRect(0, 0, surface.width, surface.height);
  surface.context.globalAlpha = 0.5;
  surface.context.drawImage(hole.context.canvas, 0, 0, surface.width, surface.height);
  surface.context.globalAlpha = 1;
  emphasiseFairway(surface, hole);
}

/**
 * Where the hole lies on the fairway, it is filled in.
 * @param {Surface} surface
 * @param {Surface} hole
 */
function emphasiseFairway(surface, hole) {
  const [area, lines] = ["fairway", "fairwayLines"].map((name) => scene.scenery.get(name) ?? []);
  if (area.length + lines.length === 0) return;
  const fairway = prepare(
    document.createElement("canvas"),
    surface,
    surface.context.getTransform().a,
  );
  const { fill } = symbols.lost;
  draw(fairway, trace(fairway, area, true), { ...symbols.fairway, fill, opacity: 1 });
  draw(fairway, trace(fairway, lines, false), { ...symbols.fairwayLines, stroke: fill, width: 5 });
  fairway.context.globalCompositeOperation = "destination-in";
  fairway.context.drawImage(hole.context.canvas, 0, 0, surface.width, surface.height);
  // Each coat makes the hatching's pale ground more solid.
  for (let coat = 0; coat < 4; coat++) {
    surface.context.drawImage(fairway.context.canvas, 0, 0, surface.width, surface.height);
  }
}

/**
 * @param {Surface} surface
 * @param {number} sharpness
 */
function hatching(surface, sharpness) {
  const side = HATCH_SPACING;
  const area = { ...surface, width: side, height: side };
  const { context } = prepare(document.createElement("canvas"), area, sharpness);
  context.fillStyle = context.strokeStyle = symbols.lost.fill;
  context.stroke(new Path2D(`M-1 1l2-2M0 ${side}L${side} 0M${side - 1} ${side + 1}l2-2`));
  context.globalAlpha = 0.2;
  context.fillRect(0, 0, side, side);
  const pattern = surface.context.createPattern(context.canvas, "repeat");
  pattern?.setTransform(new DOMMatrix().scale(1 / sharpness));
  return pattern;
}

/**
 * Rings each part of the fairway that is lost, and is too small to be seen from afar.
 * @param {Surface} surface
 */
export function paintSmallHoles(surface) {
  const lost = lostGroups();
  state.view.groups.forEach(({ patch }, index) => {
    if (!patch || !lost[index]) return;
    const [, [low, high], spot] = patch;
    if (Math.max(high[0] - low[0], high[1] - low[1]) * surface.scale > SMALL_HOLE) return;
    const ring = { ...symbols.lost, fill: "none", stroke: symbols.lost.fill, width: 2.5 };
    draw(surface, disc(pixelOf(surface, spot), SMALL_HOLE), ring);
  });
}

/** The radars whose layer is switched on. */
export function shownRadars() {
  const isShown = (/** @type {Radar} */ radar) =>
    !state.hidden.has(radar.existing ? "existing" : "radars");
  return state.view.radars.filter(isShown);
}

/** @param {Surface} surface */
export function paintMasts(surface) {
  const radars = shownRadars().filter(({ spot }) => isInSight(surface, [spot, spot]));
  const size = mastSize(surface, radars);
  const [built, existing] = [symbols.radars, symbols.existing].map((symbol) => {
    return { symbol, stamp: stamper(surface, symbol, size, 3 * size) };
  });
  for (const radar of radars) {
    const [x, y] = pixelOf(surface, radar.spot);
    (radar.existing ? existing : built).stamp(x, y);
  }
  for (const radar of radars.filter((radar) => state.off.has(radar) || radar === state.selected)) {
    const [x, y] = pixelOf(surface, radar.spot);
    const { symbol } = radar.existing ? existing : built;
    const hollow = state.off.has(radar)
      ? { fill: "#ffffff", stroke: symbols.lost.fill, width: 1.8 }
      : {};
    stamper(surface, { ...symbol, ...hollow }, radar === state.selected ? 1.4 : 1.1, 1)(x, y);
  }
  if (radars.length <= MOST_NAMED && size > 0.55 && state.hidden.has("weights")) {
    paintNames(surface, radars);
  }
}

/**
 * Smaller markers where the radars stand so close that they would hide the river.
 * @param {Surface} surface
 * @param {Radar[]} radars
 */
function mastSize(surface, radars) {
  const cell = (/** @type {Radar} */ { spot }) =>
    spot.map((at) => Math.floor((at * surface.scale) / 24)).join();
  const places = new Set(radars.map(({ spot }) => spot.join()));
  const crowding = places.size / Math.max(1, new Set(radars.map(cell)).size);
  return Math.max(0.45, Math.min(1, 1 / Math.sqrt(crowding)));
}

/**
 * Names each radar whose name would cover no other name and no mast.
 * @param {Surface} surface
 * @param {Radar[]} radars
 */
function paintNames(surface, radars) {
  const masts = radars.map(({ spot }) => pixelOf(surface, spot));
  const taken = masts.map((mast) => [...mast, 6]);
  for (const { id, spot } of radars) {
    const name = id.length > LONGEST_NAME ? `${id.slice(0, LONGEST_NAME - 1)}…` : id;
    const [x, y] = pixelOf(surface, spot);
    const half = 3.8 * name.length + 2;
    const places = [
      [x, y - 16],
      [x + half + 7, y],
      [x - half - 7, y],
      [x, y + 14],
    ];
    // Farthest from the other masts is, as a rule, off the river.
    const others = masts.filter((mast) => mast[0] !== x || mast[1] !== y);
    const crowding = (/** @type {number[]} */ place) => {
      const [sideX, sideY] = [x + 16 * Math.sign(place[0] - x), y + 16 * Math.sign(place[1] - y)];
      return others.reduce(
        (sum, mast) => sum + Math.hypot(mast[0] - sideX, mast[1] - sideY) ** -4,
        0,
      );
    };
    places.sort((one, other) => crowding(one) - crowding(other));
    const fits = (/** @type {number[]} */ [x]) => x >= half && x <= surface.width - half;
    const place = places
      .filter(fits)
      .find(([x, y]) =>
        taken.every(
          ([otherX, otherY, otherHalf]) =>
            Math.abs(x - otherX) >= half + otherHalf || Math.abs(y - otherY) >= 13,
        ),
      );
    if (!place) continue;
    taken.push([...place, half]);
    letter(surface, name, place);
  }
}
