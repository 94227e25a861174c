/** A building's site seen from above: where things fall on the screen, and what moving them edits. */
import {
  type Edit,
  edited,
  listOf,
  numbersOf,
  type Site,
  type Table,
  tableOf,
  tidy,
} from "../content";
import { type Bounds, fitting, rowsOf, tablesOf, type Zone, zonesOf } from "../zones";

export type Corners = number[][];

const METRES: Record<string, number> = { mm: 0.001, cm: 0.01, m: 1, in: 0.0254, ft: 0.3048 };
const SURROUND = 0.3; // The room around the site, as a share of its longer side.
const MARGIN_PIXELS = 28;
const MOST_SINGLE_EDITS = 40; // The server takes 50 at once.

/** A length in metres as a round number in the brief's unit. */
export function inUnit(metres: number, { unit }: Site): number {
  return Number((metres / (METRES[unit] ?? 1)).toPrecision(2));
}

export function extent(corners: Corners): Bounds {
  const extreme = (pick: typeof Math.min) =>
    [0, 1].map((axis) => pick(...corners.map((corner) => corner[axis])));
  return [extreme(Math.min), extreme(Math.max)];
}

export function rectangle([low, high]: Bounds): Corners {
  return [
    [low[0], low[1]],
    [high[0], low[1]],
    [high[0], high[1]],
    [low[0], high[1]],
  ];
}

export function outlineOf(content: Table, { size }: Site): Corners {
  return rowsOf(content.outline, 2) ?? rectangle([[0, 0], size]);
}

/** Fits the site and its zones into a frame, with y up. Zooming closes in on the site. */
export class PlanFrame {
  /** Pixels to a unit of length. */
  readonly scale: number;
  private readonly middle: number[];
  private readonly step: number;

  constructor(
    site: Site,
    zones: Zone[],
    zoom: number,
    private readonly pixels: number[],
  ) {
    const room = SURROUND * Math.max(site.size[0], site.size[1]);
    const around = [[-room, -room], site.size.map((length) => length + room)];
    const [low, high] = extent([...around, ...zones.flatMap(({ bounds }) => bounds ?? [])]);
    const fits = pixels.map((side, axis) => (side - 2 * MARGIN_PIXELS) / (high[axis] - low[axis]));
    this.scale = zoom * Math.max(Math.min(...fits), 1e-9);
    this.middle = low.map((at, axis) => {
      const ofSite = site.size[axis] / 2;
      return ofSite + ((at + high[axis]) / 2 - ofSite) / Math.max(zoom, 1);
    });
    this.step = inUnit(1, site);
  }

  point([x, y]: number[]): number[] {
    return [
      this.pixels[0] / 2 + (x - this.middle[0]) * this.scale,
      this.pixels[1] / 2 - (y - this.middle[1]) * this.scale,
    ];
  }

  /** The place under a pixel, to about a metre. */
  place([x, y]: number[]): number[] {
    return [
      this.middle[0] + (x - this.pixels[0] / 2) / this.scale,
      this.middle[1] - (y - this.pixels[1] / 2) / this.scale,
    ].map((at) => tidy(Math.round(at / this.step) * this.step));
  }

  line(corners: Corners): string {
    return `M${corners.map((at) => this.point(at).map((value) => value.toFixed(1))).join("L")}`;
  }

  shape(corners: Corners): string {
    return `${this.line(corners)}Z`;
  }
}

/** The edits that slide a zone in plan. */
function sliding(zone: Zone, by: number[]): Edit[] {
  const moved = zone.bounds?.map((corner) => corner.map((at, axis) => at + (by[axis] ?? 0)));
  return moved ? fitting(zone, moved as Bounds) : [];
}

/** The edits that slide a zone, and with a neighbour the windows on it. */
export function carrying(zone: Zone, zones: Zone[], by: number[]): Edit[] {
  const [low, high] = zone.bounds as Bounds;
  const isOnIt = ({ role, bounds }: Zone) =>
    role === "protect" &&
    bounds?.every((corner) => corner.every((at, axis) => low[axis] <= at && at <= high[axis]));
  const windows = zone.role === "context" ? zones.filter(isOnIt) : [];
  return [zone, ...windows].flatMap((each) => sliding(each, by));
}

/** The same change as some edits to zones, in few enough edits for one request. */
function gathered(content: Table, edits: Edit[]): Edit[] {
  if (edits.length <= MOST_SINGLE_EDITS) return edits;
  const after = edits.reduce<unknown>(edited, content) as Table;
  const roles = new Set(edits.map(({ path }) => String(path[0])));
  return [...roles].map((role) => ({ path: [role], value: after[role] }));
}

/**
 * The edits that give the site an outline, and fit the grid around it.
 *
 * Lengths count from the grid's corner. If that moves, the zones and `origin` make up for it.
 */
export function outlining(content: Table, { size, cell }: Site, corners: Corners): Edit[] {
  const [low, high] = extent(corners);
  const shift = low.map((at, axis) => Math.floor(at / cell[axis] + 1e-9) * cell[axis]);
  const sides = high.map((at, axis) => {
    const count = Math.ceil((at - shift[axis]) / cell[axis] - 1e-9);
    return tidy(Math.max(count, 1) * cell[axis]);
  });
  const outline = corners.map((corner) => corner.map((at, axis) => tidy(at - shift[axis])));
  const own = [
    { path: ["outline"], value: outline },
    { path: ["size"], value: [...sides, size[2]] },
  ];
  if (!shift.some(Boolean)) return own;

  const origin = originOf(content).map((at, axis) => Number((at + (shift[axis] ?? 0)).toFixed(6)));
  const back = shift.map((length) => -length);
  const slides = zonesOf(content).flatMap((zone) => sliding(zone, back));
  return [...own, { path: ["origin"], value: origin }, ...gathered(content, slides)];
}

export function originOf(content: Table): number[] {
  return numbersOf(content.origin, 2) ?? numbersOf(content.origin, 3) ?? [0, 0];
}

/** The edit that adds tables to the end of a list of zones. */
export function adding(content: Table, role: Zone["role"], tables: Table[]): Edit[] {
  return tables.length ? [{ path: [role], value: [...tablesOf(content, role), ...tables] }] : [];
}

const isOnSun = (wish: unknown) => JSON.stringify(wish).includes("neighbour_sun_h");

/** The edit that gives the goal a limit on the neighbours' sun, unless it speaks of it. */
export function limitingSun(content: Table): Edit[] {
  const goal = tableOf(content.goal);
  const limits = [...listOf(goal.limits), "neighbour_sun_h >= 2"];
  return isOnSun(goal) ? [] : [{ path: ["goal", "limits"], value: limits }];
}

/** The edit that drops the limits on the neighbours' sun, for when nothing is protected. */
export function freeingSun(content: Table): Edit[] {
  const limits = listOf(tableOf(content.goal).limits);
  const others = limits.filter((limit) => !isOnSun(limit));
  return others.length < limits.length ? [{ path: ["goal", "limits"], value: others }] : [];
}
