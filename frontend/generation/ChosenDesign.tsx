/** The design that is shown large on a run's page. */
import type { ComponentChildren } from "preact";
import { designUrl, query } from "../address";
import type { Preset, Run, Tile } from "../api/client";
import { number } from "../format";
import { FormView, useCells } from "../viewer/FormView";
import { Notes } from "../viewer/Growth";
import type { SharedOrbit } from "../viewer/orbit";
import { Scores } from "../viewer/Scores";

export function DesignView(props: { tile: Tile; orbit: SharedOrbit; focusable?: boolean }) {
  const { tile, orbit, focusable } = props;
  const cells = useCells(tile.form);
  if (!cells.count) return <p class="placeholder">Nothing of this design fits the limits.</p>;
  return (
    <FormView
      cells={cells}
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
  tile: Tile;
  orbit: SharedOrbit;
  children?: ComponentChildren;
}

export function ChosenDesign({ run, preset, generation, tile, orbit, children }: Props) {
  const view = query("view");
  const url = designUrl(run.id, generation, tile.index) + (view ? `?view=${view}` : "");
  return (
    <section class="chosen" aria-label="Chosen design">
      <div class="stage">
        <DesignView tile={tile} orbit={orbit} focusable />
        <span class="caption">
          Design {tile.index + 1} of generation {number(generation)}
        </span>
        <a class="button" href={url}>
          Open design
        </a>
      </div>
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
