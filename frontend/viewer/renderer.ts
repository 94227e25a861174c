/**
 * The one WebGL renderer. Browsers allow only a few contexts, so each view is a plain canvas that
 * gets a copy of what the renderer drew for it, and only when something has changed.
 */
import { signal } from "@preact/signals";
import { WebGLRenderer } from "three";
import { Cells } from "./cells";
import { CLAY } from "./colours";
import { Model } from "./model";
import { defaultOrbit, type Orbit } from "./orbit";

const FRAME_BUDGET_MS = 80;
const LONGEST_PAINT_MS = 150; // One huge form must not make all the others seem slow.
const MAX_PIXEL_RATIO = 2;

export const webGlIsMissing = signal(false);

/** Something that can be drawn. Whoever makes one disposes of it. */
export interface Drawable {
  render(webGl: WebGLRenderer, orbit: Orbit, aspect: number): void;
  dispose(): void;
}

/** Gives what to draw. It is called just before painting, so a replaced model is never built. */
type Subject = () => { model: Drawable; orbit: Orbit };

const subjects = new Map<HTMLCanvasElement, Subject>();
const waiting = new Set<HTMLCanvasElement>();
let renderer: WebGLRenderer | undefined;
let frameRequested = false;
let paintMs = 0;

/** How long a view takes to paint, lately. Without a graphics card it is many times longer. */
export function typicalPaintMs(): number {
  return paintMs;
}

function theRenderer(): WebGLRenderer | undefined {
  if (renderer || webGlIsMissing.peek()) return renderer;
  try {
    renderer = new WebGLRenderer({ alpha: true, antialias: true });
    renderer.domElement.addEventListener("webglcontextrestored", () => {
      for (const [canvas, subject] of subjects) draw(canvas, subject);
    });
  } catch {
    webGlIsMissing.value = true;
  }
  return renderer;
}

let warmUpModel: Model | undefined;

/** Start WebGL and compile the shaders while nobody waits. Keeping the model keeps them compiled. */
export function warmUpRenderer(): void {
  if (warmUpModel) return;
  warmUpModel = new Model(new Cells("cubic", [0, 0, 0, 0, 0, 0]), { colourOf: () => CLAY });
  theRenderer()?.render(warmUpModel.scene, warmUpModel.camera(defaultOrbit(warmUpModel.cells), 1));
}

/** Give a canvas one pixel for each of the screen's. Returns false if it is not laid out. */
export function fitToScreen(canvas: HTMLCanvasElement): boolean {
  const ratio = Math.min(devicePixelRatio, MAX_PIXEL_RATIO);
  canvas.width = Math.round(canvas.clientWidth * ratio);
  canvas.height = Math.round(canvas.clientHeight * ratio);
  return canvas.width > 0 && canvas.height > 0;
}

/** Paint a blank canvas at once, at the size that it has. */
export function paint(canvas: HTMLCanvasElement, subject: Subject): void {
  const webGl = theRenderer();
  if (!webGl) return;
  const { width, height } = canvas;
  if (webGl.domElement.width !== width || webGl.domElement.height !== height) {
    webGl.setSize(width, height, false);
  }
  const { model, orbit } = subject();
  model.render(webGl, orbit, width / height);
  canvas.getContext("2d")?.drawImage(webGl.domElement, 0, 0);
}

function paintWaiting(): void {
  frameRequested = false;
  const deadline = performance.now() + FRAME_BUDGET_MS;
  for (const canvas of waiting) {
    if (performance.now() > deadline) break;
    waiting.delete(canvas);
    const started = performance.now();
    if (fitToScreen(canvas)) paint(canvas, subjects.get(canvas) as Subject);
    paintMs += (Math.min(performance.now() - started, LONGEST_PAINT_MS) - paintMs) / 10;
  }
  if (waiting.size) requestFrame();
}

function requestFrame(): void {
  if (!frameRequested) requestAnimationFrame(paintWaiting);
  frameRequested = true;
}

export function draw(canvas: HTMLCanvasElement, subject: Subject): void {
  subjects.set(canvas, subject);
  waiting.add(canvas);
  requestFrame();
}

export function forget(canvas: HTMLCanvasElement): void {
  subjects.delete(canvas);
  waiting.delete(canvas);
}
