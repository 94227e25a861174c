/** The design that is shown large on a run's page. */
import type { ComponentChildren } from "preact";
import { designUrl, query } from "../address";
import type { Preset, Run, Tile } from "../api/client";
import { number } from "../format";
import { DesignMarks } from "../stars/DesignMarks";
import type { Stressed } from "../stresses/comparison";
import { FormView, useCells } from "../viewer/FormView";
import { Notes } from "../viewer/Growth";
import type { SharedOrbit } from "../viewer/orbit";
import { Scores } from "../viewer/Scores";

/** What is needed to show a design as a tile. */
export type Shown = Pick<Tile, "index" | "fitness" | "measures" | "faults" | "form">;

interface ViewProps {
  tile: Shown;
  orbit: SharedOrbit;
  focusable?: boolean;
  /** Its stresses, to draw in place of its own colours. */
  stressed?: Stressed;
}

export function DesignView({ tile, orbit, focusable, stressed }: ViewProps) {
  const cells = useCells(tile.form);
  if (!(cells.figure ?? cells).count)
    return <p class="placeholder">Nothing of this design fits the limits.</p>;
  return (
    <FormView
      cells={stressed?.cells ?? cells}
      look={stressed?.look}
      label={`Design ${tile.index + 1}`}
      orbit={orbit}
      focusable={focusable}
    />
  );
}

interface Props {
  run: Run;
  preset: Preset;
  generation: number;
  tile: Shown;
  orbit: SharedOrbit;
  stressed?: Stressed;
  children?: ComponentChildren;
}

export function ChosenDesign(props: Props) {
  const { run, preset, generation, tile, orbit, stressed, children } = props;
  const view = query("view");
  const url = designUrl(run.id, generation, tile.index) + (view ? `?view=${view}` : "");
  return (
    <section class="chosen" aria-label="Chosen design">
      <div class="stage">
        <DesignView tile={tile} orbit={orbit} stressed={stressed} focusable />
        <span class="caption">
          Design {tile.index + 1} of generation {number(generation)}
        </span>
        <a class="button" href={url}>
          Open design
        </a>
      </div>
      <DesignMarks run={run} generation={generation} index={tile.index} />
      <Notes notes={tile.faults} />
      <Scores
        faults={tile.faults}
        preset={preset}
        fitness={tile.fitness}
        measures={tile.measures}
        optimum={run.optimum}
      />
      {children}
    </section>
  );
}
