/** One design of a comparison, at the scale that it shares with its peers. */
import { useCallback, useMemo, useRef } from "preact/hooks";
import { count, number } from "../format";
import type { Cells } from "../viewer/cells";
import { ownColouring } from "../viewer/colours";
import { drawingUrl, modelOf } from "../viewer/FormView";
import { ModelView } from "../viewer/ModelView";
import type { Look } from "../viewer/model";
import type { SharedOrbit } from "../viewer/orbit";
import { paint } from "../viewer/renderer";
import { isDarkTheme } from "../viewer/theme";
import { usePrinting } from "./printing";
import { type Extent, lookThrough, peersOf, roundLength, windowOf } from "./scales";

const LONGEST_BAR = 0.4; // Of the view's width.
const PRINTED_PIXELS = 840; // Of a picture's height: at least 300 an inch on the sheet.

export interface Scaled {
  label: string;
  cells: Cells;
  extent: Extent;
  /** The designs whose scale it may share; only itself if each fills its own view. */
  among: Extent[];
  orbit: SharedOrbit;
  aspect: number;
}

function windowFor({ extent, among, orbit, aspect }: Scaled) {
  return windowOf(extent, peersOf(extent, among), orbit.value, aspect);
}

function percentOf(part: number, whole: number): string {
  return `${(100 * part) / whole}%`;
}

/** A round length at the scale of a view, to lie under that view and be as wide. */
export function ScaleBar(props: Scaled) {
  const { unit } = props.extent;
  if (!unit) return <p class="scale-bar">Not to scale</p>;
  const { width } = windowFor(props);
  const length = roundLength(LONGEST_BAR * width);
  const inMetres = length < 1 ? `${number(1000 * length)} mm` : `${number(length)} m`;
  return (
    <p class="scale-bar">
      <i style={{ width: percentOf(length, width) }} />
      {unit === "metre" ? inMetres : count(length, unit)}
    </p>
  );
}

function Drawing(props: Scaled & { svg: string }) {
  const { bottom, height } = windowFor(props);
  const style = {
    bottom: percentOf(-bottom, height),
    height: percentOf(props.extent.height, height),
  };
  return <img class="drawing" style={style} src={drawingUrl(props.svg)} alt={props.label} />;
}

/** The view that is turned on the screen, and a sharper twin in light colours that is printed. */
function Turned(props: Scaled) {
  const { label, cells, extent, among, orbit, aspect } = props;
  const look = useMemo(
    (): Look => ({
      colourOf: ownColouring(cells).of,
      reframe: (camera) => lookThrough(camera, extent, windowFor(props)),
    }),
    [cells, extent, among.length, aspect],
  );
  const isDark = isDarkTheme.value;
  const build = useCallback(() => modelOf(cells, look, isDark), [look, isDark]);
  const printed = useRef<HTMLCanvasElement>(null);
  usePrinting((isPrinting) => {
    const canvas = printed.current;
    if (!canvas || !isPrinting) return;
    canvas.width = Math.round(PRINTED_PIXELS * aspect);
    canvas.height = PRINTED_PIXELS;
    const model = modelOf(cells, look, false);
    paint(canvas, () => ({ model, orbit: orbit.value ?? extent.home }));
    model.dispose();
  });
  return (
    <>
      <ModelView {...{ build, label, orbit }} home={extent.home} focusable />
      <canvas ref={printed} class="printed" role="img" aria-label={label} />
    </>
  );
}

export function ScaledView(props: Scaled) {
  const svg = props.cells.viewStyle?.drawing;
  return svg ? <Drawing {...props} svg={svg} /> : <Turned {...props} />;
}
