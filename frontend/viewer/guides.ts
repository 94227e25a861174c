/** Lines among the cells: sites, screens, paths and axes. */
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { LineSegments2 } from "three/addons/lines/LineSegments2.js";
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

/** Make the mesh of a guide's lines. The caller disposes of its geometry. */
export function guideLines(guide: Guide): LineSegments2 {
  const geometry = new LineSegmentsGeometry().setPositions(guide.segments);
  return Object.assign(new LineSegments2(geometry, materialFor(guide)), { frustumCulled: false });
}
