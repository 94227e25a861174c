/** Cubes: only exposed faces are drawn, with their light worked out beforehand. */
import { type BufferGeometry, ShaderMaterial } from "three";
import type { Cells, Point } from "./cells";
import type { Rgb } from "./colours";
import { CORNERS, Quads } from "./quads";

// For each axis, the light on the face that looks down it and on the one that looks up it.
const LIGHT = [
  [0.7, 0.72],
  [0.56, 1],
  [0.8, 0.87],
];
const SHADE_A_NEIGHBOUR = 0.11;

export function cubeGeometry(
  cells: Cells,
  shown: number[],
  colourOf: (cell: number) => Rgb,
  shiftOf?: (cell: number, corner: number) => Point,
): BufferGeometry {
  const quads = new Quads();
  const filled = cells.occupancy(shown);
  const probe: Point = [0, 0, 0];
  for (const cell of shown) {
    const centre = cells.drawnAt(cell);
    const indices = cells.indices(cell);
    const scale = cells.scaleOf(cell);
    const halves = indices.map((_, axis) => scale * cells.half(cell, axis));
    for (let face = 0; face < 6; face++) {
      const axis = face >> 1;
      const sign = face & 1 ? 1 : -1;
      const across = (axis + 1) % 3;
      const along = (axis + 2) % 3;
      const inFront = (u: number, v: number) => {
        if (scale < 1) return 0;
        probe[axis] = indices[axis] + sign;
        probe[across] = indices[across] + u;
        probe[along] = indices[along] + v;
        return Number(filled(probe[0], probe[1], probe[2]));
      };
      if (inFront(0, 0)) continue;
      const points: Point[] = [];
      const light: number[] = [];
      for (const [right, up] of CORNERS) {
        const u = sign * (2 * right - 1);
        const v = 2 * up - 1;
        const point: Point = [...centre];
        point[axis] += sign * halves[axis];
        point[across] += u * halves[across];
        point[along] += v * halves[along];
        if (shiftOf) {
          const corner = point.reduce((bits, at, i) => 2 * bits + Number(at > centre[i]), 0);
          const shift = shiftOf(cell, corner);
          for (let i = 0; i < 3; i++) point[i] += shift[i];
        }
        points.push(point);
        const sides = inFront(u, 0) + inFront(0, v);
        const crowding = sides === 2 ? 3 : sides + inFront(u, v);
        light.push(
          (cells.planar && axis === 2 ? 1 : LIGHT[axis][face & 1]) *
            (1 - SHADE_A_NEIGHBOUR * crowding),
        );
      }
      quads.add(points, colourOf(cell), light);
    }
  }
  return quads.geometry();
}

/** Draws a fine joint around each face, which fades out when cells are too small to show it. */
export const cubeMaterial = new ShaderMaterial({
  vertexShader: `
    attribute vec3 colour;
    attribute vec2 corner;
    varying vec3 vColour;
    varying vec2 vCorner;
    void main() {
      vColour = colour;
      vCorner = corner;
      gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
    }`,
  fragmentShader: `
    varying vec3 vColour;
    varying vec2 vCorner;
    void main() {
      vec2 pixel = max(fwidth(vCorner), 1e-4);
      vec2 joint = (1.0 - smoothstep(0.0, 1.0, abs(min(vCorner, 1.0 - vCorner)) / pixel))
        * (1.0 - smoothstep(0.12, 0.34, pixel));
      gl_FragColor = vec4(vColour * (1.0 - 0.13 * max(joint.x, joint.y)), 1.0);
    }`,
});
