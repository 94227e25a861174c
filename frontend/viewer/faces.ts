/** Cells that are polygons, drawn as plates as thick as the squares of a plan. */
import { BufferAttribute, BufferGeometry, ShapeUtils, Vector2 } from "three";
import type { Guide } from "./cells";
import type { Rgb } from "./colours";

const TOP = 0.5;
const RIM_LIGHT = 0.7;
const JOINT = { label: "", colour: "#00000022", width: 1, framed: false };

function edgesOf(face: number[][]): number[][][] {
  return face.map((corner, at) => [corner, face[(at + 1) % face.length]]);
}

/** Make the plates of some faces, for the material of cubes. */
export function faceGeometry(
  faces: number[][][],
  shown: number[],
  colourOf: (cell: number) => Rgb,
): BufferGeometry {
  const positions: number[] = [];
  const colours: number[] = [];
  for (const cell of shown) {
    const face = faces[cell];
    const add = ([x, y]: number[], z: number, light: number) => {
      positions.push(x, y, z);
      colours.push(...colourOf(cell).map((part) => (part * light) / 255));
    };
    const outline = face.map(([x, y]) => new Vector2(x, y));
    for (const triangle of ShapeUtils.triangulateShape(outline, [])) {
      for (const at of triangle) add(face[at], TOP, 1);
      for (const at of triangle.toReversed()) add(face[at], -TOP, 1);
    }
    for (const [start, end] of edgesOf(face)) {
      const corners = [start, end, end, start, end, start];
      const heights = [-TOP, -TOP, TOP, -TOP, TOP, TOP];
      for (const [at, corner] of corners.entries()) add(corner, heights[at], RIM_LIGHT);
    }
  }
  // The material draws a joint around each quad, so every point lies in the middle of one.
  const inQuads = new Float32Array((2 * positions.length) / 3).fill(0.5);
  return new BufferGeometry()
    .setAttribute("position", new BufferAttribute(new Float32Array(positions), 3))
    .setAttribute("colour", new BufferAttribute(new Float32Array(colours), 3))
    .setAttribute("corner", new BufferAttribute(inQuads, 2));
}

/** Fine lines around some faces, which tell neighbours of one colour apart. */
export function faceJoints(faces: number[][][], shown: number[]): Guide {
  const ends = shown.flatMap((cell) => edgesOf(faces[cell]).flat());
  return { ...JOINT, segments: new Float32Array(ends.flatMap(([x, y]) => [x, y, 1.1 * TOP])) };
}
