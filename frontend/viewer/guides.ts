/**
 * Lines among the cells: sites, screens, paths and axes. Each segment is one quad that faces the
 * camera. The quads are not instances, which a browser with no graphics card draws one at a time.
 */
import {
  BufferAttribute,
  BufferGeometry,
  Color,
  LinearSRGBColorSpace,
  Mesh,
  ShaderMaterial,
  Vector2,
  Vector4,
} from "three";
import type { Guide } from "./cells";

const QUAD = [0, 1, 2, 0, 2, 3];

// Two corners lie at each end of a segment, one to either side. The camera's view is parallel.
const vertexShader = `
  uniform vec2 viewSize; // In pixels, as is the width.
  uniform float width;
  attribute vec3 otherEnd;
  void main() {
    vec3 here = (projectionMatrix * (modelViewMatrix * vec4(position, 1.0))).xyz;
    vec3 span = here - (projectionMatrix * (modelViewMatrix * vec4(otherEnd, 1.0))).xyz;
    vec2 inPixels = 0.5 * viewSize * span.xy;
    float run = max(length(inPixels), 1e-6);
    vec2 outward = inPixels / run;
    vec2 sideways = (gl_VertexID % 2 == 0 ? -1.0 : 1.0) * vec2(-outward.y, outward.x);
    // Each end juts out by half the width, so that corners have no notch.
    here.xy += width * (outward + sideways) / viewSize;
    here.z += span.z * min(0.5 * width / run, 1.0);
    gl_Position = vec4(here, 1.0);
  }`;

const fragmentShader = `
  uniform vec4 colour;
  void main() {
    gl_FragColor = colour;
  }`;

// Problems use a handful, and keeping them keeps their shader compiled.
const materials = new Map<string, ShaderMaterial>();

function materialFor({ colour, width, onTop }: Guide): ShaderMaterial {
  const key = `${colour} ${width} ${onTop}`;
  const kept = materials.get(key);
  if (kept) return kept;
  // Naming the working colour space leaves the numbers as the screen takes them.
  const { r, g, b } = new Color().setStyle(colour.slice(0, 7), LinearSRGBColorSpace);
  const opacity = Number.parseInt(colour.slice(7) || "ff", 16) / 255;
  const material = new ShaderMaterial({
    vertexShader,
    fragmentShader,
    uniforms: {
      colour: { value: new Vector4(r, g, b, opacity) },
      width: { value: width * Math.min(devicePixelRatio, 2) },
      viewSize: { value: new Vector2() },
    },
    transparent: opacity < 1 || Boolean(onTop), // Which draws it after the cells.
    depthTest: !onTop,
    depthWrite: opacity === 1,
  });
  materials.set(key, material);
  return material;
}

function quadsAlong(segments: Float32Array): BufferGeometry {
  const count = segments.length / 6;
  const positions = new Float32Array(12 * count);
  const otherEnds = new Float32Array(12 * count);
  const indices = new Uint32Array(6 * count);
  for (let segment = 0; segment < count; segment++) {
    for (let corner = 0; corner < 4; corner++) {
      const end = corner >> 1;
      for (let axis = 0; axis < 3; axis++) {
        const at = 12 * segment + 3 * corner + axis;
        positions[at] = segments[6 * segment + 3 * end + axis];
        otherEnds[at] = segments[6 * segment + 3 * (1 - end) + axis];
      }
    }
    for (let at = 0; at < 6; at++) indices[6 * segment + at] = 4 * segment + QUAD[at];
  }
  return new BufferGeometry()
    .setAttribute("position", new BufferAttribute(positions, 3))
    .setAttribute("otherEnd", new BufferAttribute(otherEnds, 3))
    .setIndex(new BufferAttribute(indices, 1));
}

/** Make the mesh of a guide's lines. The caller disposes of its geometry. */
export function guideLines(guide: Guide): Mesh {
  const material = materialFor(guide);
  const lines = new Mesh(quadsAlong(guide.segments), material);
  lines.frustumCulled = false;
  lines.onBeforeRender = (webGl) => webGl.getSize(material.uniforms.viewSize.value);
  return lines;
}
