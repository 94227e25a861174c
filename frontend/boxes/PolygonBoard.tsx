/** A plan on which polygons are drawn corner by corner, moved, reshaped and turned. */
import { useEffect, useRef, useState } from "preact/hooks";
import type { BoxCell } from "../api/client";
import { boxBetween, snapped } from "./boxes";
import { PolygonConstruction, pathOf } from "./Construction";
import type { PolygonEditing } from "./editing";
import {
  cornersOf,
  distance,
  holds,
  type Polygon,
  pivotOf,
  placedRings,
  polygonOf,
  type Ring,
  reshaped,
  shifted,
  tidy,
} from "./polygons";
import { fitProjection, gridStyle, useSize } from "./sheet";

const GRIP_PX = 14;
const SNAP_PX = 6;
const STILL_PX = 3;
const HANDLE_PX = 26; // How far the handle that turns a polygon stands off its first side.
const TURN_STEP = 5; // In degrees, while there is a grid.

interface Props extends PolygonEditing {
  cells: BoxCell[];
  /** The grid's spacing, or 0 for no grid. */
  step: number;
  /** Whether a press places a corner of a new polygon. */
  drawing: boolean;
  active: number;
  onActivate(polygon: number): void;
}

interface Drag {
  place: number;
  from: number[];
  /** The polygon as it is with the pointer at a point. */
  at(point: number[]): Polygon;
}

/** Where the handle that turns a polygon lies: beyond the middle of its first side. */
function handleOf(polygon: Polygon, gap: number): number[] {
  const pivot = pivotOf(polygon);
  const [[first, second]] = placedRings(polygon);
  const middle = first.map((at, axis) => (at + second[axis]) / 2);
  const reach = distance(pivot, middle);
  if (!reach) return [pivot[0], pivot[1] - gap];
  return middle.map((at, axis) => at + ((at - pivot[axis]) * gap) / reach);
}

export function PolygonBoard({
  polygons,
  change,
  cells,
  step,
  drawing,
  active,
  onActivate,
}: Props) {
  const { ref, size } = useSize();
  const drag = useRef<Drag | null>(null);
  const [moving, setMoving] = useState<Polygon[] | null>(null);
  const [begun, setBegun] = useState<Ring>([]);
  useEffect(() => setBegun([]), [drawing]);
  // Cells are left out, or the drawing would jump when they arrive.
  const points = cornersOf(polygons).map((corner) => boxBetween(corner, corner));
  const { projection, scale, value } = fitProjection(points, [0, 1], size, step);
  const { x, y } = projection;
  const isNear = (one: number[], other: number[]) => distance(one, other) < GRIP_PX / scale;

  const pointOf = (event: PointerEvent) => {
    const { left, top } = (ref.current as SVGSVGElement).getBoundingClientRect();
    return [value(0, event.clientX - left), value(1, event.clientY - top)];
  };
  const onGrid = (point: number[]) =>
    point.map((at) => tidy(snapped(at, [], step, SNAP_PX / scale)));
  const snapAmong = (others: Polygon[], point: number[]) =>
    cornersOf(others).find((corner) => distance(corner, point) < SNAP_PX / scale) ?? onGrid(point);

  function turning(polygon: Polygon, from: number[]): Drag["at"] {
    const [x0, y0] = pivotOf(polygon);
    const bearing = ([x1, y1]: number[]) => (Math.atan2(y1 - y0, x1 - x0) * 180) / Math.PI;
    const least = step ? TURN_STEP : 1;
    return (point) => {
      const turn = least * Math.round((polygon.turn + bearing(point) - bearing(from)) / least);
      return { ...polygon, turn: ((turn % 360) + 360) % 360 };
    };
  }

  /** What a press takes hold of: the handle, a corner or a whole polygon, the active one first. */
  function dragFrom(from: number[]): Drag | null {
    if (polygons[active] && isNear(handleOf(polygons[active], HANDLE_PX / scale), from)) {
      return { place: active, from, at: turning(polygons[active], from) };
    }
    const places = [...polygons.keys()].reverse();
    if (polygons[active]) places.unshift(active);
    for (const place of places) {
      const others = polygons.toSpliced(place, 1);
      for (const [ring, corners] of placedRings(polygons[place]).entries()) {
        const corner = corners.findIndex((each) => isNear(each, from));
        const at = (to: number[]) => reshaped(polygons[place], ring, corner, snapAmong(others, to));
        if (corner >= 0) return { place, from, at };
      }
    }
    const place = places.find((each) => holds(polygons[each], from));
    if (place === undefined) return null;
    const at = (to: number[]) =>
      shifted(polygons[place], onGrid([to[0] - from[0], to[1] - from[1]]));
    return { place, from, at };
  }

  /** Add a corner to the new polygon. Its first corner closes it, and its last is taken back. */
  function placeCorner(point: number[]) {
    const corner = snapAmong(polygons, point);
    const isAt = (other?: number[]) => other && (isNear(other, point) || !distance(other, corner));
    if (isAt(begun.at(-1))) setBegun(begun.slice(0, -1));
    else if (!isAt(begun[0])) setBegun([...begun, corner]);
    else if (begun.length > 2) {
      if (change([...polygons, polygonOf(begun)])) onActivate(polygons.length);
      setBegun([]);
    }
  }

  function begin(event: PointerEvent) {
    if (drawing) return placeCorner(pointOf(event));
    ref.current?.setPointerCapture(event.pointerId);
    drag.current = dragFrom(pointOf(event));
    onActivate(drag.current?.place ?? -1);
  }

  function draggedTo(event: PointerEvent, { place, from, at }: Drag): Polygon[] {
    const point = pointOf(event);
    return distance(point, from) * scale < STILL_PX ? polygons : polygons.with(place, at(point));
  }

  function stop() {
    drag.current = null;
    setMoving(null);
  }

  const shown = moving ?? polygons;
  const handle = !drawing && shown[active] && handleOf(shown[active], HANDLE_PX / scale);
  return (
    <figure class="board">
      <svg
        ref={ref}
        role="img"
        aria-label="Plan"
        style={gridStyle(projection, step * scale)}
        onPointerDown={begin}
        onPointerMove={(event) => drag.current && setMoving(draggedTo(event, drag.current))}
        onPointerUp={(event) => {
          if (drag.current) change(draggedTo(event, drag.current));
          stop();
        }}
        onPointerCancel={stop}
      >
        <PolygonConstruction
          corners={cornersOf(shown.filter((polygon) => polygon.selected))}
          cells={moving ? [] : cells}
          projection={projection}
        />
        {shown.map((polygon, place) => {
          const rings = placedRings(polygon);
          const top = rings[0].reduce((best, corner) => (corner[1] > best[1] ? corner : best));
          return (
            <g
              key={place}
              class={`box ${polygon.selected ? "" : "left-out"} ${place === active ? "active" : ""}`}
            >
              <path d={rings.map((ring) => `${pathOf(ring, projection)}Z`).join("")} />
              <text x={x(top[0]) + 5} y={y(top[1]) - 7}>
                {place + 1}
              </text>
            </g>
          );
        })}
        {handle && (
          <g class="turner" transform={`translate(${x(handle[0])} ${y(handle[1])})`}>
            <circle r={10} />
            <path d="M4.5 2A5 5 0 1 1 4 -3M4.5 -6.5V-2.5H0.5" />
          </g>
        )}
        {begun.length > 0 && (
          <g class="begun">
            <path d={pathOf(begun, projection)} />
            {begun.map(([across, up], at) => (
              <circle key={at} cx={x(across)} cy={y(up)} r={at ? 3 : 7} />
            ))}
          </g>
        )}
      </svg>
      <figcaption class="hint">
        {drawing
          ? "Press at each corner, then at the first again. Pressing the last takes it back."
          : "Drag a polygon or a corner. Press a polygon for the handle that turns it."}
      </figcaption>
    </figure>
  );
}
