/** What is drawn on a building's plan. */
import type { Checked } from "../../api/client";
import { type Site, tableOf } from "../content";
import { type Bounds, rowsOf, type Zone } from "../zones";
import { type Corners, extent, type PlanFrame, rectangle } from "./plan";

const CLOSEST_RULING_PIXELS = 4;
const SHORTEST_MARKED_PIXELS = 70;

/** A zone's shape from above, as polygons. */
function footprint({ table, bounds }: Zone): Corners[] {
  const mesh = tableOf(table.mesh);
  const vertices = rowsOf(mesh.vertices, 3);
  const faces = rowsOf(mesh.triangles, 3)?.map((triangle) => triangle.map((at) => vertices?.[at]));
  if (!faces?.every((face) => face.every(Boolean))) {
    return [rowsOf(table.polygon, 2) ?? rectangle(bounds as Bounds)];
  }
  // All turn the same way, so that the roof does not cancel the floor.
  return (faces as Corners[]).map(([a, b, c]) =>
    (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]) ? [a, b, c] : [a, c, b],
  );
}

interface ZoneProps {
  zone: Zone;
  frame: PlanFrame;
  state: string;
  onPress(event: PointerEvent): void;
}

export function ZoneShape({ zone, frame, state, onPress }: ZoneProps) {
  const shapes = footprint(zone).map((corners) => frame.shape(corners));
  const path = shapes.join("");
  return (
    <g class={`zone ${zone.role} ${state}`} onPointerDown={onPress}>
      <title>{zone.label}</title>
      <path class="reach" d={path} />
      <path class={`footprint ${zone.table.mesh ? "mesh" : ""}`} d={path} />
    </g>
  );
}

/** The bays that may be built on. */
export function Bays({ checked, frame }: { checked: Checked; frame: PlanFrame }) {
  if (!checked.grid) return null;
  const { shape, cell } = checked.grid;
  const squares = [];
  for (let run = 0; run < checked.bays.length; run += 2) {
    for (let bay = checked.bays[run]; bay < checked.bays[run + 1]; bay++) {
      const low = [Math.floor(bay / shape[1]) * cell[0], (bay % shape[1]) * cell[1]];
      squares.push(frame.shape(rectangle([low, [low[0] + cell[0], low[1] + cell[1]]])));
    }
  }
  const isRuled = cell[0] * frame.scale >= CLOSEST_RULING_PIXELS;
  return <path class={`bays ${isRuled ? "ruled" : ""}`} d={squares.join("")} />;
}

/** The protected points. Those that already have too little sun lie over the others. */
export function Points({ checked, frame }: { checked: Checked; frame: PlanFrame }) {
  const points = checked.points.toSorted((one, other) => other.hours - one.hours);
  return (
    <g class="points">
      {points.map(({ at, is_short }, index) => {
        const [x, y] = frame.point(at);
        const mark = is_short ? "m-4 -4l8 8m0 -8l-8 8" : "h0";
        return <path key={index} class={is_short ? "short" : ""} d={`M${x} ${y}${mark}`} />;
      })}
    </g>
  );
}

/** The length of each side of a line, beside its middle and away from the line's centre. */
export function Lengths({ line, frame, site }: { line: Corners; frame: PlanFrame; site: Site }) {
  const [low, high] = extent(line);
  const centre = frame.point(low.map((at, axis) => (at + high[axis]) / 2));
  return (
    <g class="lengths">
      {line.slice(1).map((end, index) => {
        const [east, north] = end.map((at, axis) => at - line[index][axis]);
        const length = Math.hypot(east, north);
        if (length * frame.scale < SHORTEST_MARKED_PIXELS) return null;
        const [x, y] = frame.point([end[0] - east / 2, end[1] - north / 2]);
        const radians = Math.atan(-north / east);
        const angle = (radians * 180) / Math.PI;
        const outward = (y - centre[1]) * Math.cos(radians) - (x - centre[0]) * Math.sin(radians);
        return (
          <text
            key={index}
            transform={`translate(${x} ${y}) rotate(${angle})`}
            y={outward > 1 ? 16 : -14}
          >
            {Number(length.toFixed(1))} {site.unit}
          </text>
        );
      })}
    </g>
  );
}

interface HandleProps {
  at: number[];
  kind: string;
  onPress(event: PointerEvent): void;
  onRemove?(): void;
}

export function Handle({ at: [x, y], kind, onPress, onRemove }: HandleProps) {
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the TOML tab does the same by keyboard.
    <g class={`grip ${kind}`} onPointerDown={onPress} onDblClick={onRemove}>
      <circle cx={x} cy={y} r="12" class="reach" />
      <circle cx={x} cy={y} r={kind === "middle" ? 3 : 5.5} />
    </g>
  );
}

interface NorthProps {
  at: number[];
  degrees: number;
  onPress(event: PointerEvent): void;
}

export function NorthArrow({ at, degrees, onPress }: NorthProps) {
  return (
    <g class="north" transform={`translate(${at}) rotate(${degrees})`} onPointerDown={onPress}>
      <title>North. Drag to turn it</title>
      <circle r="30" />
      <path d="M0 -12L8 20L0 14L-8 20Z" />
      <text y="-20">N</text>
    </g>
  );
}
