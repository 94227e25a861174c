/** A form's cells, and where they lie in space. */
import type { FormData } from "../api/client";
import { bytesOf, INTEGER_ARRAYS } from "./bytes";
import { Figure } from "./figures/figure";

// The columns of a cell table. The first three also index a point.
export const X = 0;
export const Y = 1;
export const Z = 2;
export const KIND = 3;
export const DEPTH = 4;
export const RULE = 5;
const COLUMNS = 6;
const SHRUNK = 0.4;
const FACES_SIDE = 20;
const BALL_RADII: Record<string, number> = { hex: 0.5, isospatial: Math.SQRT1_2 };

export type Point = [number, number, number];

export interface Guide extends Omit<FormData["guides"][number], "segments"> {
  segments: Float32Array;
  /** Whether it shows through the cells. */
  onTop?: boolean;
}

/** How a problem's view draws its cells: a swatch for each, guide lines and a viewpoint. */
export interface ViewStyle {
  paint: ArrayLike<number>;
  swatches: FormData["swatches"];
  guides: Guide[];
  seenFrom: number[] | null;
  /** An SVG document that is shown in place of the cells. */
  drawing?: string | null;
}

export class Cells {
  readonly count: number;
  readonly low: Point = [0, 0, 0];
  readonly high: Point = [0, 0, 0];

  constructor(
    readonly lattice: FormData["lattice"],
    private readonly table: ArrayLike<number>,
    readonly viewStyle?: ViewStyle,
    /** If cells are of unequal size: where each axis is cut. */
    private readonly cuts?: number[][],
    /** If cells are polygons: the corners of each. */
    readonly faces?: number[][][],
    /** Segments and polygons, which are shown in place of the cells. */
    readonly figure?: Figure,
  ) {
    this.count = table.length / COLUMNS;
    for (const axis of [X, Y, Z]) {
      for (let cell = 0; cell < this.count; cell++) {
        const value = this.at(cell, axis);
        if (cell === 0 || value < this.low[axis]) this.low[axis] = value;
        if (cell === 0 || value > this.high[axis]) this.high[axis] = value;
      }
    }
  }

  at(cell: number, column: number): number {
    return this.table[cell * COLUMNS + column];
  }

  /** The size at which a cell is drawn: 1 if it touches its neighbours. */
  scaleOf(cell: number): number {
    return this.viewStyle?.swatches[this.viewStyle.paint[cell]].size ?? 1;
  }

  /** The same cells with all but some drawn small, so that those show even from deep inside. */
  shrunkExcept(isWhole: (cell: number) => boolean): Cells {
    const paint = Array.from({ length: this.count }, (_, cell) => Number(isWhole(cell)));
    const swatches = [SHRUNK, 1].map((size) => ({ label: "", colour: "", size, is_scale: false }));
    return new Cells(this.lattice, this.table, { paint, swatches, guides: [], seenFrom: null });
  }

  /** Where a cell is drawn. In a plan, a small one lies on top of any that it shares a place with. */
  drawnAt(cell: number): Point {
    const centre = this.centre(cell);
    if (this.planar) centre[Z] += 1 - this.scaleOf(cell);
    return centre;
  }

  get planar(): boolean {
    return this.lattice === "square" || this.lattice === "hex";
  }

  /** Whether all cells are of one size and shape. */
  get isEven(): boolean {
    return !this.cuts && !this.faces;
  }

  /** The radius of balls that touch their neighbours, or null where cells are cubes. */
  get radius(): number | null {
    return BALL_RADII[this.lattice] ?? null;
  }

  /** Cells along each axis. */
  get size(): Point {
    return this.low.map((low, axis) => (this.count ? this.high[axis] - low + 1 : 0)) as Point;
  }

  indices(cell: number): Point {
    return [this.at(cell, X), this.at(cell, Y), this.at(cell, Z)];
  }

  /** The distance from a cell's centre to its side along an axis. */
  half(cell: number, axis: number): number {
    const cuts = this.cuts?.[axis];
    const at = this.at(cell, axis);
    return cuts ? (cuts[at + 1] - cuts[at]) / 2 : (this.radius ?? 0.5);
  }

  centre(cell: number): Point {
    const { cuts } = this;
    if (cuts) {
      const middle = (at: number, axis: number) =>
        cuts[axis] ? cuts[axis][at] + this.half(cell, axis) : 0;
      return this.indices(cell).map(middle) as Point;
    }
    const x = this.at(cell, X);
    const y = this.at(cell, Y);
    return this.lattice === "hex"
      ? [x + y / 2, (y * Math.sqrt(3)) / 2, 0]
      : [x, y, this.at(cell, Z)];
  }

  /** The box around the cells and the guides that should stay in sight. */
  frame(guides = this.viewStyle?.guides ?? []): Bounds {
    const frame = this.bounds();
    for (const { segments, framed } of guides) {
      if (!framed) continue;
      segments.forEach((value, at) => {
        frame.low[at % 3] = Math.min(frame.low[at % 3], value);
        frame.high[at % 3] = Math.max(frame.high[at % 3], value);
      });
    }
    return frame;
  }

  /** The box around the cells. */
  bounds(): Bounds {
    if (this.faces?.length) return boundsOfFaces(this.faces);
    const bounds: Bounds = { low: [-0.5, -0.5, -0.5], high: [0.5, 0.5, 0.5] };
    for (let cell = 0; cell < this.count; cell++) {
      this.centre(cell).forEach((value, axis) => {
        const half = this.half(cell, axis);
        if (cell === 0 || value - half < bounds.low[axis]) bounds.low[axis] = value - half;
        if (cell === 0 || value + half > bounds.high[axis]) bounds.high[axis] = value + half;
      });
    }
    return bounds;
  }

  /** A test for whether one of the given cells, at full size, is at a place. */
  occupancy(shown: number[]): (x: number, y: number, z: number) => boolean {
    const [width, height] = this.size.map((side) => side + 2);
    const [x0, y0, z0] = this.low.map((low) => low - 1);
    const key = (x: number, y: number, z: number) => x - x0 + width * (y - y0 + height * (z - z0));
    const filled = new Set(
      shown
        .filter((cell) => this.scaleOf(cell) === 1)
        .map((cell) => key(this.at(cell, X), this.at(cell, Y), this.at(cell, Z))),
    );
    return (x, y, z) => filled.has(key(x, y, z));
  }

  where(wanted: (cell: number) => boolean): number[] {
    return Array.from({ length: this.count }, (_, cell) => cell).filter(wanted);
  }
}

export interface Bounds {
  low: Point;
  high: Point;
}

function boundsOfFaces(faces: number[][][]): Bounds {
  const [xs, ys] = [X, Y].map((axis) => faces.flat().map((corner) => corner[axis]));
  return {
    low: [Math.min(...xs), Math.min(...ys), -0.5],
    high: [Math.max(...xs), Math.max(...ys), 0.5],
  };
}

/** Bring faces from their own units and place to a size that can be drawn. */
function fitted(faces: number[][][]): number[][][] {
  const { low, high } = boundsOfFaces(faces);
  const scale = FACES_SIDE / Math.max(high[X] - low[X], high[Y] - low[Y]);
  return faces.map((face) => face.map(([x, y]) => [(x - low[X]) * scale, (y - low[Y]) * scale]));
}

export function joined(one: Bounds, other: Bounds): Bounds {
  return {
    low: one.low.map((low, axis) => Math.min(low, other.low[axis])) as Point,
    high: one.high.map((high, axis) => Math.max(high, other.high[axis])) as Point,
  };
}

export function decodeGuide(guide: FormData["guides"][number]): Guide {
  return { ...guide, segments: new Float32Array(bytesOf(guide.segments).buffer) };
}

export function decode(form: FormData): Cells {
  const { lattice, width, cells, paint, swatches, guides, seen_from, cuts, faces, drawing } = form;
  const table = new INTEGER_ARRAYS[width](bytesOf(cells).buffer);
  // Only a view's cuts are scaled for drawing; bare cells are shown as the indices that they are.
  if (!swatches?.length) {
    const figure = form.figure ? new Figure(form.figure) : undefined;
    const plates = faces ? fitted(faces) : undefined;
    return new Cells(lattice, table, undefined, undefined, plates, figure);
  }
  const lines = guides.map(decodeGuide);
  const viewStyle = {
    paint: bytesOf(paint),
    swatches,
    seenFrom: seen_from,
    guides: lines,
    drawing,
  };
  return new Cells(lattice, table, viewStyle, cuts ?? undefined, faces ?? undefined);
}
