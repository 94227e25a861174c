/** A voter's phone: the designs, the timer and "I am done", on one screen. */
import { useState } from "preact/hooks";
import { query } from "../address";
import type { Preset, Room, Run, RunSummary } from "../api/client";
import type { RunFeed } from "../api/feed";
import { count, headline } from "../format";
import { NoTiles } from "../generation/NoTiles";
import { useTiles } from "../generation/useTiles";
import { isBetweenRounds } from "../taste/following";
import { useOrbitInUrl } from "../viewer/orbit";
import { CandidateGrid } from "./CandidateGrid";
import { CloseLook, type Looked } from "./CloseLook";
import { MachineAtWork } from "./MachineAtWork";
import { Countdown, turnoutText } from "./People";
import { tally, tallyOf } from "./tally";
import { useMedia } from "./useMedia";
import { type Picks, usePicks } from "./usePicks";
import { useRoundNews } from "./useRoundNews";

const PHONE = "(max-width: 760px), (max-height: 500px) and (pointer: coarse)";

/** Whether to show the ballot in place of the run's page. An address may name another view. */
export function useShowsBallot(run: Run, summary: RunSummary): boolean {
  const isPhone = useMedia(PHONE);
  const namesView =
    query("generation") !== null || (query("tiles") ?? "generation") !== "generation";
  const isInRounds = summary.state === "waiting" || isBetweenRounds(summary);
  return isPhone && run.role === "vote" && isInRounds && !namesView;
}

function advice(picks: Picks, room: Room): string {
  if (picks.done) return turnoutText(room);
  const mine = picks.mine.length ? count(picks.mine.length, "pick") : "Tap what you like";
  return room.hide_votes ? `${mine} · votes hidden` : mine;
}

export function Ballot({ feed, run, preset }: { feed: RunFeed; run: Run; preset: Preset }) {
  const orbit = useOrbitInUrl();
  const summary = feed.run.value;
  const room = feed.room.value;
  const isWaiting = summary.state === "waiting";
  const tiles = useTiles(run.id, isWaiting ? summary.generation : -1, false);
  const generation = tiles.data?.generation ?? -1;
  const picks = usePicks(feed, generation);
  // It keeps to its design when the round closes, so that a note being written is not lost.
  const [looked, setLooked] = useState<Looked | null>(null);
  const isOpen = isWaiting && generation === summary.generation && room?.generation === generation;
  useRoundNews(isOpen ? generation : null, tiles.data?.tiles ?? [], picks.mine);
  const isAway = feed.connection.value === "reconnecting";
  const trouble = isAway ? "Reconnecting… Nothing is lost." : headline(summary.message).first;

  return (
    <>
      <header>
        <h1 dir="auto">{summary.title}</h1>
        <a href={`${run.url}?tiles=shortlist`}>More</a>
      </header>
      <div class={`held ${isWaiting ? "" : "stale"}`}>
        {tiles.data && (
          <CandidateGrid
            runId={run.id}
            preset={preset}
            {...tiles.data}
            orbit={orbit}
            picks={isOpen ? room.picks : []}
            votes={isOpen ? tallyOf(room) : tally([])}
            mine={picks.mine}
            pins={isOpen ? room.pins : []}
            onPick={isOpen ? picks.toggle : undefined}
            onLook={(tile, place) => setLooked({ generation, tile, place })}
          />
        )}
        {!tiles.data && isWaiting && <NoTiles run={summary} error={tiles.error} />}
        {!isWaiting && <MachineAtWork feed={feed} />}
      </div>
      <footer>
        <div>
          {isOpen && room.closing === "timer" && <Countdown room={room} />}
          <p class="soft" role="status" aria-live={trouble ? "polite" : "off"}>
            {trouble || (isOpen && advice(picks, room))}
          </p>
        </div>
        <button
          type="button"
          class="primary"
          disabled={!isOpen || picks.done}
          onClick={picks.finish}
        >
          {picks.done ? "Waiting for the others" : "I am done"}
        </button>
      </footer>
      {looked && <CloseLook {...{ run, looked }} onClose={() => setLooked(null)} />}
    </>
  );
}
