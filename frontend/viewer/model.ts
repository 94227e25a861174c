/** A form made ready to draw. Whoever makes one disposes of it. */
import { Mesh, type OrthographicCamera, Scene, type WebGLRenderer } from "three";
import { ballGeometry, ballMaterial } from "./balls";
import { cameraFor, type Reframe } from "./camera";
import type { Bounds, Cells, Guide, Point } from "./cells";
import type { Rgb } from "./colours";
import { cubeGeometry, cubeMaterial } from "./cubes";
import { faceGeometry, faceJoints } from "./faces";
import type { Figure } from "./figures/figure";
import { guideLines } from "./guides";
import type { Orbit } from "./orbit";
import { groundShadow, type Shadow } from "./shadow";

export interface Look {
  /** The colour of a cell, or of a part of a figure. */
  colourOf(cell: number): Rgb;
  /** Leaves cells out, to cut the form open. */
  shows?(cell: number): boolean;
  /** What the camera frames, if more than the form itself. */
  frame?: Bounds;
  /** Sets the scale, in place of fitting the frame. */
  reframe?: Reframe;
  /** What a figure grows into, while its growth is replayed. */
  finished?: Figure;
  /** Lines to draw in place of the form's own. */
  guides?: Guide[];
  /** Moves a cube's corners, to deform it. Corner c lies at (c >> 2, c >> 1 & 1, c & 1). */
  shiftOf?(cell: number, corner: number): Point;
}

function bodyOf(cells: Cells, shown: number[], { colourOf, shiftOf }: Look): Mesh {
  if (cells.faces) return new Mesh(faceGeometry(cells.faces, shown, colourOf), cubeMaterial);
  if (cells.radius) return new Mesh(ballGeometry(cells, shown, colourOf), ballMaterial);
  return new Mesh(cubeGeometry(cells, shown, colourOf, shiftOf), cubeMaterial);
}

export class Model {
  readonly scene = new Scene();
  private readonly body: Mesh;
  private readonly guides: Mesh[];
  private readonly shadow?: Shadow;
  private readonly frame: Bounds;

  constructor(
    readonly cells: Cells,
    private readonly look: Look,
  ) {
    const shown = cells.where(look.shows ?? (() => true));
    const bounds = cells.bounds();
    this.frame = look.frame ?? cells.frame();
    this.body = bodyOf(cells, shown, look);
    this.body.frustumCulled = false;
    const joints = cells.faces ? [faceJoints(cells.faces, shown)] : [];
    const guides = [...joints, ...(look.guides ?? cells.viewStyle?.guides ?? [])];
    this.guides = guides.filter(({ segments }) => segments.length).map(guideLines);
    this.scene.add(this.body, ...this.guides);
    if (!cells.planar) {
      this.shadow = groundShadow(cells, shown, bounds);
      this.scene.add(this.shadow);
    }
  }

  camera(orbit: Orbit, aspect: number): OrthographicCamera {
    const camera = cameraFor(this.frame, orbit, aspect);
    this.look.reframe?.(camera);
    return camera;
  }

  render(webGl: WebGLRenderer, orbit: Orbit, aspect: number): void {
    webGl.render(this.scene, this.camera(orbit, aspect));
  }

  dispose(): void {
    for (const mesh of [this.body, ...this.guides]) mesh.geometry.dispose();
    this.shadow?.dispose();
  }
}
