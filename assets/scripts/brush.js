// Puts paths, markers and words on a surface.

import { data } from "./decode.js";

/** How many pixels outside a surface a marker or a stroke can still show. */
const BLEED = 12;
/** Dashing a longer outline than this, in pixels, takes too long. */
const LONGEST_DASHED = 20000;

/**
 * Sizes and clears a canvas, and lets it be drawn on in CSS pixels.
 * @param {HTMLCanvasElement} canvas
 * @param {Omit<Surface, "context">} area
 * @param {number} sharpness the canvas's pixels to a CSS pixel
 * @returns {Surface}
 */
export function prepare(canvas, area, sharpness) {
  canvas.width = Math.max(1, Math.round(area.width * sharpness));
  canvas.height = Math.max(1, Math.round(area.height * sharpness));
  const context = canvas.getContext("2d");
  if (!context) throw new Error("this browser cannot draw on a canvas");
  context.scale(canvas.width / area.width, canvas.height / area.height);
  context.lineJoin = "round";
  return { ...area, context };
}

/**
 * @param {Surface} surface
 * @param {Spot} spot
 */
export function pixelOf({ corner, scale }, [x, y]) {
  return [(x - corner[0]) * scale, (y - corner[1]) * scale];
}

/**
 * @param {Surface} surface
 * @param {Box} box
 */
export function isInSight(surface, box) {
  const [[left, top], [right, bottom]] = box.map((spot) => pixelOf(surface, spot));
  const { width, height } = surface;
  return right > -BLEED && bottom > -BLEED && left < width + BLEED && top < height + BLEED;
}

/**
 * Calls `visit` with the pixel and the index of each point that is on the surface.
 * @param {Surface} surface
 * @param {Float64Array} points
 * @param {(x: number, y: number, index: number) => void} visit
 */
export function eachPixel({ corner: [left, top], scale, width, height }, points, visit) {
  for (let index = 0; index < points.length; index += 2) {
    const x = (points[index] - left) * scale;
    const y = (points[index + 1] - top) * scale;
    if (x >= 0 && y >= 0 && x < width && y < height) visit(x, y, index / 2);
  }
}

/**
 * Lines or rings as one shape, without the vertices that would not show.
 * @param {Surface} surface
 * @param {Path[]} paths
 * @param {boolean} closed
 */
export function trace(surface, paths, closed) {
  const {
    corner: [left, top],
    scale,
    width,
    height,
  } = surface;
  const shape = new Path2D();
  for (const { points } of paths.filter((path) => isInSight(surface, path.box))) {
    let [lastX, lastY] = pixelOf(surface, [points[0], points[1]]);
    const [startX, startY] = [lastX, lastY];
    shape.moveTo(lastX, lastY);
    for (let index = 2; index < points.length; index += 2) {
      const x = (points[index] - left) * scale;
      const y = (points[index + 1] - top) * scale;
      const isNear = Math.abs(x - lastX) + Math.abs(y - lastY) < 0.7;
      // The last vertex has no next one, which makes each test false.
      const nextX = (points[index + 2] - left) * scale;
      const nextY = (points[index + 3] - top) * scale;
      const isNeedless =
        (isNear && index + 2 < points.length) ||
        Math.max(lastX, x, nextX) < -BLEED ||
        Math.max(lastY, y, nextY) < -BLEED ||
        Math.min(lastX, x, nextX) > width + BLEED ||
        Math.min(lastY, y, nextY) > height + BLEED;
      if (!isNeedless) shape.lineTo((lastX = x), (lastY = y));
    }
    // Not closePath, which slows with every ring that the shape already has.
    if (closed) shape.lineTo(startX, startY);
  }
  return shape;
}

/**
 * @param {number[]} centre a pixel
 * @param {number} radius in pixels
 */
export function disc([x, y], radius) {
  const shape = new Path2D();
  shape.arc(x, y, radius, 0, 2 * Math.PI);
  return shape;
}

/**
 * Fills and strokes a shape in a symbol's look.
 * @param {Surface} surface
 * @param {Path2D} shape
 * @param {MapSymbol} symbol
 * @param {number} span the shape's rough size in pixels
 */
export function draw({ context }, shape, symbol, span = 0) {
  if (symbol.fill !== "none") {
    context.globalAlpha = symbol.opacity;
    context.fillStyle = symbol.fill;
    context.fill(shape, "evenodd");
    context.globalAlpha = 1;
  }
  if (symbol.stroke !== "none") {
    context.strokeStyle = symbol.stroke;
    context.lineWidth = symbol.width;
    context.setLineDash(span < LONGEST_DASHED ? symbol.dash : []);
    context.stroke(shape);
  }
}

/**
 * A function that puts a symbol's marker at a pixel. It draws the marker once and copies it, and
 * skips a pixel within about `spacing` of an earlier one, so that thousands are quick.
 * @param {Surface} surface
 * @param {MapSymbol} symbol
 * @param {number} size 1 for the symbol's own
 * @param {number} spacing
 */
export function stamper(surface, symbol, size, spacing) {
  const { context } = surface;
  const half = Math.ceil(9 * size);
  const area = { ...surface, width: 2 * half, height: 2 * half };
  const sprite = prepare(document.createElement("canvas"), area, context.getTransform().a);
  sprite.context.transform(size, 0, 0, size, half, half);
  draw(sprite, new Path2D(symbol.marker), symbol);
  const taken = new Set();
  return (/** @type {number} */ x, /** @type {number} */ y) => {
    const cell = Math.floor(y / spacing) * 16384 + Math.floor(x / spacing);
    if (taken.has(cell)) return;
    taken.add(cell);
    context.drawImage(sprite.context.canvas, x - half, y - half, 2 * half, 2 * half);
  };
}

/**
 * Words centred on a pixel, with a halo that keeps them legible on anything.
 * @param {Surface} surface
 * @param {string} words
 * @param {number[]} pixel
 */
export function letter({ context }, words, [x, y]) {
  context.font = "600 11px system-ui, sans-serif";
  context.textAlign = "center";
  context.textBaseline = "middle";
  context.setLineDash([]);
  context.lineWidth = 3;
  context.strokeStyle = "#ffffffe0";
  context.strokeText(words, x, y);
  context.fillStyle = data.colours.ink;
  context.fillText(words, x, y);
}
