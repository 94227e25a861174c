/** The polygons being composed, as the URL keeps them, and what can be done to them. */
import { typedNumber } from "../numerals";
import { MOST_BOXES } from "./boxes";

/** Corners, each as x and y. */
export type Ring = number[][];

export interface Polygon {
  /** Its outline and then any holes, before they are turned. */
  rings: Ring[];
  /** In degrees anticlockwise, about the mean of the outline's corners. */
  turn: number;
  /** Whether it is one of those that are worked on. */
  selected: boolean;
}

function ringOf(...numbers: number[]): Ring {
  return numbers.flatMap((x, at) => (at % 2 ? [] : [[x, numbers[at + 1]]]));
}

/** The shapes that can be added, each four units wide. */
export const READY_MADE: Record<string, Ring> = {
  triangle: ringOf(0, 0, 4, 0, 2, 4),
  square: ringOf(0, 0, 4, 0, 4, 4, 0, 4),
  hexagon: ringOf(1, 0, 3, 0, 4, 2, 3, 4, 1, 4, 0, 2),
  "L shape": ringOf(0, 0, 4, 0, 4, 2, 2, 2, 2, 4, 0, 4),
};

export function tidy(value: number): number {
  return Number(Number(value.toPrecision(12)).toFixed(9));
}

export function polygonOf(ring: Ring): Polygon {
  return { rings: [ring], turn: 0, selected: true };
}

export function hasPolygons(text: string): boolean {
  return /polygon|turn/.test(text);
}

export function ringsText(rings: Ring[]): string {
  return rings.map((ring) => ring.map((corner) => corner.join(" ")).join(", ")).join(" hole ");
}

/** Write polygons as in the setting, with ; between them and ! before an unused one. */
export function polygonsText(polygons: Polygon[]): string {
  const texts = polygons.map(({ rings, turn, selected }) => {
    const corners = ringsText(rings).replaceAll(",", "");
    return `${selected ? "" : "!"}polygon ${corners}${turn ? ` turn ${turn}` : ""}`;
  });
  return texts.join(";");
}

/** Read corners as someone has typed them, or throw an error that says what is wrong. */
export function typedRings(text: string): Ring[] {
  return text.split("hole").map((part) => {
    const words = part.split(/[\s;()]+/).map((word) => word.replace(/^,|,$/g, ""));
    const numbers = words.filter(Boolean);
    if (numbers.length < 6 || numbers.length % 2) {
      throw new Error("Give x and y of three or more corners, such as 0 0, 4 0, 2 3.");
    }
    return ringOf(...numbers.map(typedNumber));
  });
}

/** Parse the text that `polygonsText` writes, or rectangles. What cannot be read is left out. */
export function polygonsIn(text: string): Polygon[] {
  const polygons = text.split(";").flatMap((part) => {
    const [shape, angle = "0"] = part.replace(/!|polygon/g, "").split("turn");
    const lists = shape.split("hole").map((each) => each.trim().split(/\s+/).map(Number));
    if (!part.includes("polygon")) {
      const [left, bottom, right, top, ...more] = lists[0];
      lists[0] = more.length ? [] : [left, bottom, right, bottom, right, top, left, top];
    }
    const turn = Number(angle);
    const areRings = lists.every((list) => list.length >= 6 && list.length % 2 === 0);
    if (!areRings || ![...lists.flat(), turn].every(Number.isFinite)) return [];
    return [{ rings: lists.map((list) => ringOf(...list)), turn, selected: !part.includes("!") }];
  });
  return polygons.slice(0, MOST_BOXES);
}

export function pivotOf({ rings: [outline] }: Polygon): number[] {
  return [0, 1].map((axis) => outline.reduce((sum, at) => sum + at[axis], 0) / outline.length);
}

/** A polygon's rings where they lie once it is turned. */
export function placedRings(polygon: Polygon): Ring[] {
  if (!polygon.turn) return polygon.rings;
  const [x0, y0] = pivotOf(polygon);
  const cos = Math.cos((polygon.turn * Math.PI) / 180);
  const sin = Math.sin((polygon.turn * Math.PI) / 180);
  const place = ([x, y]: number[]) =>
    [x0 + (x - x0) * cos - (y - y0) * sin, y0 + (x - x0) * sin + (y - y0) * cos].map(tidy);
  return polygon.rings.map((ring) => ring.map(place));
}

export function cornersOf(polygons: Polygon[]): Ring {
  return polygons.flatMap(placedRings).flat();
}

export function shifted(polygon: Polygon, by: number[]): Polygon {
  const shift = (corner: number[]) => corner.map((at, axis) => tidy(at + by[axis]));
  return { ...polygon, rings: polygon.rings.map((ring) => ring.map(shift)) };
}

/** The polygon with one corner put at a point. The others stay, so its turn becomes part of them. */
export function reshaped(polygon: Polygon, ring: number, corner: number, to: number[]): Polygon {
  const rings = placedRings(polygon);
  return { ...polygon, turn: 0, rings: rings.with(ring, rings[ring].with(corner, to)) };
}

/** Add a shape that is four units wide, at the size of the last polygon and overlapping it. */
export function withAnother(polygons: Polygon[], shape: Ring, step: number): Polygon[] {
  const corners = cornersOf(polygons.slice(-1));
  const onGrid = (at: number) => (step ? step * Math.round(at / step) : Number(at.toFixed(2)));
  const along = (axis: number) => corners.map((corner) => corner[axis]);
  const low = [0, 1].map((axis) => (corners.length ? Math.min(...along(axis)) : 0));
  const width = Math.max(...along(0), low[0]) - low[0];
  const unit = onGrid(width / 4) || step || 1;
  const place = (corner: number[]) =>
    corner.map((at, axis) => tidy(onGrid(low[axis]) + unit * (at + 1)));
  return [...polygons, polygonOf(shape.map(place))];
}

/** Whether a point lies inside a polygon's outline. */
export function holds(polygon: Polygon, [x, y]: number[]): boolean {
  const [outline] = placedRings(polygon);
  const crossed = outline.filter(([x0, y0], at) => {
    const [x1, y1] = outline[(at + 1) % outline.length];
    return y0 <= y !== y1 <= y && x < x0 + ((y - y0) / (y1 - y0)) * (x1 - x0);
  });
  return crossed.length % 2 === 1;
}

export function distance([x0, y0]: number[], [x1, y1]: number[]): number {
  return Math.hypot(x1 - x0, y1 - y0);
}
