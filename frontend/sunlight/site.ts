/** A building on its site, decoded. Y is up, and the ground is at y = 0. */
import type { Sunlight } from "../api/client";
import { bytesOf } from "../viewer/bytes";
import { type Bounds, type Cells, decode, type Point } from "../viewer/cells";

const PATCH_COLUMNS = 7;
const SCALE_STEPS = 4;

/** A flat box, with the hours of sun at its middle. */
export interface Patch {
  middle: Point;
  sides: Point;
  hours: number;
}

export interface Site {
  report: Sunlight;
  cells: Cells;
  /** The box around the grid, whatever stands in it. */
  grid: Bounds;
  storeyHeight: number;
  facades: Patch[];
  protectedPoints: Patch[];
  /** The top of the scale of hours, which is the same for all designs of a brief. */
  mostHours: number;
}

export function floatsOf(base64: string): Float32Array {
  return new Float32Array(bytesOf(base64).buffer);
}

function patchesOf(base64: string): Patch[] {
  const table = floatsOf(base64);
  return Array.from({ length: table.length / PATCH_COLUMNS }, (_, row) => {
    const [x, y, z, wide, high, deep, hours] = table.subarray(row * PATCH_COLUMNS);
    return { middle: [x, y, z], sides: [wide, high, deep], hours };
  });
}

export function siteOf(report: Sunlight): Site {
  const cuts = report.form.cuts as number[][];
  return {
    report,
    cells: decode(report.form),
    grid: {
      low: cuts.map((along) => along[0]) as Point,
      high: cuts.map((along) => along.at(-1)) as Point,
    },
    storeyHeight: cuts[1][1],
    facades: patchesOf(report.facades),
    protectedPoints: patchesOf(report.protected_points),
    mostHours: SCALE_STEPS * Math.max(Math.ceil(report.day_h / SCALE_STEPS), 1),
  };
}
