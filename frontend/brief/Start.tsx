/** What a run will take and what it will not check, and the buttons that start it. */
import { useEffect, useState } from "preact/hooks";
import { navigate, query } from "../address";
import { api, call, type Settings } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { focusPlace } from "../controls/focus";
import { attempt } from "../controls/Toast";
import { count } from "../format";
import { kindOf } from "./drafts";
import { SourceChoice, useSource } from "./source";
import type { Editing } from "./useBrief";

const SETTLED_MS = 900; // An estimate adapts a design, so it waits until the editing has paused.

function duration(seconds: number): string {
  if (seconds < 55) return count(Math.max(5, Math.round(seconds / 5) * 5), "second");
  if (seconds < 5400) return count(Math.round(seconds / 60), "minute");
  return count(Math.round(seconds / 3600), "hour");
}

/** A fork keeps its source's population and generations, which the estimate does not know. */
function useEstimate(text: string | null, isFork: boolean): string {
  const [settled, setSettled] = useState<string | null>(null);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), SETTLED_MS);
    return () => clearTimeout(timer);
  }, [text]);
  const { data, error, current } = useLoaded(settled, () =>
    call(api.POST("/api/briefs/estimate", { body: { text: settled ?? "" } })),
  );
  if (!current || settled !== text) return "Working out how long it will take…";
  if (error || !data) return `No estimate: ${error?.message}`;
  const subject = isFork ? "With the usual settings it" : "Evolving";
  return `${subject} will take about ${duration(data.seconds)}.`;
}

function showFirstMistake(): void {
  const mistake = document.querySelector(".brief-panel .note.error");
  mistake?.scrollIntoView({ block: "center" });
  focusPlace(mistake);
}

export function Start({ editing }: { editing: Editing }) {
  const { text, checked, isChecked, error } = editing;
  const mistakes = checked?.mistakes.length ?? 0;
  const source = useSource(kindOf(text));
  const estimate = useEstimate(isChecked && !mistakes ? text : null, Boolean(source?.isChosen));
  // A click may itself end an edit, whose check the start then waits for.
  const [wanted, setWanted] = useState<Settings | null>(null);

  useEffect(() => {
    if (!wanted || !(isChecked || error)) return;
    if (mistakes || error) return setWanted(null);
    const body = { brief: text, settings: wanted, project: query("project"), seed: null };
    const start = async () => {
      if (source?.isChosen) await source.fork(text, wanted);
      else navigate((await call(api.POST("/api/runs", { body }))).url);
    };
    attempt(start).then(() => setWanted(null));
  }, [wanted, isChecked, error]);

  const isHeld = !checked || mistakes > 0 || source === undefined || wanted !== null;
  const trouble = error?.message ?? (mistakes ? `${count(mistakes, "thing")} to mend.` : "");
  return (
    <div class="starting">
      {source && <SourceChoice source={source} />}
      <p class={trouble ? "error" : ""}>
        {/* The estimate changes twice at every edit, so only trouble is read out. */}
        <span role="status">{trouble}</span>
        {!trouble && estimate}
        {mistakes > 0 && (
          <button type="button" class="quiet" onClick={showFirstMistake}>
            Show
          </button>
        )}
      </p>
      <div class="actions">
        <button type="button" disabled={isHeld} onClick={() => setWanted({ search: "by-eye" })}>
          Breed by eye
        </button>
        <button type="button" class="primary" disabled={isHeld} onClick={() => setWanted({})}>
          Evolve
        </button>
      </div>
    </div>
  );
}
