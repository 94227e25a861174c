import { effect } from "@preact/signals";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { listenForOrbit } from "./gestures";
import type { Orbit, SharedOrbit } from "./orbit";
import { type Drawable, draw, fitsScreen, forget, webGlIsMissing } from "./renderer";

export interface ViewProps {
  label: string;
  /** The camera that gestures move. Without one, the view is a still picture. */
  orbit?: SharedOrbit;
  /** Whether the keyboard can reach it; not where it lies inside a button. */
  focusable?: boolean;
}

interface Props<Built extends Drawable> extends ViewProps {
  /** Makes the model when it is first painted. A new function replaces the model. */
  build(): Built;
  /** Changes the model before each painting. A new function paints the same model again. */
  adjust?(model: Built): void;
  /** Where it is seen from until it is turned. */
  home: Orbit;
}

/** A canvas that shows a model, and paints it again when it is turned or resized. */
export function ModelView<Built extends Drawable>(props: Props<Built>) {
  const { build, adjust, home, label, orbit, focusable } = props;
  const ref = useRef<HTMLCanvasElement>(null);
  const built = useRef<Built | undefined>(undefined);

  useEffect(() => {
    if (ref.current && orbit) return listenForOrbit(ref.current, orbit, home);
  }, [orbit, JSON.stringify(home)]);

  // These two do not wait for a frame, so a new model is painted in the same one as its caption.
  useLayoutEffect(
    () => () => {
      built.current?.dispose();
      built.current = undefined;
    },
    [build],
  );

  useLayoutEffect(() => {
    const canvas = ref.current;
    if (!canvas) return;
    const redraw = () => {
      const from = orbit?.value ?? home;
      draw(canvas, () => {
        built.current ??= build();
        adjust?.(built.current);
        return { model: built.current, orbit: from };
      });
    };
    const stopFollowing = effect(redraw);
    const sizes = new ResizeObserver(() => {
      if (!fitsScreen(canvas)) redraw(); // It also reports once when it begins.
    });
    sizes.observe(canvas);
    return () => {
      stopFollowing();
      sizes.disconnect();
      forget(canvas);
    };
  }, [build, adjust, orbit]);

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
