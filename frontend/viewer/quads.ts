import { BufferAttribute, BufferGeometry } from "three";
import type { Point } from "./cells";
import type { Rgb } from "./colours";

/** A quad's corners, anticlockwise. */
export const CORNERS = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

/** Collects quads, whose vertices have a position, a colour and which corner they are. */
export class Quads {
  private readonly positions: number[] = [];
  private readonly colours: number[] = [];
  private readonly corners: number[] = [];
  private readonly indices: number[] = [];

  add(points: Point[], colour: Rgb, light: number[]): void {
    const first = this.positions.length / 3;
    for (let corner = 0; corner < 4; corner++) {
      const [x, y, z] = points[corner];
      const share = light[corner] / 255;
      this.positions.push(x, y, z);
      this.colours.push(colour[0] * share, colour[1] * share, colour[2] * share);
      this.corners.push(CORNERS[corner][0], CORNERS[corner][1]);
    }
    // Splitting along the lighter diagonal keeps a dark corner from streaking across the quad.
    const diagonal = light[0] + light[2] >= light[1] + light[3] ? 0 : 1;
    for (const corner of [0, 1, 2, 0, 2, 3]) this.indices.push(first + ((corner + diagonal) % 4));
  }

  geometry(): BufferGeometry {
    return new BufferGeometry()
      .setAttribute("position", new BufferAttribute(new Float32Array(this.positions), 3))
      .setAttribute("colour", new BufferAttribute(new Float32Array(this.colours), 3))
      .setAttribute("corner", new BufferAttribute(new Float32Array(this.corners), 2))
      .setIndex(this.indices);
  }
}
