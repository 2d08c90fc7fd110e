// Guesses what a dropped file is for. The guess is shown, and the user can change it.

/** Files that are read along with another. */
export const COMPANION = /\.(shx|dbf|prj|cpg|qix|sbn|sbx|qmd|tfw|aux\.xml|shp\.xml)$/i;

/** @type {[string, RegExp][]} */
const BY_NAME = [
  ["terrain", /\.(tiff?|hgt|asc)\b|terrain|\bd[est]m\b/],
  ["catalogue", /catalog/],
  ["cost_curve", /curve/],
  ["existing", /existing/],
  ["sites", /site|mast|tower|candidate/],
  ["exclude", /exclu|reserve|protected/],
  ["obstacles", /obstacle|building|bridge|wall/],
  ["cover", /fairway|cover|channel/],
  ["river", /river|water|bank|shore/],
];

/**
 * @param {File} file
 * @param {boolean} hasRiver
 */
export async function guessRole(file, hasRiver) {
  const name = file.name.toLowerCase().replaceAll("_", " ");
  const head = (await file.slice(0, 4096).text()).toLowerCase();
  const header = head.split("\n")[0];
  const hasPositions = /lat|north|wkt|\by\b/.test(header);
  if (BY_NAME[0][1].test(name)) return "terrain";
  if (/!aivd[mo]/.test(head) || (/mmsi/.test(header) && /time|date/.test(header))) return "tracks";
  if (/name|type/.test(header) && /range/.test(header) && !hasPositions) return "catalogue";
  const named = BY_NAME.find(([, words]) => words.test(name));
  if (named) return named[0];
  const isTable = /\.(csv|tsv|txt|xlsx|parquet)\b/.test(name);
  if (/polygon|linestring/.test(head)) return hasRiver ? "cover" : "river";
  return hasRiver || isTable || /"point"/.test(head) ? "targets" : "river";
}
