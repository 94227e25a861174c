/** A brief's values as they are written, which may be of any type, and edits to them. */

export type Path = (string | number)[];
export type Table = Record<string, unknown>;

/** A value of null removes what is at the path. The place after a list's end adds an item. */
export interface Edit {
  path: Path;
  value: unknown;
}

export interface Site {
  size: number[];
  cell: number[];
  unit: string;
}

export const KINDS = ["structure", "building"] as const;
export type Kind = (typeof KINDS)[number];

export const AXES = ["x", "y", "z"];
export const UNITS = ["mm", "cm", "m", "in", "ft"] as const;

export function tableOf(value: unknown): Table {
  return value && typeof value === "object" && !Array.isArray(value) ? (value as Table) : {};
}

/** The items of a list. Any other value counts as a list of one. */
export function listOf(value: unknown): unknown[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? value : [value];
}

export function textOf(value: unknown): string {
  return typeof value === "object" ? JSON.stringify(value) : String(value ?? "");
}

export function numbersOf(value: unknown, count: number): number[] | null {
  const fits = Array.isArray(value) && value.length === count && value.every(Number.isFinite);
  return fits ? value : null;
}

/** Drop the noise that arithmetic leaves, as in 0.30000000000000004. */
export function tidy(value: number): number {
  return Math.abs(value) < 1e-12 ? 0 : Number(value.toPrecision(10));
}

export function isUnder(path: Path, start: Path): boolean {
  return start.every((part, depth) => path[depth] === part);
}

/** What an edit makes of a value. The server does the same to the text. */
export function edited(holder: unknown, { path, value }: Edit): unknown {
  if (!path.length) return value;
  const [part, ...rest] = path;
  if (typeof part === "number") {
    const items = Array.isArray(holder) ? holder : [];
    const inner = edited(items[part], { path: rest, value });
    return inner === null ? items.toSpliced(part, 1) : items.toSpliced(part, 1, inner);
  }
  const table = { ...tableOf(holder) };
  table[part] = edited(table[part], { path: rest, value });
  if (table[part] === null) delete table[part];
  return table;
}

/** The site, or null while its size or cell is not three lengths. */
export function siteOf(content: Table): Site | null {
  const size = numbersOf(content.size, 3);
  const cell = numbersOf(
    Array.isArray(content.cell) ? content.cell : Array(3).fill(content.cell),
    3,
  );
  if (!size || !cell || Math.min(...size, ...cell) <= 0) return null;
  return { size, cell, unit: textOf(content.unit).trim().toLowerCase() };
}

export function isBuilding(content: Table): boolean {
  return textOf(content.kind).trim().toLowerCase() === "building";
}

export function mirrorOf(content: Table): string[] {
  const named = listOf(content.mirror).map((axis) => textOf(axis).toLowerCase());
  return AXES.filter((axis) => named.includes(axis));
}
