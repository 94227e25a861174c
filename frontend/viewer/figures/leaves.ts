/** Polygons, lit on both sides. They may be concave, and need not be planar. */
import {
  BufferAttribute,
  BufferGeometry,
  DoubleSide,
  ShaderMaterial,
  ShapeUtils,
  Vector2,
  Vector3,
} from "three";
import type { Rgb } from "../colours";
import type { Figure } from "./figure";
import { LIGHT } from "./light";

/** Split a polygon into triangles, as it looks along its mean normal. */
export function trianglesOf(corners: Vector3[]): number[][] {
  if (corners.length === 3) return [[0, 1, 2]];
  const normal = new Vector3();
  const area = new Vector3();
  const spokes = corners.map((corner) => corner.clone().sub(corners[0]));
  for (let at = 2; at < spokes.length; at++) {
    // Areas are summed on one side, or the halves of a figure of eight would cancel.
    area.crossVectors(spokes[at - 1], spokes[at]);
    normal.addScaledVector(area, area.dot(normal) < 0 ? -1 : 1);
  }
  const farthest = spokes.reduce((one, other) => (other.lengthSq() > one.lengthSq() ? other : one));
  const across = normal.clone().cross(farthest).normalize();
  const along = normal.cross(across).normalize();
  const outline = spokes.map((spoke) => new Vector2(spoke.dot(across), spoke.dot(along)));
  return ShapeUtils.triangulateShape(outline, []);
}

export function leafGeometry(figure: Figure, colourOf: (part: number) => Rgb): BufferGeometry {
  const colours = new Uint8Array(figure.corners.length);
  const indices: number[] = [];
  for (let polygon = 0; polygon < figure.polygonCount; polygon++) {
    const first = figure.polygonStarts[polygon];
    const colour = colourOf(figure.segmentCount + polygon);
    const corners: Vector3[] = [];
    for (let corner = first; corner < figure.polygonStarts[polygon + 1]; corner++) {
      corners.push(new Vector3().fromArray(figure.corners, 3 * corner));
      colours.set(colour, 3 * corner);
    }
    for (const [a, b, c] of trianglesOf(corners)) indices.push(first + a, first + b, first + c);
  }
  return new BufferGeometry()
    .setAttribute("position", new BufferAttribute(figure.corners, 3))
    .setAttribute("colour", new BufferAttribute(colours, 3, true))
    .setIndex(indices);
}

export const leafMaterial = new ShaderMaterial({
  side: DoubleSide,
  uniforms: { shading: { value: 1 }, reach: { value: 1 } },
  vertexShader: `
    attribute vec3 colour;
    flat varying vec3 vColour;
    varying vec3 vSeen;
    void main() {
      vColour = colour;
      vSeen = (modelViewMatrix * vec4(position, 1.0)).xyz;
      gl_Position = projectionMatrix * vec4(vSeen, 1.0);
    }`,
  fragmentShader: `
    ${LIGHT}
    flat varying vec3 vColour;
    varying vec3 vSeen;
    void main() {
      vec3 normal = normalize(cross(normalize(dFdx(vSeen)), normalize(dFdy(vSeen))));
      gl_FragColor = lit(vColour, 0.68 + 0.5 * abs(dot(normal, TO_LIGHT)), vSeen.z);
    }`,
});
