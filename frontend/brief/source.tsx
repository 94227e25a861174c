/** The run that a brief was opened from, whose designs a changed brief can start from. */
import { integerQuery, query, setQuery } from "../address";
import { loadRun, type Run, type Settings } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { forkGeneration, machineSearch } from "../design/forking";
import { number } from "../format";
import type { Kind } from "./content";
import { kindOf } from "./drafts";

interface Source {
  run: Run;
  generation: number;
  /** Whether its designs can grow under a brief of the kind that is being edited. */
  suits: boolean;
  isChosen: boolean;
  fork(brief: string, settings: Settings): Promise<void>;
}

/** Undefined while it loads, and null if there is none with any designs. */
export function useSource(kind: Kind): Source | null | undefined {
  const id = query("run") ?? query("from");
  const { data, error } = useLoaded(id, () => loadRun(id ?? ""));
  if (!id || error) return null;
  if (!data) return undefined;
  const { run, preset } = data;
  if (run.generation < 0) return null;
  const asked = integerQuery("generation");
  const generation = asked ?? run.generation;
  const suits = kindOf(String(run.settings.brief)) === kind;
  const evolving = run.settings.search === "by-eye" ? { search: machineSearch(preset) } : {};
  return {
    run,
    generation,
    suits,
    isChosen: suits && asked !== null,
    fork: (brief, settings) =>
      forkGeneration(run.id, generation, { brief, settings: { ...evolving, ...settings } }),
  };
}

export function SourceChoice({ source }: { source: Source }) {
  const { run, generation, suits, isChosen } = source;
  return (
    <label class="source">
      <input
        type="checkbox"
        checked={isChosen}
        disabled={!suits}
        onChange={() => setQuery({ generation: isChosen ? null : generation })}
      />
      <span>
        Start from the designs of <bdi>{run.title}</bdi>, generation {number(generation)}
        {!suits && ". They are for another kind of brief."}
      </span>
    </label>
  );
}
