import { useRef } from "preact/hooks";
import { api, call, isActive, type RunSummary, type Shortlist } from "../api/client";
import { useLoaded } from "../api/useLoaded";

const LIVE_REST_MS = 1000;

/** A run's shortlist, renewed every second while the run goes on, unless it is `held`. */
export function useShortlist(run: RunSummary, held: boolean) {
  const params = { path: { id: run.id }, query: { forms: true } };
  const loaded = useLoaded(
    run.generation < 0 ? null : `${run.generation}`,
    () => call(api.GET("/api/runs/{id}/shortlist", { params })),
    isActive(run) ? LIVE_REST_MS : 0,
  );
  const shown = useRef<Shortlist | undefined>(undefined);
  if (!held || !shown.current) shown.current = loaded.data;
  return { shortlist: shown.current, error: loaded.error };
}
