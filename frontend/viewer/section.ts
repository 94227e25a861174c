/** Flat sections through a form. */
import { type Cells, X, Y, Z } from "./cells";
import { css, type Rgb } from "./colours";

export const AXES = ["x", "y", "z"] as const;
export type Axis = (typeof AXES)[number];

// For a cut across each axis, seen from its positive end: the axes that run right and up.
const SEEN_AS = {
  x: { right: Z, up: Y, signs: [-1, 1] },
  y: { right: X, up: Z, signs: [1, -1] },
  z: { right: X, up: Y, signs: [1, 1] },
};
const JOINT_FROM_PIXELS = 5;

export interface Cut {
  axis: Axis;
  /** A cell coordinate along the axis. */
  at: number;
}

/** Below zero for a cell behind the cut, zero in it, and above zero in front of it. */
export function sideOf(cells: Cells, cell: number, cut: Cut): number {
  return cells.at(cell, AXES.indexOf(cut.axis)) - cut.at;
}

/** How a section fills a canvas: the pixels in a unit, and where each cell falls. */
function projection(canvas: HTMLCanvasElement, cells: Cells, cut: Cut) {
  const { right, up, signs } = SEEN_AS[cut.axis];
  const { low, high } = cells.bounds();
  const span = (axis: number) => Math.max(high[axis] - low[axis], 4) * 1.08;
  const scale = Math.min(canvas.width / span(right), canvas.height / span(up));
  const offset = (cell: number, axis: number) =>
    (cells.centre(cell)[axis] - (low[axis] + high[axis]) / 2) * scale;
  const place = (cell: number) => [
    canvas.width / 2 + signs[0] * offset(cell, right),
    canvas.height / 2 - signs[1] * offset(cell, up),
  ];
  return { scale, place };
}

/** The cut cells under a point of the canvas. */
export function cellsUnder(canvas: HTMLCanvasElement, cells: Cells, cut: Cut, point: number[]) {
  const { scale, place } = projection(canvas, cells, cut);
  const isNear = (at: number, axis: number) =>
    Math.abs(at - point[axis]) <= scale * (cells.radius ?? 0.5);
  return cells.where((cell) => sideOf(cells, cell, cut) === 0 && place(cell).every(isNear));
}

/** The cut cells in colour, over a faint silhouette of the whole form. */
export function paintSection(
  canvas: HTMLCanvasElement,
  cells: Cells,
  cut: Cut,
  colourOf: (cell: number) => Rgb,
): void {
  const context = canvas.getContext("2d");
  if (!context) return;
  context.clearRect(0, 0, canvas.width, canvas.height);
  const { right, up } = SEEN_AS[cut.axis];
  const { scale: unit, place } = projection(canvas, cells, cut);

  const trace = (path: Path2D, cell: number, joint: number) => {
    const [x, y] = place(cell);
    const scale = unit * (cells.planar ? cells.scaleOf(cell) : 1);
    if (cells.radius) {
      path.moveTo(x + cells.radius * scale, y);
      path.arc(x, y, Math.max(cells.radius * scale, 0.5), 0, 2 * Math.PI);
    } else {
      const [wide, tall] = [right, up].map((axis) => scale * cells.half(cell, axis));
      const left = Math.round(x - wide);
      const top = Math.round(y - tall);
      const width = Math.round(x + wide) - left;
      const height = Math.round(y + tall) - top;
      path.rect(left, top, Math.max(width - joint, 1), Math.max(height - joint, 1));
    }
  };

  const paths = new Map([["rgb(128 128 128 / 0.13)", new Path2D()]]);
  const [silhouette] = paths.values();
  const seen = new Set<string>();
  for (let cell = 0; cell < cells.count; cell++) {
    if (sideOf(cells, cell, cut) === 0) {
      const colour = css(colourOf(cell));
      const path = paths.get(colour) ?? new Path2D();
      paths.set(colour, path);
      trace(path, cell, unit >= JOINT_FROM_PIXELS ? 1 : 0);
    } else {
      const key = `${cells.at(cell, right)} ${cells.at(cell, up)}`;
      if (!seen.has(key)) trace(silhouette, cell, 0);
      seen.add(key);
    }
  }
  for (const [colour, path] of paths) {
    context.fillStyle = colour;
    context.fill(path);
  }
}
