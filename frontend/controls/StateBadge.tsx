import type { RunSummary } from "../api/client";
import { sentence } from "../format";

export function StateBadge({ state }: { state: RunSummary["state"] | "reconnecting" }) {
  return (
    <span class={`state ${state}`}>
      {state === "waiting" ? "Waiting for picks" : sentence(state)}
    </span>
  );
}
