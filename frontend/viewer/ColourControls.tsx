/** Choosing how a design is shown: in one of its problem's views, or as its bare cells. */
import { useMemo } from "preact/hooks";
import { choiceQuery, integerQuery, query, setQuery } from "../address";
import type { Grown, View } from "../api/client";
import { Choices } from "../controls/Choices";
import type { Cells } from "./cells";
import {
  type Colouring,
  type ColourMode,
  colouring,
  css,
  modesFor,
  ownColouring,
  plainMode,
} from "./colours";
import { DialSlider } from "./Dial";
import { useCells } from "./FormView";

const BARE = "cells";
const LINES = "lines";
const MODE_TITLES = { plain: "Plain", depth: "By branch", rule: "By rule", kind: "By kind" };

type Way = Pick<View, "name" | "title">;

export interface Appearance {
  /** The ways in which it can be shown, and the name of the one that it is shown in. */
  ways: Way[];
  way: string;
  view?: View;
  /** What bare cells are coloured by. Null in a view, which has its own colours. */
  mode: ColourMode | null;
  modes: readonly ColourMode[];
  cells: Cells;
  /** The finished design's cells, while `cells` replays its growth. */
  finalCells: Cells;
  colours: Colouring;
}

/** The ways to show a design, the usual one first. */
function waysToShow({ views, form }: Grown): Way[] {
  const ways: Way[] = [...views];
  if (form.figure) ways.push({ name: LINES, title: "Lines" });
  if (!form.figure || form.cells) ways.push({ name: BARE, title: "Cells" });
  return ways;
}

/** What the URL asks to see of a design, or of an earlier stage of its growth. */
export function useAppearance(design: Grown, stage = design): Appearance {
  const ways = waysToShow(design);
  const way = (ways.find(({ name }) => name === query("show")) ?? ways[0]).name;
  const chosen = design.views.find(({ name }) => name === way);
  const view = stage.views.find(({ name }) => name === way);
  const shown = ({ form }: View | Grown) => (way === BARE ? { ...form, figure: null } : form);
  const finalCells = useCells(shown(chosen ?? design));
  const cells = useCells(shown(view ?? stage));
  const modes = useMemo(() => modesFor(finalCells), [finalCells]);
  const mode = view ? null : choiceQuery("colour", modes, plainMode(cells));
  const singled = view?.graph?.nodes[integerQuery("room") ?? 0]?.swatch ?? null;
  const colours = useMemo(
    () =>
      mode ? colouring(mode, cells, finalCells, design.rule_labels) : ownColouring(cells, singled),
    [mode, cells, finalCells, singled],
  );
  return { ways, way: view || !chosen ? way : BARE, view, mode, modes, cells, finalCells, colours };
}

export function ColourControls({ ways, way, view, mode, modes, cells, colours }: Appearance) {
  return (
    <div class="colour-controls">
      <div class="actions">
        {ways.length > 1 && (
          <Choices
            label="Show"
            choices={ways.map(({ name }) => name)}
            value={way}
            titleOf={(name) => ways.find((each) => each.name === name)?.title ?? name}
            onChoose={(show) => setQuery({ show })}
          />
        )}
        {view?.dials.map((dial) => (
          <DialSlider key={dial.setting} dial={dial} />
        ))}
        {mode && modes.length > 1 && (
          <Choices
            label="Colour by"
            choices={modes}
            value={mode}
            titleOf={(each) => (cells.figure && each === "plain" ? "Palette" : MODE_TITLES[each])}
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
