// The heads' names on the map, each where it covers least.

const MOST_NAMES = 70; // With more heads than this in view, only those in trouble are named.
const NAME_LETTERS = 18;
const NAME_HEIGHT_PX = 14;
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
  pen.font = FONT;
  for (const head of new Set([...heads.filter(({ number }) => number === selected), ...named])) {
    const [text, isSelected] = [shortened(head.id, NAME_LETTERS), head.number === selected];
    const gap = radius + (isSelected ? 10 : 3);
    const boxes = boxesBeside(camera.toScreen(head.at), pen.measureText(text).width, gap);
    const free = boxes.filter(isFree);
    const clear = free.find((box) => !legs.some((leg) => crosses(leg, box)));
    const box = clear ?? free[0] ?? (isSelected ? boxes[0] : null);
    if (box) {
      taken.push(box);
      drawLabel(pen, text, box[0], box[1] + NAME_HEIGHT_PX / 2);
    }
  }
}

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
