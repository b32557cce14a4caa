// The samples of view/samples.py, and how the mission stood at any moment.

class Series {
  timesS = [];
  values = [];

  /** The index of the last sample at or before this time, or -1. */
  indexAt(timeS) {
    let [low, high] = [0, this.timesS.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.timesS[middle] <= timeS) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }

  at(timeS) {
    return this.values[this.indexAt(timeS)] ?? null;
  }

  /** For lists of numbers: on the line between two samples, unless either is a gap. */
  smoothAt(timeS) {
    const index = this.indexAt(timeS);
    const [before, after] = [this.values[index], this.values[index + 1]];
    if (!before || !after) return before ?? null;
    const share = (timeS - this.timesS[index]) / (this.timesS[index + 1] - this.timesS[index]);
    return before.map((value, part) => value + share * (after[part] - value));
  }

  /** The index of the last sample by this time that is no gap, or -1. */
  lastKnown(timeS) {
    let index = this.indexAt(timeS);
    while (index >= 0 && this.values[index] === null) index--;
    return index;
  }
}

class Mission {
  #series = new Map();
  #startS = Infinity;
  endS = 0;

  constructor(field) {
    this.field = field;
    const kinds = ["place", "contact", "figures", "collected"];
    this.headSeries = field.heads.map((_, number) =>
      Object.fromEntries(kinds.map((kind) => [kind, this.series(`${kind} ${number}`)])),
    );
  }

  get startS() {
    return Math.min(this.#startS, this.endS);
  }

  series(name) {
    if (!this.#series.has(name)) this.#series.set(name, new Series());
    return this.#series.get(name);
  }

  add(samples, endS) {
    for (const [name, timeS, value] of samples) {
      const series = this.series(name);
      series.timesS.push(timeS);
      series.values.push(value);
      this.#startS = Math.min(this.#startS, timeS);
      endS = Math.max(endS, timeS);
    }
    this.endS = endS;
  }

  /** All that the page shows of one moment. */
  at(timeS) {
    const value = (name) => this.series(name).at(timeS);
    const [plan, status] = [value("plan"), value("status")];
    const [visits, unserved] = [new Set(plan?.visits), new Set(plan?.unserved)];
    const round = Math.max(plan?.round ?? 0, status?.round ?? 0);
    const standing = { timeS, plan, round, visits, unserved };
    const heads = this.field.heads.map((_, number) => this.#head(number, standing));
    const [charge, planned, landing] = value("charge") ?? [];
    return {
      ...{ timeS, plan, status, round, heads, charge, planned, landing },
      uav: this.#uav(timeS),
      planner: value("planner"),
      isUavGone: value("has UAV") === false,
      isPlannerGone: value("has planner") === false,
      whyNoCharge: value("why no charge"),
      aboard: value("aboard"),
      delivered: value("delivered") ?? 0,
    };
  }

  /** When the flight under way, or else the last one, began. */
  takeOffS(timeS) {
    const statuses = this.series("status");
    const isDown = (index) => GROUNDED.has(statuses.values[index].phase);
    let index = statuses.indexAt(timeS);
    while (index > 0 && isDown(index)) index--;
    while (index > 0 && !isDown(index - 1)) index--;
    return index > 0 ? statuses.timesS[index] : -Infinity;
  }

  #uav(timeS) {
    const track = this.series("track");
    const known = track.lastKnown(timeS);
    if (known < 0) return null;
    const now = track.smoothAt(timeS);
    const [x, y, heightM] = now ?? track.values[known];
    return { at: [x, y], heightM, lostForS: now ? null : timeS - track.timesS[known] };
  }

  #head(number, { timeS, plan, round, visits, unserved }) {
    const [head, series] = [this.field.heads[number], this.headSeries[number]];
    const [contact, routeOfPlan, reportedHop] = series.contact.at(timeS) ?? [];
    const [energyJ, backlogBits, heardS] = series.figures.at(timeS) ?? [];
    const plannedHop = plan?.hops[number];
    const at = series.place.at(timeS) ?? head.at;
    let state = at ? "unplanned" : "unplaced";
    if (contact === "silent") state = "silent";
    else if (series.collected.at(timeS) === round) state = "collected";
    else if (visits.has(number)) state = "visit";
    else if (plannedHop !== undefined) state = "forwards";
    else if (unserved.has(number)) state = "unserved";
    // A head whose next hop does not answer sends to a spare, and reports that.
    const hasOwnHop = plannedHop !== undefined && routeOfPlan === plan.id;
    return {
      ...{ number, state, at, energyJ, backlogBits, heardS },
      id: head.id,
      hop: hasOwnHop ? (reportedHop ?? plannedHop) : plannedHop,
      isLow: energyJ != null && energyJ <= LOW_SHARE * (head.battery_j ?? 0),
      hasBattery: energyJ != null || head.battery_j != null,
      spentJ: plan?.spent_j[number],
    };
  }

  nameOf(number) {
    return this.field.heads[number]?.id ?? "★ center";
  }
}

const GROUNDED = new Set(["ready", "unloading", "charging", "finished"]);
const LOW_SHARE = 0.1; // Of a head's battery.

const isInTrouble = (head) => head.state === "silent" || head.state === "unserved" || head.isLow;
