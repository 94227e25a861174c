import { MathUtils, OrthographicCamera, Vector3 } from "three";
import type { Bounds } from "./cells";
import type { Orbit } from "./orbit";

const FRAME_MARGIN = 1.08;
const LEAST_HALF_FRAME = 2.5; // Keeps a form of a few cells from filling the view.

/** Changes what a camera takes in, once it has been aimed at a form. */
export type Reframe = (camera: OrthographicCamera) => void;

/** A parallel view that fits the upright cylinder around a frame, so turning keeps its size. */
export function cameraFor(frame: Bounds, orbit: Orbit, aspect: number): OrthographicCamera {
  const low = new Vector3(...frame.low);
  const high = new Vector3(...frame.high);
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
