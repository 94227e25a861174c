import type { RunSummary } from "../api/client";
import { sentence } from "../format";

export function State({ state }: { state: RunSummary["state"] | "reconnecting" }) {
  return (
    <span class={`state ${state}`}>
      {state === "waiting" ? "Waiting for picks" : sentence(state)}
    </span>
  );
}
