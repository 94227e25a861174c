/** Choosing how a design is shown: in one of its problem's views, or as its bare cells. */
import { useMemo } from "preact/hooks";
import { choiceQuery, integerQuery, query, setQuery } from "../address";
import type { Grown, View } from "../api/client";
import { Choices } from "../controls/Choices";
import { sentence } from "../format";
import type { Cells } from "./cells";
import {
  COLOUR_MODES,
  type Colouring,
  type ColourMode,
  colouring,
  css,
  ownColouring,
  plainMode,
} from "./colours";
import { DialSlider } from "./Dial";
import { useCells } from "./FormView";

const BARE = "cells";

export interface Appearance {
  views: View[];
  view?: View;
  /** What bare cells are coloured by. Null in a view, which has its own colours. */
  mode: ColourMode | null;
  cells: Cells;
  /** The finished design's cells, while `cells` replays its growth. */
  finalCells: Cells;
  colours: Colouring;
}

/** What the URL asks to see of a design, or of an earlier stage of its growth. */
export function useAppearance(design: Grown, stage = design): Appearance {
  const { views } = design;
  const asked = query("show");
  const chosen =
    asked === BARE ? undefined : (views.find(({ name }) => name === asked) ?? views[0]);
  const view = stage.views.find(({ name }) => name === chosen?.name);
  const finalCells = useCells((chosen ?? design).form);
  const cells = useCells((view ?? stage).form);
  const mode = view ? null : choiceQuery("colour", COLOUR_MODES, plainMode(cells));
  const singled = view?.graph?.nodes[integerQuery("room") ?? 0]?.swatch ?? null;
  const colours = useMemo(
    () =>
      mode ? colouring(mode, cells, finalCells, design.rule_labels) : ownColouring(cells, singled),
    [mode, cells, finalCells, singled],
  );
  return { views, view, mode, cells, finalCells, colours };
}

export function ColourControls({ views, view, mode, colours }: Appearance) {
  return (
    <div class="colour-controls">
      <div class="actions">
        {views.length > 0 && (
          <Choices
            label="Show"
            choices={[...views.map(({ name }) => name), BARE]}
            value={view?.name ?? BARE}
            titleOf={(name) => views.find((each) => each.name === name)?.title ?? "Cells"}
            onChoose={(show) => setQuery({ show })}
          />
        )}
        {view?.dials.map((dial) => (
          <DialSlider key={dial.setting} dial={dial} />
        ))}
        {mode && (
          <Choices
            label="Colour by"
            choices={COLOUR_MODES}
            value={mode}
            titleOf={sentence}
            onChoose={(colour) => setQuery({ colour })}
          />
        )}
      </div>
      <ul class="legend">
        {colours.legend.map(({ label, colour, line }) => (
          <li key={label + css(colour)}>
            <i class={line ? "line" : ""} style={{ background: css(colour) }} />
            {label}
          </li>
        ))}
      </ul>
    </div>
  );
}
