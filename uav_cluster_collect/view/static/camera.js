// Which part of the field the map shows, and the user's panning and zooming.

const FIT_MARGIN_PX = 46;
const LEAST_SPAN_M = 10;
const CLICK_PX = 4; // A pointer that moves less than this has clicked, and not dragged.

class Camera {
  centerM = [0, 0];
  pxPerM = 1;
  isFitted = true; // It keeps the whole field in view, until the user moves it.

  constructor(canvas, onChange, onClick) {
    Object.assign(this, { canvas, onChange });
    this.#listenToPointers(onClick);
    const onWheel = (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      this.zoom(Math.exp(-pixels / 400), [event.offsetX, event.offsetY]);
    };
    canvas.addEventListener("wheel", onWheel, { passive: false });
    canvas.addEventListener("keydown", (event) => this.#onKey(event));
  }

  measure() {
    [this.width, this.height] = [this.canvas.clientWidth, this.canvas.clientHeight];
  }

  toScreen([x, y]) {
    const [east, north] = [x - this.centerM[0], y - this.centerM[1]];
    return [this.width / 2 + east * this.pxPerM, this.height / 2 - north * this.pxPerM];
  }

  toField([x, y]) {
    const [right, up] = [x - this.width / 2, this.height / 2 - y];
    return [this.centerM[0] + right / this.pxPerM, this.centerM[1] + up / this.pxPerM];
  }

  shows([x, y]) {
    return x >= 0 && y >= 0 && x <= this.width && y <= this.height;
  }

  fit(places) {
    const [least, most] = [Math.min, Math.max].map((pick) =>
      [0, 1].map((axis) => places.reduce((best, at) => pick(best, at[axis]), places[0][axis])),
    );
    const scale = (sizePx, axis) =>
      Math.max(sizePx - 2 * FIT_MARGIN_PX, 1) / Math.max(most[axis] - least[axis], LEAST_SPAN_M);
    this.centerM = [(least[0] + most[0]) / 2, (least[1] + most[1]) / 2];
    this.pxPerM = Math.min(scale(this.width, 0), scale(this.height, 1));
  }

  pan(rightPx, downPx) {
    this.lookAt(this.toField([this.width / 2 - rightPx, this.height / 2 - downPx]));
  }

  lookAt(placeM) {
    [this.centerM, this.isFitted] = [placeM, false];
    this.onChange();
  }

  /** What lies under `about` stays there. */
  zoom(factor, about = [this.width / 2, this.height / 2]) {
    const held = this.toField(about);
    this.pxPerM = clamp(this.pxPerM * factor, 1e-4, 500);
    const moved = this.toScreen(held);
    this.pan(about[0] - moved[0], about[1] - moved[1]);
  }

  #listenToPointers(onClick) {
    const down = new Map(); // Where each finger, or the mouse, last was.
    let draggedPx = 0;
    this.canvas.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      this.canvas.setPointerCapture(event.pointerId);
      down.set(event.pointerId, [event.offsetX, event.offsetY]);
      draggedPx = 0;
    });
    this.canvas.addEventListener("pointermove", (event) => {
      const [before, now] = [down.get(event.pointerId), [event.offsetX, event.offsetY]];
      if (!before) return;
      down.delete(event.pointerId);
      const [other] = down.values();
      down.set(event.pointerId, now);
      draggedPx += distance(before, now);
      if (other) this.zoom(distance(other, now) / (distance(other, before) || 1), other);
      else if (draggedPx > CLICK_PX) this.pan(now[0] - before[0], now[1] - before[1]);
    });
    this.canvas.addEventListener("pointerup", (event) => {
      if (down.delete(event.pointerId) && draggedPx <= CLICK_PX) onClick(event);
    });
    this.canvas.addEventListener("pointercancel", (event) => down.delete(event.pointerId));
  }

  #onKey(event) {
    const pan = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };
    const zoom = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 };
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in pan) this.pan(...pan[event.key]);
    else if (event.key in zoom) this.zoom(zoom[event.key]);
    else return;
    event.preventDefault();
  }
}

const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
