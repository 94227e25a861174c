import { useState } from "preact/hooks";
import type { Star } from "../api/client";
import { ConfirmDialog } from "../controls/FormDialog";
import { isolated } from "../format";
import { StarIcon } from "./StarBadge";

interface Props {
  stars: Star[];
  /** Given to those who may remove other people's stars. */
  onRemove?(star: Star): Promise<unknown>;
}

/** Who starred a design and what they wrote. Those who wrote nothing come last, in one line. */
export function StarNotes({ stars, onRemove }: Props) {
  const [doomed, setDoomed] = useState<Star | null>(null);
  if (!stars.length) return null;
  const ordered = [...stars.filter(({ note }) => note), ...stars.filter(({ note }) => !note)];
  return (
    <>
      <ul class="star-notes" aria-label="Stars and notes">
        {ordered.map((star) => (
          <li key={star.id} class={star.note ? "noted" : ""}>
            <StarIcon />
            <bdi class="author">{star.name}</bdi> <bdi class="words">{star.note}</bdi>
            {onRemove && !star.mine && (
              <button
                type="button"
                class="quiet"
                aria-label={`Remove the star of ${star.name}`}
                title="Remove this star"
                onClick={() => setDoomed(star)}
              >
                ×
              </button>
            )}
          </li>
        ))}
      </ul>
      {doomed && onRemove && (
        <ConfirmDialog
          title="Remove this star?"
          action="Remove"
          onConfirm={() => onRemove(doomed)}
          onClose={() => setDoomed(null)}
        >
          The star of {isolated(doomed.name)} is removed for everyone, with any note. This cannot be
          undone.
        </ConfirmDialog>
      )}
    </>
  );
}
