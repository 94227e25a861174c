import { useState } from "preact/hooks";
import { FormDialog } from "../controls/FormDialog";
import { number } from "../format";
import { putStar } from "./store";

const MAX_NOTE = 500; // For display only: the server decides.

/** The design that a note is about, and what it says so far. */
export interface Draft {
  runId: string;
  generation: number;
  index: number;
  note: string;
}

/** Write my note on a design, which also stars it. */
export function NoteDialog({ draft, onClose }: { draft: Draft; onClose(): void }) {
  const { runId, generation, index } = draft;
  const [note, setNote] = useState(draft.note);
  const length = [...note.trim()].length;
  return (
    <FormDialog
      title={`Note on design ${index + 1} of generation ${number(generation)}`}
      action="Save"
      onSubmit={() => putStar(runId, generation, index, note)}
      onClose={onClose}
    >
      {() => (
        <label class="field star-note">
          Your note
          <textarea
            dir="auto"
            rows={4}
            value={note}
            onInput={(event) => setNote(event.currentTarget.value)}
          />
          <small class={length > MAX_NOTE ? "error" : ""}>
            {number(length)} of {MAX_NOTE} characters. Everyone who can open the run sees it.
          </small>
        </label>
      )}
    </FormDialog>
  );
}
