/** Balls: each is one quad that faces the camera and is shaded as a sphere, depth included. */
import { BufferAttribute, type BufferGeometry, ShaderMaterial } from "three";
import { type Cells, X, Y, Z } from "./cells";
import type { Rgb } from "./colours";
import { Quads } from "./quads";

const ABOVE = [
  [1, 1, 0],
  [-1, 1, 0],
  [0, 1, 1],
  [0, 1, -1],
  [0, 2, 0],
];
const SHADE_A_NEIGHBOUR = 0.05;

export function ballGeometry(
  cells: Cells,
  shown: number[],
  colourOf: (cell: number) => Rgb,
): BufferGeometry {
  const quads = new Quads();
  const filled = cells.occupancy(shown);
  for (const cell of shown) {
    const x = cells.at(cell, X);
    const y = cells.at(cell, Y);
    const z = cells.at(cell, Z);
    const covering = cells.planar ? [] : ABOVE.filter(([i, j, k]) => filled(x + i, y + j, z + k));
    const light = 1 - SHADE_A_NEIGHBOUR * covering.length;
    quads.add(Array(4).fill(cells.drawnAt(cell)), colourOf(cell), Array(4).fill(light));
  }
  const radii = new Float32Array(4 * shown.length);
  shown.forEach((cell, at) => {
    radii.fill((cells.radius ?? 1) * cells.scaleOf(cell), 4 * at, 4 * at + 4);
  });
  return quads.geometry().setAttribute("radius", new BufferAttribute(radii, 1));
}

export const ballMaterial = new ShaderMaterial({
  vertexShader: `
    attribute float radius;
    attribute vec3 colour;
    attribute vec2 corner;
    varying vec3 vColour;
    varying vec2 vOffset;
    varying vec2 vDepth; // Of the centre, and of one radius.
    void main() {
      vColour = colour;
      vOffset = 2.0 * corner - 1.0;
      vec4 seen = modelViewMatrix * vec4(position, 1.0) + vec4(radius * vOffset, 0.0, 0.0);
      gl_Position = projectionMatrix * seen;
      vDepth = 0.5 * vec2(gl_Position.z + 1.0, radius * projectionMatrix[2][2]);
    }`,
  fragmentShader: `
    varying vec3 vColour;
    varying vec2 vOffset;
    varying vec2 vDepth;
    void main() {
      float inside = 1.0 - dot(vOffset, vOffset);
      if (inside < 0.0) discard;
      vec3 normal = vec3(vOffset, sqrt(inside));
      float lit = 0.5 + 0.5 * dot(normal, normalize(vec3(-0.4, 0.7, 0.6)));
      float gleam = 0.1 * pow(lit, 40.0);
      gl_FragColor = vec4(vColour * (0.42 + 0.6 * lit * lit) + gleam, 1.0);
      gl_FragDepth = vDepth.x + vDepth.y * normal.z;
    }`,
});
