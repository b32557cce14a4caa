// The player: which moment is shown, and the controls that change it.

const SPEEDS = [1, 2, 5, 10, 30, 100, 300];
const PLAY_S = 60; // At most, for a whole recording at the speed that is first offered.

class Player {
  mission = null;
  selected = undefined; // A head's number.
  #timeS = 0;
  #isPlaying = false;
  #isFollowing = false; // It stays at the newest moment of a live mission.
  #frameMs = null; // Of the last frame that played.
  #isDue = false;

  constructor(isLive) {
    this.isLive = this.#isFollowing = isLive;
    [this.map, this.table, this.timeline] = [new FieldMap(this), new HeadTable(this), new Timeline(this)];
    for (const speed of SPEEDS) append(byId("speed"), "option", `${speed}×`).value = speed;
    byId("play").onclick = () => this.#playOrPause();
    byId("follow").onclick = () => this.#set({ isFollowing: true });
    addEventListener("keydown", (event) => {
      if (event.key !== " " || event.target.matches("button:not(#marks *), select, [type=search]")) return;
      event.preventDefault();
      this.#playOrPause();
    });
    const watcher = new ResizeObserver(() => this.redraw());
    for (const id of ["map", "chart", "scroller"]) watcher.observe(byId(id));
  }

  /** `goesOn` says that it is the mission that was shown, with its oldest samples dropped. */
  load(mission, goesOn = false) {
    this.mission = mission;
    document.title = mission.field.title;
    setText(byId("title"), mission.field.title);
    this.map.load(mission);
    this.timeline.load();
    if (goesOn) return;
    this.selected = undefined;
    const lengthS = mission.endS - mission.startS;
    byId("speed").value = SPEEDS.find((speed) => lengthS / speed <= PLAY_S) ?? SPEEDS.at(-1);
    const firstS = ["plan", "status"].map((name) => mission.series(name).timesS[0] ?? mission.startS);
    this.#timeS = Math.max(...firstS);
    this.#set({ isFollowing: this.isLive });
  }

  /** Takes the news of a live mission. */
  extend(samples, endS, hasEnded) {
    this.mission.add(samples, endS);
    if (this.#isFollowing) this.#timeS = this.mission.endS;
    if (this.isLive === hasEnded) {
      this.isLive = !hasEnded;
      this.#set({ isPlaying: this.#isPlaying, isFollowing: this.isLive });
    }
    this.redraw();
  }

  seek(timeS) {
    if (!this.mission) return;
    this.#timeS = clamp(timeS, this.mission.startS, this.mission.endS);
    this.#set({});
  }

  select(number) {
    this.selected = number;
    const head = this.mission?.at(this.#timeS).heads[number];
    if (head) {
      this.map.show(head);
      this.table.show(head);
    }
    this.redraw();
  }

  /** Draws once at the browser's next frame, however often it is called before. */
  redraw() {
    if (this.#isDue || !this.mission) return;
    this.#isDue = true;
    requestAnimationFrame((nowMs) => this.#frame(nowMs));
  }

  #playOrPause() {
    if (!this.mission) return;
    const isPlaying = !(this.#isPlaying || this.#isFollowing);
    if (isPlaying && !this.isLive && this.#timeS >= this.mission.endS) this.#timeS = this.mission.startS;
    this.#set({ isPlaying });
  }

  #set({ isPlaying = false, isFollowing = false }) {
    [this.#isPlaying, this.#isFollowing, this.#frameMs] = [isPlaying, isFollowing, null];
    setText(byId("play"), isPlaying || isFollowing ? "Pause" : "Play");
    byId("follow").hidden = !this.isLive || isFollowing;
    // An operator must not take an earlier moment for the present one.
    byId("past").hidden = !this.isLive || isFollowing;
    byId("speed").hidden = isFollowing;
    this.redraw();
  }

  #frame(nowMs) {
    const { mission } = this;
    this.#isDue = false;
    if (this.#isPlaying) {
      this.#timeS += (byId("speed").value * (nowMs - (this.#frameMs ?? nowMs))) / 1000;
      this.#frameMs = nowMs;
      if (this.#timeS >= mission.endS) this.#set({ isFollowing: this.isLive });
      this.redraw();
    }
    this.#timeS = this.#isFollowing ? mission.endS : clamp(this.#timeS, mission.startS, mission.endS);
    const moment = mission.at(this.#timeS);
    this.map.draw(mission, moment);
    this.table.draw(mission, moment);
    this.timeline.draw(mission, moment);
    showPanel(mission, moment);
  }
}

const recorded = byId("flight").textContent;
const player = new Player(!recorded);
(recorded ? readRecorded(player, recorded) : followLive(player)).catch((error) => {
  showMode("Stale", `This page cannot be shown: it is damaged, or the browser is too old. (${error})`);
  throw error;
});
