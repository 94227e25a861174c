/** A parallel view of the site, with Z up, and the faces that it shows. Screen y runs down. */
import type { Orbit } from "../viewer/orbit";
import type { Site } from "./content";
import type { Bounds } from "./zones";

const MARGIN_PIXELS = 48;
const EDGE_ON = 0.08; // A face or an axis that is foreshortened beyond this cannot be dragged along.

const dot = (one: number[], other: number[]) =>
  one.reduce((sum, value, axis) => sum + value * other[axis], 0);

export const othersThan = (axis: number) => [(axis + 1) % 3, (axis + 2) % 3];

export class Projection {
  private readonly right: number[];
  private readonly down: number[];
  private readonly toViewer: number[];
  /** Pixels to a unit of length. */
  readonly scale: number;

  constructor(
    private readonly size: number[],
    orbit: Orbit,
    private readonly frame: { width: number; height: number },
  ) {
    const azimuth = (orbit.azimuth * Math.PI) / 180;
    const elevation = (orbit.elevation * Math.PI) / 180;
    const [sin, cos] = [Math.sin(azimuth), Math.cos(azimuth)];
    const [rise, level] = [Math.sin(elevation), Math.cos(elevation)];
    this.right = [cos, sin, 0];
    this.down = [sin * rise, -cos * rise, -level];
    this.toViewer = [sin * level, -cos * level, rise];
    const across = Math.hypot(size[0], size[1]);
    const tall = size[2] * level + across * Math.abs(rise);
    const room = (pixels: number) => Math.max(pixels - 2 * MARGIN_PIXELS, 1);
    this.scale =
      orbit.zoom * Math.min(room(frame.width) / across, (0.88 * room(frame.height)) / tall);
  }

  /** Where a step of this length and direction goes on the screen, before scaling. */
  direction(step: number[]): number[] {
    return [dot(step, this.right), dot(step, this.down)];
  }

  axis(axis: number): number[] {
    return [this.right[axis], this.down[axis]];
  }

  isEndOn(axis: number): boolean {
    return Math.hypot(...this.axis(axis)) < EDGE_ON;
  }

  point(at: number[]): number[] {
    const [x, y] = this.direction(at.map((length, axis) => length - this.size[axis] / 2));
    return [this.frame.width / 2 + x * this.scale, this.frame.height / 2 + y * this.scale];
  }

  /** Which end of an axis faces the viewer: 0 for the low one and 1 for the high. */
  nearEnd(axis: number): number {
    return Number(this.toViewer[axis] > 0);
  }

  line(...points: number[][]): string {
    const pixels = points.map((at) => this.point(at).map((value) => value.toFixed(1)));
    return `M${pixels.join("L")}`;
  }

  face(bounds: Bounds, axis: number, end: number): string {
    const [one, other] = othersThan(axis);
    const start = bounds[0].with(axis, bounds[end][axis]);
    const along = start.with(one, bounds[1][one]);
    const far = bounds[1][other];
    return `${this.line(start, along, along.with(other, far), start.with(other, far))}Z`;
  }

  /** The length along an axis that a pointer's move stands for. */
  along(axis: number, pixels: number[]): number {
    const direction = this.axis(axis);
    return this.isEndOn(axis) ? 0 : dot(pixels, direction) / dot(direction, direction) / this.scale;
  }

  /** The step, within the plane across an axis, that a pointer's move stands for. */
  across(axis: number, [x, y]: number[]): number[] {
    const [one, other] = othersThan(axis);
    const [u, v] = [this.axis(one), this.axis(other)];
    const area = u[0] * v[1] - u[1] * v[0];
    if (Math.abs(area) < EDGE_ON) return [0, 0, 0];
    return [0, 0, 0]
      .with(one, (x * v[1] - y * v[0]) / area / this.scale)
      .with(other, (y * u[0] - x * u[1]) / area / this.scale);
  }
}

/** The outer faces of some cells, at [axis][end], as strips. `runs` is as the server gives it. */
export function surfaceOf(runs: number[], shape: number[], { cell }: Site): Bounds[][][] {
  const strides = [shape[1] * shape[2], shape[2], 1];
  const solid = new Uint8Array(shape[0] * strides[0]);
  for (let run = 0; run < runs.length; run += 2) solid.fill(1, runs[run], runs[run + 1]);
  const placeOf = (index: number, axis: number) => Math.floor(index / strides[axis]) % shape[axis];
  const isBeside = (index: number, axis: number, step: number) => {
    const place = placeOf(index, axis) + step;
    return place >= 0 && place < shape[axis] && solid[index + step * strides[axis]] === 1;
  };

  const strips = (axis: number, step: number) => {
    const [along] = othersThan(axis);
    const isBare = (index: number) => solid[index] === 1 && !isBeside(index, axis, step);
    const goesOn = (index: number, by: number) =>
      isBeside(index, along, by) && isBare(index + by * strides[along]);
    const corner = (index: number, offset: number) =>
      cell.map((side, each) => (placeOf(index, each) + offset) * side);
    const found: Bounds[] = [];
    for (let first = runs[0]; first < runs[runs.length - 1]; first++) {
      if (!isBare(first) || goesOn(first, -1)) continue;
      let last = first;
      while (goesOn(last, 1)) last += strides[along];
      found.push([corner(first, 0), corner(last, 1)]);
    }
    return found;
  };
  return [0, 1, 2].map((axis) => [strips(axis, -1), strips(axis, 1)]);
}
