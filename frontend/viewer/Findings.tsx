/** What the analysis of a design found, in words and numbers. */
import type { Limit } from "../api/client";
import { number, unitFor } from "../format";

const SIGNS: Record<string, string> = { "<=": "≤", ">=": "≥" };

function withUnit(value: number, unit: string): string {
  return unit === "of 1" ? number(value) : `${number(value)} ${unitFor(value, unit)}`;
}

function verdict({ margin, is_met, measure }: Limit): string {
  if (margin === null) return "Not met";
  const size = withUnit(Math.abs(margin), measure.unit);
  return is_met ? `Met, ${size} to spare` : `Broken by ${size}`;
}

export function Limits({ limits }: { limits: Limit[] }) {
  if (!limits.length) return null;
  return (
    <section class="findings" aria-label="Limits">
      <h2>Limits</h2>
      <ul>
        {limits.map((limit, place) => {
          const { measure, comparison, bound, value } = limit;
          return (
            <li key={place} class="limit">
              <span>
                {measure.label} {SIGNS[comparison] ?? comparison} {withUnit(bound, measure.unit)}
              </span>
              <b>{value === null ? "none" : withUnit(value, measure.unit)}</b>
              <span class={limit.is_met ? "met" : "error"}>{verdict(limit)}</span>
            </li>
          );
        })}
      </ul>
    </section>
  );
}

export function Caveats({ caveats }: { caveats: string[] }) {
  return (
    <section class="findings" aria-label="What is not checked">
      <h2>What is not checked</h2>
      <p class="soft">{caveats.join(" ")}</p>
    </section>
  );
}
