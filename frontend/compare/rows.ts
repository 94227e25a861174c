/** The measures of several designs, matched into rows. */
import type { Preset } from "../api/client";
import { number } from "../format";
import { YES_OR_NO } from "../viewer/Scores";
import type { Compared } from "./columns";

type Measure = Preset["measures"][number];

export interface Row {
  measure: Measure;
  /** One for each column; undefined where its problem has no such measure. */
  values: (number | null | undefined)[];
}

export function valueText(value: number | null, { unit }: Measure): string {
  if (value === null || unit !== YES_OR_NO) return number(value);
  return value ? "Yes" : "No";
}

/** Fitnesses are ranked only within one run: another's may follow from other settings. */
function fitnessRow(designs: (Compared | undefined)[]): Row {
  const runs = new Set(designs.flatMap((each) => (each ? [each.runUrl ?? each.url] : [])));
  const measure: Measure = {
    name: "fitness",
    label: "Fitness",
    unit: "",
    better: runs.size === 1 ? "higher" : null,
    description: "Each run's own score. It ranks only designs of the same run.",
  };
  // A headline is among the measures already, and a broken limit makes the fitness a penalty.
  const values = designs.map((each) =>
    each && !each.headline && !each.design.faults.length
      ? (each.design.fitness ?? undefined)
      : undefined,
  );
  return { measure, values };
}

/** How many designs have the row's measure. */
export function filled({ values }: Row): number {
  return values.filter((value) => value !== undefined).length;
}

function isSame(one: Measure, other: Measure): boolean {
  return one.unit === other.unit && (one.name === other.name || one.label === other.label);
}

/** Match measures by their unit, and their name or label. Those that most have come first. */
export function rowsOf(designs: (Compared | undefined)[]): Row[] {
  const rows: Row[] = [];
  designs.forEach((each, column) => {
    for (const measure of each?.preset.measures ?? []) {
      let row = rows.find(
        (row) => row.values[column] === undefined && isSame(row.measure, measure),
      );
      if (!row) {
        row = { measure, values: designs.map(() => undefined) };
        rows.push(row);
      }
      if (row.measure.better !== measure.better) row.measure = { ...row.measure, better: null };
      row.values[column] = each?.design.measures[measure.name] ?? null;
    }
  });
  rows.sort((one, other) => filled(other) - filled(one));
  return [fitnessRow(designs), ...rows].filter(({ values }) =>
    values.some((value) => typeof value === "number"),
  );
}

/** Which values of a row are its best, as they are written. None is if they all read the same. */
export function bestIn({ measure, values }: Row): boolean[] {
  const known = values.filter((value) => typeof value === "number");
  const best = number((measure.better === "lower" ? Math.min : Math.max)(...known));
  const isRanked = measure.better !== null && known.some((value) => number(value) !== best);
  return values.map((value) => isRanked && typeof value === "number" && number(value) === best);
}
