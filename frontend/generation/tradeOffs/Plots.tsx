/** A generation's trade-offs as a scatter and as parallel coordinates, which share one brush. */
import { choiceQuery, setQuery } from "../../address";
import type { TradeOffs } from "../../api/client";
import { compact, number } from "../../format";
import { type Brush, changeBrush, type Range, readBrush, Scale } from "./brush";
import { at, Box, type Place, Plot, pixelsApart } from "./Plot";

const REACH_PX = 14;
const BRUSH_HALF_WIDTH = 0.018;
const MANY_AXES = 5; // So many need more than half of the page.

type Point = TradeOffs["points"][number];
type Axis = TradeOffs["objectives"][number] & { scale: Scale; column: number };

interface Drawing {
  axes: Axis[];
  brush: Brush;
  /** By their class, from back to front. */
  layers: [string, Point[]][];
  /** Choose the point at the least distance, and say whether one was within reach. */
  pick(distance: (point: Point) => number): boolean;
}

function placeOn({ scale, column }: Axis, point: Point): number {
  return scale.place(point.values[column]);
}

function brushedOn({ name, scale }: Axis, brush: Brush): number[] {
  return brush[name]?.map((value) => scale.place(value)) ?? [0, 1];
}

function Marks({ layers, path }: { layers: Drawing["layers"]; path(point: Point): string }) {
  return layers.map(([kind, points]) => (
    <path key={kind} class={kind} d={points.map(path).join("")} />
  ));
}

function AxisMenu({ axes, axis, name }: { axes: Axis[]; axis: Axis; name: "across" | "up" }) {
  return (
    <select
      aria-label={name === "up" ? "Scatter, up" : "Scatter, across"}
      value={axis.name}
      onInput={({ currentTarget }) => setQuery({ [name]: currentTarget.value })}
    >
      {axes.map(({ name, label, unit }) => (
        <option key={name} value={name}>
          {unit ? `${label} (${unit})` : label}
        </option>
      ))}
    </select>
  );
}

function Ends({ axis, way }: { axis: Axis; way: string }) {
  return (
    <div class={`ends ${way}`}>
      <span>{compact(axis.scale.low)}</span>
      <span>{compact(axis.scale.high)}</span>
    </div>
  );
}

function Scatter({ axes, brush, layers, pick }: Drawing) {
  const names = axes.map(({ name }) => name);
  const [across, up] = ["across", "up"].map(
    (way, otherwise) => axes[names.indexOf(choiceQuery(way, names, names[otherwise]))],
  );
  const placeOf = (point: Point): Place => [placeOn(across, point), placeOn(up, point)];
  const xs = brushedOn(across, brush);
  const ys = brushedOn(up, brush);
  return (
    <div class="scatter">
      <div class="menus">
        <AxisMenu axes={axes} axis={up} name="up" /> by
        <AxisMenu axes={axes} axis={across} name="across" />
      </div>
      <Ends axis={up} way="up" />
      <Plot
        label={`${up.label} by ${across.label}`}
        onDrag={(from, to) =>
          changeBrush({
            [across.name]: across.scale.between(from[0], to[0]),
            [up.name]: up.scale.between(from[1], to[1]),
          })
        }
        onClick={(place, size) =>
          pick((point) => pixelsApart(placeOf(point), place, size)) ||
          changeBrush({ [across.name]: null, [up.name]: null })
        }
      >
        {(brush[across.name] || brush[up.name]) && (
          <Box from={[xs[0], ys[0]]} to={[xs[1], ys[1]]} />
        )}
        <Marks layers={layers} path={(point) => `M${at(placeOf(point))}h0`} />
      </Plot>
      <Ends axis={across} way="across" />
    </div>
  );
}

/** The ends of an axis, which can be typed over to brush it. */
function Bound({ axis, brush, side }: { axis: Axis; brush: Brush; side: 0 | 1 }) {
  const fullRange: Range = [axis.scale.low, axis.scale.high];
  const change = (text: string) => {
    const range = (brush[axis.name] ?? fullRange).with(side, text ? Number(text) : fullRange[side]);
    const isFullRange = !text && range.every((end, at) => end === fullRange[at]);
    if (range[0] > range[1]) range[1 - side] = range[side];
    changeBrush({ [axis.name]: isFullRange ? null : (range as Range) });
  };
  return (
    <input
      type="number"
      step="any"
      aria-label={`${axis.label}, ${side ? "at most" : "at least"}`}
      placeholder={compact(fullRange[side])}
      key={brush[axis.name]?.[side]}
      defaultValue={String(brush[axis.name]?.[side] ?? "")}
      onChange={({ currentTarget }) => change(currentTarget.value)}
    />
  );
}

function Parallel({ axes, brush, layers, pick }: Drawing) {
  const xOf = ({ column }: Axis) => (column + 0.5) / axes.length;
  const nearest = ([x]: Place) => axes[Math.min(Math.floor(x * axes.length), axes.length - 1)];
  const heightAt = (point: Point, x: number) => {
    const along = Math.min(Math.max(x * axes.length - 0.5, 0), axes.length - 1);
    const [left, right] = [Math.floor, Math.ceil].map((end) => placeOn(axes[end(along)], point));
    return left + (right - left) * (along % 1);
  };
  const bounds = (side: 0 | 1) => (
    <div class="columns">
      {axes.map((axis) => (
        <Bound key={axis.name} {...{ axis, brush, side }} />
      ))}
    </div>
  );
  return (
    <div class="parallel" style={{ "--axes": axes.length }}>
      <div class="columns labels">
        {axes.map(({ name, label, unit, better }) => (
          <span key={name} title={`The ${better}, the better`}>
            {label}&nbsp;{better === "higher" ? "↑" : "↓"} <span class="unit">{unit}</span>
          </span>
        ))}
      </div>
      {bounds(1)}
      <Plot
        label="Parallel coordinates"
        onDrag={(from, to) =>
          changeBrush({ [nearest(from).name]: nearest(from).scale.between(from[1], to[1]) })
        }
        onClick={(place, size) => {
          const axis = nearest(place);
          const onAxis = Math.abs(xOf(axis) - place[0]) * size[0] < REACH_PX;
          if (onAxis && brush[axis.name]) changeBrush({ [axis.name]: null });
          else pick((point) => Math.abs(heightAt(point, place[0]) - place[1]) * size[1]);
        }}
      >
        <Marks
          layers={layers}
          path={(point) =>
            `M${axes.map((axis) => at([xOf(axis), placeOn(axis, point)])).join("L")}`
          }
        />
        <path class="rails" d={axes.map((axis) => `M${at([xOf(axis), 0])}V0`).join("")} />
        {axes
          .filter(({ name }) => brush[name])
          .map((axis) => {
            const x = xOf(axis);
            const [low, high] = brushedOn(axis, brush);
            const from: Place = [x - BRUSH_HALF_WIDTH, low];
            const to: Place = [x + BRUSH_HALF_WIDTH, high];
            return <Box key={axis.name} from={from} to={to} />;
          })}
      </Plot>
      {bounds(0)}
    </div>
  );
}

interface Props {
  tradeOffs: TradeOffs;
  /** The designs that the tiles show. */
  tiled: number[];
  chosen?: number;
  onChoose(index: number): void;
}

export function Plots({ tradeOffs: { objectives, points }, tiled, chosen, onChoose }: Props) {
  const brush = readBrush();
  const axes = objectives.map((objective, column) => ({
    ...objective,
    column,
    scale: new Scale(points.map(({ values }) => values[column])),
  }));
  const isInside = ({ values }: Point) =>
    axes.every(({ name, column }) => {
      const [low, high] = brush[name] ?? [-Infinity, Infinity];
      return low <= values[column] && values[column] <= high;
    });
  const inside = points.filter(isInside);
  const paretoFront = inside.filter(({ front }) => front === 0);
  const dominated = inside.filter(({ front }) => front > 0);
  const layers: Drawing["layers"] = [
    ["outside", points.filter((point) => !isInside(point))],
    ["dominated", dominated],
    ["front", paretoFront],
    ["tiled", inside.filter(({ index }) => tiled.includes(index))],
    ["picked", points.filter(({ index }) => index === chosen)],
  ];
  const pick = (distance: (point: Point) => number) => {
    const near = inside.filter((point) => distance(point) < REACH_PX);
    const [found] = near.sort((one, other) => distance(one) - distance(other));
    if (found) onChoose(found.index);
    return Boolean(found);
  };
  const isBrushed = Object.keys(brush).length > 0;
  return (
    <section class={axes.length < MANY_AXES ? "plots" : "plots many"} aria-label="Trade-offs">
      <Scatter {...{ axes, brush, layers, pick }} />
      <div class="sideways">
        <Parallel {...{ axes, brush, layers, pick }} />
      </div>
      <div class="key soft">
        <span>
          <i class="front" /> On the front: {number(paretoFront.length)}
        </span>
        <span>
          <i class="dominated" /> Beaten: {number(dominated.length)}
        </span>
        <span>
          <i class="tiled" /> In the tiles
        </span>
        <span>
          <i class="picked" /> Chosen
        </span>
        {isBrushed ? (
          <button type="button" class="quiet" onClick={() => setQuery({ within: null })}>
            Clear the filter
          </button>
        ) : (
          <span>
            {points.length ? "Drag over a plot to filter the tiles" : "No design qualifies yet"}
          </span>
        )}
      </div>
    </section>
  );
}
