/** A brief's supports, loads and zones: finding them, placing new ones, and moving them. */
import { sentence } from "../format";
import {
  type Edit,
  isBuilding,
  numbersOf,
  type Path,
  type Site,
  type Table,
  tableOf,
  textOf,
  tidy,
} from "./content";

export const STRUCTURE_ROLES = ["support", "load", "keep", "avoid"] as const;
const BUILDING_ROLES = ["context", "protect", "keep", "avoid"] as const;
export type StructureRole = (typeof STRUCTURE_ROLES)[number];
export type Role = StructureRole | (typeof BUILDING_ROLES)[number];

export function rolesOf(content: Table): readonly Role[] {
  return isBuilding(content) ? BUILDING_ROLES : STRUCTURE_ROLES;
}

export function roleTitle(role: Role): string {
  if (role === "context") return "Neighbour";
  return role === "protect" ? "Protected" : sentence(role);
}

/** The lowest and the highest corner of a box. */
export type Bounds = [number[], number[]];

export interface Zone {
  role: Role;
  path: Path;
  /** Its path as text. */
  id: string;
  label: string;
  table: Table;
  /** Null while its shape has a mistake. */
  bounds: Bounds | null;
}

export function rowsOf(value: unknown, width: number): number[][] | null {
  const fits = Array.isArray(value) && value.length && value.every((row) => numbersOf(row, width));
  return fits ? (value as number[][]) : null;
}

function pointsOf(table: Table): number[][] | null {
  if (table.box) return rowsOf(table.box, 3);
  if (table.mesh) return rowsOf(tableOf(table.mesh).vertices, 3);
  const heights = numbersOf(table.heights, 2);
  const outline = rowsOf(table.polygon, 2);
  return heights && outline && heights.flatMap((z) => outline.map(([x, y]) => [x, y, z]));
}

function boundsOf(points: number[][]): Bounds {
  const extreme = (pick: typeof Math.min) =>
    points.reduce((most, point) => most.map((at, axis) => pick(at, point[axis])));
  return [extreme(Math.min), extreme(Math.max)];
}

/** The length of a zone's diagonal. */
export function bulk({ bounds }: Zone): number {
  return bounds ? Math.hypot(...bounds[1].map((at, axis) => at - bounds[0][axis])) : 0;
}

export function tablesOf(content: Table, role: Role): Table[] {
  const tables = content[role];
  return Array.isArray(tables) ? tables.map(tableOf) : [];
}

export function zonesOf(content: Table): Zone[] {
  return rolesOf(content).flatMap((role) =>
    tablesOf(content, role).map((table, index) => {
      const points = pointsOf(table);
      const label = textOf(table.name) || textOf(table.case) || `${roleTitle(role)} ${index + 1}`;
      const path = [role, index];
      return { role, path, id: path.join(), label, table, bounds: points && boundsOf(points) };
    }),
  );
}

/** The edits that move and stretch a zone of any shape into new bounds. */
export function fitting({ path, table, bounds }: Zone, to: Bounds): Edit[] {
  const set = (keys: Path, value: unknown) => ({ path: [...path, ...keys], value });
  if (table.box || !bounds)
    return [
      set(
        ["box"],
        to.map((corner) => corner.map(tidy)),
      ),
    ];
  const [low, high] = bounds;
  const place = (point: number[]) =>
    point.map((at, axis) => {
      const share = (at - low[axis]) / (high[axis] - low[axis] || 1);
      return tidy(to[0][axis] + share * (to[1][axis] - to[0][axis]));
    });
  if (table.mesh) return [set(["mesh", "vertices"], pointsOf(table)?.map(place))];
  return [
    set(["polygon"], rowsOf(table.polygon, 2)?.map(place)),
    set(["heights"], [to[0][2], to[1][2]].map(tidy)),
  ];
}

/** Move bounds by whole cells, no farther out of the site than they already are. */
export function shifted([low, high]: Bounds, by: number[], { size, cell }: Site): Bounds {
  const steps = by.map((length, axis) => {
    const step = Math.round(length / cell[axis]) * cell[axis];
    return Math.min(Math.max(step, Math.min(0, -low[axis])), Math.max(0, size[axis] - high[axis]));
  });
  const shift = (corner: number[]) => corner.map((at, axis) => tidy(at + steps[axis]));
  return [shift(low), shift(high)];
}

/** Move one face to the nearest side of a cell in the site. Only a support's box may be flat. */
export function stretched(zone: Zone, axis: number, end: number, by: number, site: Site): Bounds {
  const [low, high] = zone.bounds as Bounds;
  const side = site.cell[axis];
  const least = zone.role === "support" && zone.table.box ? 0 : side;
  const snapped = Math.round(((end ? high : low)[axis] + by) / side) * side;
  const at = Math.min(Math.max(snapped, 0), site.size[axis]);
  if (end) return [low, high.with(axis, tidy(Math.max(at, low[axis] + least)))];
  return [low.with(axis, tidy(Math.min(at, high[axis] - least))), high];
}

/**
 * The edits that resize the site. A box that reaches its far side slides with it, or stretches
 * if it begins in the near half.
 */
export function resizing(content: Table, from: number[], to: number[]): Edit[] {
  const following = zonesOf(content).flatMap((zone) => {
    const isOutside = zone.role === "context" || zone.role === "protect";
    if (isOutside || !zone.table.box || !zone.bounds) return [];
    const [low, high] = zone.bounds;
    const growth = to.map((length, axis) => (high[axis] === from[axis] ? length - from[axis] : 0));
    const newHigh = high.map((at, axis) => at + growth[axis]);
    const newLow = low.map((at, axis) => {
      const slides = at >= from[axis] / 2 || at >= newHigh[axis];
      return slides ? Math.max(0, at + growth[axis]) : at;
    });
    return growth.some(Boolean) ? fitting(zone, [newLow, newHigh]) : [];
  });
  return [{ path: ["size"], value: to }, ...following];
}

/** Where the first, second and later new zones go, as shares of the site, and their names. */
const PLACES: Record<StructureRole, [string, Bounds][]> = {
  support: [
    [
      "wall",
      [
        [0, 0, 0],
        [0, 1, 1],
      ],
    ],
    [
      "far wall",
      [
        [1, 0, 0],
        [1, 1, 1],
      ],
    ],
    [
      "floor",
      [
        [0, 0, 0],
        [1, 1, 0],
      ],
    ],
  ],
  load: [
    [
      "top",
      [
        [0, 0, 1],
        [1, 1, 1],
      ],
    ],
    [
      "edge",
      [
        [0.85, 0, 1],
        [1, 1, 1],
      ],
    ],
    [
      "",
      [
        [0.4, 0.3, 1],
        [0.6, 0.7, 1],
      ],
    ],
  ],
  keep: [
    [
      "",
      [
        [0, 0.4, 0.2],
        [0.15, 0.6, 0.5],
      ],
    ],
  ],
  avoid: [
    [
      "",
      [
        [0.6, 0, 0],
        [1, 1, 0.4],
      ],
    ],
  ],
};

/** The table of a new zone, in a likely place. */
export function newZone(content: Table, role: StructureRole, { size, cell }: Site): Table {
  const others = tablesOf(content, role);
  const [name, shares] = PLACES[role][Math.min(others.length, PLACES[role].length - 1)];
  const [low, high] = shares.map((corner) =>
    corner.map((share, axis) => Math.round((share * size[axis]) / cell[axis]) * cell[axis]),
  );
  for (const [axis, side] of role === "support" ? [] : cell.entries()) {
    high[axis] = Math.max(high[axis], side);
    low[axis] = Math.min(low[axis], high[axis] - side);
  }
  const loadCase = others.at(-1)?.case;
  return {
    ...(name && { name }),
    ...(role === "load" && loadCase !== undefined && { case: loadCase }),
    box: [low.map(tidy), high.map(tidy)],
    ...(role === "load" && { force_n: [0, 0, -200] }),
  };
}
