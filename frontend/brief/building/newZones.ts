/** The tables of new neighbours, windows, gardens and zones, in likely places. */
import { type Site, type Table, tidy } from "../content";
import type { Bounds, Zone } from "../zones";
import { inUnit } from "./plan";

export const NEIGHBOUR_HEIGHT_M = 15;
const STREET_M = 12;
const DEPTH_M = 12;
const WINDOWS_HEIGHT_M = 6;
const NEAREST_ROWS = 10;
const SIDES = [
  { axis: 1, end: 1 },
  { axis: 0, end: 1 },
  { axis: 0, end: 0 },
  { axis: 1, end: 0 },
];

const having = (zones: Zone[], role: Zone["role"]) => zones.filter((zone) => zone.role === role);

/** A block across the street from one side of the site. Each turn takes the next side. */
function beside(site: Site, turn: number, height: number): Bounds {
  const { axis, end } = SIDES[turn % SIDES.length];
  const row = Math.floor(turn / SIDES.length);
  const depth = inUnit(DEPTH_M, site);
  const gap = inUnit(STREET_M, site) * (row + 1) + depth * row;
  const from = tidy(end ? site.size[axis] + gap : -gap - depth);
  return [[0, 0, 0].with(axis, from), site.size.with(2, height).with(axis, tidy(from + depth))];
}

function overlapInPlan([low, high]: Bounds, [otherLow, otherHigh]: Bounds): boolean {
  return [0, 1].every((axis) => low[axis] < otherHigh[axis] && otherLow[axis] < high[axis]);
}

/** A neighbour on the first side where no zone lies, or else beyond the nearest rows. */
export function newNeighbour(site: Site, zones: Zone[]): Table {
  const places = Array.from({ length: NEAREST_ROWS * SIDES.length + 1 }, (_, turn) =>
    beside(site, turn, inUnit(NEIGHBOUR_HEIGHT_M, site)),
  );
  const isFree = (place: Bounds) =>
    !zones.some(({ bounds }) => bounds && overlapInPlan(place, bounds));
  return { box: places.find(isFree) ?? places.at(-1) };
}

/** Windows on the side that faces the site, of the picked neighbour or else the last. */
export function newWindows(site: Site, zones: Zone[], picked?: Zone): Table {
  const neighbour = picked?.role === "context" ? picked : having(zones, "context").at(-1);
  const [low, high] = neighbour?.bounds ?? beside(site, 0, Infinity);
  const gaps = [0, 1].map((axis) => Math.max(low[axis] - site.size[axis], -high[axis]));
  const axis = Number(gaps[1] >= gaps[0]);
  const face = low[axis] + high[axis] > site.size[axis] ? low[axis] : high[axis];
  const top = Math.min(high[2], low[2] + inUnit(WINDOWS_HEIGHT_M, site));
  const box = [low.with(axis, face), high.with(axis, face).with(2, top)];
  return { name: "windows", box, spacing: inUnit(3, site) };
}

export function newGarden(site: Site): Table {
  const side = inUnit(18, site);
  const near = -inUnit(3, site);
  const top = site.size[1];
  const box = [
    [near - side, top - side, 0],
    [near, top, 0],
  ];
  return { name: "garden", box: box.map((corner) => corner.map(tidy)), spacing: inUnit(6, site) };
}

/** A core to keep, or a court to avoid, in the middle of the site. */
export function newInside({ size, cell }: Site, role: "keep" | "avoid"): Table {
  const bays = role === "keep" ? 2 : 4;
  const low = [0, 1].map(
    (axis) => Math.max(0, Math.floor((size[axis] / cell[axis] - bays) / 2)) * cell[axis],
  );
  const high = low.map((at, axis) => Math.min(at + bays * cell[axis], size[axis]));
  const top = role === "keep" ? Math.min(3 * cell[2], size[2]) : size[2];
  return { box: [[...low, 0].map(tidy), [...high, top].map(tidy)] };
}
