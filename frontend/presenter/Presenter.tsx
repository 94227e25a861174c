/** A run as a room sees it on the wall. It asks the server for nothing that the run's page cannot. */
import { query } from "../address";
import { isActive, may, type Run, type RunSummary } from "../api/client";
import type { RunFeed } from "../api/feed";
import { MachineAtWork } from "../breeding/MachineAtWork";
import { headline, number, sentence } from "../format";
import { NoTiles } from "../generation/NoTiles";
import { useArrival } from "../site/arrival";
import { holdsStill } from "../taste/following";
import { TastePanel } from "../taste/TastePanel";
import { Audience } from "./Audience";
import { Ending } from "./Ending";
import { Joining } from "./Joining";
import { LastRound } from "./LastRound";
import { useTurntable } from "./turntable";
import { useWall, type Wall } from "./useWall";
import { WallControls } from "./WallControls";
import { WallTiles } from "./WallTiles";

function stageOf(summary: RunSummary, wall: Wall): string {
  const generation = wall.tiles.data?.generation ?? Math.max(summary.generation, 0);
  if (wall.isResult) return `Result of round ${wall.roundOf(generation)}`;
  if (summary.state === "waiting") return `Round ${wall.roundOf(generation)}`;
  return isActive(summary) ? `Generation ${number(generation)}` : sentence(summary.state);
}

export function Presenter({ feed, run }: { feed: RunFeed; run: Run }) {
  const summary = feed.run.value;
  const room = feed.room.value;
  const wall = useWall(feed);
  const { tiles, votes, isOpen, isResult, lastRound } = wall;
  useTurntable();
  useArrival(summary.title);
  const hasEnded = summary.state === "finished" && lastRound !== undefined;
  const isEnding = query("show") === null ? hasEnded : query("show") === "lineage";
  const isAway = feed.connection.value === "reconnecting";
  const trouble = isAway ? "Reconnecting… Nothing is lost." : headline(summary.message).first;
  const controls = <WallControls {...{ feed, run, isOpen, isEnding }} />;
  const heading = (
    <header>
      <p dir="auto">{summary.title}</p>
      <h1>{isEnding ? "The winners’ lineage" : stageOf(summary, wall)}</h1>
      {trouble && !isEnding && <p class="note">{trouble}</p>}
    </header>
  );

  if (isEnding) {
    return (
      <main class="wall with-lineage">
        {heading}
        <Ending runId={run.id} wall={wall} />
        {controls}
      </main>
    );
  }
  return (
    <main class="wall">
      <div class="held">
        {tiles.data && (
          <WallTiles
            {...tiles.data}
            {...{ votes, isResult }}
            round={wall.roundOf(tiles.data.generation)}
          />
        )}
        {!tiles.data && !holdsStill(feed) && <NoTiles run={summary} error={tiles.error} />}
      </div>
      <aside>
        {heading}
        {may(run, "owner") && <Joining runId={run.id} />}
        {isActive(summary) && summary.generation >= 0 && <MachineAtWork feed={feed} />}
        {room && <Audience room={room} isOpen={isOpen} />}
        {lastRound && <TastePanel run={summary} isBrief />}
        {lastRound && !isResult && <LastRound runId={run.id} round={lastRound} />}
      </aside>
      {controls}
    </main>
  );
}
