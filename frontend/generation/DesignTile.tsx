import type { Run } from "../api/client";
import { StarBadge } from "../stars/StarBadge";
import type { Stressed } from "../stresses/comparison";
import { meritLabel } from "../viewer/headline";
import { Merit } from "../viewer/Merit";
import type { SharedOrbit } from "../viewer/orbit";
import { DesignView } from "./ChosenDesign";
import type { Placed } from "./useChosenDesign";

interface Props {
  run: Run;
  design: Placed;
  orbit: SharedOrbit;
  stressed?: Stressed;
  isChosen: boolean;
  onChoose(): void;
}

/** A design as a button that chooses it, with its score and its stars. */
export function DesignTile({ run, design, orbit, stressed, isChosen, onChoose }: Props) {
  return (
    <button
      type="button"
      class="tile"
      aria-pressed={isChosen}
      title={design.faults[0]}
      onClick={onChoose}
    >
      <DesignView tile={design} orbit={orbit} stressed={stressed} />
      <StarBadge runId={run.id} generation={design.generation} index={design.index} />
      {(design.fitness !== null || design.faults.length > 0) && (
        <span class="caption" title={meritLabel(run.headline)}>
          <Merit {...design} />
        </span>
      )}
    </button>
  );
}
