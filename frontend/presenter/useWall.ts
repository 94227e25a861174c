/** What the wall shows: the open round, or for a moment the result of the one that has closed. */
import { useEffect, useRef, useState } from "preact/hooks";
import { api, byId, call, isActive, type Round } from "../api/client";
import type { RunFeed } from "../api/feed";
import { useLoaded } from "../api/useLoaded";
import { tally, tallyOf } from "../breeding/tally";
import { useTiles } from "../generation/useTiles";
import { holdsStill } from "../taste/following";

const RESULT_MS = 4000;
const SAMPLE_MS = 3000; // How long each view of the machine's work stays.

/** The last `most` closed rounds on the way to the present. */
export function loadLineage(id: string, most: number): Promise<Round[]> {
  const params = { path: { id }, query: { lineage: most } };
  return call(api.GET("/api/runs/{id}/rounds", { params }));
}

async function loadPast(id: string) {
  const [favourites, lineage] = await Promise.all([
    call(api.GET("/api/runs/{id}/favourites", byId(id))),
    loadLineage(id, 1),
  ]);
  return { played: favourites.map(({ generation }) => generation), lastRound: lineage.at(0) };
}

export function useWall(feed: RunFeed) {
  const summary = feed.run.value;
  const room = feed.room.value;
  const isRunning = isActive(summary);
  const isWaiting = summary.state === "waiting";
  const moment = isRunning ? `until ${summary.wait_at}` : `${summary.state} ${summary.generation}`;
  const past = useLoaded(moment, () => loadPast(summary.id));
  const lastRound = past.data?.lastRound;

  const [wanted, setWanted] = useState(holdsStill(feed) ? -1 : summary.generation);
  const isBehind = wanted !== summary.generation;
  const isResult = isBehind && lastRound?.generation === wanted;
  const mayMoveOn = isBehind && (isResult || past.current) && !holdsStill(feed);
  const delayMs = isResult ? RESULT_MS : isRunning && wanted >= 0 ? SAMPLE_MS : 0;
  useEffect(() => {
    if (!mayMoveOn) return;
    const timer = setTimeout(() => setWanted(feed.run.peek().generation), delayMs);
    return () => clearTimeout(timer);
  }, [mayMoveOn, delayMs, wanted]);

  const tiles = useTiles(summary.id, wanted, false);
  const generation = tiles.data?.generation ?? -1;
  const isOpen = isWaiting && generation === summary.generation && room?.generation === generation;
  // The votes stay on the tiles between a round's closing and the coming of its result.
  const counted = useRef({ generation, votes: tally([]) });
  if (isOpen) {
    counted.current = { generation, votes: tallyOf(room) };
  } else if (lastRound?.generation === generation) {
    counted.current = { generation, votes: tally(lastRound.picks) };
  }

  return {
    tiles,
    isOpen,
    isResult: lastRound?.generation === generation,
    votes: counted.current.generation === generation ? counted.current.votes : tally([]),
    lastRound,
    /** It changes when a round closes, but not with each generation of the machine. */
    moment,
    /** Which round a generation is, counting from 1 those that had picks. */
    roundOf: (number: number) =>
      (past.data?.played.filter((each) => each < number).length ?? 0) + 1,
  };
}

export type Wall = ReturnType<typeof useWall>;
