/** What the selected shapes imply, in one drawing: weighted cells, extended lines and vertices. */
import type { BoxCell } from "../api/client";
import { number } from "../format";
import { type Box, cutsOf } from "./boxes";
import { distance, pivotOf, polygonOf, type Ring } from "./polygons";

/** From the boxes' units to a drawing's pixels. */
export interface Projection {
  /** The axes that run right and up the page. */
  axes: [number, number];
  x(value: number): number;
  y(value: number): number;
}

const LIGHT = [250, 240, 214];
const HEAVY = [176, 86, 22];

/** The colour of a cell's weight, matching the server's views of subshapes. */
export function shadeOf(weight: number): string {
  const share = ((weight - 0.25) / 0.75) ** 2;
  return `rgb(${LIGHT.map((light, part) => light + share * (HEAVY[part] - light)).join(" ")})`;
}

/** Black or white, whichever stands out more from a weight's colour. */
function inkOn(weight: number): string {
  return weight > 0.97 ? "#fff" : "#000";
}

export function rectOf(
  { low, high }: Pick<Box, "low" | "high">,
  { axes: [across, up], x, y }: Projection,
) {
  const left = x(low[across]);
  const top = Math.min(y(low[up]), y(high[up]));
  return {
    x: left,
    y: top,
    width: x(high[across]) - left,
    height: Math.abs(y(high[up]) - y(low[up])),
  };
}

export function Construction({
  boxes,
  cells,
  projection,
}: {
  boxes: Box[];
  cells: BoxCell[];
  projection: Projection;
}) {
  if (boxes.length < 2) return null;
  const {
    axes: [across, up],
    x,
    y,
  } = projection;
  const columns = cutsOf(boxes, across);
  const rows = cutsOf(boxes, up);
  const lines = [
    ...columns.map((at) => `M${x(at)} ${y(rows[0])}V${y(rows[rows.length - 1])}`),
    ...rows.map((at) => `M${x(columns[0])} ${y(at)}H${x(columns[columns.length - 1])}`),
  ];
  const isCorner = (u: number, v: number) =>
    boxes.some(
      ({ low, high }) => [low[across], high[across]].includes(u) && [low[up], high[up]].includes(v),
    );
  return (
    <g class="construction">
      {cells.map((cell) => {
        const rect = rectOf(cell, projection);
        return (
          <g key={cell.low.join()} class="cell">
            <rect {...rect} fill={shadeOf(cell.weight)} />
            {rect.width > 36 && rect.height > 16 && (
              <text
                x={rect.x + rect.width / 2}
                y={rect.y + rect.height / 2}
                fill={inkOn(cell.weight)}
              >
                {number(cell.weight)}
              </text>
            )}
          </g>
        );
      })}
      <path class="extended" d={lines.join("")} />
      {columns.flatMap((u) =>
        rows.map((v) => (
          <circle
            key={`${u} ${v}`}
            class={isCorner(u, v) ? "embedded" : "invisible"}
            cx={x(u)}
            cy={y(v)}
            r={isCorner(u, v) ? 4 : 2.5}
          />
        )),
      )}
    </g>
  );
}

export function pathOf(corners: Ring, { x, y }: Projection): string {
  return `M${corners.map(([across, up]) => `${x(across)} ${y(up)}`).join("L")}`;
}

/** The distance in pixels from a point of a cell to the nearest of its edges. */
function clearance(corners: Ring, point: number[], { x, y }: Projection): number {
  const pixels = corners.map(([across, up]) => [x(across) - x(point[0]), y(up) - y(point[1])]);
  const heights = pixels.map((start, at) => {
    const end = pixels[(at + 1) % pixels.length];
    return Math.abs(start[0] * end[1] - start[1] * end[0]) / distance(start, end);
  });
  return Math.min(...heights);
}

export function PolygonConstruction({
  corners,
  cells,
  projection,
}: {
  corners: Ring;
  cells: BoxCell[];
  projection: Projection;
}) {
  const { x, y } = projection;
  const faces = cells.map((cell) => cell.corners ?? []);
  const edges = faces.flatMap((face) =>
    face.map((corner, at) => pathOf([corner, face[(at + 1) % face.length]].sort(), projection)),
  );
  const inPixels = (points: Ring) => points.map(([across, up]) => [x(across), y(up)]);
  const embedded = inPixels(corners);
  const crossings = new Map(inPixels(faces.flat()).map((point) => [point.join(), point]));
  const invisible = [...crossings.values()].filter((point) =>
    embedded.every((corner) => distance(corner, point) > 1),
  );
  return (
    <g class="construction">
      {cells.map(({ weight }, at) => {
        const middle = pivotOf(polygonOf(faces[at]));
        return (
          <g key={at} class="cell">
            <path d={pathOf(faces[at], projection)} fill={shadeOf(weight)} />
            {clearance(faces[at], middle, projection) > 15 && (
              <text x={x(middle[0])} y={y(middle[1])} fill={inkOn(weight)}>
                {number(weight)}
              </text>
            )}
          </g>
        );
      })}
      <path class="extended" d={[...new Set(edges)].join("")} />
      {invisible.map(([cx, cy]) => (
        <circle key={`${cx} ${cy}`} class="invisible" cx={cx} cy={cy} r={2.5} />
      ))}
      {embedded.map(([cx, cy], at) => (
        <circle key={at} class="embedded" cx={cx} cy={cy} r={4} />
      ))}
    </g>
  );
}
