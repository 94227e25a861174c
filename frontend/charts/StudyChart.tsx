/** For each value of a study: the median of its runs' best fitness, in a band between quartiles. */
import { useEffect, useRef } from "preact/hooks";
import type uPlot from "uplot";
import type { Study } from "../api/client";
import { meritLabel, meritOf } from "../viewer/headline";
import { plotIn } from "./plot";

// Okabe and Ito's palette, the most distinct first.
export const VALUE_COLOURS = [
  "#0072b2",
  "#e69f00",
  "#009e73",
  "#cc79a7",
  "#d55e00",
  "#56b4e9",
  "#8a877f",
  "#c9bb20",
];
const PARTS = ["upper", "median", "lower"] as const;

type Props = Pick<Study, "findings" | "headline">;

function dataOf({ findings, headline }: Props): uPlot.AlignedData {
  const generations = [...new Set(findings.flatMap(({ curve }) => curve.map((p) => p.generation)))];
  generations.sort((one, other) => one - other);
  const lines = findings.flatMap(({ curve }) => {
    const points = new Map(curve.map((point) => [point.generation, point]));
    // The greatest fitness is the least of a measure that is minimised.
    const downward = headline?.is_reciprocal ? PARTS.toReversed() : PARTS;
    return downward.map((part) =>
      generations.map((at) => {
        const fitness = points.get(at)?.[part] ?? null;
        return headline ? meritOf(fitness, headline) : fitness;
      }),
    );
  });
  return [generations, ...lines];
}

export function StudyChart({ findings, headline }: Props) {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | null>(null);
  useEffect(() => {
    const colours = VALUE_COLOURS.slice(0, findings.length);
    const series = colours.flatMap((stroke) =>
      PARTS.map((part) => ({
        stroke,
        width: part === "median" ? 2 : 0,
        spanGaps: true,
        points: { show: false },
      })),
    );
    const bands = colours.map(
      (colour, at): uPlot.Band => ({ series: [3 * at + 1, 3 * at + 3], fill: `${colour}26` }),
    );
    const made = plotIn(
      box.current as HTMLDivElement,
      dataOf({ findings, headline }),
      { series: [{}, ...series], bands },
      (least) => least,
    );
    plot.current = made.plot;
    return made.end;
  }, []);
  useEffect(() => plot.current?.setData(dataOf({ findings, headline })), [findings]);
  return (
    <div
      ref={box}
      class="chart tall"
      role="img"
      aria-label={`Best ${meritLabel(headline).toLowerCase()} by generation, for each value`}
    />
  );
}
