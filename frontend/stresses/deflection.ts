/** Drawing a design as its loads bend it. */
import type { Cells, Guide, Point } from "../viewer/cells";
import type { Analysed, SolvedCase } from "./fields";

const MOST_SHARE = 0.2; // Of the design's longest side: the farthest that a corner is drawn moved.
const ROUND_NUMBERS = [1, 2, 5];
const STEPS = 7;
const PEAK_COLOUR = "#ff3d9a";
// The pairs of a cube's corners that share an edge.
const EDGES = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((corner) =>
  [1, 2, 4].filter((bit) => !(corner & bit)).map((bit) => [corner, corner | bit]),
);

type ShiftOf = (cell: number, corner: number) => Point;

/** Round exaggerations to choose among for a case, rising from 0, which is the form at rest. */
export function exaggerations({ cells, report }: Analysed, solved: SolvedCase): number[] {
  const { low, high } = cells.bounds();
  const longestMm = Math.max(...high.map((end, axis) => end - low[axis])) * report.unit_mm;
  const most = (MOST_SHARE * longestMm) / (solved.deflectionMm || longestMm);
  const power = Math.floor(Math.log10(most));
  const round = [power - 2, power - 1, power].flatMap((exponent) =>
    ROUND_NUMBERS.map((digit) => Number(`${digit}e${exponent}`)),
  );
  return [0, ...round.filter((factor) => factor <= most).slice(-STEPS)];
}

export function shifting({ report }: Analysed, solved: SolvedCase, factor: number): ShiftOf {
  return (cell, corner) =>
    solved.shiftAt(cell, corner).map((mm) => (mm * factor) / report.unit_mm) as Point;
}

/** The outline of the cell that has the greatest stress. */
export function peakGuide(cells: Cells, cell: number, shiftOf?: ShiftOf): Guide {
  const cornerAt = (corner: number) =>
    cells.centre(cell).map((middle, axis) => {
      const side = corner & (4 >> axis) ? 1 : -1;
      return middle + side * cells.half(cell, axis) + (shiftOf?.(cell, corner)[axis] ?? 0);
    });
  const segments = new Float32Array(EDGES.flat().flatMap(cornerAt));
  return {
    label: "greatest stress",
    colour: PEAK_COLOUR,
    segments,
    width: 2,
    framed: false,
    onTop: true,
  };
}
