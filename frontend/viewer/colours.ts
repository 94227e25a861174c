/** How cells are coloured. Every palette stays distinct to colour-blind eyes. */
import { type Cells, DEPTH, KIND, RULE, type ViewStyle } from "./cells";

export type Rgb = [number, number, number];

export const COLOUR_MODES = ["plain", "depth", "rule", "kind"] as const;
export type ColourMode = (typeof COLOUR_MODES)[number];

export interface Colouring {
  of(cell: number): Rgb;
  legend: { label: string; colour: Rgb; line?: boolean }[];
}

function hex(value: number): Rgb {
  return [value >> 16, (value >> 8) & 255, value & 255];
}

export const CLAY = hex(0xf0cfa4);
export const MARKED = hex(0x3aa385);
const FADED = hex(0xe6e3dc);
const OTHER = hex(0xc4c0b8);
// Okabe and Ito's palette, and five stops of viridis.
export const DISTINCT = [0xe69f00, 0x56b4e9, 0x009e73, 0xf0e442, 0x0072b2, 0xd55e00, 0xcc79a7].map(
  hex,
);
const RAMP = [0xfde725, 0x5ec962, 0x21918c, 0x3b528b, 0x5b2a7a].map(hex);
const KINDS = [
  { label: "wall", colour: CLAY },
  { label: "permeable", colour: DISTINCT[1] },
  { label: "space", colour: DISTINCT[6] },
];
const LEGEND_DEPTHS = 6;

export function css([red, green, blue]: Rgb): string {
  return `rgb(${red} ${green} ${blue})`;
}

export function ramp(share: number): Rgb {
  const place = share * (RAMP.length - 1);
  const stop = Math.min(Math.floor(place), RAMP.length - 2);
  return RAMP[stop].map((from, i) => from + (RAMP[stop + 1][i] - from) * (place - stop)) as Rgb;
}

/** The colour of a value on a scale from 0 to `most`: from dark violet to light yellow. */
export function scaleColour(value: number, most: number): Rgb {
  return ramp(1 - Math.min(value / (most || 1), 1));
}

/** The values in a column, the commonest first. */
function commonest(cells: Cells, column: number): number[] {
  const counts = new Map<number, number>();
  for (let cell = 0; cell < cells.count; cell++) {
    counts.set(cells.at(cell, column), (counts.get(cells.at(cell, column)) ?? 0) + 1);
  }
  return [...counts].sort((one, other) => other[1] - one[1]).map(([value]) => value);
}

function byDepth(cells: Cells, finalCells: Cells): Colouring {
  const deepest = Math.max(0, ...commonest(finalCells, DEPTH));
  const colour = (depth: number) => ramp(Math.min(depth / Math.max(deepest, 1), 1));
  const steps = Math.min(deepest, LEGEND_DEPTHS - 1);
  const depths = Array.from({ length: steps + 1 }, (_, i) =>
    Math.round((i * deepest) / (steps || 1)),
  );
  return {
    of: (cell) => colour(cells.at(cell, DEPTH)),
    legend: depths.map((depth) => ({ label: `depth ${depth}`, colour: colour(depth) })),
  };
}

function byRule(cells: Cells, finalCells: Cells, labels: string[]): Colouring {
  const rules = commonest(finalCells, RULE);
  const named = rules.slice(0, DISTINCT.length);
  const legend = named.map((rule, rank) => ({ label: labels[rule], colour: DISTINCT[rank] }));
  if (rules.length > named.length) legend.push({ label: "other rules", colour: OTHER });
  return { of: (cell) => DISTINCT[named.indexOf(cells.at(cell, RULE))] ?? OTHER, legend };
}

export function rgb(colour: string): Rgb {
  return hex(Number.parseInt(colour.slice(1, 7), 16));
}

/** A view's own colours. If one swatch is singled out, the others without a label fade. */
function bySwatch({ paint, swatches, guides }: ViewStyle, singled: number | null): Colouring {
  const colours = swatches.map(({ label, colour }, at) =>
    singled === null || singled === at || label ? rgb(colour) : FADED,
  );
  const used = new Set(Array.from(paint));
  const legend = [
    ...swatches.filter((swatch, at) => swatch.is_scale || used.has(at)),
    ...guides.map((guide) => ({ ...guide, line: true })),
  ];
  return {
    of: (cell) => colours[paint[cell]],
    legend: legend
      .filter(({ label }) => label)
      .map((each) => ({ ...each, colour: rgb(each.colour) })),
  };
}

/** How cells look unless someone chooses. */
export function ownColouring(cells: Cells, singled: number | null = null): Colouring {
  return cells.viewStyle ? bySwatch(cells.viewStyle, singled) : colouring(plainMode(cells), cells);
}

export function plainMode(cells: Cells): ColourMode {
  return cells.radius ? "depth" : "plain";
}

/** Colour cells by a mode. Scales come from `finalCells`, to hold still while growth replays. */
export function colouring(
  mode: ColourMode,
  cells: Cells,
  finalCells = cells,
  ruleLabels: string[] = [],
): Colouring {
  if (mode === "depth") return byDepth(cells, finalCells);
  if (mode === "rule") return byRule(cells, finalCells, ruleLabels);
  if (mode === "plain") return { of: () => CLAY, legend: [] };
  const present = commonest(finalCells, KIND).sort();
  return { of: (cell) => KINDS[cells.at(cell, KIND)].colour, legend: present.map((k) => KINDS[k]) };
}
