/** The boxes being composed, as the URL keeps them, and what can be done to them. */

export const MOST_BOXES = 6;

export interface Box {
  low: number[];
  high: number[];
  /** Whether it is one of those that are worked on. */
  selected: boolean;
}

/** For each axis: whether a drag moves the low side, and the high side. Both is a move. */
export type Grip = [boolean, boolean][];

export function boxBetween(one: number[], other: number[], selected = true): Box {
  const tidy = (value: number) => Number(value.toPrecision(12));
  return {
    low: one.map((at, axis) => tidy(Math.min(at, other[axis]))),
    high: one.map((at, axis) => tidy(Math.max(at, other[axis]))),
    selected,
  };
}

export function flatAxis({ low, high }: Box): number {
  return low.findIndex((at, axis) => at === high[axis]);
}

/** Write boxes as in the setting: corners, with ; between boxes and ! before an unused one. */
export function textOf(boxes: Box[]): string {
  return boxes
    .map(({ low, high, selected }) => `${selected ? "" : "!"}${[...low, ...high].join(" ")}`)
    .join(";");
}

/** Parse the text that `textOf` writes. A box that cannot be read is left out. */
export function boxesIn(text: string): Box[] {
  const boxes = text.split(";").flatMap((part) => {
    const numbers = part.replace("!", "").trim().split(/\s+/).map(Number);
    const half = numbers.length / 2;
    if (![2, 3].includes(half) || !numbers.every(Number.isFinite)) return [];
    return [boxBetween(numbers.slice(0, half), numbers.slice(half), !part.includes("!"))];
  });
  return boxes
    .filter((box) => box.low.length === boxes[0].low.length && flatAxis(box) < 0)
    .slice(0, MOST_BOXES);
}

export function cutsOf(boxes: Box[], axis: number): number[] {
  const sides = boxes.flatMap(({ low, high }) => [low[axis], high[axis]]);
  return [...new Set(sides)].sort((one, other) => one - other);
}

/** Snap a value to another box's side within reach, or else to the grid. A step of 0 rounds. */
export function snapped(value: number, sides: number[], step: number, reach: number): number {
  const nearest = sides.reduce(
    (best, side) => (Math.abs(side - value) < Math.abs(best - value) ? side : best),
    Infinity,
  );
  if (Math.abs(nearest - value) <= reach) return nearest;
  if (step) return Math.round(value / step) * step;
  const decimals = Math.max(Math.ceil(-Math.log10(reach)) + 1, 0);
  return Number(value.toFixed(decimals));
}

/** The box with its gripped sides dragged. A move keeps its size, and snaps by its nearer side. */
export function dragged(
  box: Box,
  grip: Grip,
  by: number[],
  snap: (value: number, axis: number) => number,
): Box {
  const low = [...box.low];
  const high = [...box.high];
  grip.forEach(([movesLow, movesHigh], axis) => {
    const shifts = [low, high].map((side) => snap(side[axis] + by[axis], axis) - side[axis]);
    const [nearer] = shifts.toSorted((a, b) => Math.abs(a - by[axis]) - Math.abs(b - by[axis]));
    if (movesLow) low[axis] += movesHigh ? nearer : shifts[0];
    if (movesHigh) high[axis] += movesLow ? nearer : shifts[1];
  });
  return boxBetween(low, high, box.selected);
}
