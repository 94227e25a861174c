/** Fitting figures closely into a view, at a size that turning about the upright does not change. */
import { MathUtils, OrthographicCamera, Vector3 } from "three";
import type { Bounds } from "../cells";
import type { Orbit } from "../orbit";
import type { Figure } from "./figure";

const MARGIN = 1.07;
const BANDS = 32;
const SHADOW_SHARE = 0.9; // How much of the ground under it is kept in sight, by radius.

/** The box around the centre lines and corners of some figures. */
export function boundsOf(figures: Figure[]): Bounds {
  const filled = figures.filter(({ count }) => count);
  const far = filled.length ? Infinity : 0;
  const bounds: Bounds = { low: [far, far, far], high: [-far, -far, -far] };
  for (const points of filled.flatMap(({ ends, corners }) => [ends, corners])) {
    for (let at = 0; at < points.length; at++) {
      bounds.low[at % 3] = Math.min(bounds.low[at % 3], points[at]);
      bounds.high[at % 3] = Math.max(bounds.high[at % 3], points[at]);
    }
  }
  return bounds;
}

export class Framing {
  readonly centre: Vector3;
  /** How far it spreads from the upright through its centre. */
  readonly radius: number;
  /** From its centre to its farthest point, or a little more. */
  readonly reach: number;
  /** Level rings that together enclose it. Heights are from its centre. */
  private readonly rings: { height: number; radius: number }[];

  constructor(figures: Figure[], hasShadow: boolean) {
    const { low, high } = boundsOf(figures);
    const centre = new Vector3(...low).lerp(new Vector3(...high), 0.5);
    const bandHeight = (high[1] - low[1]) / BANDS || 1;
    const bands = Array.from({ length: BANDS + 1 }, () => ({
      bottom: Infinity,
      top: -Infinity,
      radius: 0,
    }));
    for (const figure of figures) {
      figure.forEachPoint((x, y, z, thickness) => {
        const band = bands[Math.round((y - low[1]) / bandHeight)];
        const fromUpright = Math.sqrt((x - centre.x) ** 2 + (z - centre.z) ** 2);
        band.bottom = Math.min(band.bottom, y - centre.y - thickness);
        band.top = Math.max(band.top, y - centre.y + thickness);
        band.radius = Math.max(band.radius, fromUpright + thickness);
      });
    }
    this.centre = centre;
    this.radius = Math.max(...bands.map(({ radius }) => radius));
    this.rings = bands
      .filter(({ bottom, top }) => bottom <= top)
      .flatMap(({ bottom, top, radius }) => [bottom, top].map((height) => ({ height, radius })));
    this.rings.push({
      height: low[1] - centre.y,
      radius: hasShadow ? SHADOW_SHARE * this.radius : 0,
    });
    this.reach =
      Math.max(...this.rings.map(({ height, radius }) => Math.hypot(height, radius))) || 1;
  }

  camera(orbit: Orbit, aspect: number): OrthographicCamera {
    const elevation = MathUtils.degToRad(orbit.elevation);
    const onScreen = this.rings.flatMap(({ height, radius }) =>
      [-1, 1].map((side) => height * Math.cos(elevation) + side * radius * Math.sin(elevation)),
    );
    const top = Math.max(...onScreen);
    const bottom = Math.min(...onScreen);
    const middle = (top + bottom) / 2;
    const up = (MARGIN * (Math.max(top - middle, this.radius / aspect) || 1)) / orbit.zoom;
    const depth = 3 * this.reach;
    const wide = up * aspect;
    const camera = new OrthographicCamera(-wide, wide, middle + up, middle - up, -depth, depth);
    camera.position.copy(this.centre);
    camera.rotation.set(-elevation, MathUtils.degToRad(orbit.azimuth), 0, "YXZ");
    return camera;
  }
}
