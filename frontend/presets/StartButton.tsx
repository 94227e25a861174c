import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Preset } from "../api/client";
import { attempt } from "../controls/Toast";
import { startRun } from "./StartDialog";

interface Props {
  preset: Preset;
  class: string;
  label?: string;
  children: ComponentChildren;
}

/** Starts a run of a preset as it is, and opens the run. */
export function StartButton({ preset, class: kind, label, children }: Props) {
  const [starting, setStarting] = useState(false);
  async function start() {
    setStarting(true);
    await attempt(() => startRun({ preset }));
    setStarting(false);
  }
  return (
    <button type="button" class={kind} aria-label={label} disabled={starting} onClick={start}>
      {children}
    </button>
  );
}
