/** A building among its neighbours, as a massing model on a round base. */
import {
  Box3,
  type BufferGeometry,
  DoubleSide,
  type Material,
  Mesh,
  Scene,
  Vector2,
  Vector3,
  type WebGLRenderer,
} from "three";
import { cameraFor } from "../viewer/camera";
import type { Bounds } from "../viewer/cells";
import { CLAY, type Rgb, scaleColour } from "../viewer/colours";
import { cubeGeometry, cubeMaterial } from "../viewer/cubes";
import { guideLines } from "../viewer/guides";
import { defaultOrbit, type Orbit } from "../viewer/orbit";
import type { Drawable } from "../viewer/renderer";
import { Sunshine } from "./shading";
import * as shapes from "./shapes";
import type { Site } from "./site";

export const NEIGHBOUR: Rgb = [240, 239, 236];
export const PROTECTED: Rgb = [150, 200, 178];
export const OUTLINE = "#7a5c3a";
const GROUND: Rgb = [228, 226, 219];
const PLOT: Rgb = [240, 235, 223];
const NORTH = "#55524c";
const NEARBY = 0.6; // Of the grid's longest side: how far round it the camera takes in neighbours.
const BASE_MARGIN = 1.05;
const ARROW_SIZE = 0.1; // Of the radius of what the camera takes in.
const IN_FRONT = { polygonOffset: true, polygonOffsetFactor: -1, polygonOffsetUnits: -4 };

function boxAround(geometry: BufferGeometry): Box3 {
  geometry.computeBoundingBox();
  return (geometry.boundingBox as Box3).clone();
}

/** The distance in plan from a point to the farthest corner of a box. */
function reachFrom(middle: Vector3, { min, max }: Box3): number {
  const x = Math.max(max.x - middle.x, middle.x - min.x);
  const z = Math.max(max.z - middle.z, middle.z - min.z);
  return Math.hypot(x, z);
}

export class SiteModel implements Drawable {
  /** The direction toward the sun. Without one there are no shadows. */
  sun?: number[];
  /** Whether façades and protected points are coloured by their hours of sun. */
  showsHours = false;

  private readonly scene = new Scene();
  private readonly sunshine = new Sunshine();
  private readonly materials: Material[] = [];
  private readonly meshes: Mesh[] = [];
  private readonly hours: Mesh;
  private readonly protectedPlaces: Mesh;
  private readonly frame: Bounds;
  private readonly whole: Box3;

  constructor(private readonly site: Site) {
    const { cells, report, facades, protectedPoints, mostHours } = site;
    const bays = cells.where(() => true);
    const building = cubeGeometry(cells, bays, () => CLAY);
    building.computeVertexNormals();
    const neighbours = shapes.neighbourGeometry(report.surroundings, NEIGHBOUR);
    this.add(building, this.sunshine.material(site.storeyHeight));
    this.add(neighbours, this.sunshine.material());
    this.sunshine.casters.add(new Mesh(building), new Mesh(neighbours));

    const places = shapes.patchGeometry(protectedPoints, () => PROTECTED);
    this.protectedPlaces = this.add(places, Object.assign(this.sunshine.material(), IN_FRONT));
    this.hours = this.add(
      shapes.patchGeometry([...facades, ...protectedPoints], ({ hours }) =>
        scaleColour(hours, mostHours),
      ),
      Object.assign(cubeMaterial.clone(), IN_FRONT, { side: DoubleSide }),
    );

    const plot = shapes.plotGeometry(report.surroundings.outline, PLOT);
    const grid = new Box3(new Vector3(...site.grid.low), new Vector3(...site.grid.high));
    const nearby = grid.clone().expandByScalar(NEARBY * Math.max(...grid.getSize(new Vector3())));
    const framed = boxAround(neighbours).intersect(nearby).union(grid);
    framed.union(boxAround(places)).union(boxAround(plot));
    this.frame = { low: framed.min.toArray(), high: framed.max.toArray() };
    this.whole = boxAround(neighbours).union(framed);
    this.addGround(plot, framed);
  }

  private add(geometry: BufferGeometry, material: Material): Mesh {
    const mesh = new Mesh(geometry, material);
    this.materials.push(material);
    this.meshes.push(mesh);
    this.scene.add(mesh);
    return mesh;
  }

  private addLines(ends: number[], colour: string): void {
    const segments = new Float32Array(ends);
    const lines = guideLines({ label: "", colour, segments, width: 1.5, framed: false });
    this.meshes.push(lines);
    this.scene.add(lines);
  }

  /** Add the base, the plot with its outline, and the north arrow at the base's near edge. */
  private addGround(plot: BufferGeometry, framed: Box3): void {
    const { outline, north_deg } = this.site.report.surroundings;
    const middle = framed.getCenter(new Vector3());
    const radius = BASE_MARGIN * reachFrom(middle, this.whole);
    const base = shapes.groundGeometry(middle.toArray(), radius, GROUND);
    // The ground is drawn first and hides nothing, so a neighbour may stand lower than the site.
    [base, plot].forEach((geometry, layer) => {
      const material = Object.assign(this.sunshine.material(), { depthWrite: false });
      this.add(geometry, material).renderOrder = layer - 2;
    });
    this.whole.union(boxAround(base));
    this.addLines(shapes.outlineSegments(outline), OUTLINE);

    const reach = reachFrom(middle, framed);
    const side = (Math.PI / 2) * Math.round(defaultOrbit(this.site.cells).azimuth / 90);
    const place = new Vector2(Math.sin(side), Math.cos(side))
      .multiplyScalar(0.84 * reach)
      .add(new Vector2(middle.x, middle.z));
    this.addLines(shapes.northSegments(place, ARROW_SIZE * reach, north_deg), NORTH);
  }

  render(webGl: WebGLRenderer, orbit: Orbit, aspect: number): void {
    this.hours.visible = this.showsHours;
    this.protectedPlaces.visible = !this.showsHours;
    this.sunshine.cast(webGl, this.sun, this.whole);
    const camera = cameraFor(this.frame, orbit, aspect);
    camera.far = this.whole.getSize(new Vector3()).length();
    camera.near = -camera.far;
    camera.updateProjectionMatrix();
    webGl.render(this.scene, camera);
  }

  dispose(): void {
    for (const mesh of this.meshes) mesh.geometry.dispose();
    for (const material of this.materials) material.dispose();
    this.sunshine.dispose();
  }
}
