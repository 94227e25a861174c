/** One design of a round, large, without leaving the round. */
import { useSignal } from "@preact/signals";
import { designUrl } from "../address";
import type { Run, Tile } from "../api/client";
import { useModal } from "../controls/focus";
import { DesignView } from "../generation/ChosenDesign";
import { DesignMarks } from "../stars/DesignMarks";
import { Notes } from "../viewer/Growth";
import type { Orbit } from "../viewer/orbit";

export interface Looked {
  generation: number;
  tile: Tile;
  /** Its place among the tiles, from 0. */
  place: number;
}

export function CloseLook(props: { run: Run; looked: Looked; onClose(): void }) {
  const { run, looked, onClose } = props;
  const { generation, tile, place } = looked;
  const orbit = useSignal<Orbit | null>(null);
  const dialog = useModal();
  const title = `Number ${place + 1}`;
  return (
    <dialog ref={dialog} class="close-look" aria-label={title} onClose={onClose}>
      <div class="panel">
        <div class="heading">
          <h2>{title}</h2>
          <button type="button" onClick={() => dialog.current?.close()}>
            Close
          </button>
        </div>
        <div class="stage">
          <DesignView tile={tile} orbit={orbit} focusable />
          <a class="button" href={designUrl(run.id, generation, tile.index)}>
            Open design
          </a>
        </div>
        <Notes notes={tile.faults} />
        <DesignMarks run={run} generation={generation} index={tile.index} />
      </div>
    </dialog>
  );
}
