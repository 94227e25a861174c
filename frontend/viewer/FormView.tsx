import { effect } from "@preact/signals";
import { useEffect, useMemo, useRef } from "preact/hooks";
import type { FormData } from "../api/client";
import { type Cells, decode } from "./cells";
import { ownColouring } from "./colours";
import { listenForOrbit } from "./gestures";
import { type Look, Model } from "./model";
import { defaultOrbit, type SharedOrbit } from "./orbit";
import { draw, forget, webGlIsMissing } from "./renderer";

interface Props {
  cells: Cells;
  label: string;
  /** The camera that gestures move. Without one, the view is a still picture. */
  orbit?: SharedOrbit;
  /** How to draw the cells, by default in their own colours. A new object rebuilds the model. */
  look?: Look;
  /** Whether the keyboard can reach it; not where it lies inside a button. */
  focusable?: boolean;
}

/** Decode a form's cells, keeping the same object while the form is the same to save redraws. */
export function useCells(form: FormData): Cells {
  return useMemo(
    () => decode(form),
    [form.lattice, form.cells, form.paint, form.guides?.map((guide) => guide.segments).join()],
  );
}

export function FormView({ cells, label, orbit, look, focusable }: Props) {
  const ref = useRef<HTMLCanvasElement>(null);

  useEffect(() => {
    if (ref.current && orbit) return listenForOrbit(ref.current, orbit, defaultOrbit(cells));
  }, [orbit, JSON.stringify(defaultOrbit(cells))]);

  useEffect(() => {
    const canvas = ref.current;
    if (!canvas) return;
    let model: Model | undefined;
    const redraw = () => {
      const from = orbit?.value ?? defaultOrbit(cells);
      draw(canvas, () => {
        model ??= new Model(cells, look ?? { colourOf: ownColouring(cells).of });
        return { model, orbit: from };
      });
    };
    const stopFollowing = effect(redraw);
    let size = `${canvas.clientWidth} ${canvas.clientHeight}`;
    const sizes = new ResizeObserver(() => {
      const before = size; // It also reports once when it begins.
      size = `${canvas.clientWidth} ${canvas.clientHeight}`;
      if (size !== before) redraw();
    });
    sizes.observe(canvas);
    return () => {
      stopFollowing();
      sizes.disconnect();
      forget(canvas);
      model?.dispose();
    };
  }, [cells, look, orbit]);

  if (webGlIsMissing.value) {
    return <p class="placeholder">3D views need WebGL 2, which this browser has switched off.</p>;
  }
  return (
    <canvas
      ref={ref}
      class={`form-view ${orbit ? "turnable" : ""}`}
      role="img"
      aria-label={label}
      tabIndex={focusable ? 0 : undefined}
      title={focusable ? "Drag or use the arrow keys to turn; + and − zoom; 0 resets" : undefined}
    />
  );
}
