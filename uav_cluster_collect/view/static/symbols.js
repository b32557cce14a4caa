// How each thing is drawn. Every one differs from the others in shape, and not only in colour.

const COLOURS = Object.fromEntries(
  ["ink", "soft", "line", "wash", "tour", "track", "route", "alarm"].map((name) => [
    name,
    getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim(),
  ]),
);
const FONT = "13px system-ui, sans-serif";

const LINES = {
  tour: { colour: COLOURS.tour, width: 2, dash: [9, 5] },
  later: { colour: COLOURS.tour, width: 1.2, dash: [12, 4, 2, 4] },
  track: { colour: COLOURS.track, width: 3.5, dash: [] },
  route: { colour: COLOURS.route, width: 1.2, dash: [] },
  handover: { colour: COLOURS.tour, width: 1.5, dash: [2, 3] },
  keepOut: { colour: COLOURS.alarm, width: 1.5, dash: [] },
  fence: { colour: COLOURS.alarm, width: 2.5, dash: [3, 3] },
  leader: { colour: COLOURS.ink, width: 1.2, dash: [1, 2] },
  grid: { colour: COLOURS.line, width: 1, dash: [] },
};

function setLine(pen, { colour, width, dash }) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
  pen.setLineDash(dash);
}

/** Strokes these lists of points, all in one go. */
function strokeLines(pen, look, lines) {
  setLine(pen, look);
  pen.beginPath();
  for (const line of lines) {
    line.forEach(([x, y], index) => (index ? pen.lineTo(x, y) : pen.moveTo(x, y)));
  }
  pen.stroke();
  pen.setLineDash([]);
}

/** An arrowhead part of the way from one point to another. */
function drawArrow(pen, colour, [ax, ay], [bx, by], size, share = 0.55) {
  const length = Math.hypot(bx - ax, by - ay);
  if (length < 4 * size) return;
  const [dx, dy] = [((bx - ax) / length) * size, ((by - ay) / length) * size];
  const [x, y] = [ax + share * (bx - ax), ay + share * (by - ay)];
  pen.fillStyle = colour;
  pen.beginPath();
  pen.moveTo(x + dx, y + dy);
  pen.lineTo(x - dx - 0.7 * dy, y - dy + 0.7 * dx);
  pen.lineTo(x - dx + 0.7 * dy, y - dy - 0.7 * dx);
  pen.fill();
}

// Each symbol is a list of SVG paths, in a box from -10 to 10, with a fill and a stroke.
const CIRCLE = "M9 0A9 9 0 1 1-9 0A9 9 0 1 1 9 0Z";
const SQUARE = "M-9-9H9V9H-9Z";
const CROSS = "M-9-9L9 9M-9 9L9-9";
const ROTORS = [-7, 7].flatMap((x) => [-7, 7].map((y) => `M${x + 4} ${y}a4 4 0 1 1 0-.1Z`)).join("");
const SYMBOLS = {
  unplanned: [[CIRCLE, "white", COLOURS.soft, 2]],
  forwards: [[CIRCLE, COLOURS.route, "white", 1.5]],
  visit: [[SQUARE, "white", COLOURS.tour, 3.5]],
  collected: [[SQUARE, COLOURS.tour, "white", 1.5], ["M-5 0L-1 5L5-5", null, "white", 3]],
  unserved: [["M0-13L13 10H-13Z", COLOURS.alarm, "white", 1.5], ["M0-5V3M0 5V8", null, "white", 3]],
  silent: [[CROSS, null, "white", 10], [CROSS, null, COLOURS.alarm, 5.5]],
  low: [["M-10-6H8V-3H11V3H8V6H-10Z", "white", COLOURS.alarm, 2.5], ["M-6-3V3", null, COLOURS.alarm, 4]],
  stop: [["M0-9L9 0L0 9L-9 0Z", "white", COLOURS.tour, 3]],
  center: [["M0-12L3-4H12L5 2L7 11L0 6L-7 11L-5 2L-12-4H-3Z", COLOURS.ink, "white", 1.2]],
  uav: [[ROTORS, "white", COLOURS.ink, 1.6], ["M-7-7L7 7M-7 7L7-7", null, COLOURS.ink, 2.4]],
  lostUav: [[CIRCLE, "white", COLOURS.alarm, 2], ["M-3-3C-3-8 5-7 3-2L0 1V3M0 5V7", null, COLOURS.alarm, 2]],
  // The timeline's marks.
  plan: [["M0-10L10 0L0 10L-10 0Z", "white", COLOURS.tour, 3]],
  replan: [["M0-12L12 0L0 12L-12 0Z", COLOURS.tour, "white", 1]],
  step: [["M6 0A6 6 0 1 1-6 0A6 6 0 1 1 6 0Z", COLOURS.ink, "white", 1]],
  alarm: [["M0 12L12-10H-12Z", COLOURS.alarm, "white", 1], ["M0-8V0M0 2V5", null, "white", 3]],
};
for (const layer of Object.values(SYMBOLS).flat()) layer[0] = new Path2D(layer[0]);

function drawSymbol(pen, name, [x, y], radius) {
  pen.save();
  pen.translate(x, y);
  pen.scale(radius / 10, radius / 10);
  for (const [path, fill, stroke, width] of SYMBOLS[name]) {
    Object.assign(pen, { fillStyle: fill, strokeStyle: stroke, lineWidth: width });
    if (fill) pen.fill(path);
    pen.stroke(path);
  }
  pen.restore();
}

/** Text with a white edge, which can be read on top of anything. */
function drawLabel(pen, text, x, y, align = "left", colour = COLOURS.ink) {
  Object.assign(pen, { font: FONT, textAlign: align, textBaseline: "middle", fillStyle: colour });
  setLine(pen, { colour: "white", width: 3.5, dash: [] });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

const HATCHING = (() => {
  const tile = Object.assign(document.createElement("canvas"), { width: 10, height: 10 });
  const pen = tile.getContext("2d");
  pen.globalAlpha = 0.45;
  strokeLines(pen, { ...LINES.keepOut, width: 1 }, [[[0, 10], [10, 0]]]);
  return pen.createPattern(tile, "repeat");
})();

/** Fills the path under way with slanting lines. */
function hatch(pen) {
  pen.fillStyle = HATCHING;
  pen.fill();
}

/** Clears a canvas, and returns its pen, which counts in CSS pixels. */
function freshPen(canvas, width = canvas.clientWidth, height = canvas.clientHeight) {
  const [wide, high] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== wide || canvas.height !== high) Object.assign(canvas, { width: wide, height: high });
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return pen;
}

/** Appends a small picture of a symbol or of a line. */
function appendSymbol(parent, name) {
  const canvas = append(parent, "canvas");
  canvas.className = "symbol";
  const [pen, line] = [freshPen(canvas, 26, 18), [[1, 9], [25, 9]]];
  if (name in SYMBOLS) {
    drawSymbol(pen, name, [13, 9], 7);
  } else if (name === "keepOut") {
    pen.rect(3, 2, 20, 14);
    hatch(pen);
    setLine(pen, LINES.keepOut);
    pen.stroke();
  } else {
    strokeLines(pen, LINES[name], [line]);
    if (name === "route") drawArrow(pen, COLOURS.route, ...line, 4);
  }
}

function fillLegend(list, entries) {
  list.replaceChildren();
  for (const [name, text] of entries) {
    const item = append(list, "li");
    appendSymbol(item, name);
    append(item, "span", text);
  }
}
