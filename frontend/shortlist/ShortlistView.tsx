/** A run's shortlist as tiles, beside the chosen one. Tiles can be picked, and bred from. */
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { navigate, query, setQuery } from "../address";
import {
  api,
  byId,
  call,
  isActive,
  type Preset,
  type Run,
  type RunSummary,
  setupPage,
} from "../api/client";
import { attempt } from "../controls/Toast";
import { number } from "../format";
import { ChosenDesign } from "../generation/ChosenDesign";
import { DesignTile } from "../generation/DesignTile";
import { NoTiles } from "../generation/NoTiles";
import { isAt, useChosenDesign } from "../generation/useChosenDesign";
import { CompareStresses, type Place, useStressComparison } from "../stresses/comparison";
import { useOrbitInUrl } from "../viewer/orbit";
import { useShortlist } from "./useShortlist";

const ENOUGH_TO_CHOOSE_FROM = 3;

/** The design that the address names, as in `chosen=120_7`. */
function chosenPlace(): Place | undefined {
  const [, generation, index] = /^(\d+)_(\d+)$/.exec(query("chosen") ?? "") ?? [];
  return index ? { generation: +generation, index: +index } : undefined;
}

/** Buttons that fork the shortlist: to breed from the picks at once, or for a room to vote on. */
function Forks({ runId, designs, picks }: { runId: string; designs: Place[]; picks: number[] }) {
  const [busy, setBusy] = useState(false);
  const fork = async (from: number[]) => {
    const places = designs.map(({ generation, index }) => ({ generation, index }));
    const options = { ...byId(runId), body: { designs: places, picks: from } };
    setBusy(true);
    await attempt(async () => {
      navigate((await call(api.POST("/api/runs/{id}/shortlist/forks", options))).url);
    });
    setBusy(false);
  };
  return (
    <div class="actions">
      <button
        type="button"
        disabled={busy}
        title="Start a run of your own that waits for picks among these, and can be shared"
        onClick={() => fork([])}
      >
        Vote on these
      </button>
      <button
        type="button"
        class={picks.length ? "primary" : ""}
        disabled={busy || !picks.length}
        title="Tick the designs to breed from"
        onClick={() => fork(picks)}
      >
        {busy
          ? "Breeding…"
          : `Breed from ${picks.length || "your"} pick${picks.length === 1 ? "" : "s"}`}
      </button>
    </div>
  );
}

interface Props {
  run: Run;
  summary: RunSummary;
  preset: Preset;
  /** The choice between this view and another. */
  bar: ComponentChildren;
}

export function ShortlistView({ run, summary, preset, bar }: Props) {
  const orbit = useOrbitInUrl();
  const [picks, setPicks] = useState<number[]>([]);
  const [isPointedAt, setPointedAt] = useState(false);
  const place = chosenPlace();
  const isInspected = isActive(summary) && (isPointedAt || place !== undefined);
  const { shortlist, error } = useShortlist(summary, picks.length > 0 || isInspected);
  const designs = (shortlist?.designs ?? []).flatMap(({ form, ...design }) =>
    form ? [{ ...design, form }] : [],
  );
  const chosen = useChosenDesign(run.id, designs, place);
  const stresses = useStressComparison(run.id, preset, chosen ? [...designs, chosen] : designs);
  if (!shortlist || !chosen) {
    return (
      <>
        <div class="view-bar">{bar}</div>
        <div class="generation-view empty">
          <NoTiles run={summary} error={error} />
        </div>
      </>
    );
  }
  const toggle = (pick: number) =>
    setPicks(picks.includes(pick) ? picks.filter((other) => other !== pick) : [...picks, pick]);
  const release = () => {
    setPicks([]);
    setQuery({ chosen: null });
  };
  const isHeld = picks.length > 0 || (isActive(summary) && place !== undefined);
  const isNarrow =
    setupPage(preset) === "/brief" &&
    summary.state === "finished" &&
    shortlist.generation === summary.generation &&
    chosen.measures.feasible !== 0 &&
    designs.length < ENOUGH_TO_CHOOSE_FROM;
  return (
    <>
      <div class="view-bar">
        {bar}
        {preset.has_stresses && <CompareStresses {...stresses} />}
        {isHeld && shortlist.generation < summary.generation && (
          <span class="soft">
            Held at generation {number(shortlist.generation)}{" "}
            <button type="button" class="quiet" onClick={release}>
              {isActive(summary) ? "Follow live" : "Show the latest"}
            </button>
          </span>
        )}
        {!run.missing_plugin && <Forks runId={run.id} designs={designs} picks={picks} />}
      </div>
      {chosen.measures.feasible === 0 && (
        <p class="note" role="status">
          {isActive(summary)
            ? "No design meets every limit yet."
            : "This run found no design that meets every limit."}{" "}
          These are the nearest.
        </p>
      )}
      {isNarrow && (
        <p class="note" role="status">
          This run found few designs that differ. Tight limits leave little choice, so try easing
          one in <a href={`/brief?run=${run.id}`}>the brief</a>.
        </p>
      )}
      <div class="generation-view">
        <section
          class="tiles"
          aria-label="Shortlist"
          onPointerDown={() => setPointedAt(true)}
          onPointerUp={() => setPointedAt(false)}
          onPointerCancel={() => setPointedAt(false)}
        >
          {designs.map((design, rank) => (
            <div key={rank} class="shortlisted">
              <DesignTile
                {...{ run, design, orbit }}
                stressed={stresses.of(design.generation, design.index)}
                isChosen={isAt(design, chosen)}
                onChoose={() => setQuery({ chosen: `${design.generation}_${design.index}` })}
              />
              <label title="Pick it to breed from">
                <input
                  type="checkbox"
                  aria-label={`Pick ${rank + 1}`}
                  checked={picks.includes(rank)}
                  onChange={() => toggle(rank)}
                />
              </label>
            </div>
          ))}
        </section>
        <ChosenDesign
          {...{ run, preset, orbit }}
          generation={chosen.generation}
          tile={chosen}
          stressed={stresses.of(chosen.generation, chosen.index)}
        />
      </div>
    </>
  );
}
