// Draws a report into `#report`, in place of the one before. All other scripts make up the body of
// `drawReport`, so each drawing starts afresh.

/** @type {{ report: MountedReport, leaving: AbortController } | null} */
let mounted = null;

/**
 * The reader's place on the map and choice of layers carry over, unless `afresh`.
 * @param {Data} data
 */
export function mount(data, afresh = false) {
  const kept = afresh ? null : (mounted?.report.remember() ?? null);
  mounted?.leaving.abort();
  const blank = /** @type {HTMLTemplateElement} */ (document.querySelector("#blank-report"));
  document.querySelector("#report")?.replaceChildren(blank.content.cloneNode(true));
  const leaving = new AbortController();
  mounted = { report: drawReport({ data, kept, signal: leaving.signal }), leaving };
  return mounted.report;
}

const held = document.querySelector("#data");
if (held) mount(JSON.parse(held.textContent ?? ""));
