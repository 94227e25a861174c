/** Lines among the cells: sites, screens, paths and axes. */
import { Box3, BufferAttribute, BufferGeometry, Mesh, Sphere } from "three";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { LineSegmentsGeometry } from "three/addons/lines/LineSegmentsGeometry.js";
import type { Guide } from "./cells";

// Problems use a handful, and keeping them keeps their shader compiled.
const materials = new Map<string, LineMaterial>();

function materialFor({ colour, width, onTop }: Guide): LineMaterial {
  const key = `${colour} ${width} ${onTop}`;
  const opacity = Number.parseInt(colour.slice(7) || "ff", 16) / 255;
  const material =
    materials.get(key) ??
    new LineMaterial({
      color: colour.slice(0, 7),
      linewidth: width * Math.min(devicePixelRatio, 2),
      opacity,
      transparent: opacity < 1 || Boolean(onTop), // Which draws it after the cells.
      depthTest: !onTop,
      depthWrite: opacity === 1,
    });
  materials.set(key, material);
  return material;
}

/** The strip, with a cap at each end, that three.js stretches along a segment. */
const STRIP = new LineSegmentsGeometry();

/**
 * Make a copy of the strip for each segment. three.js would draw instances of it, which a browser
 * with no graphics card does one at a time.
 */
function stripsAlong(segments: Float32Array): BufferGeometry {
  const count = segments.length / 6;
  const vertices = STRIP.attributes.position.count;
  const geometry = new BufferGeometry();
  for (const name of ["position", "uv"]) {
    const { array, itemSize } = STRIP.attributes[name];
    const copies = new Float32Array(count * array.length);
    for (let segment = 0; segment < count; segment++) copies.set(array, segment * array.length);
    geometry.setAttribute(name, new BufferAttribute(copies, itemSize));
  }
  for (const [end, name] of ["instanceStart", "instanceEnd"].entries()) {
    const points = new Float32Array(3 * vertices * count);
    for (let vertex = 0; vertex < vertices * count; vertex++) {
      const first = 6 * Math.floor(vertex / vertices) + 3 * end;
      for (let axis = 0; axis < 3; axis++) points[3 * vertex + axis] = segments[first + axis];
    }
    geometry.setAttribute(name, new BufferAttribute(points, 3));
  }
  const corners = (STRIP.index as BufferAttribute).array;
  const indices = new Uint32Array(count * corners.length);
  for (let at = 0; at < indices.length; at++) {
    indices[at] = vertices * Math.floor(at / corners.length) + corners[at % corners.length];
  }
  // Its middle decides the order in which see-through lines are drawn.
  geometry.boundingSphere = new Box3().setFromArray(segments).getBoundingSphere(new Sphere());
  return geometry.setIndex(new BufferAttribute(indices, 1));
}

/** Make the mesh of a guide's lines. The caller disposes of its geometry. */
export function guideLines(guide: Guide): Mesh {
  const material = materialFor(guide);
  const lines = new Mesh(stripsAlong(guide.segments), material);
  lines.frustumCulled = false;
  lines.onBeforeRender = (webGl) => webGl.getSize(material.resolution);
  return lines;
}
