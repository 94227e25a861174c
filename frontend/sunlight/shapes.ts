/** The geometry of a site: neighbours, patches, the ground and lines on it. Callers dispose of it. */
import { BufferAttribute, BufferGeometry, CircleGeometry, ShapeUtils, Vector2 } from "three";
import type { Sunlight } from "../api/client";
import type { Point } from "../viewer/cells";
import type { Rgb } from "../viewer/colours";
import { CORNERS, Quads } from "../viewer/quads";
import { floatsOf, type Patch } from "./site";

type Surroundings = Sunlight["surroundings"];
type Outline = Surroundings["outline"];

const EVEN_LIGHT = [1, 1, 1, 1];
// An arrow that points along -z, and the letter N beyond its tip, as pairs of x and z.
const NORTH_ARROW = [
  [0, 0.2, -0.3, 0.5],
  [-0.3, 0.5, 0, -0.5],
  [0, -0.5, 0.3, 0.5],
  [0.3, 0.5, 0, 0.2],
  [-0.18, -0.7, -0.18, -1.2],
  [-0.18, -1.2, 0.18, -0.7],
  [0.18, -0.7, 0.18, -1.2],
];

/** Give geometry one colour, with walls a little darker than roofs, as the sky lights them. */
function painted(geometry: BufferGeometry, colour: Rgb): BufferGeometry {
  geometry.computeVertexNormals();
  const normals = geometry.getAttribute("normal");
  const colours = new BufferAttribute(new Float32Array(3 * normals.count), 3);
  for (let vertex = 0; vertex < normals.count; vertex++) {
    const light = 1 - 0.2 * normals.getX(vertex) ** 2 - 0.11 * normals.getZ(vertex) ** 2;
    colours.setXYZ(vertex, ...(colour.map((part) => (light * part) / 255) as Rgb));
  }
  return geometry.setAttribute("colour", colours);
}

function trianglesOf(coordinates: ArrayLike<number>, colour: Rgb): BufferGeometry {
  const positions = new BufferAttribute(Float32Array.from(coordinates), 3);
  return painted(new BufferGeometry().setAttribute("position", positions), colour);
}

/** The corners of the triangles that fill an outline at one height. */
function filling(outline: Outline, height: number): Point[] {
  const corners = outline.map(([x, z]) => new Vector2(x, z));
  const triangles = ShapeUtils.triangulateShape(corners, []);
  return triangles.flat().map((at) => [outline[at][0], height, outline[at][1]]);
}

function extruded({ outline, low, high }: Surroundings["extrusions"][number]): Point[] {
  const walls = outline.flatMap(([x, z], at): Point[] => {
    const [nextX, nextZ] = outline[(at + 1) % outline.length];
    const wall: Point[] = [
      [x, low, z],
      [nextX, low, nextZ],
      [nextX, high, nextZ],
      [x, high, z],
    ];
    return [0, 1, 2, 0, 2, 3].map((corner) => wall[corner]);
  });
  return [...walls, ...filling(outline, low), ...filling(outline, high)];
}

export function neighbourGeometry(surroundings: Surroundings, colour: Rgb): BufferGeometry {
  const upright = surroundings.extrusions.flatMap(extruded).flat();
  return trianglesOf([...upright, ...floatsOf(surroundings.triangles)], colour);
}

export function plotGeometry(outline: Outline, colour: Rgb): BufferGeometry {
  return trianglesOf(filling(outline, 0).flat(), colour);
}

export function groundGeometry([x, , z]: Point, radius: number, colour: Rgb): BufferGeometry {
  return painted(new CircleGeometry(radius, 96).rotateX(-Math.PI / 2).translate(x, 0, z), colour);
}

export function patchGeometry(patches: Patch[], colourOf: (patch: Patch) => Rgb): BufferGeometry {
  const quads = new Quads();
  for (const patch of patches) {
    const flat = patch.sides.indexOf(Math.min(...patch.sides));
    const across = (flat + 1) % 3;
    const along = (flat + 2) % 3;
    const points = CORNERS.map(([right, up]) => {
      const point: Point = [...patch.middle];
      point[across] += (right - 0.5) * patch.sides[across];
      point[along] += (up - 0.5) * patch.sides[along];
      return point;
    });
    quads.add(points, colourOf(patch), EVEN_LIGHT);
  }
  const geometry = quads.geometry();
  geometry.computeVertexNormals();
  return geometry;
}

/** The ends of the lines round an outline on the ground. */
export function outlineSegments(outline: Outline): number[] {
  return outline.flatMap(([x, z], at) => {
    const [nextX, nextZ] = outline[(at + 1) % outline.length];
    return [x, 0, z, nextX, 0, nextZ];
  });
}

/** The ends of the lines of a north arrow that lies on the ground. */
export function northSegments(place: Vector2, size: number, northDeg: number): number[] {
  const turn = (northDeg * Math.PI) / 180;
  const onGround = (x: number, z: number) => {
    const end = new Vector2(x, z).multiplyScalar(size).add(place).rotateAround(place, turn);
    return [end.x, 0, end.y];
  };
  return NORTH_ARROW.flatMap(([x, z, toX, toZ]) => [...onGround(x, z), ...onGround(toX, toZ)]);
}
