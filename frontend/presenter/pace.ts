/** How often the wall is drawn. */

const DEGREES_A_SECOND = 10;
const LEAST_WAIT_MS = 1000 / 30;
const PAINTING_SHARE = 0.15; // Of the time. Without a graphics card, the server needs the rest.
const LARGEST_STEP_DEGREES = 3; // Where frames are few, the designs slow down and do not jump.

/** How long to wait for the next frame and how far to turn, if a frame takes `paintMs` to draw. */
export function nextFrame(paintMs: number): { waitMs: number; degrees: number } {
  const waitMs = Math.max(paintMs / PAINTING_SHARE, LEAST_WAIT_MS);
  return { waitMs, degrees: Math.min((DEGREES_A_SECOND * waitMs) / 1000, LARGEST_STEP_DEGREES) };
}
