/** How cells are coloured. Every palette stays distinct to colour-blind eyes. */
import { type Cells, DEPTH, KIND, RULE, type ViewStyle } from "./cells";
import type { Figure } from "./figures/figure";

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
  { label: "permeable (a door)", colour: DISTINCT[1] },
  { label: "space", colour: DISTINCT[6] },
];
const LEGEND_DEPTHS = 6;
// Twigs are thin, and the ramp's last colours would lose them in the dark theme.
const RAMP_SHARE_FOR_DEPTH = 0.6;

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

/** A number for each cell of a form, or for each part of its figure. */
interface Column {
  count: number;
  at(index: number): number;
}

function columnOf(cells: Cells, name: "depth" | "rule" | "kind"): Column {
  const { figure } = cells;
  if (figure && name !== "kind") {
    return { count: figure.count, at: (part) => figure.tagOf(part, name) };
  }
  const column = { depth: DEPTH, rule: RULE, kind: KIND }[name];
  return { count: cells.count, at: (cell) => cells.at(cell, column) };
}

/** How often each value occurs in a column. */
function tally({ count, at }: Column): Map<number, number> {
  const counts = new Map<number, number>();
  for (let index = 0; index < count; index++) {
    counts.set(at(index), (counts.get(at(index)) ?? 0) + 1);
  }
  return counts;
}

/** The values in a column, the commonest first. */
function commonest(column: Column): number[] {
  return [...tally(column)].sort((one, other) => other[1] - one[1]).map(([value]) => value);
}

/** How many cells, or parts of a figure, each rule has drawn. */
export function partsByRule(cells: Cells): Map<number, number> {
  return tally(columnOf(cells, "rule"));
}

/** Light what one rule has drawn, and fade the rest. */
export function byLitRule(cells: Cells, rule: number) {
  const rules = columnOf(cells, "rule");
  const isLit = (part: number) => rules.at(part) === rule;
  return { isLit, of: (part: number) => (isLit(part) ? MARKED : OTHER) };
}

function byDepth(shown: Column, final: Column): Colouring {
  const deepest = commonest(final).reduce((one, other) => Math.max(one, other), 0);
  const colour = (depth: number) =>
    ramp(RAMP_SHARE_FOR_DEPTH * Math.min(depth / Math.max(deepest, 1), 1));
  const steps = Math.min(deepest, LEGEND_DEPTHS - 1);
  const depths = Array.from({ length: steps + 1 }, (_, i) =>
    Math.round((i * deepest) / (steps || 1)),
  );
  return {
    of: (cell) => colour(shown.at(cell)),
    legend: depths.map((depth) => ({ label: `branch depth ${depth}`, colour: colour(depth) })),
  };
}

function byRule(shown: Column, final: Column, labels: string[]): Colouring {
  const rules = commonest(final);
  const named = rules.slice(0, DISTINCT.length);
  const legend = named.map((rule, rank) => ({
    label: labels[rule] ?? `rule ${rule}`,
    colour: DISTINCT[rank],
  }));
  if (rules.length > named.length) legend.push({ label: "other rules", colour: OTHER });
  return { of: (cell) => DISTINCT[named.indexOf(shown.at(cell))] ?? OTHER, legend };
}

export function rgb(colour: string): Rgb {
  return hex(Number.parseInt(colour.slice(1, 7), 16));
}

function byPalette(figure: Figure): Colouring {
  const colours = figure.palette.map(rgb);
  return { of: (part) => colours[figure.tagOf(part, "colour")], legend: [] };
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

/** The modes that tell a form's cells apart, and its usual one. A figure has no kinds. */
export function modesFor(cells: Cells): readonly ColourMode[] {
  const varies = (mode: ColourMode) => mode === "plain" || tally(columnOf(cells, mode)).size > 1;
  return COLOUR_MODES.filter(
    (mode) => mode === plainMode(cells) || (!(cells.figure && mode === "kind") && varies(mode)),
  );
}

export function plainMode(cells: Cells): ColourMode {
  return cells.radius && !cells.figure ? "depth" : "plain";
}

/** Colour cells by a mode. Scales come from `finalCells`, to hold still while growth replays. */
export function colouring(
  mode: ColourMode,
  cells: Cells,
  finalCells = cells,
  ruleLabels: string[] = [],
): Colouring {
  if (mode === "depth") return byDepth(columnOf(cells, mode), columnOf(finalCells, mode));
  if (mode === "rule") return byRule(columnOf(cells, mode), columnOf(finalCells, mode), ruleLabels);
  if (cells.figure) return byPalette(cells.figure);
  if (mode === "plain") return { of: () => CLAY, legend: [] };
  const present = commonest(columnOf(finalCells, mode)).sort();
  return { of: (cell) => KINDS[cells.at(cell, KIND)].colour, legend: present.map((k) => KINDS[k]) };
}
