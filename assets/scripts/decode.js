// Unpacks the data for drawing.

export const data = mounting.data;

export const symbols = Object.fromEntries(data.symbols.map((symbol) => [symbol.name, symbol]));

/** @type {Scene[]} */
const scenes = [];

/**
 * The first scene has all that the others leave out.
 * @param {number} index
 * @returns {Scene}
 */
function decodeScene(index) {
  if (scenes[index]) return scenes[index];
  const { scenery, targets, sites, ...rest } = index === 0 ? data.scene : data.scenes[index - 1];
  /** @type {[string, Path[]][]} */
  const layers = scenery.map(([name, paths]) => {
    return [name, paths?.map(decodePath) ?? decodeScene(0).scenery.get(name) ?? []];
  });
  return (scenes[index] = {
    ...rest,
    scenery: new Map(layers),
    targets: targets ? decodeMarks(targets) : decodeScene(0).targets,
    sites: sites ? decodeMarks(sites) : decodeScene(0).sites,
  });
}

/** That of the view that is shown, so its members change with the requirement. */
export const scene = { ...decodeScene(0) };

/** @type {Map<RawPart, View>} */
const decodedViews = new Map();

/**
 * A plan under one of its requirements.
 * @param {RawPlan} plan
 * @returns {View}
 */
export function decodeView(plan, part = 0) {
  const view = decodedViews.get(plan.parts[part]) ?? unpackView(plan, part);
  decodedViews.set(plan.parts[part], view);
  return view;
}

/**
 * @param {RawPlan} plan
 * @param {number} part
 * @returns {View}
 */
function unpackView(plan, part) {
  const raw = { ...plan, ...plan.parts[part] };
  const radars = raw.radars.map(decodeRadar);
  const { rows, weights, patches } = raw.groups;
  const groups = rows.map(([count, k, ...seers], group) => {
    const [weight, patch] = [weights[group] ?? count, patches[group] ?? null];
    const held = { count, weight, fairway: patch?.[0] ?? 0 };
    return { ...held, k, patch, radars: seers.map((index) => radars[index]) };
  });
  for (const group of groups) {
    for (const radar of group.radars) {
      if (group.radars.length === 1) radar.sole += group.count;
      if (group.radars.length <= group.k) radar.needed += group.count;
      if (group.radars.length === group.k) addLoss(radar.loss, group);
    }
  }
  return {
    raw,
    plan,
    part,
    scene: decodeScene(raw.scene),
    extras: raw.extras,
    radars,
    groups,
    members: decodeMembers(raw.groups, decodeScene(raw.scene).targets),
    uncovered: decodeMarks(raw.uncovered),
    shadows: raw.shadows.map((rings) => rings.map(decodePath)),
    weights: decodeMarks(raw.weights),
    redundant: groups.some((group) => group.k > 1),
  };
}

/**
 * @param {Loss} sum
 * @param {Loss} more
 */
export function addLoss(sum, { count, weight, fairway }) {
  sum.count += count;
  sum.weight += weight;
  sum.fairway += fairway;
  return sum;
}

/**
 * @param {RawView["groups"]} raw
 * @param {Marks} targets
 */
function decodeMembers({ runs, extraSpots, extraLabels }, targets) {
  const shared = targets.points;
  const points = new Float64Array(shared.length + extraSpots.length);
  points.set(shared);
  points.set(decodeSteps(extraSpots), shared.length);
  const groups = new Uint32Array(points.length / 2);
  for (let run = 0, start = 0; run < runs.length; start += runs[run + 1], run += 2) {
    groups.fill(runs[run], start, start + runs[run + 1]);
  }
  return { points, groups, labels: targets.labels.concat(extraLabels) };
}

/**
 * @param {RawRadar} row
 * @param {number} index
 * @returns {Radar}
 */
function decodeRadar(row, index) {
  const [id, position, range, cost, site, type, existing, spot, outline, seen, [mast, ground]] =
    row;
  const given = { id, position, range, cost, site, type, existing, spot, seen };
  const facts = {
    ...given,
    index,
    mast,
    ground,
    sole: 0,
    needed: 0,
    loss: { count: 0, weight: 0, fairway: 0 },
  };
  if (Array.isArray(outline)) {
    const [x, y, radius] = [spot[0], spot[1] + outline[0], outline[1]];
    return { ...facts, rings: null, box: boxOf([x - radius, y - radius, x + radius, y + radius]) };
  }
  const rings = outline.rings.map(decodePath);
  return { ...facts, rings, box: boxOf(rings.flatMap((ring) => ring.box.flat()).concat(spot)) };
}

/** @param {RawMarks} marks */
export function decodeMarks({ spots, ...rest }) {
  return { points: decodeSteps(spots), ...rest };
}

/** @param {number[]} steps */
export function decodePath(steps) {
  const points = decodeSteps(steps);
  return { points, box: boxOf(points) };
}

/** @param {number[]} steps */
export function decodeSteps(steps) {
  const points = new Float64Array(steps);
  for (let index = 2; index < points.length; index++) points[index] += points[index - 2];
  return points;
}

/**
 * @param {ArrayLike<number>} points
 * @returns {Box}
 */
export function boxOf(points) {
  /** @type {Box} */
  const [low, high] = [
    [Infinity, Infinity],
    [-Infinity, -Infinity],
  ];
  for (let index = 0; index < points.length; index++) {
    low[index % 2] = Math.min(low[index % 2], points[index]);
    high[index % 2] = Math.max(high[index % 2], points[index]);
  }
  return [low, high];
}
