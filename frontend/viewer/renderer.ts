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

interface View {
  model: Drawable;
  orbit: Orbit;
}

/** Gives what to draw. It is called just before painting, so a replaced model is never built. */
type Subject = () => View;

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

function pixelsOnScreen(canvas: HTMLCanvasElement): { width: number; height: number } {
  const ratio = Math.min(devicePixelRatio, MAX_PIXEL_RATIO);
  return {
    width: Math.round(canvas.clientWidth * ratio),
    height: Math.round(canvas.clientHeight * ratio),
  };
}

/** Whether a canvas has one pixel for each of the screen's. */
export function fitsScreen(canvas: HTMLCanvasElement): boolean {
  const { width, height } = pixelsOnScreen(canvas);
  return canvas.width === width && canvas.height === height;
}

/** Give a canvas one pixel for each of the screen's. Returns false if it is not laid out. */
export function fitToScreen(canvas: HTMLCanvasElement): boolean {
  const { width, height } = pixelsOnScreen(canvas);
  // Setting a size, even the same one, throws the pixels away and lays the page out again.
  if (canvas.width !== width) canvas.width = width;
  if (canvas.height !== height) canvas.height = height;
  return width > 0 && height > 0;
}

/** Set the renderer to work on a view of a canvas's size, without waiting for it. */
function startDrawing(webGl: WebGLRenderer, canvas: HTMLCanvasElement, { model, orbit }: View) {
  const { width, height } = canvas;
  if (webGl.domElement.width !== width || webGl.domElement.height !== height) {
    webGl.setSize(width, height, false);
  }
  model.render(webGl, orbit, width / height);
  webGl.getContext().flush();
}

/** Wait for the renderer, and replace a canvas's pixels with what it drew. */
function finishDrawing(webGl: WebGLRenderer, canvas: HTMLCanvasElement): void {
  const context = canvas.getContext("2d");
  context?.clearRect(0, 0, canvas.width, canvas.height);
  context?.drawImage(webGl.domElement, 0, 0);
}

/** Paint a canvas at once, at the size that it has. */
export function paint(canvas: HTMLCanvasElement, subject: Subject): void {
  const webGl = theRenderer();
  if (!webGl) return;
  startDrawing(webGl, canvas, subject());
  finishDrawing(webGl, canvas);
}

/** Paint the waiting canvases that fit into a frame. Each model is built while the last is drawn. */
function paintWaiting(): void {
  frameRequested = false;
  const webGl = theRenderer();
  if (!webGl) return;
  const deadline = performance.now() + FRAME_BUDGET_MS;
  let unfinished: HTMLCanvasElement | undefined;
  let lastFinished = performance.now();
  const finish = () => {
    if (!unfinished) return;
    finishDrawing(webGl, unfinished);
    unfinished = undefined;
    const now = performance.now();
    paintMs += (Math.min(now - lastFinished, LONGEST_PAINT_MS) - paintMs) / 10;
    lastFinished = now;
  };
  try {
    for (const canvas of waiting) {
      if (performance.now() > deadline) break;
      waiting.delete(canvas);
      if (!fitToScreen(canvas)) continue;
      const view = (subjects.get(canvas) as Subject)();
      finish();
      startDrawing(webGl, canvas, view);
      unfinished = canvas;
    }
  } finally {
    // A model that cannot be built must not keep the others from being shown.
    finish();
    if (waiting.size) requestFrame();
  }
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
