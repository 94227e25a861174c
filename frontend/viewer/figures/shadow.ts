/** The soft shadow under a figure. */
import { type Shadow, SIDE, softShadow } from "../shadow";
import type { Figure } from "./figure";
import { boundsOf } from "./framing";

const MARGIN = 0.2;
const LEAST_COVER = 0.35; // Of a pixel, by a twig. Any less would not show once it is blurred.
const NEAR_GROUND = 0.02; // As a share of the figure's height.

export function figureShadow(figure: Figure): Shadow {
  const { low, high } = boundsOf([figure]);
  const height = high[1] - low[1];
  const extent = (1 + 2 * MARGIN) * Math.max(high[0] - low[0], high[2] - low[2], height / 3);
  const middleX = (low[0] + high[0]) / 2;
  const middleZ = (low[2] + high[2]) / 2;
  const scale = SIDE / extent;
  const overhead = new Float32Array(SIDE ** 2);
  const touching = new Float32Array(SIDE ** 2);

  /** Shade the ground under the line between two points, which begin at `from` and `to`. */
  const shadeLine = (points: Float32Array, from: number, to: number, radius: number) => {
    const [x, y, z] = points.subarray(from, from + 3);
    const run = points[to] - x;
    const rise = points[to + 1] - y;
    const advance = points[to + 2] - z;
    const steps = Math.ceil(scale * Math.hypot(run, advance)) || 1;
    const cover = Math.max(2 * radius * scale, LEAST_COVER);
    for (let step = 0; step < steps; step++) {
      const share = step / steps;
      const row = Math.floor(SIDE / 2 + scale * (middleZ - z - share * advance));
      const column = Math.floor(SIDE / 2 + scale * (x + share * run - middleX));
      const at = row * SIDE + column;
      overhead[at] = Math.min(overhead[at] + cover, 1);
      if (y + share * rise - low[1] <= NEAR_GROUND * height) touching[at] = 1;
    }
  };
  for (let segment = 0; segment < figure.segmentCount; segment++) {
    shadeLine(figure.ends, 6 * segment, 6 * segment + 3, figure.radii[2 * segment]);
  }
  for (let polygon = 0; polygon < figure.polygonCount; polygon++) {
    const [first, end] = figure.polygonStarts.slice(polygon, polygon + 2);
    for (let corner = first; corner < end; corner++) {
      shadeLine(figure.corners, 3 * corner, 3 * (corner + 1 < end ? corner + 1 : first), 0);
    }
  }
  return softShadow(overhead, touching, extent, [middleX, low[1], middleZ]);
}
