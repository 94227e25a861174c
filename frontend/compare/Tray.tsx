import { address } from "../address";
import { Thumbnail } from "../viewer/Thumbnail";
import { collected, discard, setCollected } from "./collected";
import { compareUrl, loadSource, readReference, type Source } from "./references";

/** The designs that have been collected for comparing, in a corner of every page. */
export function Tray() {
  const references = collected.value;
  if (!references.length || address.value.pathname === "/compare") return null;
  return (
    <section class="tray" aria-label="Designs to compare">
      {references.map((reference, place) => (
        <button
          key={reference}
          type="button"
          class="collected"
          aria-label={`Take design ${place + 1} out of the tray`}
          title="Take it out"
          onClick={() => discard(reference)}
        >
          <Thumbnail
            subject={reference}
            label={`Design ${place + 1} in the tray`}
            load={() => loadSource(readReference(reference) as Source)}
          />
        </button>
      ))}
      {references.length > 1 ? (
        <a class="button" href={compareUrl(references)}>
          Compare {references.length}
        </a>
      ) : (
        <span class="soft">Add another to compare</span>
      )}
      <button type="button" class="quiet" onClick={() => setCollected([])}>
        Clear
      </button>
    </section>
  );
}
