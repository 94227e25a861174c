import { isActive, type RunSummary } from "../api/client";
import { headline } from "../format";
import { Waiting } from "../site/Page";

/** Says why a run has no designs to show yet. */
export function NoTiles({ run, error }: { run: RunSummary; error?: Error }) {
  if (error) return <p class="placeholder error">{error.message}</p>;
  if (run.generation >= 0) return <Waiting />;
  if (!isActive(run)) {
    return <p class="placeholder">{headline(run.message).first || "It has no generations yet."}</p>;
  }
  const doing = run.state === "queued" ? "Waiting for a worker…" : "Growing the first designs…";
  return <Waiting>{run.message || doing}</Waiting>;
}
