/** A soft shadow on the ground, painted once instead of cast in every frame. */
import { DataTexture, LinearFilter, Mesh, PlaneGeometry, RedFormat, ShaderMaterial } from "three";
import type { Bounds, Cells, Point } from "./cells";

export const SIDE = 96; // Of its image, in pixels.
const MARGIN = 0.3;

const scratch = new Float32Array(SIDE * SIDE);

/** Write the mean of the pixels within reach along each row of `source`, as a column of `target`. */
function blurRows(source: Float32Array, target: Float32Array, reach: number): void {
  const share = 1 / (2 * reach + 1);
  for (let row = 0; row < SIDE; row++) {
    const first = row * SIDE;
    let sum = 0;
    for (let column = 0; column < reach; column++) sum += source[first + column];
    for (let column = 0; column < SIDE; column++) {
      if (column + reach < SIDE) sum += source[first + column + reach];
      target[column * SIDE + row] = sum * share;
      if (column >= reach) sum -= source[first + column - reach];
    }
  }
}

/** Blur an image in place. Three box blurs each way come close to a Gaussian. */
function blur(image: Float32Array, reach: number): void {
  for (let pass = 0; pass < 3; pass++) {
    blurRows(image, scratch, reach);
    blurRows(scratch, image, reach);
  }
}

// All shadows share these. A shader is deleted with its last material, and is slow to compile again.
const square = new PlaneGeometry().rotateX(-Math.PI / 2);
const material = new ShaderMaterial({
  transparent: true,
  depthWrite: false,
  uniforms: { opacities: { value: null } },
  vertexShader: `
    varying vec2 vPlace;
    void main() {
      vPlace = uv;
      gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
    }`,
  fragmentShader: `
    uniform sampler2D opacities;
    varying vec2 vPlace;
    void main() {
      gl_FragColor = vec4(0.0, 0.0, 0.0, textureLod(opacities, vPlace, 0.0).r);
    }`,
});

/** A square of ground, 1 wide, that an image darkens. Whoever makes one disposes of it. */
export class Shadow extends Mesh {
  private readonly image: DataTexture;

  constructor(opacities: Uint8Array) {
    super(square, material);
    this.image = new DataTexture(opacities, SIDE, SIDE, RedFormat);
    this.image.magFilter = LinearFilter;
    this.image.minFilter = LinearFilter;
    this.image.needsUpdate = true;
  }

  onBeforeRender(): void {
    material.uniforms.opacities.value = this.image;
    material.uniformsNeedUpdate = true;
  }

  dispose(): void {
    this.image.dispose();
  }
}

export function groundShadow(cells: Cells, shown: number[], { low, high }: Bounds): Shadow {
  const extent = (1 + 2 * MARGIN) * Math.max(high[0] - low[0], high[2] - low[2], 4);
  const middleX = (low[0] + high[0]) / 2;
  const middleZ = (low[2] + high[2]) / 2;
  const overhead = new Float32Array(SIDE * SIDE);
  const touching = new Float32Array(SIDE * SIDE);
  const pixel = (offset: number) => (offset / extent + 0.5) * SIDE;
  for (const cell of shown) {
    const [x, y, z] = cells.centre(cell);
    const [halfX, halfY, halfZ] = [0, 1, 2].map((axis) =>
      cells.radius ? 0.5 : cells.half(cell, axis),
    );
    for (
      let row = Math.floor(pixel(middleZ - z - halfZ));
      row < pixel(middleZ - z + halfZ);
      row++
    ) {
      const first = Math.floor(pixel(x - middleX - halfX));
      const end = Math.ceil(pixel(x - middleX + halfX));
      overhead.fill(1, row * SIDE + first, row * SIDE + end);
      if (y - low[1] < halfY + 0.5) touching.fill(1, row * SIDE + first, row * SIDE + end);
    }
  }
  return softShadow(overhead, touching, extent, [middleX, low[1] - 0.01, middleZ]);
}

/**
 * Make a square of ground, `extent` wide. Its two images say, from 0 to 1, where there is something
 * overhead and where something touches the ground. Their rows run against Z. Both are overwritten.
 */
export function softShadow(
  overhead: Float32Array,
  touching: Float32Array,
  extent: number,
  middle: Point,
): Shadow {
  blur(overhead, 4);
  blur(touching, 1);
  const opacities = new Uint8Array(SIDE * SIDE);
  for (let at = 0; at < opacities.length; at++)
    opacities[at] = 44 * overhead[at] + 70 * touching[at];
  const shadow = new Shadow(opacities);
  shadow.position.set(...middle);
  shadow.scale.setScalar(extent);
  return shadow;
}
