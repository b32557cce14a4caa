// The heads' names on the map, each where it covers least.

const MOST_NAMES = 70; // With more heads than this in view, only those in trouble are named.
const NAME_LETTERS = 18;
const NAME_HEIGHT_PX = 14;
const SPACE_PX = 5; // Between two names in a row.
const LEADER_PX = 16; // How much further off a name stands if a line joins it to its head.
const SIDES = [[1, -1], [-1, -1], [1, 1], [-1, 1], [1, 0], [-1, 0], [0, -1], [0, 1]];

/** A name that finds no room is left out, unless its head is `selected`. */
function drawNames(pen, camera, { heads, lines, center }, radius, selected) {
  const named = heads.length <= MOST_NAMES ? heads : heads.filter(isInTrouble).slice(0, MOST_NAMES);
  const around = ([x, y], size) => [x - size, y - size, x + size, y + size];
  const taken = named.map((head) => around(camera.toScreen(head.at), radius));
  taken.push(around(camera.toScreen(center), 12));
  const legs = lines.flatMap((line) => line.slice(1).map((to, index) => [line[index], to]));
  const isFree = (box) =>
    camera.shows(box.slice(0, 2)) && camera.shows(box.slice(2)) && !taken.some((other) => overlap(box, other));
  const places = heads.map((head) => camera.toScreen(head.at));
  pen.font = FONT;
  for (const head of new Set([...heads.filter(({ number }) => number === selected), ...named])) {
    const [text, isSelected] = [shortened(head.id, NAME_LETTERS), head.number === selected];
    const [at, width] = [camera.toScreen(head.at), pen.measureText(text).width];
    const gap = radius + (isSelected ? 10 : 3);
    const far = boxesBeside(at, width, gap + LEADER_PX);
    const box =
      clearest(boxesBeside(at, width, gap).filter((near) => isFree(near) && isNearest(near, at, places)), legs) ??
      clearest(far.filter(isFree), legs) ??
      (isSelected ? far[0] : null);
    if (!box) continue;
    taken.push([box[0] - SPACE_PX, box[1], box[2] + SPACE_PX, box[3]]);
    if (far.includes(box)) {
      const leader = [at, nearestIn(box, at)];
      strokeLines(pen, LINES.leader, [leader]);
      legs.push(leader);
    }
    drawLabel(pen, text, box[0], box[1] + NAME_HEIGHT_PX / 2);
  }
}

/** A name that is nearer another head would be taken for that one's, unless a line joins it. */
function isNearest(box, own, places) {
  const ownPx = distanceTo(box, own);
  return places.every((other) => distanceTo(box, other) >= ownPx);
}

const clearest = (boxes, legs) => boxes.find((box) => !legs.some((leg) => crosses(leg, box))) ?? boxes[0];
const nearestIn = (box, [x, y]) => [clamp(x, box[0], box[2]), clamp(y, box[1], box[3])];
const distanceTo = (box, at) => distance(nearestIn(box, at), at);

/** Each is left, top, right and bottom. */
function boxesBeside([x, y], width, gap) {
  return SIDES.map(([right, down]) => {
    const left = x + right * (gap + width / 2) - width / 2;
    const top = y + down * ((right ? gap / 2 : gap) + NAME_HEIGHT_PX / 2) - NAME_HEIGHT_PX / 2;
    return [left, top, left + width, top + NAME_HEIGHT_PX];
  });
}

const overlap = (a, b) => a[0] < b[2] && a[2] > b[0] && a[1] < b[3] && a[3] > b[1];

/** A leg crosses a box that is within its reach, and has corners on both of its sides. */
function crosses([[ax, ay], [bx, by]], box) {
  const reach = [Math.min(ax, bx), Math.min(ay, by), Math.max(ax, bx), Math.max(ay, by)];
  if (!overlap(reach, box)) return false;
  const side = (x, y) => Math.sign((bx - ax) * (y - ay) - (by - ay) * (x - ax));
  const [left, top, right, bottom] = box;
  return Math.abs(side(left, top) + side(right, top) + side(left, bottom) + side(right, bottom)) < 4;
}
