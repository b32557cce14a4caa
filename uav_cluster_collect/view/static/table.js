// The table of heads. Only the rows in view exist, so it is as quick with 500 heads as with 5.

const ROW_PX = parseFloat(getComputedStyle(document.documentElement).getPropertyValue("--row"));
const SPARE_ROWS = 3;
const LETTER_PX = 8.5; // About.
const BY_NAME = new Intl.Collator(undefined, { numeric: true }); // So ch2 comes before ch10.

// In the order of the table when it is sorted by state, with trouble first.
const STATES = {
  silent: "SILENT",
  unserved: "NOT SERVED",
  visit: "to visit",
  collected: "collected",
  forwards: "forwards",
  unplanned: "no route",
  unplaced: "no position",
};
const STATE_ORDER = Object.keys(STATES);

// `key` is what a column is sorted by, and a head without one comes last.
const COLUMNS = [
  { title: "Head", key: (head) => head.id, text: (head) => head.id },
  {
    title: "State",
    key: (head) => STATE_ORDER.indexOf(head.state),
    text: (head, mission) => (head.state === "forwards" ? `→ ${mission.nameOf(head.hop)}` : STATES[head.state]),
  },
  {
    title: "Battery",
    about: "What the head has left, by its last report",
    key: (head) => head.energyJ,
    text: (head) => `${head.isLow ? "! " : ""}${withUnit(head.energyJ, "J")}`,
  },
  {
    title: "Plan cost",
    about: "What the plan in force has its radio spend: in a round, or after a replan in the rest of it",
    key: (head) => head.spentJ,
    mostFirst: true,
    text: (head) => withUnit(head.spentJ, "J"),
  },
  {
    title: "Backlog",
    about: "All the data that it holds, by its last report",
    key: (head) => head.backlogBits,
    mostFirst: true,
    text: (head) => withUnit(head.backlogBits, "bit"),
  },
  {
    title: "Heard",
    about: "The last word from the head itself",
    key: (head) => head.heardS ?? -Number.MAX_VALUE,
    text: (head, _, { timeS }) => (head.heardS == null ? "not yet" : `${ageText(timeS - head.heardS)} ago`),
  },
];

/** A head's row as lines of text, for the map's tip. */
function describe(head, mission, moment) {
  const [id, state, ...figures] = COLUMNS.map(({ title, text }) => [title, text(head, mission, moment)]);
  const known = figures.filter(([, text]) => text !== UNKNOWN).map((pair) => pair.join(": "));
  return [`${id[1]}: ${state[1]}`, ...known].join("\n");
}

class HeadTable {
  #sortedBy = COLUMNS[1];
  #direction = 1;
  #listed = [];
  #rows = [];

  constructor(player) {
    this.player = player;
    this.scroller = byId("scroller");
    [this.above, this.below] = [append(byId("rows"), "tr"), append(byId("rows"), "tr")];
    this.titles = COLUMNS.map((column) => {
      const title = append(byId("columns"), "th");
      const button = append(title, "button", column.title);
      button.title = column.about ?? "";
      button.onclick = () => this.#sortBy(column);
      return title;
    });
    this.scroller.onscroll = byId("find").oninput = () => player.redraw();
    byId("rows").onclick = (event) => {
      const row = event.target.closest("tr[data-head]");
      if (row) player.select(Number(row.dataset.head));
    };
  }

  /** Scrolls to a head, if it is out of view. */
  show(head) {
    const top = ROW_PX * this.#listed.findIndex((each) => each.number === head.number);
    const { scrollTop, clientHeight } = this.scroller;
    if (top >= 0) this.scroller.scrollTop = clamp(scrollTop, top + 2 * ROW_PX - clientHeight, top);
  }

  draw(mission, moment) {
    const wanted = byId("find").value.trim().toLowerCase();
    this.#listed = moment.heads.filter((head) => head.id.toLowerCase().includes(wanted));
    this.#sort();
    const count = Math.min(this.#listed.length, Math.ceil(this.scroller.clientHeight / ROW_PX) + SPARE_ROWS);
    const first = clamp(Math.floor(this.scroller.scrollTop / ROW_PX), 0, this.#listed.length - count);
    this.above.style.height = `${first * ROW_PX}px`;
    this.below.style.height = `${(this.#listed.length - first - count) * ROW_PX}px`;
    this.#keepRows(count);

    const hasBatteries = moment.heads.some((head) => head.hasBattery);
    const hidden = COLUMNS.map((column) => column.title === "Battery" && !hasBatteries);
    this.titles.forEach((title, index) => {
      const order = this.#direction > 0 ? "ascending" : "descending";
      title.setAttribute("aria-sort", COLUMNS[index] === this.#sortedBy ? order : "none");
      title.hidden = hidden[index];
    });
    const idLetters = Math.floor((this.titles[0].clientWidth - 16) / LETTER_PX);
    this.#rows.forEach((row, index) => {
      const head = this.#listed[first + index];
      row.dataset.head = head.number;
      row.className = isInTrouble(head) ? "alarm" : "";
      row.setAttribute("aria-selected", head.number === this.player.selected);
      COLUMNS.forEach((column, place) => {
        const text = column.text(head, mission, moment);
        setText(row.cells[place], place === 0 ? shortened(text, idLetters) : text);
        row.cells[place].hidden = hidden[place];
      });
      row.cells[0].title = head.id;
    });
    setText(byId("tally"), tally(moment.heads));
  }

  #sortBy(column) {
    const usual = column.mostFirst ? -1 : 1;
    this.#direction = column === this.#sortedBy ? -this.#direction : usual;
    this.#sortedBy = column;
    this.scroller.scrollTop = 0;
    this.player.redraw();
  }

  #sort() {
    const { key } = this.#sortedBy;
    this.#listed.sort((one, other) => {
      const [a, b] = [key(one), key(other)];
      if (a == null || b == null) return Number(a == null) - Number(b == null);
      return this.#direction * (typeof a === "string" ? BY_NAME.compare(a, b) : a - b);
    });
  }

  #keepRows(count) {
    while (this.#rows.length > count) this.#rows.pop().remove();
    while (this.#rows.length < count) {
      const row = document.createElement("tr");
      COLUMNS.forEach(() => append(row, "td"));
      this.#rows.push(byId("rows").insertBefore(row, this.below));
    }
  }
}

function tally(heads) {
  const words = { ...STATES, forwards: "forwarding", unplanned: "with no route", unplaced: "with no position" };
  const counts = STATE_ORDER.map((state) => [heads.filter((head) => head.state === state).length, words[state]]);
  return counts.filter(([count]) => count).map((pair) => pair.join(" ")).join(", ");
}
