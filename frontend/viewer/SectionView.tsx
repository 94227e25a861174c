import { useEffect, useRef } from "preact/hooks";
import type { Cells } from "./cells";
import type { Rgb } from "./colours";
import { type Cut, paintSection } from "./section";
import { fitToScreen } from "./stage";

interface Props {
  cells: Cells;
  cut: Cut;
  colourOf(cell: number): Rgb;
}

export function SectionView({ cells, cut, colourOf }: Props) {
  const ref = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const canvas = ref.current as HTMLCanvasElement;
    const sizes = new ResizeObserver(() => {
      if (fitToScreen(canvas)) paintSection(canvas, cells, cut, colourOf);
    });
    sizes.observe(canvas);
    return () => sizes.disconnect();
  }, [cells, cut.axis, cut.at, colourOf]);
  return <canvas ref={ref} class="section-view" role="img" aria-label="Section" />;
}
