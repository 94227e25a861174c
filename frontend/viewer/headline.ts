/** Showing a run's own goal, such as a mass in kg, where other runs show a fitness. */
import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Headline } from "../api/client";
import { compact, unitFor } from "../format";

export const ShownHeadline = createContext<Headline | null>(null);

export function useHeadline(): Headline | null {
  return useContext(ShownHeadline);
}

export function meritLabel(headline: Headline | null): string {
  return headline?.measure.label ?? "Fitness";
}

/** The measure that a fitness stands for. Null for a penalty, which stands for none. */
export function meritOf(fitness: number | null, headline: Headline): number | null {
  if (fitness === null || fitness < 0) return null;
  if (!headline.is_reciprocal) return fitness;
  return fitness > 0 ? 1 / fitness : null;
}

export function meritText(fitness: number | null, headline: Headline | null): string {
  if (!headline) return compact(fitness);
  const merit = meritOf(fitness, headline);
  return merit === null ? "none" : `${compact(merit)} ${unitFor(merit, headline.measure.unit)}`;
}
