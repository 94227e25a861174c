/** What every chart of fitness by generation shares. */
import "uplot/dist/uPlot.min.css";
import uPlot from "uplot";
import { compact } from "../format";

const AXIS_WIDTH = 56; // Also in site/layout.css, where the timeline is lined up under the plot.
const INTEGER_STEPS = [0, 1, 2, 3, 4, 5, 6].flatMap((power) =>
  [1, 2, 5].map((m) => m * 10 ** power),
);

/** A reader of a CSS variable. It is called at each drawing, to follow the colour scheme. */
export function token(name: string): () => string {
  return () => getComputedStyle(document.documentElement).getPropertyValue(name);
}

type Own = Pick<uPlot.Options, "series" | "bands" | "hooks">;

/**
 * A plot that fills its element and follows the colour scheme, and how to end it. Its scale begins
 * at `floor`, given the least and the most that there is to show.
 */
export function plotIn(
  element: HTMLElement,
  data: uPlot.AlignedData,
  own: Own,
  floor: (least: number, most: number) => number,
) {
  const axis: uPlot.Axis = {
    stroke: token("--soft"),
    font: `12px ${token("--font")()}`,
    ticks: { show: false },
    values: (_, values) => values.map((value) => compact(value)),
  };
  const range = (_: uPlot, least: number, most: number): [number, number] => {
    const low = floor(least, most);
    return [low, most > low ? most + (most - low) / 20 : low + 1];
  };
  const options: uPlot.Options = {
    width: 0,
    height: 0,
    padding: [8, 16, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false }, points: { show: false } },
    scales: { x: { time: false, range: (_, __, last) => [0, last || 1] }, y: { range } },
    axes: [
      { ...axis, size: 26, grid: { show: false }, incrs: INTEGER_STEPS, space: 70 },
      { ...axis, size: AXIS_WIDTH, grid: { stroke: token("--line"), width: 1 }, space: 28 },
    ],
    ...own,
  };
  const plot = new uPlot(options, data, element);
  const sizes = new ResizeObserver(() =>
    plot.setSize({ width: element.clientWidth, height: element.clientHeight }),
  );
  sizes.observe(element);
  const scheme = matchMedia("(prefers-color-scheme: dark)");
  scheme.onchange = () => plot.redraw();
  const end = () => {
    scheme.onchange = null;
    sizes.disconnect();
    plot.destroy();
  };
  return { plot, end };
}
