/** A form's segments and polygons. Its parts are numbered: first the segments, then the polygons. */
import type { FormData } from "../../api/client";
import { bytesOf, INTEGER_ARRAYS } from "../bytes";

export type FigureData = NonNullable<FormData["figure"]>;

const TAGS = ["colour", "depth", "rule"] as const;
const RADIUS_STEPS = 255;

export type Tag = (typeof TAGS)[number];

function pointsOf(packed: string, origin: number[], unit: number): Float32Array {
  const steps = new Uint16Array(bytesOf(packed).buffer);
  const points = new Float32Array(steps.length);
  for (let at = 0; at < steps.length; at++) points[at] = origin[at % 3] + unit * steps[at];
  return points;
}

export class Figure {
  /** Six numbers a segment: its start and its end. */
  readonly ends: Float32Array;
  /** Two numbers a segment: at its start and at its end. */
  readonly radii: Float32Array;
  /** Three numbers a corner, one polygon after another. */
  readonly corners: Float32Array;
  /** Where each polygon's corners begin, and where the last one's end. */
  readonly polygonStarts = [0];
  readonly palette: string[];
  /** If it is flat, the azimuth and elevation that face it. */
  readonly faceOn: number[] | null;
  readonly isLineDrawing: boolean;
  readonly typicalLength: number;
  private readonly tags: ArrayLike<number>;

  constructor(data: FigureData) {
    const Integers = INTEGER_ARRAYS[data.width];
    this.ends = pointsOf(data.ends, data.origin, data.unit);
    this.corners = pointsOf(data.corners, data.origin, data.unit);
    this.radii = new Float32Array(bytesOf(data.radii)).map(
      (step) => data.thickest * (step / RADIUS_STEPS) ** 2,
    );
    for (const count of new Integers(bytesOf(data.corner_counts).buffer)) {
      this.polygonStarts.push(this.polygonStarts[this.polygonCount] + count);
    }
    this.tags = new Integers(bytesOf(data.tags).buffer);
    this.palette = data.palette;
    this.faceOn = data.face_on;
    this.isLineDrawing = data.is_line_drawing;
    this.typicalLength = data.typical_length;
  }

  get segmentCount(): number {
    return this.radii.length / 2;
  }

  get polygonCount(): number {
    return this.polygonStarts.length - 1;
  }

  /** How many parts it has. */
  get count(): number {
    return this.segmentCount + this.polygonCount;
  }

  tagOf(part: number, tag: Tag): number {
    return this.tags[TAGS.length * part + TAGS.indexOf(tag)];
  }

  /** Visit each end of a segment and each corner, with the radius that is drawn there. */
  forEachPoint(visit: (x: number, y: number, z: number, radius: number) => void): void {
    const { ends, radii, corners } = this;
    for (let at = 0; at < ends.length; at += 3) {
      visit(ends[at], ends[at + 1], ends[at + 2], this.isLineDrawing ? 0 : radii[at / 3]);
    }
    for (let at = 0; at < corners.length; at += 3) {
      visit(corners[at], corners[at + 1], corners[at + 2], 0);
    }
  }
}
