import { useCallback, useMemo } from "preact/hooks";
import type { FormData } from "../api/client";
import { type Cells, decode } from "./cells";
import { ownColouring } from "./colours";
import { ModelView, type ViewProps } from "./ModelView";
import { type Look, Model } from "./model";
import { defaultOrbit } from "./orbit";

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
      form.paint,
      form.drawing,
      form.faces?.join(),
      form.guides?.map((guide) => guide.segments).join(),
    ],
  );
}

export function FormView({ cells, look, ...view }: Props) {
  const build = useCallback(
    () => new Model(cells, look ?? { colourOf: ownColouring(cells).of }),
    [cells, look],
  );
  const drawing = cells.viewStyle?.drawing;
  if (drawing) {
    const src = `data:image/svg+xml,${encodeURIComponent(drawing)}`;
    return <img class="form-view" src={src} alt={view.label} draggable={false} />;
  }
  return <ModelView {...view} build={build} home={defaultOrbit(cells)} />;
}
