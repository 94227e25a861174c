/** A plan or an elevation on which boxes are drawn, moved and resized. */
import { useRef, useState } from "preact/hooks";
import type { BoxCell } from "../api/client";
import { Slider } from "../controls/Slider";
import { type Box, boxBetween, cutsOf, dragged, flatAxis, type Grip, snapped } from "./boxes";
import { Construction, rectOf } from "./Construction";
import type { BoxEditing } from "./editing";
import { fitProjection, gridStyle, useSize } from "./sheet";

const GRIP_PX = 9;
const SNAP_PX = 6;

interface Props extends BoxEditing {
  title: string;
  dimensions: number;
  axes: [number, number];
  cells: BoxCell[];
  /** The grid's spacing, or 0 for no grid. */
  step: number;
  /** Whether a drag draws a new box even on top of another. */
  drawing: boolean;
  active: number;
  onActivate(box: number): void;
}

interface Drag {
  /** The box's position; past the last for a new one. */
  place: number;
  box: Box;
  grip: Grip;
  from: number[];
}

export function Board({
  title,
  dimensions,
  axes,
  boxes,
  change,
  cells,
  step,
  drawing,
  active,
  onActivate,
}: Props) {
  const { ref, size } = useSize();
  const drag = useRef<Drag | null>(null);
  const [moving, setMoving] = useState<Box[] | null>(null);
  const [layer, setLayer] = useState<number | null>(null);
  const { projection, scale, value } = fitProjection(boxes, axes, size, step);
  const reach = GRIP_PX / scale;
  const all = Array.from({ length: dimensions }, (_, axis) => axis);

  const pointOf = (event: PointerEvent) => {
    const { left, top } = (ref.current as SVGSVGElement).getBoundingClientRect();
    const pixels = [event.clientX - left, event.clientY - top];
    return all.map((axis) =>
      axes.includes(axis) ? value(axes.indexOf(axis), pixels[axes.indexOf(axis)]) : 0,
    );
  };
  const snapAmong = (others: Box[]) => (at: number, axis: number) =>
    snapped(at, cutsOf(others, axis), step, SNAP_PX / scale);

  /** The position of the box at a point, or -1. The active box wins, and then the topmost. */
  function boxAt(point: number[]): number {
    const isUnder = (box: Box) =>
      axes.every(
        (axis) => point[axis] > box.low[axis] - reach && point[axis] < box.high[axis] + reach,
      );
    if (boxes[active] && isUnder(boxes[active])) return active;
    return boxes.findLastIndex(isUnder);
  }

  /** The sides that a press takes hold of: those within reach to resize, or else all to move. */
  function gripAt(box: Box, point: number[]): Grip {
    const isNear = (corner: number[], axis: number) =>
      axes.includes(axis) && Math.abs(corner[axis] - point[axis]) < reach;
    const isResizing = axes.some((axis) => isNear(box.low, axis) || isNear(box.high, axis));
    return all.map((axis) => {
      if (!isResizing) return [axes.includes(axis), axes.includes(axis)];
      const movesHigh = isNear(box.high, axis);
      const movesLow = isNear(box.low, axis) && !movesHigh;
      return [movesLow, movesHigh];
    });
  }

  /** Begin a new box at a point. Along the hidden axis, it spans what the last box does. */
  function newBoxDrag(point: number[]): Drag {
    const last = boxes.at(-1) ?? { low: all.map(() => 0), high: all.map(() => 3 * (step || 1)) };
    const snap = snapAmong(boxes);
    const corner = (side: number[]) =>
      all.map((axis) => (axes.includes(axis) ? snap(point[axis], axis) : side[axis]));
    const box = boxBetween(corner(last.low), corner(last.high));
    const grip: Grip = all.map((axis) => [false, axes.includes(axis)]);
    return { place: boxes.length, box, grip, from: box.high };
  }

  function begin(event: PointerEvent) {
    const from = pointOf(event);
    const place = drawing ? -1 : boxAt(from);
    ref.current?.setPointerCapture(event.pointerId);
    if (place < 0) {
      drag.current = newBoxDrag(from);
      return;
    }
    const box = boxes[place];
    drag.current = { place, box, grip: gripAt(box, from), from };
    onActivate(place);
  }

  function draggedTo(event: PointerEvent, { place, box, grip, from }: Drag): Box[] {
    const by = pointOf(event).map((at, axis) => at - from[axis]);
    const isStill = axes.every((axis) => Math.abs(by[axis]) * scale < 3);
    const moved = isStill ? box : dragged(box, grip, by, snapAmong(boxes.toSpliced(place, 1)));
    return boxes.toSpliced(place, 1, moved);
  }

  function end(event: PointerEvent) {
    if (!drag.current) return;
    const { place } = drag.current;
    const next = draggedTo(event, drag.current);
    drag.current = null;
    setMoving(null);
    const isClick = axes.every((axis) => next[place].low[axis] === next[place].high[axis]);
    if (!isClick && change(next)) onActivate(place);
  }

  const shown = moving ?? boxes;
  const selected = shown.filter((box) => box.selected && flatAxis(box) < 0);
  const depth = all.find((axis) => !axes.includes(axis));
  const layers = depth === undefined ? [] : cutsOf(selected, depth).slice(0, -1);
  const at = Math.min(layer ?? layers.length >> 1, layers.length - 1);
  const sliced = moving
    ? []
    : cells.filter(({ low }) => depth === undefined || low[depth] === layers[at]);
  return (
    <figure class="board">
      <svg
        ref={ref}
        role="img"
        aria-label={title}
        style={gridStyle(projection, step * scale)}
        onPointerDown={begin}
        onPointerMove={(event) => drag.current && setMoving(draggedTo(event, drag.current))}
        onPointerUp={end}
        onPointerCancel={() => {
          drag.current = null;
          setMoving(null);
        }}
      >
        <Construction boxes={selected} cells={sliced} projection={projection} />
        {shown.map((box, place) => {
          const rect = rectOf(box, projection);
          return (
            <g
              key={place}
              class={`box ${box.selected ? "" : "left-out"} ${place === active ? "active" : ""}`}
            >
              <rect {...rect} />
              <text x={rect.x + 7} y={rect.y - 6}>
                {place + 1}
              </text>
            </g>
          );
        })}
      </svg>
      <figcaption>
        {title}
        {layers.length > 1 && (
          <>
            <Slider
              label={`${title}: layer`}
              max={layers.length - 1}
              value={at}
              onSlide={setLayer}
            />
            <span>
              cells from {"xyz"[depth ?? 0]} = {layers[at]}
            </span>
          </>
        )}
      </figcaption>
    </figure>
  );
}
