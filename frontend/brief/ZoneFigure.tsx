/** One zone in the site's view, with its force and, once picked, a handle on each face. */
import { useMemo } from "preact/hooks";
import { number } from "../format";
import { AXES, numbersOf, type Site } from "./content";
import { type Projection, surfaceOf } from "./projection";
import type { Bounds, Zone } from "./zones";

const HANDLE_OFFSET_PIXELS = 13;
const HANDLE_CLEARANCE_PIXELS = 42; // From a zone's middle, so that a small one can still be gripped.
const ARROW_PIXELS = 70;

/** What is held: a face to slide the zone along, or with `end` the handle that moves that face. */
export interface Grip {
  axis: number;
  end?: number;
}

interface Props {
  zone: Zone;
  bounds: Bounds;
  view: Projection;
  onGrip(event: PointerEvent, grip: Grip): void;
}

interface FigureProps extends Props {
  site: Site;
  /** The cells that it selects, if they are known. */
  cells?: { runs: number[]; shape: number[] };
  state: string;
}

const middleOf = ([low, high]: Bounds) => low.map((at, axis) => (at + high[axis]) / 2);

/** Where a load's arrow ends: the middle of its top. */
export const tipOf = (bounds: Bounds) => middleOf(bounds).with(2, bounds[1][2]);

export function ZoneFigure({ zone, bounds, view, site, cells, state, onGrip }: FigureProps) {
  const surface = useMemo(
    () => (cells?.runs.length ? surfaceOf(cells.runs, cells.shape, site) : null),
    [cells?.runs],
  );
  return (
    <g class={`zone ${zone.role} ${state} ${zone.table.box ? "" : "shaped"}`}>
      <title>{zone.label}</title>
      {AXES.map((name, axis) => {
        const end = view.nearEnd(axis);
        const faces = surface?.[axis][end] ?? [bounds];
        return (
          <g key={name}>
            <path
              class={`fill ${name}`}
              d={faces.map((face) => view.face(face, axis, end)).join("")}
            />
            <path
              class={`outline ${name}`}
              d={view.face(bounds, axis, end)}
              onPointerDown={(event) => onGrip(event, { axis })}
            />
          </g>
        );
      })}
    </g>
  );
}

/** The arrow of a load, which ends on it. Its length says nothing; its label does. */
export function ForceArrow({
  zone,
  bounds,
  view,
  isNamed,
}: Omit<Props, "onGrip"> & { isNamed: boolean }) {
  const force = numbersOf(zone.table.force_n, 3);
  const newtons = Math.hypot(...(force ?? []));
  if (!force || !newtons) return null;
  const [x, y] = view.point(tipOf(bounds));
  const [right, down] = view.direction(force.map((part) => (part / newtons) * ARROW_PIXELS));
  const length = Math.max(Math.hypot(right, down), 12);
  const angle = (Math.atan2(down, right) * 180) / Math.PI;
  return (
    <g class="force" transform={`translate(${x} ${y})`}>
      <path transform={`rotate(${angle})`} d={`M0 0l-12 -5v4H${-length}v2H-12v4Z`} />
      {isNamed && (
        <text x={-right * 1.3} y={-down * 1.3 - (Math.abs(down) < 20 ? 10 : 0)}>
          {number(Number(newtons.toPrecision(4)))} N
        </text>
      )}
    </g>
  );
}

export function Handles({ zone, bounds, view, onGrip }: Props) {
  const handle = (axis: number, end: number) => {
    const [x, y] = view.point(middleOf(bounds).with(axis, bounds[end][axis]));
    const [right, down] = view.axis(axis);
    const foreshortening = Math.hypot(right, down);
    const toFace = ((bounds[1][axis] - bounds[0][axis]) / 2) * foreshortening * view.scale;
    const beyond = Math.max(HANDLE_OFFSET_PIXELS, HANDLE_CLEARANCE_PIXELS - toFace);
    const offset = ((2 * end - 1) * beyond) / foreshortening;
    const angle = (Math.atan2(down * offset, right * offset) * 180) / Math.PI;
    return (
      <g
        key={`${axis} ${end}`}
        class={`handle ${AXES[axis]}-${end ? "high" : "low"}`}
        transform={`translate(${x + right * offset} ${y + down * offset}) rotate(${angle})`}
        onPointerDown={(event) => onGrip(event, { axis, end })}
      >
        <circle r="13" class="reach" />
        <circle r="8" />
        <path d="M-2 -3.5L2 0L-2 3.5" />
      </g>
    );
  };
  const axes = [0, 1, 2].filter((axis) => !view.isEndOn(axis));
  return (
    <g class={`zone ${zone.role}`}>{axes.flatMap((axis) => [handle(axis, 0), handle(axis, 1)])}</g>
  );
}
