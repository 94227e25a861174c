/** Ticking some of a page's designs or runs, and comparing them. */
import { useState } from "preact/hooks";
import { navigate } from "../address";
import { compareUrl, MOST_COMPARED } from "./references";

export interface Ticks {
  /** In the order in which they were ticked. */
  ticked: string[];
  toggle(key: string): void;
}

/** Keep which of `keys` are ticked. One that leaves the page loses its tick. */
export function useTicks(keys: string[]): Ticks {
  const [wanted, setWanted] = useState<string[]>([]);
  const ticked = wanted.filter((key) => keys.includes(key));
  const toggle = (key: string) =>
    setWanted(ticked.includes(key) ? ticked.filter((each) => each !== key) : [...ticked, key]);
  return { ticked, toggle };
}

/** A checkbox for the top right corner of a card. */
export function Tick({ ticks, name, label }: { ticks: Ticks; name: string; label: string }) {
  const isTicked = ticks.ticked.includes(name);
  const isFull = !isTicked && ticks.ticked.length >= MOST_COMPARED;
  return (
    <label class="compare-tick" title={`Tick up to ${MOST_COMPARED} to compare`}>
      <input
        type="checkbox"
        aria-label={`Compare ${label}`}
        checked={isTicked}
        disabled={isFull}
        onChange={() => ticks.toggle(name)}
      />
    </label>
  );
}

export function CompareButton({ references }: { references: string[] }) {
  const isReady = references.length >= 2;
  return (
    <button
      type="button"
      class={isReady ? "primary" : ""}
      disabled={!isReady}
      onClick={() => navigate(compareUrl(references))}
    >
      {isReady ? `Compare ${references.length}` : `Tick 2 to ${MOST_COMPARED} to compare`}
    </button>
  );
}
