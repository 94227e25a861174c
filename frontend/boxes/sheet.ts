/** The sheet that a board is drawn on: its size, its scale and its grid. */
import { useEffect, useRef, useState } from "preact/hooks";
import { type Box, cutsOf } from "./boxes";
import type { Projection } from "./Construction";

const MARGIN = 1.5;

export function useSize() {
  const ref = useRef<SVGSVGElement>(null);
  const [size, setSize] = useState([400, 300]);
  useEffect(() => {
    const sizes = new ResizeObserver(([{ contentRect }]) =>
      setSize([contentRect.width, contentRect.height]),
    );
    sizes.observe(ref.current as SVGSVGElement);
    return () => sizes.disconnect();
  }, []);
  return { ref, size };
}

/** Fit the boxes into a drawing of the given size in pixels. A plan has z running down the page. */
export function fitProjection(
  boxes: Box[],
  axes: [number, number],
  [width, height]: number[],
  step: number,
) {
  const spans = axes.map((axis) => {
    const cuts = cutsOf(boxes, axis);
    return boxes.length ? [cuts[0], cuts[cuts.length - 1]] : [0, 8 * (step || 1)];
  });
  const least = 3 * step;
  const scale = Math.min(
    ...spans.map(([low, high], at) => [width, height][at] / (MARGIN * Math.max(high - low, least))),
  );
  const middles = spans.map(([low, high]) => (low + high) / 2);
  const signs = [1, axes[1] === 2 ? 1 : -1];
  const pixel = (at: number) => (value: number) =>
    [width, height][at] / 2 + signs[at] * scale * (value - middles[at]);
  const value = (at: number, pixels: number) =>
    middles[at] + (signs[at] * (pixels - [width, height][at] / 2)) / scale;
  return { projection: { axes, x: pixel(0), y: pixel(1) } satisfies Projection, scale, value };
}

export function gridStyle({ x, y }: Projection, spacingPx: number) {
  return {
    backgroundSize: spacingPx >= 6 ? `${spacingPx}px ${spacingPx}px` : "0 0",
    backgroundPosition: `${x(0)}px ${y(0)}px`,
  };
}
