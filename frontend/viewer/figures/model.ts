/** A figure made ready to draw. Whoever makes one disposes of it. */
import { MathUtils, Mesh, Scene, type WebGLRenderer } from "three";
import type { Reframe } from "../camera";
import type { Rgb } from "../colours";
import type { Orbit } from "../orbit";
import type { Shadow } from "../shadow";
import { branchGeometry, branchMaterial } from "./branches";
import type { Figure } from "./figure";
import { Framing } from "./framing";
import { leafGeometry, leafMaterial } from "./leaves";
import { figureShadow } from "./shadow";

const LEAST_RADIUS_PIXELS = 0.5;
const PEN_RADIUS_CSS_PIXELS = 1;
const PEN_SHARE = 0.15; // Of the typical length, so that neighbouring lines stay apart.

// Lumas, from 0 to 255, between which a colour shows against the stage.
const DARKEST_ON_DARK = { pen: 175, branch: 125 };
const LIGHTEST_PEN_ON_LIGHT = 150;

/** Lighten or darken a segment's colour as far as it needs to show against the stage. */
function legible(colour: Rgb, isPen: boolean, isDark: boolean): Rgb {
  const luma = 0.3 * colour[0] + 0.59 * colour[1] + 0.11 * colour[2];
  const darkest = DARKEST_ON_DARK[isPen ? "pen" : "branch"];
  if (isDark && luma < darkest) {
    return colour.map((part) => Math.min(part + darkest - luma, 255)) as Rgb;
  }
  if (!isDark && isPen && luma > LIGHTEST_PEN_ON_LIGHT) {
    return colour.map((part) => (part * LIGHTEST_PEN_ON_LIGHT) / luma) as Rgb;
  }
  return colour;
}

export class FigureModel {
  private readonly scene = new Scene();
  private readonly meshes: Mesh[];
  private readonly shadow?: Shadow;
  private readonly framing: Framing;
  private readonly isPen: boolean;

  /** `finished` is what the figure grows into, if it is an earlier stage. */
  constructor(
    private readonly figure: Figure,
    finished: Figure,
    colourOf: (part: number) => Rgb,
    isDark: boolean,
    private readonly reframe?: Reframe,
  ) {
    this.isPen = finished.isLineDrawing;
    const standsOnGround = !finished.faceOn;
    // A plant is seen to grow. A curve only gains detail, so each of its stages fills the view.
    const framed = new Set(this.isPen ? [figure] : [figure, finished]);
    this.framing = new Framing([...framed], standsOnGround);

    const branchColour = (part: number) => legible(colourOf(part), this.isPen, isDark);
    this.meshes = [
      new Mesh(leafGeometry(figure, colourOf), leafMaterial),
      new Mesh(branchGeometry(figure, branchColour), branchMaterial),
    ];
    for (const [renderOrder, mesh] of this.meshes.entries()) {
      this.scene.add(Object.assign(mesh, { renderOrder, frustumCulled: false }));
    }
    if (standsOnGround && figure.count) {
      this.shadow = figureShadow(figure);
      this.scene.add(this.shadow);
    }
  }

  render(webGl: WebGLRenderer, orbit: Orbit, aspect: number): void {
    const camera = this.framing.camera(orbit, aspect);
    this.reframe?.(camera);
    const pixel = (camera.top - camera.bottom) / webGl.domElement.height;
    const finest = LEAST_RADIUS_PIXELS * pixel;
    const broadest = PEN_RADIUS_CSS_PIXELS * MathUtils.clamp(devicePixelRatio, 1, 2) * pixel;
    const pen = MathUtils.clamp(PEN_SHARE * this.figure.typicalLength, finest, broadest);
    branchMaterial.uniforms.pixel.value = pixel;
    branchMaterial.uniforms.leastRadius.value = this.isPen ? pen : finest;
    for (const { uniforms } of [branchMaterial, leafMaterial]) {
      uniforms.shading.value = this.isPen ? 0 : 1;
      uniforms.reach.value = this.framing.reach;
    }
    // What lies in one plane is painted in order, since depths there differ only by rounding.
    leafMaterial.depthWrite = !this.figure.faceOn;
    branchMaterial.depthTest = !this.isPen;
    webGl.render(this.scene, camera);
  }

  dispose(): void {
    for (const mesh of this.meshes) mesh.geometry.dispose();
    this.shadow?.dispose();
  }
}
