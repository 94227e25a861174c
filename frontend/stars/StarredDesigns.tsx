import { may, type Preset, type Run } from "../api/client";
import { count } from "../format";
import { StarredCards } from "./StarredCards";
import { byDesign, removeStar, starsIn } from "./store";

/** A run's starred designs, with their notes. */
export function StarredDesigns({ run }: { run: Run; preset?: Preset }) {
  const { stars, error } = starsIn(run.id);
  if (!stars?.length) {
    const advice = may(run, "vote") ? " Choose a design, and press Star." : "";
    return (
      <p class="placeholder no-stars" role="status">
        {stars ? `No design is starred yet.${advice}` : (error?.message ?? "Loading…")}
      </p>
    );
  }
  const designs = byDesign(stars).map((design) => ({ ...design, runId: run.id }));
  const heading = (
    <div class="status">
      <h2>{count(designs.length, "starred design")}</h2>
      <a download href={`/api/runs/${run.id}/sheets/stars.csv`}>
        Stars and notes as CSV
      </a>
    </div>
  );
  return (
    <StarredCards
      {...{ designs, heading }}
      onRemove={may(run, "edit") ? (runId, star) => removeStar(runId, star.id) : undefined}
    />
  );
}
