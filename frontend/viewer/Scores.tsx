/** A design's fitness and measures, for any problem. */
import type { Preset } from "../api/client";
import { number, percent, unitFor } from "../format";
import { meritLabel, meritText, useHeadline } from "./headline";

export const YES_OR_NO = "yes or no";

interface Props {
  preset: Preset;
  fitness: number | null;
  measures: Record<string, number | null>;
  optimum: number | null;
  /** The limits that it breaks. Its fitness is then only a penalty, and is not shown as a score. */
  faults: string[];
  formula?: string | null;
  /** Also show how the measures make up the fitness. */
  explained?: boolean;
}

type Described = Pick<Preset["measures"][number], "description" | "better">;

function meaningOf({ description, better }: Described): string {
  return better ? `${description} The ${better}, the better.` : description;
}

export function Scores(props: Props) {
  const { preset, fitness, measures, optimum, faults, formula, explained } = props;
  const headline = useHeadline();
  const filled = (text: (name: string) => string) =>
    formula?.replace(/\{(\w+)\}/g, (_, name) => text(name));
  const label = (name: string) => preset.measures.find((each) => each.name === name)?.label ?? name;
  // A sound design lacks only measures that do not apply, such as a wall bracket's tipping margin.
  const shown = preset.measures.filter(({ name }) => faults.length > 0 || measures[name] !== null);
  const described = shown.filter(({ description }) => description);
  return (
    <div class="scores">
      {fitness !== null && faults.length === 0 && (
        <p class="fitness">
          <span class="label">{meritLabel(headline)}</span>
          <strong>{headline ? meritText(fitness, headline) : number(fitness)}</strong>
          {optimum && optimum !== 100 && (
            <span class="soft">{percent(fitness / optimum)} of the optimum</span>
          )}
        </p>
      )}
      <dl class="measures">
        {shown.map(({ name, label, unit, description, better }) => (
          <div key={name} title={meaningOf({ description, better })}>
            <dt>{label}</dt>
            <dd>
              {unit === YES_OR_NO ? (measures[name] ? "Yes" : "No") : number(measures[name])}{" "}
              {measures[name] !== null && unit !== YES_OR_NO && unit !== label.toLowerCase() && (
                <span class="unit">{unitFor(measures[name], unit)}</span>
              )}
            </dd>
          </div>
        ))}
      </dl>
      {explained && !headline && faults.length === 0 && formula && (
        <p class="formula">
          {filled((name) => label(name).toLowerCase())}
          <br />= {filled((name) => number(measures[name]))}
        </p>
      )}
      {explained && described.length > 0 && (
        <details class="meanings">
          <summary>What these measure</summary>
          <dl>
            {described.map((measure) => (
              <div key={measure.name}>
                <dt>{measure.label}</dt>
                <dd>{meaningOf(measure)}</dd>
              </div>
            ))}
          </dl>
        </details>
      )}
    </div>
  );
}
