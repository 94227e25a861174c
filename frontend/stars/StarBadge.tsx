import { count } from "../format";
import { starsOn } from "./store";

export function StarIcon({ isFilled = true }: { isFilled?: boolean }) {
  return (
    <svg class={`star-icon ${isFilled ? "filled" : ""}`} viewBox="0 0 24 24" aria-hidden="true">
      <path d="M12 2.5l2.9 6.2 6.6.8-4.9 4.6 1.3 6.7-5.9-3.3-5.9 3.3 1.3-6.7L2.5 9.5l6.6-.8z" />
    </svg>
  );
}

/** A count of stars, in the top left corner of the tile or picture that holds it. */
export function StarCount({ stars }: { stars: number }) {
  if (!stars) return null;
  return (
    <span class="star-badge" role="img" aria-label={count(stars, "star")}>
      <StarIcon />
      {stars}
    </span>
  );
}

export function StarBadge(props: { runId: string; generation: number; index: number }) {
  return <StarCount stars={starsOn(props.runId, props.generation, props.index).length} />;
}
