import { useEffect, useRef } from "preact/hooks";
import { api, call, isActive, type RunSummary, type Shortlist } from "../api/client";
import { staggerMs } from "../api/crowd";
import { useLoaded } from "../api/useLoaded";
import { politeRestMs } from "../generation/sampling";

const LIVE_REST_MS = 1000;

/** A run's shortlist, renewed up to once a second while the run goes on, unless it is `held`. */
export function useShortlist(run: RunSummary, held: boolean) {
  const params = { path: { id: run.id }, query: { forms: true } };
  const isLive = isActive(run);
  const loaded = useLoaded(
    run.generation < 0 ? null : `${run.generation} ${isLive}`,
    () => call(api.GET("/api/runs/{id}/shortlist", { params })),
    isLive ? politeRestMs(LIVE_REST_MS) : 0,
    staggerMs(),
  );
  // A live run's answer may be an earlier generation's, and the next may be long in coming.
  useEffect(() => {
    if (isLive && loaded.data && loaded.data.generation < run.generation) loaded.reload();
  }, [loaded.data]);
  const shown = useRef<Shortlist | undefined>(undefined);
  if (!held || !shown.current) shown.current = loaded.data;
  return { shortlist: shown.current, error: loaded.error };
}
