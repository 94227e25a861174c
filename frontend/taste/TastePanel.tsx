/** What a room seems to like, how sure that is, and where its voters disagree. */
import { api, byId, call, isActive, type RunSummary } from "../api/client";
import { idleStaggerMs } from "../api/crowd";
import { useLoaded } from "../api/useLoaded";
import { count, sentence } from "../format";

interface Props {
  run: RunSummary;
  /** Whether to leave out each like's strength, as on a wall. */
  isBrief?: boolean;
}

export function TastePanel({ run, isBrief }: Props) {
  // Only closed rounds count, so neither a vote nor a generation by the machine changes it.
  const { data: taste, error } = useLoaded(
    isActive(run) ? "machine" : `${run.generation}`,
    () => call(api.GET("/api/runs/{id}/taste", byId(run.id))),
    0,
    isBrief ? 0 : idleStaggerMs(),
  );
  if (!taste && !error) return null;
  return (
    <section class="panel taste" aria-label="Taste">
      <h2>What the room seems to like</h2>
      {error && <p class="soft">{error.message}</p>}
      {taste && !error && (
        <>
          <p>{taste.summary}</p>
          {!isBrief && taste.likes.length > 0 && (
            <ul>
              {taste.likes.map(({ feature, words, strength, sureness }) => (
                <li key={feature}>
                  <span>
                    {sentence(words)} <span class="soft">({sureness})</span>
                  </span>
                  <meter
                    style={{ "--strength": `${100 * strength}%` }}
                    value={strength}
                    aria-label={`How strongly the picks favour ${words}`}
                  />
                </li>
              ))}
            </ul>
          )}
          <p class="soft">
            {taste.certainty}
            {!isBrief &&
              taste.enough &&
              ` From ${count(taste.picks, "pick")} in ${count(taste.rounds, "round")}.`}
          </p>
          {taste.disagreements.map(({ feature, words }) => (
            <p key={feature} class="disagreement">
              {words}
            </p>
          ))}
        </>
      )}
    </section>
  );
}
