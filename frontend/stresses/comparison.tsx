/** Colouring several designs by their stresses, on one scale. The URL holds the switch. */
import { useMemo } from "preact/hooks";
import { query, setQuery } from "../address";
import { loadStresses, type Preset } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import type { Cells } from "../viewer/cells";
import { CLAY, scaleColour } from "../viewer/colours";
import type { Look } from "../viewer/model";
import { Scale } from "../viewer/Scale";
import { type Analysed, analysed, greatest } from "./fields";

export interface Place {
  generation: number;
  index: number;
}

export interface Stressed {
  cells: Cells;
  look: Look;
}

export interface StressComparison {
  isOn: boolean;
  /** The top of the scale, once it is known. */
  mostMpa?: number;
  error?: Error;
  of(generation: number, index: number): Stressed | undefined;
}

function keyOf(generation: number, index: number): string {
  return `${generation}/${index}`;
}

/** A design in the colours of its worst case. One that cannot carry its load stays plain. */
function stressed({ cells, cases }: Analysed, mostMpa: number): Stressed {
  const colourOf = (cell: number) =>
    cases.length
      ? scaleColour(
          greatest(cases, (each) => each.stressAt(cell)),
          mostMpa,
        )
      : CLAY;
  return { cells, look: { colourOf } };
}

export function useStressComparison(
  runId: string,
  preset: Preset,
  places: Place[],
): StressComparison {
  const isOn = preset.has_stresses && query("stress") !== null;
  const wanted = new Map(places.map((place) => [keyOf(place.generation, place.index), place]));
  const { data, error } = useLoaded(
    isOn && wanted.size ? [...wanted.keys()].join() : null,
    async () => {
      const loading = [...wanted].map(async ([key, { generation, index }]) => {
        return [key, analysed(await loadStresses(runId, generation, index))] as const;
      });
      return Promise.all(loading);
    },
  );
  const shown = useMemo(() => {
    if (!data) return undefined;
    const allCases = data.flatMap(([, design]) => design.cases);
    const mostMpa = greatest(allCases, (each) => each.stressMpa);
    return {
      mostMpa,
      looks: new Map(data.map(([key, design]) => [key, stressed(design, mostMpa)])),
    };
  }, [data]);
  return {
    isOn,
    mostMpa: shown?.mostMpa,
    error,
    of: (generation, index) => (isOn ? shown?.looks.get(keyOf(generation, index)) : undefined),
  };
}

export function CompareStresses({ isOn, mostMpa, error }: StressComparison) {
  return (
    <div class="compare-stresses">
      <label class="check" title="The greatest von Mises stress in any load case, on one scale">
        <input
          type="checkbox"
          checked={isOn}
          onChange={() => setQuery({ stress: isOn ? null : 1 })}
        />
        Compare stresses
      </label>
      {isOn && error && <span class="error">{error.message}</span>}
      {isOn && !error && mostMpa === undefined && <span class="soft">Solving…</span>}
      {isOn && !error && mostMpa !== undefined && (
        <Scale label="Stress" unit="MPa" most={mostMpa} />
      )}
    </div>
  );
}
