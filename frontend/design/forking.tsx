/** Forking, and the credit that a fork gives. */
import { useState } from "preact/hooks";
import { designUrl, navigate } from "../address";
import type { Credit, ForkOptions, Preset, Run } from "../api/client";
import { attempt } from "../controls/Toast";

interface Props {
  preset: Preset;
  fork(options: ForkOptions): Promise<Run>;
}

/** The search that evolves from one design: the preset's own, if that looks for the fittest. */
function machineSearch({ settings: { search } }: Preset): ForkOptions["search"] {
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
        <button type="button" disabled={busy} onClick={() => start(machineSearch(preset))}>
          Evolve from this
        </button>
      )}
      <button type="button" class="primary" disabled={busy} onClick={() => start("by-eye")}>
        Breed from this
      </button>
    </>
  );
}

function sourceUrl({ url, generation, design }: Credit): string | null {
  if (!url?.startsWith("/runs/")) return url;
  const runId = url.slice("/runs/".length);
  return design === null ? `${url}?generation=${generation}` : designUrl(runId, generation, design);
}

export function CreditLine({ credit }: { credit: Credit | null }) {
  if (!credit) return null;
  const url = sourceUrl(credit);
  return (
    <span>
      Forked from <bdi>{url ? <a href={url}>{credit.title}</a> : credit.title}</bdi> by{" "}
      <bdi>{credit.author}</bdi>
    </span>
  );
}
