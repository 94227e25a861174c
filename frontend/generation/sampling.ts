/** Showing a live run whose generations come faster than they can be drawn. */
import { useRef } from "preact/hooks";
import { integerQuery } from "../address";
import { crowdRestMs } from "../api/crowd";
import { type Loaded, typicalAnswerMs } from "../api/useLoaded";
import { typicalPaintMs } from "../viewer/renderer";

const LEAST_REST_MS = 250;
const REST_IN_PAINTS = 30; // Ten views take at most a third of the time; the rest is the workers'.
const REST_IN_ANSWERS = 3; // A server that is slow to answer is left alone for longer.

/** How long to wait between loads, so that a live run is sampled a few times a second at most. */
export function restMs(live: boolean): number {
  return live ? Math.max(REST_IN_PAINTS * typicalPaintMs(), politeRestMs(LEAST_REST_MS)) : 0;
}

/** A wait between loads of at least `leastMs`, which grows with the crowd and as the server slows. */
export function politeRestMs(leastMs: number): number {
  return Math.max(leastMs, crowdRestMs(), REST_IN_ANSWERS * typicalAnswerMs());
}

/** What to show of a sampled generation, and a handler for a pointer going down on it. */
export function useHeldGeneration<Data extends { generation: number }>(loaded: Loaded<Data>) {
  // While a pointer is down, what it turns or is about to choose must not be replaced.
  const held = useRef<Data | undefined>(undefined);
  // Nor must a generation that was just chosen, by an answer that was already on its way.
  const last = useRef<Data | undefined>(undefined);
  const isStray = loaded.data?.generation !== integerQuery("generation");
  const stays = isStray && last.current?.generation === integerQuery("generation");
  const shown = held.current ?? (stays ? last.current : loaded.data);
  last.current = shown;
  const hold = () => {
    held.current = shown;
    const ended = new AbortController();
    const release = () => {
      ended.abort();
      setTimeout(() => {
        held.current = undefined;
        loaded.reload();
      });
    };
    for (const end of ["pointerup", "pointercancel"]) {
      addEventListener(end, release, { signal: ended.signal });
    }
  };
  return { shown, hold };
}
