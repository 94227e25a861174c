/** Counting the votes of a round. */
import type { Pick, Room } from "../api/client";

/** The votes for each picked design, by its index: most first, and in a tie the lower index. */
export function tally(picks: Pick[]): Map<number, number> {
  const votes = new Map<number, number>();
  for (const index of picks.flatMap(({ designs }) => designs)) {
    votes.set(index, (votes.get(index) ?? 0) + 1);
  }
  return mostFirst([...votes]);
}

/** The same for an open round. In a crowd, its `picks` are only a few people's. */
export function tallyOf(room: Room): Map<number, number> {
  return mostFirst(Object.entries(room.votes).map(([index, votes]) => [Number(index), votes]));
}

function mostFirst(votes: [number, number][]): Map<number, number> {
  return new Map(votes.sort(([a, forA], [b, forB]) => forB - forA || a - b));
}

/** The designs that have the most votes. */
export function winners(votes: Map<number, number>): number[] {
  const most = Math.max(...votes.values());
  return [...votes.keys()].filter((index) => votes.get(index) === most);
}
