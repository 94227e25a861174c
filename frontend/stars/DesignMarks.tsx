import { useState } from "preact/hooks";
import { may, type Run } from "../api/client";
import { AddToCompare } from "../compare/AddToCompare";
import { referenceTo } from "../compare/references";
import { attempt, showToast } from "../controls/Toast";
import { type Draft, NoteDialog } from "./NoteDialog";
import { StarIcon } from "./StarBadge";
import { StarNotes } from "./StarNotes";
import { putStar, removeStar, starsOn, unstar } from "./store";

interface Props {
  run: Run;
  generation: number;
  index: number;
}

/** A design's stars and notes, with the buttons that star it, annotate it and collect it. */
export function DesignMarks({ run, generation, index }: Props) {
  // A draft keeps to its own design, though a live run may move on to another meanwhile.
  const [draft, setDraft] = useState<Draft | null>(null);
  const stars = starsOn(run.id, generation, index);
  const mine = stars.find((star) => star.mine);
  const toggle = async () => {
    if (!mine) return putStar(run.id, generation, index);
    await unstar(run.id, generation, index);
    if (mine.note) {
      showToast("Removed your star and note.", () => putStar(run.id, generation, index, mine.note));
    }
  };
  return (
    <div class="design-marks">
      <div class="actions">
        {may(run, "vote") && (
          <>
            <button type="button" aria-pressed={Boolean(mine)} onClick={() => attempt(toggle)}>
              <StarIcon isFilled={Boolean(mine)} />
              Star
            </button>
            <button
              type="button"
              onClick={() => setDraft({ runId: run.id, generation, index, note: mine?.note ?? "" })}
            >
              {mine?.note ? "Edit note" : "Add a note"}
            </button>
          </>
        )}
        <AddToCompare reference={referenceTo(run.id, generation, index)} />
      </div>
      <StarNotes
        stars={stars}
        onRemove={may(run, "edit") ? (star) => removeStar(run.id, star.id) : undefined}
      />
      {draft && <NoteDialog draft={draft} onClose={() => setDraft(null)} />}
    </div>
  );
}
