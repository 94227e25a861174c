import { useEffect, useRef } from "preact/hooks";
import type { Cells } from "./cells";
import type { Rgb } from "./colours";
import { fitToScreen } from "./renderer";
import { type Cut, cellsUnder, paintSection } from "./section";

interface Props {
  cells: Cells;
  cut: Cut;
  colourOf(cell: number): Rgb;
  onPick?(cells: number[]): void;
}

export function SectionView({ cells, cut, colourOf, onPick }: Props) {
  const ref = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const canvas = ref.current as HTMLCanvasElement;
    const sizes = new ResizeObserver(() => {
      if (fitToScreen(canvas)) paintSection(canvas, cells, cut, colourOf);
    });
    sizes.observe(canvas);
    return () => sizes.disconnect();
  }, [cells, cut.axis, cut.at, colourOf]);
  const pick = ({ offsetX, offsetY }: MouseEvent) => {
    const canvas = ref.current as HTMLCanvasElement;
    const point = [offsetX, offsetY].map((at) => (at * canvas.width) / canvas.clientWidth);
    onPick?.(cellsUnder(canvas, cells, cut, point));
  };
  // The graph beside it offers the same choice to the keyboard.
  return (
    <canvas ref={ref} class="section-view" role="img" aria-label="Section" onPointerUp={pick} />
  );
}
