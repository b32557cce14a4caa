// Figures in words, and putting text into the page. Nothing here ever makes markup from text.

const UNKNOWN = "–";

const byId = (id) => document.getElementById(id);

/** Leaves an element alone if it has that text, so that a selection in it survives. */
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** The same, for an element that is hidden while it has nothing to say. */
function say(element, text) {
  setText(element, text);
  element.hidden = !text;
}

function append(parent, tag, text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  return element;
}

/** Cuts out the middle, since ids often differ only at their ends. */
function shortened(id, most) {
  const [letters, each] = [[...id], Math.floor((most - 1) / 2)];
  return letters.length > most ? `${letters.slice(0, each).join("")}…${letters.slice(-each).join("")}` : id;
}

const percent = (share) => (share == null ? UNKNOWN : `${Math.round(share * 100)}%`);

/** Three digits, with a prefix such as k or M. */
function withUnit(value, unit) {
  if (value == null) return UNKNOWN;
  const rounded = Number(value.toPrecision(3));
  const prefixes = ["n", "µ", "m", "", "k", "M", "G", "T"];
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 0.1 && Math.abs(rounded) < 1000);
  const step = isPlain ? 0 : clamp(Math.floor(Math.log10(Math.abs(rounded)) / 3), -3, 4);
  return `${Number((rounded / 1000 ** step).toPrecision(3))} ${prefixes[step + 3]}${unit}`;
}

/** Such as 4:05, or 1:04:05. */
function clockText(seconds) {
  const whole = Math.floor(seconds);
  const two = (part) => String(part).padStart(2, "0");
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(whole % 60)}`;
}

function ageText(seconds) {
  if (seconds < 100) return `${Math.max(0, Math.round(seconds))} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** The greatest of 1, 2 and 5 times a power of ten that is at most `most`. */
function roundStep(most) {
  const decade = 10 ** Math.floor(Math.log10(most));
  return decade * [5, 2, 1].find((step) => step === 1 || step * decade <= most);
}
