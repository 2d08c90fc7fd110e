// Unpacks the data for drawing.

export const data = mounting.data;

export const symbols = Object.fromEntries(data.symbols.map((symbol) => [symbol.name, symbol]));

/** @type {Scene} */
export const scene = {
  k: data.scene.k,
  scenery: new Map(data.scene.scenery.map(({ symbol, paths }) => [symbol, paths.map(decodePath)])),
  targets: decodeMarks(data.scene.targets),
  sites: decodeMarks(data.scene.sites),
};

/**
 * @param {RawView} raw
 * @returns {View}
 */
export function decodeView(raw) {
  const radars = raw.radars.map(decodeRadar);
  const groups = raw.groups.rows.map(([count, k, ...seers]) => {
    return { count, k, radars: seers.map((index) => radars[index]) };
  });
  for (const group of groups) {
    for (const radar of group.radars) {
      if (group.radars.length === 1) radar.sole += group.count;
      if (group.radars.length <= group.k) radar.needed += group.count;
    }
  }
  return {
    raw,
    extras: raw.extras,
    radars,
    groups,
    members: decodeMembers(raw.groups),
    uncovered: decodeMarks(raw.uncovered),
    shadows: raw.shadows.map((rings) => rings.map(decodePath)),
    weights: decodeMarks(raw.weights),
    redundant: groups.some((group) => group.k > 1),
  };
}

/** @param {RawView["groups"]} raw */
function decodeMembers({ runs, extraSpots, extraLabels }) {
  const shared = scene.targets.points;
  const points = new Float64Array(shared.length + extraSpots.length);
  points.set(shared);
  points.set(decodeSteps(extraSpots), shared.length);
  const groups = new Uint32Array(points.length / 2);
  for (let run = 0, start = 0; run < runs.length; start += runs[run + 1], run += 2) {
    groups.fill(runs[run], start, start + runs[run + 1]);
  }
  return { points, groups, labels: scene.targets.labels.concat(extraLabels) };
}

/**
 * @param {RawRadar} row
 * @param {number} index
 * @returns {Radar}
 */
function decodeRadar(row, index) {
  const [id, position, range, cost, site, type, existing, spot, outline, seen, ...rest] = row;
  const [soleWeight, [mast, ground]] = rest;
  const given = { id, position, range, cost, site, type, existing, spot, seen, soleWeight };
  const facts = { ...given, index, mast, ground, sole: 0, needed: 0 };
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
function boxOf(points) {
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
