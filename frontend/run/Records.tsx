/** What lies folded under a run: a generation's full list, and changes to the settings. */
import { useState } from "preact/hooks";
import { designUrl, setQuery } from "../address";
import { api, call, type Preset, type Run, type Tile } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { number, operatorName } from "../format";
import { meritLabel, meritText, useHeadline } from "../viewer/headline";

/** What designs are sorted by. One that is not feasible, or has no fitness, comes last. */
function rank({
  fitness,
  measures,
}: {
  fitness: number | null;
  measures: Tile["measures"];
}): number {
  return fitness === null || measures.feasible === 0 ? -Number.MAX_VALUE : fitness;
}

interface Props {
  runId: string;
  preset: Preset;
  generation: number;
}

export function AllDesigns({ runId, preset, generation }: Props) {
  const [open, setOpen] = useState(false);
  const headline = useHeadline();
  const merit = (fitness: number | null) =>
    headline ? meritText(fitness, headline) : number(fitness);
  const params = { path: { id: runId, generation } };
  const { data } = useLoaded(open ? `${generation}` : null, () =>
    call(api.GET("/api/runs/{id}/generations/{generation}", { params })),
  );
  return (
    <details
      class="record"
      onToggle={({ currentTarget }) => {
        setOpen(currentTarget.open);
        if (currentTarget.open) setQuery({ generation }); // So that it holds still to be read.
      }}
    >
      <summary>All designs of this generation</summary>
      {open && data && (
        <div class="scrolls">
          <table>
            <thead>
              <tr>
                <th>Design</th>
                <th>Origin</th>
                <th>{meritLabel(headline)}</th>
                {preset.measures.map(({ name, label, unit }) => (
                  <th key={name}>
                    {label} <span class="unit">{unit}</span>
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {data.designs
                .toSorted((one, other) => rank(other) - rank(one))
                .map(({ index, operator, fitness, measures }) => (
                  <tr key={index}>
                    <td>
                      <a href={designUrl(runId, data.generation, index)}>Design {index + 1}</a>
                    </td>
                    <td>{operatorName(operator)}</td>
                    <td>{measures.feasible === 0 ? "not feasible" : merit(fitness)}</td>
                    {preset.measures.map(({ name }) => (
                      <td key={name}>{number(measures[name])}</td>
                    ))}
                  </tr>
                ))}
            </tbody>
          </table>
        </div>
      )}
    </details>
  );
}

/** A value as text. Of many lines, such as a brief's, only those that another value lacks. */
function linesNotIn(value: unknown, other: unknown): string {
  const [own, others] = [value, other].map((each) => String(each ?? "none").split("\n"));
  return own.filter((line) => line.trim() && !others.includes(line)).join("; ") || "none";
}

export function ChangeLog({ run, preset }: { run: Run; preset: Preset }) {
  const title = (name: string) => preset.fields.find((field) => field.name === name)?.title ?? name;
  if (!run.changes.length) return null;
  return (
    <details class="record">
      <summary>Changes to the settings</summary>
      <ul>
        {run.changes.flatMap(({ generation, before, after }, order) =>
          Object.keys(after).map((name) => (
            <li key={`${order} ${name}`}>
              From generation {number(generation)}: {title(name)}{" "}
              {linesNotIn(after[name], before[name])}{" "}
              <span class="soft">(was {linesNotIn(before[name], after[name])})</span>
            </li>
          )),
        )}
      </ul>
    </details>
  );
}
