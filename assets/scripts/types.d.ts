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
  heights: [mast: number | null, ground: number | null],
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

interface Attainment {
  /** Null if the study lists no requirements. */
  name: string | null;
  subject: string;
  conditions: string;
  caveat: string | null;
  asked: string;
  watched: string;
  outcome: "met" | "metInPart" | "failed" | "reported";
}

interface Costs {
  /** For each radar, that of its site, its mast and itself. */
  each: number[][];
  totals: number[];
  bill: { item: string; quantity: number; price: number | null; amount: number }[];
}

interface RawPlan {
  /** In a comparison, what it is called. */
  name: string | null;
  summary: Summary;
  /** In a sweep: what is varied, and its value here. */
  swept: [varied: "siteCost" | "budget" | "radars" | "alternative", value: number] | null;
  parts: RawPart[];
  focus: Box;
  /** For each radar, unless they are empty. */
  along: (number | null)[];
  grid: ([number, number] | null)[];
  costs: Costs;
  settings: [string, string][];
  inputs: [string, string][];
  limits: string[];
  checks: [string, string[]][];
  faults: string[];
  warnings: string[];
}

/** The size of some cells of the fairway, the box round them, and one of them. */
type Patch = [size: number, box: Box, spot: Spot];

/** A plan under one requirement. */
interface RawPart {
  scene: number;
  attainment: Attainment;
  radars: RawRadar[];
  groups: {
    rows: number[][];
    weights: number[];
    patches: (Patch | null)[];
    targets: { total: number };
    fairway: { total: number };
    resolution: number | null;
    runs: number[];
    extraSpots: number[];
    extraLabels: string[];
  };
  uncovered: RawMarks;
  uncoveredSeers: number[][];
  stretches: [centre: Spot, radius: number][];
  shadows: number[][][];
  weights: RawMarks;
  wash: number;
  notes: string[];
  extras: Extras;
}

type RawView = RawPlan & RawPart;

/** What `src/report/extras.rs` lists, by name. Each script says what it finds there. */
type Extras = Record<string, any>;

/** Heights are metres. */
interface Terrain {
  /** Of a tile, in units of the sheet. Its key times this is its corner. */
  side: number;
  heightStep: number;
  tiles: [key: [number, number], cells: number, heights: string, shading: string][];
}

/** The rules of sight in one scene. */
interface Sight {
  /** With no raster, the land is at height 0 and the water at `waterLevel`. */
  isSmooth: boolean;
  waterLevel: number;
  /** What the water's heights hold of `--water-rise`. */
  waterRise: number;
  /** How far the water lies above that of the tiles. */
  waterAboveDrawn: number;
  targetHeight: number;
  /** With refraction. */
  earthRadius: number;
  landHeight: number;
  allowance: number;
  lookDown: number | null;
  structures: [paths: number[][], isClosed: boolean, height: number, clearance: number | null][];
}

/** What is null is as in the first scene. */
interface RawScene {
  projection: Projection;
  k: number;
  fairwayMeasure: Scene["fairwayMeasure"];
  terrain: Terrain | null;
  sight: Sight | null;
  scenery: [symbol: string, paths: number[][] | null][];
  targets: RawMarks | null;
  sites: RawMarks | null;
  notes: string[];
}

interface Data {
  version: string;
  title: string | null;
  date: string;
  currency: string | null;
  /** The name of the grid, and how distances along the river are measured. */
  grid: string | null;
  course: string | null;
  colours: { land: string; ink: string };
  symbols: MapSymbol[];
  /** The first scene, and those of the other requirements and studies. */
  scene: RawScene;
  scenes: RawScene[];
  views: RawPlan[];
  comparison: {
    headline: string;
    rows: string[][];
    notes: string[];
    pairs: { parts: number[]; sole: RawMarks[] }[];
  } | null;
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
  /** What the size of the fairway is, if there is one. */
  fairwayMeasure: "area" | "length" | "weight" | null;
  /** Null if no profile can be drawn. */
  sight: Sight | null;
  notes: string[];
  scenery: Map<string, Path[]>;
  targets: Marks;
  sites: Marks;
}

interface Radar {
  /** Its place in the plan. */
  index: number;
  id: string;
  position: [number, number];
  range: number;
  cost: number;
  site: string | null;
  type: string | null;
  existing: boolean;
  /** The heights of its antenna above the ground, and of that ground. Null with heights off. */
  mast: number | null;
  ground: number | null;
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
  /** What is watched with it, and not without it. */
  loss: Loss;
}

/** Some targets, their weight, and the size of some of the fairway. */
interface Loss {
  count: number;
  weight: number;
  fairway: number;
}

/** Targets and cells that need the same number of radars and are seen by the same ones. */
interface Group extends Loss {
  patch: Patch | null;
  k: number;
  radars: Radar[];
}

interface View {
  raw: RawView;
  plan: RawPlan;
  /** The index of its requirement. */
  part: number;
  scene: Scene;
  extras: Extras;
  radars: Radar[];
  groups: Group[];
  /** The targets' marks, with at least one for each group. */
  members: { points: Float64Array; labels: string[]; groups: Uint32Array };
  uncovered: Marks;
  /** Rings round the water that radars reach but none sees. */
  shadows: Path[][];
  weights: Marks;
  /** Whether some target needs more than one radar. */
  redundant: boolean;
}

/** A point other than a radar that the reader has clicked. */
interface PickedPoint {
  title: string;
  spot: Spot;
  words: string;
  /** "targets", "sites" or "uncovered", and which of its marks this is. */
  layer?: string;
  mark?: number;
  /** For a target, the radars that see it, where the page knows them. */
  seers?: Radar[];
  /** How many it needs, if the card is to name those that see it. */
  needs?: number;
}

/** A place along a sight line. */
interface Station {
  distance: number;
  isWater: boolean;
  height: number;
  /** Its height with the Earth's bulge, and that with what stands on it. */
  surface: number;
  top: number;
}

/** An obstacle that a sight line passes over, under or through. */
interface Block {
  sides: Station[];
  height: number;
  clearance: number;
}

interface Crest extends Station {
  isBuilt?: boolean;
  /** The height of an antenna that just sees over it. */
  needs: number;
}

interface SightLine {
  length: number;
  stations: Station[];
  blocks: Block[];
  foot: number;
  antenna: number;
  target: number;
  /** What stands most in the way, if anything does. */
  crest: Crest | null;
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

interface Layer {
  symbol: Partial<MapSymbol> & { name: string; label: string };
  /** Whether the plan in view has anything for it to show. */
  isPresent(): boolean;
  paint(surface: Surface, symbol: MapSymbol): void;
  /** Over targets and sites, rather than under them. Radars lie over all. */
  isOverPoints?: boolean;
  startsHidden?: boolean;
  /** Its colours, if it has several, each with what it stands for. */
  steps?(): [fill: string, words: string][];
  /** Said under the map while it shows. */
  caption?(): string;
}

interface Section {
  id: string;
  title?: string;
  /** Right under the legend, or among the chapters that follow the site schedule. */
  place?: "under-map" | "chapters";
  /** The parts of the state whose changes fill it again. */
  on?: (keyof typeof import("./state.js").state)[];
  fill(): Node[];
}

/** A column of numbers has a format; one of text has none. */
interface Column {
  title: string;
  value(radar: Radar): string | number;
  format?: (value: number) => string;
}

/** A line of a card, which is left out if it has no value. */
type Fact = [name: string, value: string | Node | null];

/** `reach` is how near a click must be, in units of the sheet. */
type Picker = (spot: Spot, reach: number) => PickedPoint | null;

/** What carries over from one drawing of the report to the next. */
interface Kept {
  place: [number, number][];
  hidden: ReadonlySet<string>;
  /** The layers that there were. */
  known: string[];
  background: string;
}

interface Mounting {
  data: Data;
  kept: Kept | null;
  /** Aborted when another drawing takes the place of this one. */
  signal: AbortSignal;
}

type MountedReport = ReturnType<typeof import("./main.js").startReport>;

/** `src/report/page.rs` makes this of all scripts but `mount.js`. */
declare function drawReport(mounting: Mounting): MountedReport;
declare const mounting: Mounting;
