/** The light that branches and leaves share, as shader code. */

export const LIGHT = `
  uniform float shading; // 1, or 0 for plain colours.
  uniform float reach; // From the middle of the figure to its farthest point.
  const vec3 TO_LIGHT = vec3(-0.4, 0.7, 0.6);

  // What lies at the back is darker, which gives a crown its depth.
  vec4 lit(vec3 colour, float light, float toward) {
    float nearness = clamp(0.5 + 0.8 * toward / reach, 0.0, 1.0);
    return vec4(colour * mix(1.0, light * mix(0.78, 1.0, nearness), shading), 1.0);
  }`;
