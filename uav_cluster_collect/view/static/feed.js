// Where the samples come from: this file itself, or the server of a live mission.

const POLL_MS = 200;
const RETRY_MS = 1000;
const ANSWER_MS = 4000; // A server that takes longer over a few samples counts as lost.
const FIRST_ANSWER_MS = 60000; // The first answer may hold hours of them.
const STALE_S = 5;

function unpack(stream) {
  return new Response(stream.pipeThrough(new DecompressionStream("gzip"))).json();
}

async function readRecorded(player, base64) {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const { field, samples, end_s: endS } = await unpack(new Blob([bytes]).stream());
  const mission = new Mission(field);
  mission.add(samples, endS);
  player.load(mission);
  showMode("Recorded");
}

/** Asks for what is new, for as long as the page is open, and says when its data is stale. */
async function followLive(player) {
  let [edition, count, answeredMs, hasEnded] = ["", 0, performance.now(), false];
  let patienceMs = FIRST_ANSWER_MS;
  byId("save").hidden = false;
  for (;;) {
    let news = null;
    const sayLost = () => {
      const age = ageText((performance.now() - answeredMs) / 1000);
      if (hasEnded) showMode("Ended");
      else showMode("Stale", `No connection to uav-collect. What you see is ${age} old. Trying again…`);
    };
    const overdue = setInterval(sayLost, ANSWER_MS);
    try {
      const signal = AbortSignal.timeout(patienceMs);
      const answer = await fetch(`samples?edition=${edition}&count=${count}`, { signal });
      news = await unpack(answer.body);
    } catch {
      sayLost();
    }
    clearInterval(overdue);
    if (news) {
      // Another edition is a server that has restarted, or has dropped its oldest samples.
      if (news.edition !== edition) {
        player.load(new Mission(news.field), news.edition.split("-")[0] === edition.split("-")[0]);
        [edition, count] = [news.edition, 0];
      }
      count += news.samples.length;
      [answeredMs, hasEnded] = [performance.now(), news.has_ended];
      player.extend(news.samples, news.end_s, hasEnded);
      showFreshness(news);
    }
    byId("save").hidden = !news;
    patienceMs = news ? ANSWER_MS : Math.min(2 * patienceMs, FIRST_ANSWER_MS);
    await new Promise((resolve) => setTimeout(resolve, news && !hasEnded ? POLL_MS : RETRY_MS));
  }
}

function showFreshness({ has_ended: hasEnded, quiet_s: quietS, where }) {
  if (hasEnded) showMode("Ended");
  else if (quietS === null) showMode("Waiting", `Nothing has been heard yet${where && ` on ${where}`}.`);
  else if (quietS > STALE_S) showMode("Stale", `Nothing has been heard from the mission for ${ageText(quietS)}.`);
  else showMode("Live");
}

function showMode(mode, notice = "") {
  setText(byId("mode"), mode);
  say(byId("notice"), notice);
  document.body.classList.toggle("stale", mode === "Stale");
}
