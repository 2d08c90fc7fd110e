// The data that src/report/ writes into the page, and its decoded forms.

/** A place on the sheet, in whole units, with y to the south. */
type Spot = [number, number];
type Box = [Spot, Spot];

interface MapSymbol {
  name: string;
  label: string;
  fill: string;
  opacity: number;
  stroke: string;
  width: number;
  dash: number[];
  marker: string;
}

interface Projection {
  planar: boolean;
  mercator: boolean;
  origin: [number, number];
  unit: number;
}

/** Every list of spots comes as steps: x, y, then the change in each, and so on. */
interface RawMarks {
  spots: number[];
  labels: string[];
  amounts: number[];
  total: number;
}

type RawRadar = [
  id: string,
  position: [number, number],
  range: number,
  cost: number,
  site: string | null,
  type: string | null,
  existing: boolean,
  spot: Spot,
  outline: [shift: number, radius: number] | { rings: number[][] },
  seen: number,
  soleWeight: number | null,
];

interface Figure {
  label: string;
  value: string;
  note: string;
  alarm: boolean;
}

interface Summary {
  kind: string;
  headline: string;
  radars: Figure;
  cost: Figure;
  proof: Figure;
  built: number;
  /** The share of the weight that is watched, in per cent. */
  watched: number;
  split: [number, string][];
}

interface RawView {
  summary: Summary;
  /** In a sweep: what is varied, and its value here. */
  swept: [varied: "siteCost" | "budget" | "radars", value: number] | null;
  radars: RawRadar[];
  groups: { rows: number[][]; runs: number[]; extraSpots: number[]; extraLabels: string[] };
  uncovered: RawMarks;
  stretches: [centre: Spot, radius: number][];
  weights: RawMarks;
  focus: Box;
  wash: number;
  settings: [string, string][];
  faults: string[];
  warnings: string[];
  notes: string[];
}

interface Data {
  version: string;
  colours: { land: string; ink: string };
  symbols: MapSymbol[];
  scene: {
    projection: Projection;
    k: number;
    scenery: { symbol: string; paths: number[][] }[];
    targets: RawMarks;
    sites: RawMarks;
    notes: string[];
  };
  views: RawView[];
}

interface Path {
  /** x, y, x, y and so on. */
  points: Float64Array;
  box: Box;
}

interface Marks {
  points: Float64Array;
  labels: string[];
  amounts: number[];
  total: number;
}

interface Scene {
  /** The radars that each point of a fairway needs. */
  k: number;
  scenery: Map<string, Path[]>;
  targets: Marks;
  sites: Marks;
}

interface Radar {
  id: string;
  position: [number, number];
  range: number;
  cost: number;
  site: string | null;
  type: string | null;
  existing: boolean;
  spot: Spot;
  /** Rings round what it watches, or null if that is the circle in `box`. */
  rings: Path[] | null;
  box: Box;
  /** How many targets it sees. */
  seen: number;
  /** How many targets no other radar sees. */
  sole: number;
  /** How many targets would be seen by too few radars without it. */
  needed: number;
  /** Where targets have weights, the weight that would be lost without it. */
  soleWeight: number | null;
}

/** Targets that need the same number of radars and are seen by the same ones. */
interface Group {
  count: number;
  k: number;
  radars: Radar[];
}

interface View {
  raw: RawView;
  radars: Radar[];
  groups: Group[];
  /** The targets' marks, with at least one for each group. */
  members: { points: Float64Array; labels: string[]; groups: Uint32Array };
  uncovered: Marks;
  weights: Marks;
  /** Whether some target needs more than one radar. */
  redundant: boolean;
}

/** A point other than a radar that the reader has clicked. */
interface PickedPoint {
  title: string;
  spot: Spot;
  words: string;
}

/** A canvas, and the part of the sheet that it shows. */
interface Surface {
  context: CanvasRenderingContext2D;
  /** The sheet's spot at the top left corner. */
  corner: Spot;
  /** CSS pixels to a unit of the sheet. */
  scale: number;
  width: number;
  height: number;
}
