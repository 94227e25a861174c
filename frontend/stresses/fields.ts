/** A design's stresses and displacements, decoded, and the colours that show them. */
import type { Stresses } from "../api/client";
import { bytesOf } from "../viewer/bytes";
import { type Cells, decode, decodeGuide, type Guide, type Point } from "../viewer/cells";

const FULL_SCALE = 2 ** 15 - 1;
const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7];

export interface SolvedCase {
  name: string;
  stressMpa: number;
  deflectionMm: number;
  peakCell: number;
  peakPlace: string;
  /** The greatest stress at a cell's corners, in MPa. */
  stressAt(cell: number): number;
  /** How far a cell's corner moves, in mm. */
  shiftAt(cell: number, corner: number): Point;
  /** The farthest that any of a cell's corners moves, in mm. */
  displacementAt(cell: number): number;
}

export interface Analysed {
  report: Stresses;
  cells: Cells;
  /** Each case's arrows. */
  loads: Guide[];
  /** Empty if the design cannot carry its load. */
  cases: SolvedCase[];
}

export function analysed(report: Stresses): Analysed {
  const { buffer } = bytesOf(report.corners);
  const nodes = report.corner_width === 2 ? new Uint16Array(buffer) : new Uint32Array(buffer);
  const cases = report.cases.flatMap(({ name, fields }): SolvedCase[] => {
    if (!fields) return [];
    const stresses = new Int16Array(bytesOf(fields.stresses).buffer);
    const displacements = new Int16Array(bytesOf(fields.displacements).buffer);
    const step = fields.deflection_mm / FULL_SCALE;
    const shiftAt = (cell: number, corner: number) =>
      [0, 1, 2].map((axis) => step * displacements[3 * nodes[8 * cell + corner] + axis]) as Point;
    return [
      {
        name,
        stressMpa: fields.stress_mpa,
        deflectionMm: fields.deflection_mm,
        peakCell: fields.peak_cell,
        peakPlace: fields.peak_place,
        stressAt: (cell) => (stresses[cell] * fields.stress_mpa) / FULL_SCALE,
        shiftAt,
        displacementAt: (cell) =>
          Math.max(...CORNERS.map((corner) => Math.hypot(...shiftAt(cell, corner)))),
      },
    ];
  });
  const loads = report.cases.map(({ loads }) => ({ ...decodeGuide(loads), onTop: true }));
  return { report, cells: decode(report.form), loads, cases };
}

/** The envelope of some cases: the greatest that any of them gives. */
export function greatest(cases: SolvedCase[], of: (solved: SolvedCase) => number): number {
  return Math.max(0, ...cases.map(of));
}
