/** What the editor offers for another program's L-system, whose text may not say how far to grow. */
import { count } from "../format";

interface Props {
  rewrites: number;
  onRewrites(rewrites: number): void;
  onEdit(): void;
}

export function Translated({ rewrites, onRewrites, onEdit }: Props) {
  return (
    <div class="heading">
      <p class="soft">This is another program's L-system, grown as it translates.</p>
      <div class="actions">
        <button
          type="button"
          aria-label="Fewer rewrites"
          disabled={rewrites === 0}
          onClick={() => onRewrites(rewrites - 1)}
        >
          −
        </button>
        <span>{count(rewrites, "rewrite")}</span>
        <button type="button" aria-label="More rewrites" onClick={() => onRewrites(rewrites + 1)}>
          +
        </button>
        <button type="button" onClick={onEdit}>
          Edit it in our language
        </button>
      </div>
    </div>
  );
}
