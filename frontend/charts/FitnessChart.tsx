import { useEffect, useRef } from "preact/hooks";
import type uPlot from "uplot";
import type { Headline } from "../api/client";
import type { History } from "../api/feed";
import { meritLabel, meritOf, meritText, useHeadline } from "../viewer/headline";
import { plotIn, token } from "./plot";

const SERIES = [
  { label: "Best", colour: "--accent", width: 2 },
  { label: "Mean", colour: "--soft", width: 1 },
  { label: "Worst", colour: "--faint", width: 1 },
];

interface Props {
  history: History;
  /** How much of `history` there is, since it grows in place. */
  known: number;
  /** The generation to mark. */
  marked: number | null;
  onPick(generation: number): void;
}

function options(marked: () => number | null) {
  const drawMark = (plot: uPlot) => {
    const generation = marked();
    if (generation === null) return;
    const x = plot.valToPos(generation, "x", true);
    plot.ctx.fillStyle = token("--ink")();
    plot.ctx.fillRect(x - devicePixelRatio / 2, plot.bbox.top, devicePixelRatio, plot.bbox.height);
  };
  return {
    series: [
      {},
      ...SERIES.map(({ colour, width }) => ({
        stroke: token(colour),
        width,
        points: { show: false },
      })),
    ],
    hooks: { draw: [drawMark] },
  };
}

/** The history in the headline's own unit, with gaps where no design was feasible. */
function charted(history: History, headline: Headline | null): History {
  if (!headline) return history;
  const [generations, ...series] = history;
  const merits = series.map((line) => line.map((fitness) => meritOf(fitness, headline)));
  return [generations, merits[0], merits[1], merits[2]];
}

export function FitnessChart(props: Props) {
  const headline = useHeadline();
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | null>(null);
  const latest = useRef(props);
  latest.current = props;

  useEffect(() => {
    const own = options(() => latest.current.marked);
    // A penalty can be so far below zero that it would flatten the best fitness.
    const floor = (least: number, most: number) =>
      most > 0 ? Math.max(Math.min(least, 0), -most / 4) : least;
    const { plot: chart, end } = plotIn(box.current as HTMLDivElement, props.history, own, floor);
    plot.current = chart;
    chart.over.addEventListener("click", () => {
      if (typeof chart.cursor.idx === "number") latest.current.onPick(chart.cursor.idx);
    });
    return end;
  }, []);

  useEffect(
    () => plot.current?.setData(charted(props.history, headline)),
    [props.known, props.marked],
  );

  return (
    <div ref={box} class="chart" role="img" aria-label={`${meritLabel(headline)} by generation`} />
  );
}

/** The key to the chart's lines, with their values in one generation. */
export function ChartKey({ history, generation }: { history: History; generation: number }) {
  const headline = useHeadline();
  return (
    <ul class="legend">
      {SERIES.map(({ label, colour }, line) => (
        <li key={label}>
          <i class="line" style={{ background: `var(${colour})` }} />
          {label === "Mean" && headline?.is_reciprocal ? "Harmonic mean" : label}{" "}
          {generation in history[0] && <b>{meritText(history[line + 1][generation], headline)}</b>}
        </li>
      ))}
    </ul>
  );
}
