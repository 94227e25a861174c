import "uplot/dist/uPlot.min.css";
import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import type { History } from "../api/feed";
import { compact } from "../format";

const AXIS_WIDTH = 56; // Also in pages.css, where the timeline is lined up under the plot.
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

/** Read at each drawing, so that the chart follows the colour scheme. */
function token(name: string): () => string {
  return () => getComputedStyle(document.documentElement).getPropertyValue(name);
}

function options(marked: () => number | null): uPlot.Options {
  const axis: uPlot.Axis = {
    stroke: token("--soft"),
    font: `12px ${token("--font")()}`,
    ticks: { show: false },
    values: (_, values) => values.map((value) => compact(value)),
  };
  const drawMark = (plot: uPlot) => {
    const generation = marked();
    if (generation === null) return;
    const x = plot.valToPos(generation, "x", true);
    plot.ctx.fillStyle = token("--ink")();
    plot.ctx.fillRect(x - devicePixelRatio / 2, plot.bbox.top, devicePixelRatio, plot.bbox.height);
  };
  const wholeSteps = [0, 1, 2, 3, 4, 5, 6].flatMap((power) =>
    [1, 2, 5].map((m) => m * 10 ** power),
  );
  return {
    width: 0,
    height: 0,
    padding: [8, 16, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false }, points: { show: false } },
    scales: {
      x: { time: false, range: (_, __, last) => [0, last || 1] },
      y: { range: (_, least, most) => [Math.min(least, 0), most > 0 ? most * 1.05 : 1] },
    },
    axes: [
      { ...axis, size: 26, grid: { show: false }, incrs: wholeSteps, space: 70 },
      { ...axis, size: AXIS_WIDTH, grid: { stroke: token("--line"), width: 1 }, space: 28 },
    ],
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

export function FitnessChart(props: Props) {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | null>(null);
  const latest = useRef(props);
  latest.current = props;

  useEffect(() => {
    const element = box.current as HTMLDivElement;
    const chart = new uPlot(
      options(() => latest.current.marked),
      props.history,
      element,
    );
    plot.current = chart;
    chart.over.addEventListener("click", () => {
      if (typeof chart.cursor.idx === "number") latest.current.onPick(chart.cursor.idx);
    });
    const sizes = new ResizeObserver(() =>
      chart.setSize({ width: element.clientWidth, height: element.clientHeight }),
    );
    sizes.observe(element);
    const scheme = matchMedia("(prefers-color-scheme: dark)");
    scheme.onchange = () => chart.redraw();
    return () => {
      scheme.onchange = null;
      sizes.disconnect();
      chart.destroy();
    };
  }, []);

  useEffect(() => plot.current?.setData(props.history), [props.known, props.marked]);

  return <div ref={box} class="chart" role="img" aria-label="Fitness by generation" />;
}

/** The key to the chart's lines, with their values in one generation. */
export function ChartKey({ history, generation }: { history: History; generation: number }) {
  return (
    <ul class="legend">
      {SERIES.map(({ label, colour }, line) => (
        <li key={label}>
          <i class="line" style={{ background: `var(${colour})` }} />
          {label} {generation in history[0] && <b>{compact(history[line + 1][generation])}</b>}
        </li>
      ))}
    </ul>
  );
}
