/** Dragging, pinching, the wheel and the keyboard, turned into moves of an orbit. */
import { moved, type Orbit, type SharedOrbit } from "./orbit";

const DEGREES_A_PIXEL = 0.45;
const DRAG_PIXELS = 4;
const KEYS: Record<string, [number, number, number]> = {
  ArrowLeft: [10, 0, 1],
  ArrowRight: [-10, 0, 1],
  ArrowUp: [0, -10, 1],
  ArrowDown: [0, 10, 1],
  "+": [0, 0, 1.2],
  "=": [0, 0, 1.2],
  "-": [0, 0, 1 / 1.2],
};

/** Let gestures on a canvas move an orbit. Returns the function that stops listening. */
export function listenForOrbit(
  canvas: HTMLElement,
  orbit: SharedOrbit,
  initial: Orbit,
): () => void {
  const stop = new AbortController();
  const pointers = new Map<number, PointerEvent>();
  let travelled = 0;
  const move = (right: number, up: number, closer: number) => {
    orbit.value = moved(orbit.value ?? initial, right, up, closer);
  };
  const on = <Name extends keyof HTMLElementEventMap>(
    name: Name,
    listener: (event: HTMLElementEventMap[Name]) => void,
  ) => canvas.addEventListener(name, listener, { signal: stop.signal, passive: false });

  on("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
    travelled = 0;
  });
  on("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    pointers.set(event.pointerId, event);
    const dx = event.clientX - last.clientX;
    const dy = event.clientY - last.clientY;
    const other = [...pointers.values()].find((pointer) => pointer !== event);
    const gap = (from: PointerEvent, to: PointerEvent) =>
      Math.hypot(from.clientX - to.clientX, from.clientY - to.clientY) || 1;
    travelled += Math.hypot(dx, dy);
    if (other) move(0, 0, gap(event, other) / gap(last, other));
    else if (travelled > DRAG_PIXELS) move(-dx * DEGREES_A_PIXEL, dy * DEGREES_A_PIXEL, 1);
  });
  on("lostpointercapture", (event) => pointers.delete(event.pointerId));
  on("click", (event) => {
    if (travelled > DRAG_PIXELS) event.stopPropagation(); // A drag does not choose a tile.
  });
  on("dblclick", () => {
    orbit.value = null;
  });
  on("wheel", (event) => {
    // The page keeps the wheel until the view is clicked. A trackpad's pinch comes with Ctrl.
    if (!event.ctrlKey && document.activeElement !== canvas) return;
    event.preventDefault();
    move(0, 0, Math.exp(-Math.max(-50, Math.min(event.deltaY, 50)) / 250));
  });
  on("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "0") orbit.value = null;
    else if (KEYS[event.key]) move(...KEYS[event.key]);
    else return;
    event.preventDefault();
  });
  return () => stop.abort();
}
