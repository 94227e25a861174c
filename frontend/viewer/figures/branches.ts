/**
 * Segments: each is one quad that faces the camera and is shaded as a tapered rod, depth included.
 * Its ends are round, so joints have no gaps. The quads are not instances, which a browser with no
 * graphics card would draw one at a time.
 */
import { BufferAttribute, BufferGeometry, ShaderMaterial } from "three";
import type { Rgb } from "../colours";
import type { Figure } from "./figure";
import { LIGHT } from "./light";

const QUAD = [0, 1, 2, 0, 2, 3];

export function branchGeometry(figure: Figure, colourOf: (part: number) => Rgb): BufferGeometry {
  const count = figure.segmentCount;
  const starts = new Float32Array(16 * count);
  const ends = new Float32Array(16 * count);
  const colours = new Uint8Array(16 * count);
  const indices = new Uint32Array(6 * count);
  for (let segment = 0; segment < count; segment++) {
    const colour = colourOf(segment);
    for (let at = 16 * segment; at < 16 * (segment + 1); at += 4) {
      for (let axis = 0; axis < 3; axis++) {
        starts[at + axis] = figure.ends[6 * segment + axis];
        ends[at + axis] = figure.ends[6 * segment + 3 + axis];
        colours[at + axis] = colour[axis];
      }
      starts[at + 3] = figure.radii[2 * segment];
      ends[at + 3] = figure.radii[2 * segment + 1];
    }
    for (let at = 0; at < 6; at++) indices[6 * segment + at] = 4 * segment + QUAD[at];
  }
  return new BufferGeometry()
    .setAttribute("start", new BufferAttribute(starts, 4))
    .setAttribute("end", new BufferAttribute(ends, 4))
    .setAttribute("colour", new BufferAttribute(colours, 4, true))
    .setIndex(new BufferAttribute(indices, 1));
}

const VARYINGS = `
  uniform float pixel; // Its side, in the figure's units.
  flat varying vec3 vColour;
  flat varying vec4 vAxis; // Its direction on the screen, its length there, and its rise toward us.
  flat varying vec3 vRod; // Both radii, and how near its start is.
  varying vec2 vPlace; // Along the axis from the start, and across it.`;

export const branchMaterial = new ShaderMaterial({
  uniforms: {
    pixel: { value: 1 },
    leastRadius: { value: 0 },
    shading: { value: 1 },
    reach: { value: 1 },
  },
  vertexShader: `
    ${VARYINGS}
    uniform float leastRadius;
    uniform float shading;
    attribute vec4 start; // A point and a radius.
    attribute vec4 end;
    attribute vec4 colour;
    void main() {
      vec3 from = (modelViewMatrix * vec4(start.xyz, 1.0)).xyz;
      vec3 span = mat3(modelViewMatrix) * (end.xyz - start.xyz);
      vec2 radii = max(shading * vec2(start.w, end.w), leastRadius);
      float run = max(length(span.xy), 0.01 * pixel);
      vec2 along = run > 0.01 * pixel ? span.xy / run : vec2(1.0, 0.0);

      // The quad's sides are the rod's own, so that they are smoothed like any edge.
      // A stubby rod is instead cut out of a rectangle.
      float slope = (radii.x - radii.y) / run;
      vec2 halfWidths = slope > 0.25 ? radii.xx : radii * vec2(1.0 + slope, 1.0 - slope);
      int corner = gl_VertexID % 4;
      bool atEnd = corner == 1 || corner == 2;
      vPlace = atEnd ? vec2(max(run + radii.y, radii.x), halfWidths.y) : vec2(-radii.x, halfWidths.x);
      if (corner < 2) vPlace.y = -vPlace.y;

      vColour = colour.rgb;
      vAxis = vec4(along, run, span.z);
      vRod = vec3(radii, from.z);
      vec2 seen = from.xy + vPlace.x * along + vPlace.y * vec2(-along.y, along.x);
      gl_Position = projectionMatrix * vec4(seen, from.z, 1.0);
    }`,
  fragmentShader: `
    ${VARYINGS}
    ${LIGHT}
    uniform mat4 projectionMatrix;
    void main() {
      // Find the ball on the axis that touches the surface here. If the rod leans toward us,
      // that ball is farther along than the pixel.
      float run = vAxis.z;
      float radius = mix(vRod.x, vRod.y, clamp(vPlace.x / run, 0.0, 1.0));
      float bulge = sqrt(max(radius * radius - vPlace.y * vPlace.y, 0.0));
      float share = clamp((vPlace.x + bulge * vAxis.w / length(vAxis.zw)) / run, 0.0, 1.0);
      radius = mix(vRod.x, vRod.y, share);
      vec2 offset = vec2(vPlace.x - share * run, vPlace.y);
      if (length(offset) > radius + 0.6 * pixel) discard;

      offset /= max(radius, length(offset));
      vec2 sideways = offset.x * vAxis.xy + offset.y * vec2(-vAxis.y, vAxis.x);
      vec3 normal = vec3(sideways, sqrt(max(1.0 - dot(offset, offset), 0.0)));
      float facing = 0.5 + 0.5 * dot(normal, TO_LIGHT);
      float toward = vRod.z + share * vAxis.w + radius * normal.z;
      // Shading across a rod that is a pixel wide would only speckle it. It is lit by its direction.
      vec3 direction = normalize(vec3(run * vAxis.xy, vAxis.w));
      float evenLight = 1.25 - 0.55 * abs(dot(direction, TO_LIGHT));
      float roundness = smoothstep(0.5, 1.5, radius / pixel);
      gl_FragColor = lit(vColour, mix(evenLight, 0.5 + 0.8 * facing * facing, roundness), toward);
      gl_FragDepth = 0.5 + 0.5 * (projectionMatrix[2][2] * toward + projectionMatrix[3][2]);
    }`,
});
