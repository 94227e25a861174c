/** A building's site from above. Outlines are drawn on it, and corners, zones and north dragged. */
import { useEffect, useRef, useState } from "preact/hooks";
import { type Edit, edited, isUnder, type Site, siteOf, type Table, tableOf } from "../content";
import type { FormProps } from "../inputs";
import { NUDGING_KEYS, nudge } from "../nudging";
import { type Bounds, bulk, fitting, rowsOf, type Zone, zonesOf } from "../zones";
import { followDrag } from "./dragging";
import { Bays, Handle, Lengths, NorthArrow, Points, ZoneShape } from "./figures";
import { type Corners, carrying, outlineOf, outlining, PlanFrame, rectangle } from "./plan";
import { SKETCHING_KEYS, useSketchKeys } from "./useSketchKeys";

const NORTH_INSET_PIXELS = 44;
const CLOSING_PIXELS = 12; // A click so near to the first corner ends a drawing.
const SLIP_PIXELS = 3; // A press that moves less is a click.
const SHORTEST_SPLIT_PIXELS = 50;
const ZOOM_STEP = 1.5;

interface Props extends FormProps {
  site: Site;
  zones: Zone[];
  picked: Zone | undefined;
  onPick(id: string): void;
  /** The corners so far, while an outline is being drawn. */
  sketch: Corners | null;
  onSketch(corners: Corners): void;
  onClose(): void;
}

type Change = (pixel: number[]) => Edit[];

export function PlanView({ editing, content, site, zones, picked, sketch, ...on }: Props) {
  const stage = useRef<HTMLDivElement>(null);
  const [pixels, setPixels] = useState([0, 0]);
  const [zoom, setZoom] = useState(1);
  const { cursor, setCursor, onKey } = useSketchKeys(stage, { site, sketch, ...on });
  const [preview, setPreview] = useState<Table | null>(null);
  const frame = new PlanFrame(site, zones, zoom, pixels);

  useEffect(() => {
    const element = stage.current as HTMLElement;
    const sizes = new ResizeObserver(() => setPixels([element.clientWidth, element.clientHeight]));
    sizes.observe(element);
    return () => sizes.disconnect();
  }, []);

  function pixelOf({ clientX, clientY }: MouseEvent): number[] {
    const { left, top } = (stage.current as HTMLElement).getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  /** Show `change` while the pointer moves, and make `last` when it is let go. */
  function drag(press: PointerEvent, change: Change, last = change) {
    if (!editing.checked?.content) return;
    const show = (event: PointerEvent) =>
      setPreview(change(pixelOf(event)).reduce<unknown>(edited, content) as Table);
    followDrag(press, show, (event) => {
      setPreview(null);
      const moved =
        event && Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY);
      if (event && moved && moved > SLIP_PIXELS) editing.edit(...last(pixelOf(event)));
    });
  }

  function slide(zone: Zone, press: PointerEvent) {
    on.onPick(zone.id);
    const start = frame.place(pixelOf(press));
    const stepTo = (pixel: number[]) => frame.place(pixel).map((at, axis) => at - start[axis]);
    drag(press, (pixel) => carrying(zone, zones, stepTo(pixel)));
  }

  function move(zone: Zone, by: number[]): number[] {
    editing.edit(...carrying(zone, zones, by));
    return (zone.bounds as Bounds)[0].map((at, axis) => at + by[axis]);
  }

  /** Handles that move a polygon's corners or, from the middle of a side, add one. */
  function polygonHandles(corners: Corners, shown: (to: Corners) => Edit[], made = shown) {
    const handle = (kind: string, at: number[], index: number) => {
      const isCorner = kind === "corner";
      const to = (pixel: number[]) => corners.toSpliced(index, +isCorner, frame.place(pixel));
      const canGo = isCorner && corners.length > 3;
      const press = (event: PointerEvent) =>
        drag(
          event,
          (pixel) => shown(to(pixel)),
          (pixel) => made(to(pixel)),
        );
      return (
        <Handle
          key={kind + index}
          at={frame.point(at)}
          kind={kind}
          onPress={press}
          onRemove={canGo ? () => editing.edit(...made(corners.toSpliced(index, 1))) : undefined}
        />
      );
    };
    return corners.flatMap((corner, index) => {
      const next = corners[(index + 1) % corners.length];
      const middle = corner.map((at, axis) => (at + next[axis]) / 2);
      const length = Math.hypot(next[0] - corner[0], next[1] - corner[1]) * frame.scale;
      const adder = length > SHORTEST_SPLIT_PIXELS && handle("middle", middle, index + 1);
      return [adder, handle("corner", corner, index)];
    });
  }

  /** Handles that stretch a box or a mesh. Upright windows stay flat. */
  function boxHandles(zone: Zone, bounds: Bounds) {
    const corners = rectangle(bounds);
    return corners.map((corner, index) => {
      const fixed = corners[(index + 2) % 4];
      const stretch = (pixel: number[]) => {
        const to = frame
          .place(pixel)
          .map((at, axis) => (corner[axis] === fixed[axis] ? fixed[axis] : at));
        const end = (pick: typeof Math.min, z: number) => [
          ...to.map((at, axis) => pick(at, fixed[axis])),
          z,
        ];
        return fitting(zone, [end(Math.min, bounds[0][2]), end(Math.max, bounds[1][2])]);
      };
      return (
        <Handle
          key={index}
          at={frame.point(corner)}
          kind="corner"
          onPress={(event) => drag(event, stretch)}
        />
      );
    });
  }

  function zoneHandles(zone: Zone) {
    const polygon = rowsOf(zone.table.polygon, 2);
    if (!polygon) return zone.bounds && boxHandles(zone, zone.bounds);
    return polygonHandles(polygon, (value) => [{ path: [...zone.path, "polygon"], value }]);
  }

  const compass = [pixels[0] - NORTH_INSET_PIXELS, NORTH_INSET_PIXELS];
  const turnNorth = ([x, y]: number[]) => {
    const degrees = Math.round((Math.atan2(x - compass[0], compass[1] - y) * 180) / Math.PI);
    return [{ path: ["sun", "north_deg"], value: degrees }];
  };

  function press(event: PointerEvent) {
    if (event.button !== 0) return;
    if (!sketch) return on.onPick("");
    const [x, y] = pixelOf(event);
    const isNear = (corner?: number[]) => {
      const [right, down] = corner ? frame.point(corner) : [Infinity, 0];
      return Math.hypot(right - x, down - y) < CLOSING_PIXELS;
    };
    if (!isNear(sketch[0]) && !isNear(sketch.at(-1))) on.onSketch([...sketch, frame.place([x, y])]);
    else if (sketch.length >= 3) on.onClose();
  }

  const { checked, isChecked } = editing;
  const shown = preview ?? content;
  const outline = outlineOf(shown, siteOf(shown) ?? site);
  const isWrong = (path: Zone["path"]) =>
    checked?.mistakes.some((each) => isUnder(each.path, path));
  const drawn = (preview ? zonesOf(preview) : zones)
    .filter((zone) => zone.bounds)
    .toSorted(
      (one, other) =>
        +(one.role === "protect") - +(other.role === "protect") || bulk(other) - bulk(one),
    );
  const line = sketch && (cursor ? [...sketch, cursor] : sketch);
  const keys = sketch ? SKETCHING_KEYS : NUDGING_KEYS;
  const isSettled = checked && isChecked && !preview;

  return (
    <div
      ref={stage}
      class={`stage site-view plan-view ${sketch ? "sketching" : ""}`}
      role="application"
      aria-label="The plan"
      aria-description={keys}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard draws on it and moves zones.
      tabIndex={0}
      onKeyDown={
        sketch ? onKey : (event) => nudge(event, checked?.content ? picked : undefined, site, move)
      }
    >
      {pixels[0] > 0 && (
        <svg
          role="img"
          aria-label="The plan of the site and its neighbours"
          onPointerDown={press}
          onPointerMove={(event) => setCursor(sketch && frame.place(pixelOf(event)))}
          onPointerLeave={() => setCursor(null)}
        >
          <g class="drawn">
            <path class={`plot ${isWrong(["outline"]) ? "wrong" : ""}`} d={frame.shape(outline)} />
            {isSettled && <Bays checked={checked} frame={frame} />}
            {drawn.map((zone) => (
              <ZoneShape
                key={zone.id}
                zone={zone}
                frame={frame}
                state={`${zone.id === picked?.id ? "picked" : ""} ${isWrong(zone.path) ? "wrong" : ""}`}
                onPress={(event) => slide(zone, event)}
              />
            ))}
            {isSettled && <Points checked={checked} frame={frame} />}
            {!sketch && <Lengths line={[...outline, outline[0]]} frame={frame} site={site} />}
            {!preview && !sketch && (
              <>
                {polygonHandles(
                  outline,
                  (value) => [{ path: ["outline"], value }],
                  (corners) => outlining(content, site, corners),
                )}
                {picked && <g class={`zone ${picked.role}`}>{zoneHandles(picked)}</g>}
              </>
            )}
          </g>
          {line && line.length > 0 && (
            <g class="sketch">
              <path d={frame.line(line)} />
              <circle r="6" transform={`translate(${frame.point(line[0])})`} />
              {cursor && <path d={`M${frame.point(cursor)}m-10 0h20m-10 -10v20`} />}
              <Lengths line={line} frame={frame} site={site} />
            </g>
          )}
          <NorthArrow
            at={compass}
            degrees={Number(tableOf(shown.sun).north_deg) || 0}
            onPress={(event) => drag(event, turnNorth)}
          />
        </svg>
      )}
      <p class="keys">{keys}</p>
      <div class="zooming">
        <button type="button" aria-label="Zoom in" onClick={() => setZoom(zoom * ZOOM_STEP)}>
          +
        </button>
        <button type="button" aria-label="Zoom out" onClick={() => setZoom(zoom / ZOOM_STEP)}>
          −
        </button>
      </div>
    </div>
  );
}
