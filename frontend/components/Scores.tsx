/** A design's fitness and measures, for any problem. */
import type { Preset } from "../api/client";
import { number, percent } from "../format";

interface Props {
  preset: Preset;
  fitness: number;
  measures: Record<string, number>;
  optimum: number | null;
  /** Also show how the measures make up the fitness. */
  explained?: boolean;
}

export function Scores({ preset, fitness, measures, optimum, explained }: Props) {
  const filled = (text: (name: string) => string) =>
    preset.formula.replace(/\{(\w+)\}/g, (_, name) => text(name));
  const label = (name: string) => preset.measures.find((each) => each.name === name)?.label ?? name;
  return (
    <div class="scores">
      <p class="fitness">
        <span class="label">Fitness</span>
        <strong>{number(fitness)}</strong>
        {optimum && <span class="soft">{percent(fitness / optimum)} of the optimum</span>}
      </p>
      <dl class="measures">
        {preset.measures.map(({ name, label, unit, description, better }) => (
          <div key={name} title={`${description} The ${better}, the better.`}>
            <dt>{label}</dt>
            <dd>
              {number(measures[name])} <span class="unit">{unit}</span>
            </dd>
          </div>
        ))}
      </dl>
      {explained && (
        <p class="formula">
          {filled((name) => label(name).toLowerCase())}
          <br />= {filled((name) => number(measures[name]))}
        </p>
      )}
    </div>
  );
}
