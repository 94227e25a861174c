/** Letting the machine breed toward a room's taste. */
import { isActive, type RunSummary } from "../api/client";
import type { RunFeed } from "../api/feed";

/** What a host's "Follow taste" asks for. */
export const FOLLOW_TASTE = { machine: 10, follow: "taste" } as const;

/** Whether the machine is breeding, and will hand the run back to people. */
export function isBetweenRounds(run: RunSummary): boolean {
  return isActive(run) && run.wait_at !== null;
}

/**
 * Whether a page should keep the designs that it shows, because the machine follows taste.
 * News of the run comes before news of the room, so until that says otherwise, it may.
 */
export function holdsStill(feed: RunFeed): boolean {
  return isBetweenRounds(feed.run.value) && feed.room.value?.follow !== "fitness";
}
