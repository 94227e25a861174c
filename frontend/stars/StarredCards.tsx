/** Starred designs as cards with their notes, from one run or several. */
import type { ComponentChildren } from "preact";
import { designUrl } from "../address";
import { loadDesign, type Star } from "../api/client";
import { MOST_COMPARED, referenceTo } from "../compare/references";
import { CompareButton, Tick, useTicks } from "../compare/ticking";
import { number } from "../format";
import { Thumbnail } from "../viewer/Thumbnail";
import { StarCount } from "./StarBadge";
import { StarNotes } from "./StarNotes";
import type { Starred } from "./store";

export interface StarredInRun extends Starred {
  runId: string;
  /** Given where the designs are from several runs. */
  runTitle?: string;
}

interface Props {
  designs: StarredInRun[];
  /** What stands before the Compare button. */
  heading: ComponentChildren;
  onRemove?(runId: string, star: Star): Promise<unknown>;
}

export function StarredCards({ designs, heading, onRemove }: Props) {
  const references = designs.map((each) => referenceTo(each.runId, each.generation, each.index));
  const ticks = useTicks(references);
  const comparesAll = !ticks.ticked.length && references.length <= MOST_COMPARED;
  return (
    <section class="starred" aria-label="Starred designs">
      <div class="heading">
        {heading}
        {designs.length > 1 && (
          <CompareButton references={comparesAll ? references : ticks.ticked} />
        )}
      </div>
      <div class="cards">
        {designs.map(({ runId, runTitle, generation, index, stars }, place) => {
          const title = `Design ${index + 1} of generation ${number(generation)}`;
          return (
            <article key={references[place]} class="card">
              <Thumbnail
                subject={references[place]}
                label={title}
                load={() => loadDesign(runId, generation, index)}
              />
              <StarCount stars={stars.length} />
              <h3>
                <a class="covers" href={designUrl(runId, generation, index)}>
                  {title}
                </a>
              </h3>
              {runTitle && <bdi class="soft">{runTitle}</bdi>}
              <StarNotes stars={stars} onRemove={onRemove && ((star) => onRemove(runId, star))} />
              {designs.length > 1 && (
                <Tick ticks={ticks} name={references[place]} label={`${title} ${runTitle ?? ""}`} />
              )}
            </article>
          );
        })}
      </div>
    </section>
  );
}
