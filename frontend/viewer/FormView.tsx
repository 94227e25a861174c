import { useCallback, useMemo } from "preact/hooks";
import type { FormData } from "../api/client";
import { type Cells, decode } from "./cells";
import { ownColouring } from "./colours";
import { FigureModel } from "./figures/model";
import { ModelView, type ViewProps } from "./ModelView";
import { type Look, Model } from "./model";
import { defaultOrbit, figureOrbit } from "./orbit";
import type { Drawable } from "./renderer";
import { isDarkTheme } from "./theme";

const FIGURE_KEYS = ["ends", "radii", "corners", "tags", "unit", "thickest"] as const;

interface Props extends ViewProps {
  cells: Cells;
  /** How to draw the cells, by default in their own colours. A new object rebuilds the model. */
  look?: Look;
}

/** Decode a form's cells, keeping the same object while the form is the same to save redraws. */
export function useCells(form: FormData): Cells {
  return useMemo(
    () => decode(form),
    [
      form.lattice,
      form.cells,
      ...FIGURE_KEYS.map((key) => form.figure?.[key]),
      form.figure?.palette.join(),
      form.paint,
      form.drawing,
      form.faces?.join(),
      form.guides?.map((guide) => guide.segments).join(),
    ],
  );
}

/** Make a form ready to draw. The caller disposes of it. */
export function modelOf(cells: Cells, look: Look | undefined, isDark: boolean): Drawable {
  const { figure } = cells;
  const asked = look ?? { colourOf: ownColouring(cells).of };
  return figure
    ? new FigureModel(figure, asked.finished ?? figure, asked.colourOf, isDark, asked.reframe)
    : new Model(cells, asked);
}

export function drawingUrl(svg: string): string {
  return `data:image/svg+xml,${encodeURIComponent(svg)}`;
}

export function FormView({ cells, look, ...view }: Props) {
  const { figure } = cells;
  const finished = look?.finished ?? figure;
  const isDark = figure ? isDarkTheme.value : false;
  const build = useCallback(() => modelOf(cells, look, isDark), [cells, look, isDark]);
  const drawing = cells.viewStyle?.drawing;
  if (drawing) {
    return <img class="form-view" src={drawingUrl(drawing)} alt={view.label} draggable={false} />;
  }
  const home = finished ? figureOrbit(finished) : defaultOrbit(cells);
  return <ModelView {...view} build={build} home={home} />;
}
