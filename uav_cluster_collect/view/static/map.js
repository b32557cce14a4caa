// The map: the ground, the plan, the UAV's track, and each head's state.

const PICK_PX = 14;

class FieldMap {
  #relief = new Image();
  #legendText = "";
  #pointer = null;

  constructor(player) {
    this.player = player;
    this.canvas = byId("map");
    const redraw = () => player.redraw();
    const pick = (event) => player.select(this.#headNear([event.offsetX, event.offsetY])?.number);
    const camera = (this.camera = new Camera(this.canvas, redraw, pick));
    this.#relief.onload = redraw;
    byId("zoom-in").onclick = () => camera.zoom(1.5);
    byId("zoom-out").onclick = () => camera.zoom(1 / 1.5);
    byId("fit").onclick = () => {
      camera.isFitted = true;
      redraw();
    };
    this.canvas.addEventListener("pointermove", (event) => this.#hover([event.offsetX, event.offsetY]));
    this.canvas.addEventListener("pointerleave", () => this.#hover(null));
  }

  load(mission) {
    if (mission.field.relief) this.#relief.src = mission.field.relief.url;
  }

  /** Brings a head into view. */
  show(head) {
    if (head.at && !this.camera.shows(this.camera.toScreen(head.at))) this.camera.lookAt(head.at);
  }

  draw(mission, moment) {
    const { camera } = this;
    this.moment = moment;
    camera.measure();
    if (camera.isFitted) camera.fit(placesToFit(mission.field, moment));
    const pen = freshPen(this.canvas, camera.width, camera.height);
    const heads = moment.heads.filter((head) => head.at && camera.shows(camera.toScreen(head.at)));
    const radius = clamp(Math.sqrt((camera.width * camera.height) / (heads.length || 1)) / 6, 3.5, 8);
    this.#drawGround(pen, mission.field);
    const lines = this.#drawRoutes(pen, mission.field, moment, radius);
    this.#drawTrack(pen, mission, moment);
    if (moment.plan) lines.push(...this.#drawPlan(pen, moment, radius));
    drawSymbol(pen, "center", camera.toScreen(mission.field.center), 12);
    this.#drawHeads(pen, heads, radius);
    drawNames(pen, camera, { heads, lines, center: mission.field.center }, radius, this.player.selected);
    if (moment.uav) {
      drawSymbol(pen, moment.uav.lostForS === null ? "uav" : "lostUav", camera.toScreen(moment.uav.at), 12);
    }
    this.#drawScaleAndWind(pen, mission.field.wind);
    this.#fillLegend(mission.field, moment);
    this.#showTip();
  }

  #onScreen(line) {
    return line.map((at) => this.camera.toScreen(at));
  }

  #drawGround(pen, field) {
    if (field.relief && this.#relief.naturalWidth) {
      const [west, east, south, north] = field.relief.box;
      const [[left, top], [right, bottom]] = this.#onScreen([[west, north], [east, south]]);
      pen.globalAlpha = 0.75; // What is drawn on it has to stand out.
      pen.drawImage(this.#relief, left, top, right - left, bottom - top);
      pen.globalAlpha = 1;
    }
    const closed = (outline) => this.#onScreen([...outline, outline[0]]);
    for (const outline of field.keep_out) {
      strokeLines(pen, LINES.keepOut, [closed(outline)]);
      hatch(pen);
    }
    strokeLines(pen, LINES.fence, field.keep_in.map(closed));
  }

  /** Returns its lines on the screen, as `#drawPlan` does, for the names to keep clear of. */
  #drawRoutes(pen, field, { heads }, radius) {
    const hops = heads
      .filter((head) => head.state === "forwards")
      .map((head) => [head.at, head.hop < heads.length ? heads[head.hop].at : field.center])
      .filter(([from, to]) => from && to)
      .map((hop) => this.#onScreen(hop));
    strokeLines(pen, LINES.route, hops);
    for (const hop of hops) drawArrow(pen, COLOURS.route, ...hop, 0.6 * radius);
    return hops;
  }

  #drawPlan(pen, { plan, heads }, radius) {
    const [next = [], ...later] = plan.flights.map((flight) => this.#onScreen(flight));
    strokeLines(pen, LINES.later, later);
    strokeLines(pen, LINES.tour, [next]);
    for (const flight of [next, ...later]) {
      flight.slice(1).forEach((to, index) => drawArrow(pen, COLOURS.tour, flight[index], to, 0.9 * radius));
    }
    const handovers = handoversOf(plan, heads).map((hop) => this.#onScreen(hop));
    strokeLines(pen, LINES.handover, handovers);
    for (const [, stop] of handovers) drawSymbol(pen, "stop", stop, 0.8 * radius);
    return [next, ...later, ...handovers];
  }

  /** The flight so far. It has a gap wherever the UAV was not heard. */
  #drawTrack(pen, mission, { timeS, uav }) {
    const track = mission.series("track");
    const first = Math.max(0, track.indexAt(mission.takeOffS(timeS)));
    const lines = [[]];
    for (const place of track.values.slice(first, track.indexAt(timeS) + 1)) {
      const [line, at] = [lines.at(-1), place && this.camera.toScreen(place)];
      if (!at) lines.push([]);
      else if (!line.length || distance(line.at(-1), at) > 1.5) line.push(at);
    }
    if (uav?.lostForS === null) lines.at(-1).push(this.camera.toScreen(uav.at));
    strokeLines(pen, LINES.track, lines);
  }

  #drawHeads(pen, heads, radius) {
    for (const head of heads) {
      const [x, y] = this.camera.toScreen(head.at);
      const size = { forwards: 0.8 * radius, silent: 7.5, unserved: Math.max(radius, 6) }[head.state];
      drawSymbol(pen, head.state, [x, y], size ?? radius);
      if (head.isLow) drawSymbol(pen, "low", [x, y + radius + 7], 8);
      if (head.number === this.player.selected) {
        setLine(pen, { colour: COLOURS.ink, width: 2.5, dash: [] });
        pen.beginPath();
        pen.arc(x, y, radius + 7, 0, 2 * Math.PI);
        pen.stroke();
      }
    }
  }

  #drawScaleAndWind(pen, wind) {
    const { width, height, pxPerM } = this.camera;
    const black = { colour: COLOURS.ink, width: 2, dash: [] };
    const lengthM = roundStep(140 / pxPerM);
    const [right, y] = [12 + lengthM * pxPerM, height - 12];
    strokeLines(pen, black, [[[12, y - 6], [12, y], [right, y], [right, y - 6]]]);
    drawLabel(pen, withUnit(lengthM, "m"), right + 6, y - 3);
    const pointer = (x, towardRad, text) => {
      const [dx, dy] = [13 * Math.sin(towardRad), -13 * Math.cos(towardRad)];
      const line = [[x - dx, 22 - dy], [x + dx, 22 + dy]];
      strokeLines(pen, black, [line]);
      drawArrow(pen, COLOURS.ink, ...line, 5.5, 0.9);
      drawLabel(pen, text, x, 47, "center");
    };
    pointer(width - 20, 0, "N");
    if (wind.speed_mps) {
      pointer(width - 100, ((wind.from_deg + 180) * Math.PI) / 180, `forecast ${wind.speed_mps} m/s`);
    }
  }

  /** It has what every mission shows, and the rest from when that first appears. */
  #fillLegend(field, { plan, heads }) {
    const has = (state) => heads.some((head) => head.state === state);
    const entries = [
      ["center", "fusion center", true],
      ["visit", "to visit", true],
      ["collected", "collected", true],
      ["forwards", "forwards", true],
      ["tour", "tour", true],
      ["track", "track", true],
      ["route", "route", true],
      ["keepOut", "keep out", field.keep_out.length],
      ["fence", "fence", field.keep_in.length],
      ["later", "later flight", plan?.flights.length > 1],
      ["stop", "stop", plan && handoversOf(plan, heads).length],
      ["unserved", "not served", has("unserved")],
      ["silent", "silent", has("silent")],
      ["low", "battery low", heads.some((head) => head.isLow)],
    ].filter(([name, , isOnMap]) => isOnMap || this.#legendText.split(" ").includes(name));
    const text = entries.map(([name]) => name).join(" ");
    if (text !== this.#legendText) fillLegend(byId("legend"), entries);
    this.#legendText = text;
  }

  #headNear(pointer) {
    let [nearest, nearestPx] = [null, PICK_PX];
    for (const head of this.moment?.heads ?? []) {
      const offPx = head.at ? distance(this.camera.toScreen(head.at), pointer) : Infinity;
      if (offPx < nearestPx) [nearest, nearestPx] = [head, offPx];
    }
    return nearest;
  }

  #hover(pointer) {
    this.#pointer = pointer;
    this.#showTip();
  }

  #showTip() {
    const [tip, head] = [byId("tip"), this.#pointer && this.#headNear(this.#pointer)];
    say(tip, head ? describe(head, this.player.mission, this.moment) : "");
    if (!head) return;
    const [x, y] = this.#pointer;
    tip.style.left = `${clamp(x + 14, 0, this.camera.width - tip.offsetWidth)}px`;
    tip.style.top = `${y + 14 + tip.offsetHeight < this.camera.height ? y + 14 : y - 14 - tip.offsetHeight}px`;
  }
}

/** Zones are left out, since a fence may be far larger than the field. */
function placesToFit(field, { heads, plan, uav }) {
  const places = [field.center, uav?.at, ...heads.map((head) => head.at), ...(plan?.flights.flat() ?? [])];
  return places.filter(Boolean);
}

/** From each head to its stop, where that is not overhead. */
function handoversOf(plan, heads) {
  return Object.entries(plan.far_stops).map(([number, stop]) => [heads[number].at ?? stop, stop]);
}
