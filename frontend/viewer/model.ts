/** A form made ready to draw. Whoever makes one disposes of it. */
import { MathUtils, Mesh, OrthographicCamera, Scene, Vector3 } from "three";
import { ballGeometry, ballMaterial } from "./balls";
import type { Bounds, Cells, Guide, Point } from "./cells";
import type { Rgb } from "./colours";
import { cubeGeometry, cubeMaterial } from "./cubes";
import { guideLines } from "./guides";
import type { Orbit } from "./orbit";
import { groundShadow, type Shadow } from "./shadow";

const FRAME_MARGIN = 1.08;
const LEAST_HALF_FRAME = 2.5; // Keeps a form of a few cells from filling the view.

export interface Look {
  colourOf(cell: number): Rgb;
  /** Leaves cells out, to cut the form open. */
  shows?(cell: number): boolean;
  /** What the camera frames, if more than the form itself. */
  frame?: Bounds;
  /** Lines to draw in place of the form's own. */
  guides?: Guide[];
  /** Moves a cube's corners, to deform it. Corner c lies at (c >> 2, c >> 1 & 1, c & 1). */
  shiftOf?(cell: number, corner: number): Point;
}

export class Model {
  readonly scene = new Scene();
  private readonly body: Mesh;
  private readonly guides: Mesh[];
  private readonly shadow?: Shadow;
  private readonly frame: Bounds;

  constructor(
    readonly cells: Cells,
    look: Look,
  ) {
    const shown = cells.where(look.shows ?? (() => true));
    const bounds = cells.bounds();
    this.frame = look.frame ?? cells.frame();
    this.body = cells.radius
      ? new Mesh(ballGeometry(cells, shown, look.colourOf), ballMaterial)
      : new Mesh(cubeGeometry(cells, shown, look.colourOf, look.shiftOf), cubeMaterial);
    this.body.frustumCulled = false;
    const guides = look.guides ?? cells.viewStyle?.guides ?? [];
    this.guides = guides.filter(({ segments }) => segments.length).map(guideLines);
    this.scene.add(this.body, ...this.guides);
    if (!cells.planar) {
      this.shadow = groundShadow(cells, shown, bounds);
      this.scene.add(this.shadow);
    }
  }

  /** A parallel view that fits the upright cylinder around the form, so turning keeps its size. */
  camera(orbit: Orbit, aspect: number): OrthographicCamera {
    const low = new Vector3(...this.frame.low);
    const high = new Vector3(...this.frame.high);
    const centre = low.clone().lerp(high, 0.5);
    const half = high.sub(centre);
    const azimuth = MathUtils.degToRad(orbit.azimuth);
    const elevation = MathUtils.degToRad(orbit.elevation);
    const radius = Math.hypot(half.x, half.z);
    const tall = half.y * Math.cos(elevation) + radius * Math.abs(Math.sin(elevation));
    const up = (FRAME_MARGIN * Math.max(tall, radius / aspect, LEAST_HALF_FRAME)) / orbit.zoom;
    const reach = 3 * half.length() + 10;
    const camera = new OrthographicCamera(-up * aspect, up * aspect, up, -up, -reach, reach);
    camera.position.copy(centre);
    camera.rotation.set(-elevation, azimuth, 0, "YXZ");
    return camera;
  }

  dispose(): void {
    for (const mesh of [this.body, ...this.guides]) mesh.geometry.dispose();
    this.shadow?.geometry.dispose();
    this.shadow?.material.map?.dispose();
    this.shadow?.material.dispose();
  }
}
