// The profile of the sight line from the selected radar to the picked point.

import { data, scene, symbols } from "./decode.js";
import { find, onWindow, svg } from "./dom.js";
import { amount, distance, metres, roundStep } from "./format.js";
import { isInViewshed, sightLine } from "./sight-line.js";
import { state, watch } from "./state.js";

/** In metres. A taller mast is no advice, as the checker also holds. */
const TALLEST_MAST = 500;
const PROFILE_HEIGHT = 190;
const PROFILE_MARGINS = { left: 52, right: 22, top: 16, bottom: 24 };

export function startProfile() {
  const section = find("#profile");
  const show = () => {
    const { selected, picked } = state;
    section.hidden = !(scene.sight && selected && picked);
    if (!(scene.sight && selected && picked)) return;
    const line = sightLine(scene.sight, selected, picked.spot);
    const isSeen = picked.seers?.includes(selected) ?? isInViewshed(selected, picked.spot);
    const name = picked.title
      .replace(/^Uncovered$/, "An uncovered point")
      .replace(/^./, (first) => first.toLowerCase());
    find("#profile-title").textContent = `From ${selected.id} to ${name}, ${distance(line.length)}`;
    find("#profile-words").textContent = [
      isSeen
        ? "In sight."
        : (checkersReason(selected, picked) ?? whyUnseen(scene.sight, selected, line)),
      picked.seers ? "" : "(By the drawing, not by the checker.)",
      state.off.has(selected) ? `${selected.id} is switched off.` : "",
    ]
      .join(" ")
      .trim();
    const plot = find("#profile-plot");
    plot.replaceChildren(...(line.length > 0 ? [profilePlot(line, isSeen, plot.clientWidth)] : []));
  };
  watch(["selected", "picked", "off"], show);
  watch(["picked"], () => section.hidden || section.scrollIntoView({ block: "nearest" }));
  onWindow("resize", show);
}

/**
 * The checker's own words, where they are of this radar.
 * @param {Radar} radar
 * @param {PickedPoint} point
 */
function checkersReason({ id }, { words }) {
  const reason = words.split(`; from ${id}, `)[1];
  return reason ? `Not seen: ${reason}.` : null;
}

/**
 * @param {Sight} rules
 * @param {Radar} radar
 * @param {SightLine} line
 */
function whyUnseen({ lookDown }, radar, { length, stations, foot, antenna, target, crest }) {
  const far = length > radar.range ? `Beyond its range of ${distance(radar.range)}. ` : "";
  if (crest) {
    const cover = crest.top > crest.surface ? "trees or buildings on " : "";
    const ground = crest.isWater
      ? "the water's horizon"
      : `${cover}ground ${metres(crest.height)} high`;
    const needs = Math.ceil(crest.needs - foot);
    const mast =
      needs > TALLEST_MAST
        ? `No mast of up to ${metres(TALLEST_MAST)} would see over it.`
        : `A mast of about ${metres(needs)} would see over it.`;
    const cause = crest.isBuilt ? "an obstacle" : ground;
    return `${far}Hidden by ${cause}, ${distance(crest.distance)} from the mast. ${mast}`;
  }
  if (far) return far;
  if (stations.some(({ height }) => Number.isNaN(height)))
    return "The terrain has no data on the way.";
  if (lookDown !== null && antenna - target > length * Math.tan((lookDown * Math.PI) / 180)) {
    return `Not seen: it lies more than ${amount(lookDown)}° below the antenna.`;
  }
  return "Not seen, for a reason that this drawing does not show: a blind range or sector, a bank or an obstacle that blocks at any height, too weak an echo, or a near miss.";
}

/**
 * @param {SightLine} line
 * @param {boolean} isSeen
 * @param {number} width
 */
function profilePlot({ length, stations, blocks, foot, antenna, target, crest }, isSeen, width) {
  const { left, right, top, bottom } = PROFILE_MARGINS;
  const heights = [
    ...stations.flatMap(({ surface, top }) => [surface, top]),
    ...blocks.map(({ sides, height }) => sides[0].surface + height),
    ...[foot, antenna, target],
  ].filter(Number.isFinite);
  if (heights.length === 0) return "";
  const span = Math.max(Math.max(...heights) - Math.min(...heights), 5);
  const [low, high] = [-0.1, 1.08].map((share) => Math.min(...heights) + share * span);
  const floor = PROFILE_HEIGHT - bottom;
  const x = (/** @type {number} */ along) => left + ((width - left - right) * along) / length;
  const y = (/** @type {number} */ height) =>
    floor - ((floor - top) * (height - low)) / (high - low);
  /** @type {(style: Record<string, string | number>, ...points: number[][]) => Element[]} */
  const shape = (style, ...points) => {
    const pixels = points.map(
      ([along, height]) => `${x(along).toFixed(1)} ${y(height).toFixed(1)}`,
    );
    return points.flat().every(Number.isFinite)
      ? [svg("path", { d: `M${pixels.join("L")}`, fill: "none", ...style })]
      : [];
  };
  /** @type {(height: "top" | "surface", fill: string, holds: (station: Station) => boolean) => Element[]} */
  const mass = (height, fill, holds) =>
    runsOf(stations, (station) => Number.isFinite(station.surface) && holds(station)).flatMap(
      (run) => {
        const base = [run[run.length - 1], run[0]].map((station) => [station.distance, low]);
        return shape(
          { fill },
          ...run.map((station) => [station.distance, station[height]]),
          ...base,
        );
      },
    );
  const ticks = (
    /** @type {number} */ from,
    /** @type {number} */ to,
    /** @type {number} */ most,
  ) => {
    const step = roundStep(((to - from) * 2.5) / most);
    const first = Math.ceil(from / step);
    return Array.from(
      { length: Math.floor(to / step) - first + 1 },
      (_, at) => (first + at) * step + 0,
    );
  };
  const [ink, alarm] = [data.colours.ink, symbols.uncovered.fill];
  const hider = isSeen ? null : crest;
  const ray = isSeen
    ? { stroke: symbols.radars.fill, "stroke-dasharray": "none" }
    : { stroke: alarm, "stroke-dasharray": "6 4" };
  return svg(
    "svg",
    {
      width,
      height: PROFILE_HEIGHT,
      viewBox: `0 0 ${width} ${PROFILE_HEIGHT}`,
      role: "img",
      "aria-labelledby": "profile-title profile-words",
    },
    ...ticks(low, high, 6).flatMap((height) => [
      ...shape({ stroke: "#e6e7ea" }, [0, height], [length, height]),
      svg("text", { x: left - 8, y: y(height) + 4, "text-anchor": "end" }, metres(height)),
    ]),
    ...ticks(0, length, width / 90).map((along) =>
      svg("text", { x: x(along), y: floor + 17, "text-anchor": "middle" }, distance(along)),
    ),
    ...mass("top", "#b5cba3", (station) => station.top > station.surface),
    ...mass("surface", "#c4bfae", () => true),
    ...mass("surface", "#a5cbe0", (station) => station.isWater),
    ...blocks.flatMap(({ sides, height, clearance }) => {
      const [under, over] = [clearance, height].map((rise) =>
        sides.map((side) => [side.distance, side.surface + rise]),
      );
      const { fill } = symbols.obstacles;
      return shape(
        { class: "block", fill, stroke: fill, "stroke-width": 2 },
        ...under,
        ...over.reverse(),
        under[0],
      );
    }),
    ...shape({ class: "ray", "stroke-width": 1.5, ...ray }, [0, antenna], [length, target]),
    ...shape({ stroke: symbols.radars.fill, "stroke-width": 3 }, [0, foot], [0, antenna]),
    ...shape(
      { stroke: ink, "stroke-width": 2 },
      [length, stations[stations.length - 1].surface],
      [length, target],
    ),
    ...[[0, antenna], [length, target], ...(hider ? [[hider.distance, hider.top]] : [])].flatMap(
      (point, index) => {
        const stroke = [symbols.radars.fill, ink, alarm][index];
        return shape({ stroke, "stroke-width": 7, "stroke-linecap": "round" }, point, point);
      },
    ),
  );
}

/**
 * The runs of neighbouring stations for which something holds.
 * @param {Station[]} stations
 * @param {(station: Station) => boolean} holds
 */
function runsOf(stations, holds) {
  /** @type {Station[][]} */
  const runs = [[]];
  for (const station of stations) {
    if (holds(station)) runs[runs.length - 1].push(station);
    else runs.push([]);
  }
  return runs.filter((run) => run.length > 0);
}
