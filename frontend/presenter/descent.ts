/** Which of each round's picks a lineage shows, and the lines between them. */
import type { Round } from "../api/client";
import { tally } from "../breeding/tally";

const MOST_ROWS = 3;

export interface Entry {
  index: number;
  votes: number;
  /** Whether it is the last winner, or an ancestor of it. */
  isOnLine: boolean;
  /** The rows of its ancestors in the column before. */
  parentRows: number[];
}

export interface Column {
  generation: number;
  /** Most votes first. */
  entries: Entry[];
}

/** A column for each round: its winner, then the last winner's ancestors, then the runners-up. */
export function descent(rounds: Round[]): Column[] {
  const columns: Column[] = [];
  let line: number[] | undefined; // The last winner's ancestors in the round at hand.
  let later: Round | undefined;
  for (const round of rounds.toReversed()) {
    const votes = tally(round.picks);
    const ranked = [...votes.keys()];
    const onLine = ranked.filter((index) => (line ?? [ranked[0]]).includes(index));
    const chosen = [...new Set([ranked[0], ...onLine, ...ranked])].slice(0, MOST_ROWS);
    const shown = ranked.filter((index) => chosen.includes(index));
    for (const child of columns[0]?.entries ?? []) {
      const rows = later?.ancestors?.[child.index]?.map((parent) => shown.indexOf(parent)) ?? [];
      child.parentRows = rows.filter((row) => row >= 0);
    }
    const entries = shown.map((index) => ({
      index,
      votes: votes.get(index) ?? 0,
      isOnLine: onLine.includes(index),
      parentRows: [],
    }));
    columns.unshift({ generation: round.generation, entries });
    line = onLine.flatMap((index) => round.ancestors?.[index] ?? []);
    later = round;
  }
  return columns;
}
