/** A design's fitness and measures, for any problem. */
import type { Preset } from "../api/client";
import { number, percent } from "../format";

interface Props {
  preset: Preset;
  fitness: number | null;
  measures: Record<string, number>;
  optimum: number | null;
  /** Also show how the measures make up the fitness. */
  explained?: boolean;
}

export function Scores({ preset, fitness, measures, optimum, explained }: Props) {
  const filled = (text: (name: string) => string) =>
    preset.formula?.replace(/\{(\w+)\}/g, (_, name) => text(name));
  const label = (name: string) => preset.measures.find((each) => each.name === name)?.label ?? name;
  return (
    <div class="scores">
      {fitness !== null && (
        <p class="fitness">
          <span class="label">Fitness</span>
          <strong>{number(fitness)}</strong>
          {optimum && <span class="soft">{percent(fitness / optimum)} of the optimum</span>}
        </p>
      )}
      <dl class="measures">
        {preset.measures.map(({ name, label, unit, description, better }) => (
          <div
            key={name}
            title={better ? `${description} The ${better}, the better.` : description}
          >
            <dt>{label}</dt>
            <dd>
              {number(measures[name])} <span class="unit">{unit}</span>
            </dd>
          </div>
        ))}
      </dl>
      {explained && preset.formula && (
        <p class="formula">
          {filled((name) => label(name).toLowerCase())}
          <br />= {filled((name) => number(measures[name]))}
        </p>
      )}
    </div>
  );
}
