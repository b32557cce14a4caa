// The timeline: the charge over time, the marks on it, and the list of what happened and why.

const PLOT = { left: 44, right: 8, top: 22, bottom: 18 }; // Margins, in pixels.
const TICKS_S = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 86400];

class Timeline {
  #buttons = [];
  #current = -1;
  #plot = document.createElement("canvas"); // All but the cursor, which alone moves in a replay.
  #plotted = "";

  constructor(player) {
    this.player = player;
    this.canvas = byId("chart");
    const seek = (event) => {
      const { startS, endS } = player.mission;
      const share = (event.offsetX - PLOT.left) / (this.canvas.clientWidth - PLOT.left - PLOT.right);
      player.seek(startS + share * (endS - startS));
    };
    this.canvas.onpointerdown = (event) => {
      this.canvas.setPointerCapture(event.pointerId);
      if (player.mission) seek(event);
    };
    this.canvas.onpointermove = (event) => {
      if (player.mission && this.canvas.hasPointerCapture(event.pointerId)) seek(event);
    };
    byId("scrub").oninput = (event) => player.seek(event.target.valueAsNumber);
    const legend = [["track", "charge"], ["tour", "plan"], ["keepOut", "reserve"]];
    fillLegend(byId("chart-legend"), [...legend, ["replan", "replan"], ["alarm", "cut short"]]);
  }

  load() {
    [this.#buttons, this.#current, this.#plotted] = [[], -1, ""];
    byId("marks").replaceChildren();
  }

  draw(mission, { timeS }) {
    const { startS, endS } = mission;
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    const x = (atS) => PLOT.left + ((atS - startS) / (endS - startS || 1)) * (width - PLOT.left - PLOT.right);
    const y = (share) => PLOT.top + (1 - clamp(share, 0, 1)) * (height - PLOT.top - PLOT.bottom);
    const plotted = [width, height, devicePixelRatio, endS, mission.series("marks").timesS.length].join();
    if (plotted !== this.#plotted) drawChart(freshPen(this.#plot, width, height), mission, x, y);
    this.#plotted = plotted;
    const pen = freshPen(this.canvas, width, height);
    if (width && height) pen.drawImage(this.#plot, 0, 0, width, height);
    const cursor = [[x(timeS), PLOT.top - 4], [x(timeS), y(0) + 3]];
    strokeLines(pen, { colour: COLOURS.ink, width: 2, dash: [] }, [cursor]);

    Object.assign(byId("scrub"), { min: startS, max: endS, value: timeS });
    byId("scrub").setAttribute("aria-valuetext", clockText(timeS));
    setText(byId("time"), `${clockText(timeS)} / ${clockText(endS)}`);
    this.#listMarks(mission.series("marks"), timeS);
  }

  #listMarks(marks, timeS) {
    const list = byId("marks");
    for (let index = this.#buttons.length; index < marks.values.length; index++) {
      const [{ kind, title, cause }, atS] = [marks.values[index], marks.timesS[index]];
      const button = append(append(list, "li"), "button");
      append(button, "time", clockText(atS));
      appendSymbol(button, kind);
      const words = append(button, "span");
      append(words, "b", title).className = kind;
      words.append(cause ? `: ${cause}` : "");
      button.onclick = () => this.player.seek(atS);
      this.#buttons.push(button);
    }
    const current = marks.indexAt(timeS);
    if (current === this.#current) return;
    this.#buttons[this.#current]?.removeAttribute("aria-current");
    this.#current = current;
    const button = this.#buttons[current];
    button?.setAttribute("aria-current", "true");
    const [top, bottom] = button ? [button.offsetTop, button.offsetTop + button.offsetHeight] : [0, 0];
    list.scrollTop = clamp(list.scrollTop, bottom - list.clientHeight, top);
  }
}

function drawChart(pen, mission, x, y) {
  const { startS, endS, field } = mission;
  const [left, right] = [x(startS), x(Math.max(endS, startS + 1e-9))];
  pen.beginPath();
  pen.rect(left, y(field.reserve), right - left, y(0) - y(field.reserve));
  hatch(pen);
  for (const share of [0, 0.5, 1]) {
    strokeLines(pen, LINES.grid, [[[left, y(share)], [right, y(share)]]]);
    drawLabel(pen, percent(share), left - 6, y(share), "right", COLOURS.soft);
  }
  const leastStepS = ((endS - startS) * 80) / Math.max(right - left, 1);
  const stepS = TICKS_S.find((step) => step >= leastStepS) ?? leastStepS;
  for (let atS = Math.ceil(startS / stepS) * stepS; x(atS) <= right - 16; atS += stepS) {
    strokeLines(pen, LINES.grid, [[[x(atS), y(0)], [x(atS), y(0) + 4]]]);
    drawLabel(pen, clockText(atS), x(atS), y(0) + 11, "center", COLOURS.soft);
  }

  const marks = mission.series("marks");
  // The rarer kinds come last, so that they lie on top.
  for (const kind of ["step", "plan", "replan", "alarm"]) {
    for (const atS of marks.timesS.filter((_, index) => marks.values[index].kind === kind)) {
      strokeLines(pen, LINES.grid, [[[x(atS), 10], [x(atS), y(0)]]]);
      drawSymbol(pen, kind, [x(atS), 10], 7);
    }
  }
  const charges = mission.series("charge");
  strokeLines(pen, { ...LINES.track, width: 2.5 }, linesOf(charges, 0, x, y));
  strokeLines(pen, LINES.tour, linesOf(charges, 1, x, y));
}

/** One part of a series' values as lines, which break where that part is missing. */
function linesOf(series, part, x, y) {
  const lines = [[]];
  series.values.forEach((value, index) => {
    const line = lines.at(-1);
    if (value?.[part] === undefined) {
      if (line.length) lines.push([]);
      return;
    }
    const at = [x(series.timesS[index]), y(value[part])];
    if (!line.length || distance(line.at(-1), at) > 1) line.push(at);
  });
  return lines;
}
