/** Designs that turn slowly by themselves, as often as drawing them allows. */
import { signal, useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import type { FormData } from "../api/client";
import { useMedia } from "../breeding/useMedia";
import { FormView, useCells } from "../viewer/FormView";
import { defaultOrbit, moved, type Orbit } from "../viewer/orbit";
import { typicalPaintMs } from "../viewer/renderer";
import { nextFrame } from "./pace";

/** How far the designs have turned, in degrees. */
const angle = signal(0);
let turningViews = 0;

/** Turn every `TurningView`, unless the tab is hidden or the viewer prefers less motion. */
export function useTurntable(): void {
  const prefersStill = useMedia("(prefers-reduced-motion: reduce)");
  useEffect(() => {
    if (prefersStill) return;
    let timer: number | undefined;
    const turn = () => {
      clearTimeout(timer);
      if (document.hidden) return;
      const { waitMs, degrees } = nextFrame(turningViews * typicalPaintMs());
      angle.value += degrees;
      timer = window.setTimeout(turn, waitMs);
    };
    turn();
    document.addEventListener("visibilitychange", turn);
    return () => {
      clearTimeout(timer);
      document.removeEventListener("visibilitychange", turn);
    };
  }, [prefersStill]);
}

/** A form on the turntable. A flat one stays face on, since edge on it would vanish. */
export function TurningView({ form, label }: { form: FormData; label: string }) {
  const cells = useCells(form);
  const orbit = useSignal<Orbit | null>(null);
  useEffect(() => {
    orbit.value = null;
    if (cells.figure ? cells.figure.faceOn : cells.planar || cells.viewStyle?.drawing) return;
    turningViews++;
    let before = angle.peek();
    const unsubscribe = angle.subscribe((now) => {
      orbit.value = moved(orbit.peek() ?? defaultOrbit(cells), now - before, 0, 1);
      before = now;
    });
    return () => {
      turningViews--;
      unsubscribe();
    };
  }, [cells]);
  if (!(cells.figure ?? cells).count) {
    return <p class="placeholder">Nothing of this design fits the limits.</p>;
  }
  return <FormView cells={cells} label={label} orbit={orbit} />;
}
