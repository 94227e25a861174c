/** Drawing several designs at one scale, standing on one ground line. */
import { MathUtils, type OrthographicCamera } from "three";
import { type Cells, X, Y, Z } from "../viewer/cells";
import { boundsOf, Framing } from "../viewer/figures/framing";
import { defaultOrbit, type Orbit } from "../viewer/orbit";

const MARGIN = 1.12;
const FACE_ON: Orbit = { azimuth: 0, elevation: 0, zoom: 1 };

/** What a design is measured in. Only designs with the same one can share a scale. */
export type Unit = "metre" | "cell" | "step";

/** The upright cylinder around a design. */
export interface Extent {
  /** Null for boxes and polygons, which are drawn at one size whatever their own. */
  unit: Unit | null;
  /** How many of `unit` there are in one unit of its drawing. */
  factor: number;
  /** In `unit`. */
  radius: number;
  height: number;
  /** The level of its foot, in the units of its drawing. */
  ground: number;
  /** Where it is seen from until it is turned. */
  home: Orbit;
  /** A flat form faces the viewer at first, and a drawing always does. */
  kind: "solid" | "flat" | "drawing";
}

/** The part of space that a view takes in, in its design's `unit`. Levels are from its foot. */
export interface Window {
  bottom: number;
  height: number;
  width: number;
}

function drawingExtent(svg: string): Extent {
  const [, width, height] = /width="([\d.e+]+)mm" height="([\d.e+]+)mm"/.exec(svg) ?? [];
  const size = width ? { radius: +width / 2000, height: +height / 1000 } : { radius: 1, height: 2 };
  const unit = width ? "metre" : null;
  return { ...size, unit, factor: 1, ground: 0, home: FACE_ON, kind: "drawing" };
}

/** `unitM` is the metres in one unit of the cells or the figure, if they have a true size. */
export function extentOf(cells: Cells, unitM: number | null): Extent {
  const { figure, viewStyle } = cells;
  if (viewStyle?.drawing) return drawingExtent(viewStyle.drawing);
  const { low, high } = figure ? boundsOf([figure]) : cells.frame();
  const radius = figure
    ? new Framing([figure], false).radius
    : Math.hypot(high[X] - low[X], high[Z] - low[Z]) / 2;
  const factor = unitM ?? 1;
  const ownUnit = figure ? "step" : cells.isEven ? "cell" : null;
  return {
    unit: unitM ? "metre" : ownUnit,
    factor,
    radius: radius * factor,
    height: (high[Y] - low[Y]) * factor,
    ground: low[Y],
    home: defaultOrbit(cells),
    kind: (figure ? figure.faceOn : cells.planar) ? "flat" : "solid",
  };
}

/** Have all solids seen from where the first one is, so that they start out turned alike. */
export function withOneHome(extents: Extent[]): Extent[] {
  const home = extents.find(({ kind }) => kind === "solid")?.home;
  return extents.map((each) => (home && each.kind === "solid" ? { ...each, home } : each));
}

/** The designs that share a scale with `extent`, itself among them. */
export function peersOf(extent: Extent, all: Extent[]): Extent[] {
  return extent.unit ? all.filter(({ unit }) => unit === extent.unit) : [extent];
}

function elevationOf({ kind, home }: Extent, orbit: Orbit | null): number {
  return MathUtils.degToRad((kind === "drawing" ? home : (orbit ?? home)).elevation);
}

/** The levels on the screen between which a design lies. */
function levelsOf(extent: Extent, orbit: Orbit | null): { low: number; high: number } {
  const elevation = elevationOf(extent, orbit);
  const rim = extent.radius * Math.abs(Math.sin(elevation));
  return { low: -rim, high: extent.height * Math.cos(elevation) + rim };
}

/** The window that fits all the peers. Zooming in closes on the design's own middle. */
export function windowOf(
  extent: Extent,
  peers: Extent[],
  orbit: Orbit | null,
  aspect: number,
): Window {
  const levels = peers.map((peer) => levelsOf(peer, orbit));
  const low = Math.min(...levels.map((each) => each.low));
  const high = Math.max(...levels.map((each) => each.high));
  const widest = 2 * Math.max(...peers.map(({ radius }) => radius));
  const zoom = orbit?.zoom ?? 1;
  const height = (MARGIN * (Math.max(high - low, widest / aspect) || 1)) / zoom;
  const own = levelsOf(extent, orbit);
  const middle = MathUtils.lerp((own.low + own.high) / 2, (low + high) / 2, 1 / zoom);
  return { bottom: middle - height / 2, height, width: height * aspect };
}

/** Make a camera, which is aimed at the design's centre, take in a window. */
export function lookThrough(
  camera: OrthographicCamera,
  extent: Extent,
  { bottom, height, width }: Window,
): void {
  const foot = (extent.ground - camera.position.y) * Math.cos(camera.rotation.x);
  camera.bottom = foot + bottom / extent.factor;
  camera.top = camera.bottom + height / extent.factor;
  camera.right = width / extent.factor / 2;
  camera.left = -camera.right;
  camera.updateProjectionMatrix();
}

/** The longest length of 1, 2 or 5 times a power of ten that is at most `most`. */
export function roundLength(most: number): number {
  const power = 10 ** Math.floor(Math.log10(most));
  return power * ([5, 2].find((step) => step * power <= most) ?? 1);
}
