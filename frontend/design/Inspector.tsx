/** A design in the large: its form, colours, section and scores, all kept in the URL. */
import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import { query } from "../address";
import type { Design, Grown, Preset } from "../api/client";
import { ColourControls, useAppearance } from "../viewer/ColourControls";
import { joined } from "../viewer/cells";
import { MARKED } from "../viewer/colours";
import { useDialled } from "../viewer/Dial";
import { FormView, useCells } from "../viewer/FormView";
import { GrowthFacts, Notes } from "../viewer/Growth";
import type { Look } from "../viewer/model";
import { useOrbitInUrl } from "../viewer/orbit";
import { Scores } from "../viewer/Scores";
import { sideOf } from "../viewer/section";
import { AccessGraph } from "./AccessGraph";
import { NamedGraph } from "./NamedGraph";
import { cutInUrl, SectionPanel } from "./SectionPanel";

interface Props {
  title: string;
  preset: Preset;
  optimum: number | null;
  design: Design;
  /** An earlier stage of its growth to show, and the control that chooses one. */
  grown?: Grown;
  replay?: ComponentChildren;
}

export function Inspector({ title, preset, optimum, design, grown = design, replay }: Props) {
  const orbit = useOrbitInUrl();
  const dialled = useDialled(design, design.genome, preset.name);
  const shown = useAppearance(dialled, grown === design ? dialled : grown);
  const { finalCells, cells, mode, colours, view } = shown;
  const bare = useCells(grown.form);
  const cut = cutInUrl(finalCells);
  const marked = query("cut") !== null && mode === "plain" && !cells.figure;
  const opened = query("open") !== null;
  const visibleCut = marked || opened ? `${cut.axis}${cut.at}` : null;
  const look = useMemo(
    (): Look => ({
      colourOf: (cell) => (marked && sideOf(cells, cell, cut) === 0 ? MARKED : colours.of(cell)),
      shows: (cell) => !opened || sideOf(cells, cell, cut) <= 0,
      frame: joined(finalCells.frame(), cells.frame()),
      finished: finalCells.figure,
    }),
    [colours, marked, opened, visibleCut],
  );
  const isDrawn = Boolean(view?.form.drawing);
  // A flat form is its own section, though its rooms can be chosen there.
  const hasInside = !isDrawn && !cells.faces && !cells.figure && (!cells.planar || view?.graph);
  return (
    <div class="beside">
      <div class="viewer">
        <div class="stage">
          <FormView cells={cells} look={look} orbit={orbit} label={title} focusable />
          <ColourControls {...shown} />
        </div>
        <div class="replay">
          <div class="growth">{replay}</div>
          {!isDrawn && <GrowthFacts grown={grown} cells={bare} />}
        </div>
        {mode === "rule" && !cells.figure && (
          <p class="soft">The legend names the rules as the full genome does.</p>
        )}
      </div>
      <aside>
        <Notes notes={grown.notes} />
        {view?.graph && isDrawn && <NamedGraph graph={view.graph} swatches={view.form.swatches} />}
        <Scores {...design} preset={preset} optimum={optimum} explained />
        {view?.graph && !isDrawn && (
          <AccessGraph graph={view.graph} swatches={view.form.swatches} />
        )}
        {hasInside && <SectionPanel {...shown} cut={cut} />}
      </aside>
    </div>
  );
}
