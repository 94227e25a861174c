/** A design and its ancestors, from left to right. */
import { useState } from "preact/hooks";
import type { Family } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { compact, number, operatorName } from "../format";
import { StillView } from "../viewer/Thumbnail";
import { layOut } from "./familyLayout";

const [WIDTH, HEIGHT, COLUMN, ROW] = [116, 128, 156, 138];
const [FIRST_LIMIT, MOST] = [16, 200];

interface Props {
  subject: string;
  load(limit: number): Promise<Family>;
}

export function FamilyTree({ subject, load }: Props) {
  const [limit, setLimit] = useState(FIRST_LIMIT);
  const { data } = useLoaded(`${subject} ${limit}`, () => load(limit));
  if (!data || data.designs.length < 2) return null;
  const { places, columns, rows } = layOut(data.designs);
  const at = (id: number) => [places[id].column * COLUMN, places[id].row * ROW];
  const lines = data.designs.flatMap(({ id, parents }) =>
    parents.map((parent) => {
      const [[x0, y0], [x1, y1]] = [at(id), at(parent)];
      const [from, to, bend] = [y0 + HEIGHT / 2, y1 + HEIGHT / 2, (COLUMN - WIDTH) / 2];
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
      <div class="scrolls">
        <div class="family" style={{ width: `${size.width}px`, height: `${size.height}px` }}>
          <svg {...size} aria-hidden="true">
            <path d={lines.join("")} />
          </svg>
          {data.designs.map(({ id, url, form, generation, fitness, operator, author }) => {
            const [left, top, width, height] = [...at(id), WIDTH, HEIGHT].map((n) => `${n}px`);
            const label = `Generation ${number(generation)}${author ? `, by ${author}` : ""}`;
            return (
              <a
                key={id}
                class="ancestor picture"
                href={url ?? undefined}
                title={`${label}. ${operatorName(operator)}`}
                style={{ left, top, width, height }}
              >
                <StillView form={form} label={label} />
                <span class="caption">
                  {author ? `by ${author}` : `Gen. ${number(generation)}`}
                  {fitness !== null && ` · ${compact(fitness)}`}
                </span>
              </a>
            );
          })}
        </div>
      </div>
    </section>
  );
}
