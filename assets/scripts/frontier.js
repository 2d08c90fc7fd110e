// A sweep's frontier, as a plot and a table that both choose the plan.

import { data } from "./decode.js";
import { button, find, html, svg } from "./dom.js";
import { aligned, amount, counted, roundStep, thousands } from "./format.js";
import { showPlan, state, watch } from "./state.js";

const PLOT = { width: 380, height: 240, left: 48, right: 360, top: 26, bottom: 198 };
/** Values that span more than this factor get a logarithmic axis. */
const WIDEST_LINEAR = 30;

/** @param {RawPlan} plan */
const powerOf = (plan) => plan.summary.split[2][0];

/** @param {RawPlan} plan */
const totalOf = (plan) => plan.summary.split.reduce((sum, [part]) => sum + part, 0);
/** @param {RawPlan} plan */
const builtOf = (plan) => plan.summary.built;
/** @param {RawPlan} plan */
const sweptOf = (plan) => plan.swept?.[1] ?? 0;
/** @param {RawPlan} plan */
const watchedOf = (plan) => plan.summary.watched;

/**
 * A figure of each plan. One that is not a count is lined up in the table.
 * @typedef {[title: string, of: (plan: RawPlan) => number, isCount?: boolean]} Measure
 * @typedef {object} Kind
 * @property {string} title
 * @property {Measure[]} axes
 * @property {Measure[]} columns the first is what the sweep varies
 * @property {(plan: RawPlan) => string} words
 */

/**
 * @param {string} title
 * @param {Measure} limit
 * @returns {Kind}
 */
function shareAgainst(title, limit) {
  /** @type {Measure} */
  const watched = ["Watched (%)", watchedOf];
  return {
    title,
    axes: [limit, watched],
    columns: [limit, watched, ["Radars", builtOf, true], ["Cost", totalOf]],
    words: (plan) => `${limit[0]} ${amount(sweptOf(plan))}: ${watchedOf(plan)}% watched`,
  };
}

/** @type {Record<string, Kind>} */
const SWEEPS = {
  siteCost: {
    title: "More radars, less power",
    axes: [
      ["Radars", builtOf, true],
      ["Cost of power", powerOf],
    ],
    columns: [
      ["Cost of a site", sweptOf],
      ["Radars", builtOf, true],
      ["Power", powerOf],
      ["Total cost", totalOf],
    ],
    words: (plan) => `${counted(builtOf(plan), "radar")}, power ${amount(powerOf(plan))}`,
  },
  alternative: {
    title: "The best plan (0) and its alternatives",
    axes: [
      ["Plan", sweptOf, true],
      ["Cost", totalOf],
    ],
    columns: [
      ["Plan", sweptOf, true],
      ["Radars", builtOf, true],
      ["Cost", totalOf],
    ],
    words: (plan) => `Plan ${sweptOf(plan)}: cost ${amount(totalOf(plan))}`,
  },
  budget: shareAgainst("What money buys", ["Budget", sweptOf]),
  radars: shareAgainst("What radars buy", ["Radars allowed", sweptOf, true]),
};

export function startFrontier() {
  const { swept } = data.views[0];
  if (swept === null) return;
  const kind = SWEEPS[swept[0]];
  find("#frontier").hidden = false;
  find("#frontier-title").textContent = kind.title;
  if (kind === SWEEPS.budget || kind === SWEEPS.radars) {
    find("#frontier .hint").append(" A larger plan need not contain a smaller one.");
  }
  const points = drawFrontier(data.views, kind);
  const rows = listFrontier(data.views, kind);
  watch(["view"], () => {
    const shown = data.views.indexOf(state.view.plan);
    for (const elements of [points, rows]) {
      elements.forEach((element, index) => (element.ariaCurrent = String(index === shown)));
    }
    // On top of any other plan at the same point.
    points[shown].parentNode?.append(points[shown]);
    const scroller = find("#frontier .scroller");
    const hidden = rows[shown].offsetTop + rows[shown].offsetHeight - scroller.clientHeight;
    scroller.scrollTop = Math.min(Math.max(scroller.scrollTop, hidden), rows[shown].offsetTop - 32);
  });
}

/**
 * Round ticks that span the values, and the pixel for a value.
 * @param {number[]} values
 * @param {number[]} pixels where the axis starts and ends
 * @param {number} leastStep
 */
function axis(values, [start, end], leastStep) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const isLog = least > 0 && most > WIDEST_LINEAR * least;
  const ticks = isLog ? logTicks(least, most) : linearTicks(most, leastStep);
  const measure = isLog ? Math.log10 : Number;
  const [low, high] = [Math.min(ticks[0], least), Math.max(ticks[ticks.length - 1], most)].map(
    measure,
  );
  const pixel = (/** @type {number} */ value) =>
    start + ((end - start) * (measure(value) - low)) / (high - low);
  return { ticks, pixel, note: isLog ? " (logarithmic)" : "" };
}

/**
 * @param {number} most
 * @param {number} leastStep
 */
function linearTicks(most, leastStep) {
  const step = Math.max(leastStep, roundStep(most / 2.5 || 1));
  return Array.from(
    { length: Math.max(1, Math.ceil(most / step)) + 1 },
    (_, index) => index * step,
  );
}

/**
 * 1, 3, 10, 30 and so on, or every few of them.
 * @param {number} least
 * @param {number} most
 */
function logTicks(least, most) {
  const halves = 2 * Math.log10(most / least);
  const step = halves <= 6 ? 1 : 2 * Math.ceil(halves / 12);
  const first = Math.floor((2 * Math.log10(least)) / step);
  const last = Math.ceil((2 * Math.log10(most)) / step);
  return Array.from({ length: last - first + 1 }, (_, index) => {
    const half = (first + index) * step;
    return (half % 2 ? 3 : 1) * 10 ** Math.floor(half / 2);
  });
}

/**
 * @param {RawPlan[]} plans
 * @param {Kind} kind
 */
function drawFrontier(plans, { axes: [[acrossTitle, x, isCount], [upTitle, y]], words }) {
  const { width, height, left, right, top, bottom } = PLOT;
  const across = axis(plans.map(x), [left, right], isCount ? 1 : 0);
  const up = axis(plans.map(y), [bottom, top], 0);
  const places = plans.map((plan) => [across.pixel(x(plan)), up.pixel(y(plan))]);
  const points = plans.map((plan, index) => {
    const [cx, cy] = places[index];
    const point = svg("circle", { class: "point", cx, cy, r: 4 }, svg("title", {}, words(plan)));
    point.addEventListener("click", () => showPlan(plan));
    return point;
  });
  const plot = svg(
    "svg",
    {
      viewBox: `0 0 ${width} ${height}`,
      role: "img",
      "aria-label": `${upTitle} against ${acrossTitle.toLowerCase()}`,
    },
    ...up.ticks.flatMap((tick) => [
      svg("path", { class: "grid", d: `M${left} ${up.pixel(tick)}H${right}` }),
      svg("text", { x: left - 7, y: up.pixel(tick) + 4, "text-anchor": "end" }, tickLabel(tick)),
    ]),
    ...across.ticks.flatMap((tick) => [
      svg("path", { class: "grid", d: `M${across.pixel(tick)} ${top}V${bottom}` }),
      svg(
        "text",
        { x: across.pixel(tick), y: bottom + 17, "text-anchor": "middle" },
        tickLabel(tick),
      ),
    ]),
    svg("text", { x: 0, y: 12 }, upTitle + up.note),
    svg("text", { x: right, y: height - 5, "text-anchor": "end" }, acrossTitle + across.note),
    svg("polyline", { class: "curve", points: places.join(" ") }),
    ...points,
  );
  find("#frontier-plot").replaceChildren(plot);
  return points;
}

/** @param {number} tick */
function tickLabel(tick) {
  if (tick !== 0 && (tick < 1e-3 || tick >= 1e15)) return tick.toExponential(1).replace(".0", "");
  return tick >= 1e4 ? tick.toLocaleString("en", { notation: "compact" }) : amount(tick);
}

/**
 * @param {RawPlan[]} plans
 * @param {Kind} kind
 */
function listFrontier(plans, { columns }) {
  const cells = columns.slice(1).map(([, of, isCount]) => {
    const format = isCount ? thousands : aligned(plans.map(of));
    return (/** @type {RawPlan} */ plan) => format(of(plan));
  });
  const rows = plans.map((plan) => {
    const name = html("th", { scope: "row" }, button("plain", amount(sweptOf(plan))));
    const figures = cells.map((cell) => cell(plan));
    const row = html("tr", {}, name, ...figures.map((figure) => html("td", {}, figure)));
    row.addEventListener("click", () => showPlan(plan));
    return row;
  });
  const head = html("tr", {}, ...columns.map(([title]) => html("th", { scope: "col" }, title)));
  find("#frontier-table").replaceChildren(html("thead", {}, head), html("tbody", {}, ...rows));
  return rows;
}
