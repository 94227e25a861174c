/** Where a viewer stands, and how pointers and keys move them. Views can share one. */
import { type Signal, useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { query, setQuery } from "../address";
import type { Cells } from "./cells";
import type { Figure } from "./figures/figure";

/** A camera's direction, in degrees, and its zoom. */
export interface Orbit {
  azimuth: number;
  elevation: number;
  zoom: number;
}

/** An orbit that several views follow. While it is null, each shows its own default. */
export type SharedOrbit = Signal<Orbit | null>;

const SETTLED_MS = 200;
const SEEN_FROM = [32, 17];

export function defaultOrbit({ planar, viewStyle, figure }: Cells): Orbit {
  if (figure) return figureOrbit(figure);
  const [azimuth, elevation] = planar ? [0, 0] : (viewStyle?.seenFrom ?? SEEN_FROM);
  return { azimuth, elevation, zoom: 1 };
}

export function figureOrbit({ faceOn }: Figure): Orbit {
  const [azimuth, elevation] = faceOn ?? SEEN_FROM;
  return { azimuth, elevation, zoom: 1 };
}

export function moved(from: Orbit, right: number, up: number, closer: number): Orbit {
  return {
    azimuth: (((from.azimuth + right) % 360) + 360) % 360,
    elevation: Math.min(Math.max(from.elevation + up, -90), 90),
    zoom: Math.min(Math.max(from.zoom * closer, 0.5), 12),
  };
}

export function orbitText({ azimuth, elevation, zoom }: Orbit): string {
  return `${Math.round(azimuth)}_${Math.round(elevation)}_${Number(zoom.toFixed(2))}`;
}

export function readOrbit(text: string | null): Orbit | null {
  const numbers = text?.split("_").map(Number) ?? [];
  if (numbers.length !== 3 || !numbers.every(Number.isFinite)) return null;
  return moved({ azimuth: 0, elevation: 0, zoom: 1 }, numbers[0], numbers[1], numbers[2]);
}

/** An orbit that is kept in the URL. Once at rest it is rounded, so a reload draws the same. */
export function useOrbitInUrl(): SharedOrbit {
  const orbit = useSignal(readOrbit(query("view")));
  useEffect(() => {
    let timer: number | undefined;
    const unsubscribe = orbit.subscribe((value) => {
      clearTimeout(timer);
      timer = window.setTimeout(() => {
        const text = value && orbitText(value);
        const rounded = readOrbit(text);
        if (JSON.stringify(rounded) !== JSON.stringify(value)) orbit.value = rounded;
        setQuery({ view: text });
      }, SETTLED_MS);
    });
    return () => {
      clearTimeout(timer);
      unsubscribe();
    };
  }, []);
  return orbit;
}
