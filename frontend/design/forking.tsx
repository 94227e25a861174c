/** Forking, and the credit that a fork gives. */
import { useState } from "preact/hooks";
import { designUrl, navigate } from "../address";
import {
  api,
  byId,
  type Credit,
  call,
  type ForkOptions,
  type Preset,
  type Run,
} from "../api/client";
import { SettingsDialog } from "../controls/settings/SettingsDialog";
import { attempt } from "../controls/Toast";
import { number } from "../format";
import { SEED, seedOf } from "../presets/StartDialog";

interface Props {
  preset: Preset;
  fork(options: ForkOptions): Promise<Run>;
}

/** The search that evolves from one design: the preset's own, if that looks for the fittest. */
export function machineSearch({ settings: { search } }: Preset): ForkOptions["search"] {
  const hasOtherAims = ["trade-offs", "atlas", "by-eye"].includes(String(search));
  return hasOtherAims ? "auto" : (search as ForkOptions["search"]);
}

export function BreedFromThis({ preset, fork }: Props) {
  const [busy, setBusy] = useState(false);
  const start = async (search: ForkOptions["search"]) => {
    setBusy(true);
    await attempt(async () => navigate((await fork({ search })).url));
    setBusy(false);
  };
  return (
    <>
      {preset.formula && (
        <button
          type="button"
          title="Start a new run in which the machine improves this design's score"
          disabled={busy}
          onClick={() => start(machineSearch(preset))}
        >
          Evolve from this
        </button>
      )}
      <button
        type="button"
        class="primary"
        title="Start a new run in which you pick among this design's variations"
        disabled={busy}
        onClick={() => start("by-eye")}
      >
        Breed from this
      </button>
    </>
  );
}

/** Fork a whole generation, and open the fork. */
export async function forkGeneration(runId: string, generation: number, options: ForkOptions) {
  const body = { ...options, generation };
  navigate((await call(api.POST("/api/runs/{id}/forks", { ...byId(runId), body }))).url);
}

interface DialogProps {
  run: Run;
  preset: Preset;
  generation: number;
  onClose(): void;
}

export function ForkDialog({ run, preset, generation, onClose }: DialogProps) {
  const fields = preset.fields.filter(({ name }) => name !== "start_rules" && name !== "brief");
  return (
    <SettingsDialog
      title={`Fork from generation ${number(generation)}`}
      action="Fork"
      fields={[SEED, ...fields]}
      values={run.settings}
      onSubmit={({ seed, ...settings }) =>
        forkGeneration(run.id, generation, { settings, seed: seedOf(seed) })
      }
      onClose={onClose}
    >
      <p>
        This starts a run of your own from these designs, and leaves this one untouched. Fork it as
        it is, or change any setting first.
      </p>
      {"brief" in run.settings && (
        <a href={`/brief?run=${run.id}&generation=${generation}`}>Fork with a changed brief</a>
      )}
    </SettingsDialog>
  );
}

function sourceUrl({ url, generation, design }: Credit): string | null {
  if (!url?.startsWith("/runs/")) return url;
  const runId = url.slice("/runs/".length);
  return design === null ? `${url}?generation=${generation}` : designUrl(runId, generation, design);
}

const MOST_NAMED = 3;

/** The titles of the settings in which a fork differs from its source. */
export function changedTitles(run: Run, preset: Preset): string[] {
  const changed = run.changes.find(({ generation }) => generation === 0)?.after ?? {};
  return preset.fields.filter(({ name }) => name in changed).map(({ title }) => title);
}

export function CreditLine({
  credit,
  changed = [],
}: {
  credit: Credit | null;
  changed?: string[];
}) {
  if (!credit) return null;
  const url = sourceUrl(credit);
  return (
    <span>
      Forked from <bdi>{url ? <a href={url}>{credit.title}</a> : credit.title}</bdi> by{" "}
      <bdi>{credit.author}</bdi>
      {changed.length > 0 &&
        `, changing ${changed.length > MOST_NAMED ? `${changed.length} settings` : changed.join(", ").toLowerCase()}`}
    </span>
  );
}
