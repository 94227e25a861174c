/** The designs to choose from, with who has picked each. */
import { designUrl } from "../address";
import type { Pick, Preset, Tile } from "../api/client";
import { isolated, number, withUnit } from "../format";
import { DesignView } from "../generation/ChosenDesign";
import { StarBadge } from "../stars/StarBadge";
import type { StressComparison } from "../stresses/comparison";
import { meritLabel, useHeadline } from "../viewer/headline";
import { Merit } from "../viewer/Merit";
import type { SharedOrbit } from "../viewer/orbit";

const ENLARGE = "M9.5 3H13v3.5M13 3 9 7M6.5 13H3V9.5M3 13l4-4";

interface Props {
  runId: string;
  preset: Preset;
  generation: number;
  tiles: Tile[];
  orbit: SharedOrbit;
  stresses?: StressComparison;
  picks: Pick[];
  /** For each design's index. In a crowd there are more than `picks` shows; if hidden, none. */
  votes: Map<number, number>;
  mine: number[];
  pins: number[];
  /** Left out for someone who may not pick, as `onPin` is for someone who may not pin. */
  onPick?(index: number): void;
  onPin?(index: number): void;
  /** Shows a design large. Without it, each tile has a link to its design's page. */
  onLook?(tile: Tile, place: number): void;
}

function Icon({ path }: { path: string }) {
  return (
    <svg viewBox="0 0 16 16" aria-hidden="true">
      <path d={path} />
    </svg>
  );
}

export function CandidateGrid(props: Props) {
  const { runId, preset, generation, tiles, orbit, picks, mine, pins, onPick, onPin } = props;
  const merit = meritLabel(useHeadline());
  const side = Math.max(Math.ceil(Math.sqrt(tiles.length)), 3);
  return (
    <section
      class="candidates"
      style={{ "--side": side }}
      aria-label={`Designs of generation ${generation}`}
    >
      {tiles.map((tile, place) => {
        const { index, fitness, measures, faults } = tile;
        const voters = picks
          .filter(({ designs }) => designs.includes(index))
          .map(({ name }) => isolated(name));
        const scores = preset.measures.map(
          (m) => `${m.label} ${withUnit(measures[m.name], m.unit)}`,
        );
        const votes = props.votes.get(index) ?? 0;
        const names = votes === voters.length ? voters.join(", ") : undefined;
        const pinned = pins.includes(index);
        return (
          <div key={place} class="offer">
            <button
              type="button"
              class="tile"
              aria-label={`Pick ${place + 1}`}
              aria-pressed={mine.includes(index)}
              aria-disabled={!onPick}
              title={[...faults, scores.join(", ")].join(" ")}
              onClick={() => onPick?.(index)}
            >
              <DesignView
                tile={tile}
                orbit={orbit}
                stressed={props.stresses?.of(generation, index)}
              />
              <span class="caption">
                <kbd>{place + 1}</kbd>
                {fitness !== null && (
                  <>
                    {faults.length === 0 && <span class="wordy"> {merit}</span>} <Merit {...tile} />
                  </>
                )}
              </span>
            </button>
            <div class="tallies">
              {votes > 0 && (
                <span class="votes" title={names}>
                  {number(votes)}
                  <span class="wordy">{votes === 1 ? " vote" : " votes"}</span>
                </span>
              )}
              <StarBadge runId={runId} generation={generation} index={index} />
            </div>
            <div class="tools">
              {(onPin || pinned) && (
                <button
                  type="button"
                  class="tool"
                  aria-label={`Pin ${place + 1}`}
                  aria-pressed={pinned}
                  title="Pin: keep it in the next generation"
                  disabled={!onPin}
                  onClick={() => onPin?.(index)}
                >
                  <Icon path="M5.5 2h5M6.5 2v4.5L4 9.5h8L9.5 6.5V2M8 9.5V14" />
                </button>
              )}
              {props.onLook ? (
                <button
                  type="button"
                  class="tool"
                  aria-label={`Look at ${place + 1}`}
                  onClick={() => props.onLook?.(tile, place)}
                >
                  <Icon path={ENLARGE} />
                </button>
              ) : (
                <a
                  class="tool"
                  href={designUrl(runId, generation, index)}
                  aria-label={`Open ${place + 1}`}
                  title="Open"
                >
                  <Icon path={ENLARGE} />
                </a>
              )}
            </div>
          </div>
        );
      })}
    </section>
  );
}
