/**
 * Sunlight with cast shadows. Three's own lights take five samples of a shadow map and shade every
 * pixel in full, which is too slow to scrub without a graphics card. This takes one sample.
 */
import {
  Box3,
  DepthTexture,
  DoubleSide,
  LessEqualCompare,
  LinearFilter,
  Matrix4,
  MeshBasicMaterial,
  OrthographicCamera,
  RedFormat,
  Scene,
  ShaderMaterial,
  Vector3,
  type WebGLRenderer,
  WebGLRenderTarget,
} from "three";

const MAP_SIDE = 1280;
const LIFT_TEXELS = 1.5; // How far off a surface its shadow is looked up, lest it shade itself.

const VERTEX_SHADER = `
  attribute vec3 colour;
  uniform mat4 toShadowMap;
  uniform vec3 toSun;
  uniform float lift;
  uniform float storeyHeight;
  varying vec3 vColour;
  varying vec3 vInShadowMap;
  varying float vSunshine;
  varying float vStoreys;
  void main() {
    // A neighbour's mesh may be wound either way, so the side that is seen counts as its outside.
    vec3 outward = (normalMatrix * normal).z < 0.0 ? -normal : normal;
    float facing = dot(outward, toSun);
    vColour = colour;
    vSunshine = smoothstep(0.0, 0.03, facing) * (0.62 + 0.38 * facing);
    vInShadowMap = 0.5 + 0.5 * (toShadowMap * vec4(position + lift * outward, 1.0)).xyz;
    vStoreys = storeyHeight > 0.0 && abs(normal.y) < 0.5 ? position.y / storeyHeight : 0.5;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
  }`;

const FRAGMENT_SHADER = `
  uniform sampler2DShadow shadowMap;
  uniform vec3 skyLight;
  uniform vec3 sunLight;
  varying vec3 vColour;
  varying vec3 vInShadowMap;
  varying float vSunshine;
  varying float vStoreys;
  void main() {
    float lit = texture(shadowMap, vec3(vInShadowMap.xy, min(vInShadowMap.z, 0.999)));
    vec2 fromMiddle = abs(vInShadowMap.xy - 0.5);
    lit = max(lit, step(0.5, max(fromMiddle.x, fromMiddle.y)));
    float pixel = max(fwidth(vStoreys), 1e-4);
    float line = max(1.0 - abs(vStoreys - round(vStoreys)) / pixel, 0.0) * step(pixel, 0.34);
    vec3 light = skyLight + sunLight * vSunshine * lit;
    gl_FragColor = vec4(vColour * light * (1.0 - 0.26 * line), 1.0);
  }`;

export class Sunshine {
  /** What casts shadows. */
  readonly casters = new Scene();
  private readonly depthOnly = new MeshBasicMaterial({ colorWrite: false, side: DoubleSide });
  private readonly depths = Object.assign(new DepthTexture(MAP_SIDE, MAP_SIDE), {
    compareFunction: LessEqualCompare,
    minFilter: LinearFilter,
    magFilter: LinearFilter,
  });
  private readonly map = new WebGLRenderTarget(MAP_SIDE, MAP_SIDE, {
    format: RedFormat,
    depthTexture: this.depths,
  });
  private readonly uniforms = {
    shadowMap: { value: this.depths },
    toShadowMap: { value: new Matrix4() },
    toSun: { value: new Vector3() },
    lift: { value: 0 },
    skyLight: { value: new Vector3() },
    sunLight: { value: new Vector3(0.3, 0.275, 0.21) },
  };

  constructor() {
    this.casters.overrideMaterial = this.depthOnly;
  }

  /** Make a material for geometry with colours and normals, with lines if storeys have a height. */
  material(storeyHeight = 0): ShaderMaterial {
    return new ShaderMaterial({
      uniforms: { ...this.uniforms, storeyHeight: { value: storeyHeight } },
      vertexShader: VERTEX_SHADER,
      fragmentShader: FRAGMENT_SHADER,
      side: DoubleSide,
    });
  }

  /** Cast the shadows that fall within `seen`. Without a direction, the light is even. */
  cast(webGl: WebGLRenderer, direction: number[] | undefined, seen: Box3): void {
    const { toSun, skyLight, toShadowMap, lift } = this.uniforms;
    toSun.value.fromArray(direction ?? [0, 0, 0]);
    skyLight.value.fromArray(direction ? [0.76, 0.775, 0.82] : [0.98, 0.98, 0.98]);
    const camera = this.sunCamera(seen);
    toShadowMap.value.multiplyMatrices(camera.projectionMatrix, camera.matrixWorldInverse);
    const longest = Math.max(camera.right - camera.left, camera.top - camera.bottom);
    lift.value = (LIFT_TEXELS * longest) / MAP_SIDE;
    webGl.setRenderTarget(this.map);
    webGl.render(this.casters, camera);
    webGl.setRenderTarget(null);
  }

  /** The view from the sun, of no more than the casters that can shade what is seen. */
  private sunCamera(seen: Box3): OrthographicCamera {
    const camera = new OrthographicCamera();
    camera.lookAt(this.uniforms.toSun.value.clone().negate());
    camera.updateMatrixWorld();
    const fromSun = camera.matrixWorldInverse;
    const casters = new Box3().setFromObject(this.casters).expandByPoint(new Vector3());
    const { min, max } = casters.applyMatrix4(fromSun).expandByScalar(1);
    const wanted = seen.clone().applyMatrix4(fromSun);
    camera.left = Math.max(min.x, wanted.min.x);
    camera.right = Math.min(max.x, wanted.max.x);
    camera.bottom = Math.max(min.y, wanted.min.y);
    camera.top = Math.min(max.y, wanted.max.y);
    camera.near = -max.z;
    camera.far = -min.z + 0.01 * (max.z - min.z); // Beyond it, the shader takes a depth of 0.999.
    camera.updateProjectionMatrix();
    return camera;
  }

  dispose(): void {
    this.map.dispose();
    this.depths.dispose();
    this.depthOnly.dispose();
  }
}
