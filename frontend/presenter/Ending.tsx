/** The winners' lineage, round by round, and the last winner large. */
import { useEffect, useRef } from "preact/hooks";
import { loadDesign } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { tally, winners } from "../breeding/tally";
import { count } from "../format";
import { Waiting } from "../site/Page";
import { type Column, descent } from "./descent";
import { Picked } from "./LastRound";
import { TurningView } from "./turntable";
import { loadLineage, type Wall } from "./useWall";

const MOST_ROUNDS = 50;

/** The lines from a column's designs back to their ancestors. A row is one unit high. */
function Lines({ column, rows }: { column: Column; rows: number }) {
  return (
    <svg viewBox={`0 0 1 ${rows}`} preserveAspectRatio="none" aria-hidden="true">
      {column.entries.flatMap(({ isOnLine, parentRows }, row) =>
        parentRows.map((from) => (
          <path
            key={`${from} ${row}`}
            class={isOnLine ? "on-line" : ""}
            d={`M0 ${from + 0.5}C0.5 ${from + 0.5} 0.5 ${row + 0.5} 1 ${row + 0.5}`}
          />
        )),
      )}
    </svg>
  );
}

function Winner({ runId, column, tied }: { runId: string; column: Column; tied: number }) {
  const [{ index, votes }] = column.entries;
  const { generation } = column;
  const design = useLoaded(`${generation}/${index}`, () => loadDesign(runId, generation, index));
  return (
    <figure class="final">
      <h2>{tied > 1 ? `One of ${tied} joint favourites` : "The room’s favourite"}</h2>
      <div class="stage">
        {design.data && <TurningView form={design.data.tile} label="The last winner" />}
        <span class="votes">{count(votes, "vote")}</span>
      </div>
    </figure>
  );
}

export function Ending({ runId, wall }: { runId: string; wall: Wall }) {
  const { data: rounds, error } = useLoaded(wall.moment, () => loadLineage(runId, MOST_ROUNDS));
  const strip = useRef<HTMLOListElement>(null);
  useEffect(() => strip.current?.scrollTo({ left: strip.current.scrollWidth }), [rounds]);
  if (error) return <p class="placeholder error">{error.message}</p>;
  if (!rounds) return <Waiting />;
  if (!rounds.length) return <p class="placeholder">The lineage begins when a round has closed.</p>;
  const columns = descent(rounds);
  const rows = Math.max(...columns.map(({ entries }) => entries.length));
  const last = rounds.length - 1;
  const tied = winners(tally(rounds[last].picks)).length;
  return (
    <section class="lineage" aria-label="The winners’ lineage">
      <ol class="descent" ref={strip} style={{ "--rows": rows }}>
        {columns.map((column, place) => (
          <li class="descent-round" key={column.generation}>
            <h2>Round {wall.roundOf(column.generation)}</h2>
            {place > 0 && <Lines column={column} rows={rows} />}
            {column.entries.map(({ index, votes, isOnLine }) => (
              <div key={index} class={isOnLine ? "on-line" : ""}>
                <Picked {...{ runId, index, votes }} generation={column.generation} />
              </div>
            ))}
          </li>
        ))}
      </ol>
      <Winner runId={runId} column={columns[last]} tied={tied} />
      <p class="soft">
        Each round’s winner is at the top. Lines join picks to their ancestors, and the heavy ones
        lead to the favourite.
      </p>
    </section>
  );
}
