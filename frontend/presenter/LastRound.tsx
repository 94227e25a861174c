/** The favourites of the round before. */
import { loadDesign, type Round } from "../api/client";
import { tally } from "../breeding/tally";
import { count } from "../format";
import { Thumbnail } from "../viewer/Thumbnail";

const MOST_SHOWN = 3;

interface PickedProps {
  runId: string;
  generation: number;
  index: number;
  votes: number;
}

/** A still picture of a design, with its votes. */
export function Picked({ runId, generation, index, votes }: PickedProps) {
  return (
    <figure class="picked">
      <Thumbnail
        subject={`${generation}/${index}`}
        label={`Design ${index + 1} of generation ${generation}`}
        load={() => loadDesign(runId, generation, index)}
      />
      <figcaption>{count(votes, "vote")}</figcaption>
    </figure>
  );
}

export function LastRound({ runId, round }: { runId: string; round: Round }) {
  const { generation } = round;
  return (
    <section class="last-round" aria-label="Last round">
      <h2>Last round</h2>
      {[...tally(round.picks)].slice(0, MOST_SHOWN).map(([index, votes]) => (
        <Picked key={`${generation}/${index}`} {...{ runId, generation, index, votes }} />
      ))}
    </section>
  );
}
