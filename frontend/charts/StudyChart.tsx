/** For each value of a study: the median of its runs' best fitness, in a band between quartiles. */
import { useEffect, useRef } from "preact/hooks";
import type uPlot from "uplot";
import type { Study } from "../api/client";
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

function dataOf(findings: Study["findings"]): uPlot.AlignedData {
  const generations = [...new Set(findings.flatMap(({ curve }) => curve.map((p) => p.generation)))];
  generations.sort((one, other) => one - other);
  const lines = findings.flatMap(({ curve }) => {
    const points = new Map(curve.map((point) => [point.generation, point]));
    return PARTS.map((part) => generations.map((at) => points.get(at)?.[part] ?? null));
  });
  return [generations, ...lines];
}

export function StudyChart({ findings }: Pick<Study, "findings">) {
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
      dataOf(findings),
      { series: [{}, ...series], bands },
      (least) => least,
    );
    plot.current = made.plot;
    return made.end;
  }, []);
  useEffect(() => plot.current?.setData(dataOf(findings)), [findings]);
  return (
    <div
      ref={box}
      class="chart tall"
      role="img"
      aria-label="Best fitness by generation, for each value"
    />
  );
}
