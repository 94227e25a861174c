/** The designs on the wall, numbered as they are on the phones, with their votes. */
import type { Tile } from "../api/client";
import { winners } from "../breeding/tally";
import { count } from "../format";
import { meritLabel, useHeadline } from "../viewer/headline";
import { Merit } from "../viewer/Merit";
import { TurningView } from "./turntable";

interface Props {
  generation: number;
  /** A new round starts from empty tiles, so that no old design stands under a new number. */
  round: number;
  tiles: Tile[];
  votes: Map<number, number>;
  /** Whether the round has closed, so that its winners stand out. */
  isResult: boolean;
}

export function WallTiles({ generation, round, tiles, votes, isResult }: Props) {
  const merit = meritLabel(useHeadline());
  const most = Math.max(...votes.values());
  const won = isResult ? winners(votes) : [];
  return (
    <section
      class={`wall-tiles ${isResult ? "result" : ""}`}
      style={{ "--side": Math.max(Math.ceil(Math.sqrt(tiles.length)), 3) }}
      aria-label={`Designs of generation ${generation}`}
    >
      {tiles.map((tile, place) => {
        const its = votes.get(tile.index) ?? 0;
        return (
          <div key={place} class={`stage ${won.includes(tile.index) ? "winner" : ""}`}>
            <TurningView key={round} form={tile.form} label={`Number ${place + 1}`} />
            <b class="numeral">{place + 1}</b>
            {tile.fitness !== null && (
              <span class="caption">
                {tile.faults.length === 0 && merit} <Merit {...tile} />
              </span>
            )}
            {its > 0 && <span class="votes">{count(its, "vote")}</span>}
            <i class="share" style={{ scale: `${its && its / most} 1` }} />
          </div>
        );
      })}
    </section>
  );
}
