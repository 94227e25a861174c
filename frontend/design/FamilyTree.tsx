/** A design and its ancestors, from left to right. */
import { useState } from "preact/hooks";
import type { Family } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { isolated, number, operatorName } from "../format";
import { meritText, useHeadline } from "../viewer/headline";
import { StillView } from "../viewer/Thumbnail";
import { layOut } from "./familyLayout";

const WIDTH = 116;
const HEIGHT = 128;
const COLUMN = 156;
const ROW = 138;
const FIRST_LIMIT = 16;
const MOST = 200;

interface Props {
  subject: string;
  load(limit: number): Promise<Family>;
}

export function FamilyTree({ subject, load }: Props) {
  const [limit, setLimit] = useState(FIRST_LIMIT);
  const headline = useHeadline();
  const { data } = useLoaded(`${subject} ${limit}`, () => load(limit));
  if (!data || data.designs.length < 2) return null;
  const { places, columns, rows } = layOut(data.designs);
  const at = (id: number) => [places[id].column * COLUMN, places[id].row * ROW];
  const lines = data.designs.flatMap(({ id, parents }) =>
    parents.map((parent) => {
      const [x0, y0] = at(id);
      const [x1, y1] = at(parent);
      const from = y0 + HEIGHT / 2;
      const to = y1 + HEIGHT / 2;
      const bend = (COLUMN - WIDTH) / 2;
      return `M${x0 + WIDTH} ${from}H${x1 - 2 * bend}C${x1 - bend} ${from} ${x1 - bend} ${to} ${x1} ${to}`;
    }),
  );
  const size = { width: (columns - 1) * COLUMN + WIDTH, height: (rows - 1) * ROW + HEIGHT };
  return (
    <section class="panel" aria-label="Family tree">
      <div class="heading">
        <h2>Family tree</h2>
        {data.more && limit < MOST && (
          <button type="button" onClick={() => setLimit(Math.min(2 * limit, MOST))}>
            Further back
          </button>
        )}
      </div>
      <p class="soft">This design is on the left. Lines lead back to its parents, and to theirs.</p>
      <div class="scrolls">
        <div class="family" style={{ width: `${size.width}px`, height: `${size.height}px` }}>
          <svg {...size} aria-hidden="true">
            <path d={lines.join("")} />
          </svg>
          {data.designs.map(
            ({ id, url, form, generation, fitness, feasible, operator, author }) => {
              const [left, top] = at(id);
              const label = `Generation ${number(generation)}${author ? `, by ${isolated(author)}` : ""}`;
              return (
                <a
                  key={id}
                  class="ancestor picture"
                  href={url ?? undefined}
                  title={`${label}. ${operatorName(operator)}`}
                  style={{
                    left: `${left}px`,
                    top: `${top}px`,
                    width: `${WIDTH}px`,
                    height: `${HEIGHT}px`,
                  }}
                >
                  <StillView form={form} label={label} />
                  <span class="caption">
                    {author ? `by ${isolated(author)}` : `Gen. ${number(generation)}`}
                    {fitness !== null &&
                      ` · ${feasible ? meritText(fitness, headline) : "not\u00a0feasible"}`}
                  </span>
                </a>
              );
            },
          )}
        </div>
      </div>
    </section>
  );
}
