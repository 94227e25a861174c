/** A run that people steer: the designs to pick from, the room, and the way it has come. */
import type { ComponentChildren } from "preact";
import { integerQuery, setQuery } from "../address";
import {
  api,
  byId,
  call,
  type Favourite,
  loadDesign,
  may,
  me,
  type Preset,
  type Run,
} from "../api/client";
import { idleStaggerMs, watcherWaitMs } from "../api/crowd";
import type { RunFeed } from "../api/feed";
import { useLoaded } from "../api/useLoaded";
import { Slider } from "../controls/Slider";
import { attempt } from "../controls/Toast";
import { number } from "../format";
import { NoTiles } from "../generation/NoTiles";
import { useTiles } from "../generation/useTiles";
import { CompareStresses, useStressComparison } from "../stresses/comparison";
import { holdsStill } from "../taste/following";
import { TastePanel } from "../taste/TastePanel";
import { useOrbitInUrl } from "../viewer/orbit";
import { Thumbnail } from "../viewer/Thumbnail";
import { CandidateGrid } from "./CandidateGrid";
import { HostControls } from "./HostControls";
import { MachineAtWork } from "./MachineAtWork";
import { ClosingChoice, Countdown, HidingChoice, People, turnoutText } from "./People";
import { ShortcutChoice } from "./ShortcutChoice";
import { tally, tallyOf } from "./tally";
import { usePicks } from "./usePicks";
import { useRoundNews } from "./useRoundNews";
import { useShortcuts } from "./useShortcuts";

interface Props {
  feed: RunFeed;
  run: Run;
  preset: Preset;
  /** The choice between this round and the shortlist. */
  bar: ComponentChildren;
}

function History(props: { runId: string; rounds: Favourite[]; shown: number; last: number }) {
  const { runId, rounds, shown, last } = props;
  const show = (generation: number) =>
    setQuery({ generation: generation < last ? generation : null });
  if (last < 1) return null;
  return (
    <section class="panel" aria-label="History">
      <h2>History</h2>
      <Slider label="Generation" max={last} value={shown} onSlide={show} />
      <div class="rounds">
        {rounds
          .filter(({ generation }) => generation < last)
          .toReversed()
          .map((round) => (
            <button
              key={round.generation}
              type="button"
              aria-pressed={round.generation === shown}
              onClick={() => show(round.generation)}
            >
              <Thumbnail
                subject={`${round.generation}`}
                label="The favourite"
                load={() => loadDesign(runId, round.generation, round.index)}
              />
              Generation {number(round.generation)}
            </button>
          ))}
      </div>
    </section>
  );
}

export function Breeding({ feed, run, preset, bar }: Props) {
  const orbit = useOrbitInUrl();
  const summary = feed.run.value;
  const room = feed.room.value;
  const last = summary.generation;
  const wanted = Math.min(Math.max(integerQuery("generation") ?? last, 0), last);
  // The page keeps what it shows while the machine hurries through its generations.
  const isHeld = holdsStill(feed);
  const waitMs = wanted < last || may(run, "vote") ? 0 : watcherWaitMs();
  const tiles = useTiles(run.id, isHeld ? -1 : wanted, false, false, waitMs);
  const loadFavourites = () => call(api.GET("/api/runs/{id}/favourites", byId(run.id)));
  const rounds = useLoaded(isHeld ? null : `${last}`, loadFavourites, 0, idleStaggerMs());

  // Everything follows the tiles on show, so that nobody picks a design that they have not seen.
  const generation = tiles.data?.generation ?? -1;
  const compared = tiles.data?.tiles.map(({ index }) => ({ generation, index })) ?? [];
  const stresses = useStressComparison(run.id, preset, compared);
  const isOpen = summary.state === "waiting" && generation === last && room?.generation === last;
  const picks = usePicks(feed, generation);
  // A round that has just closed is not fetched: the whole room would ask, for a moment's view.
  const isAsked =
    !isHeld && generation === wanted && (wanted < last || summary.state !== "waiting");
  const closed = useLoaded(
    isAsked && generation >= 0 ? `${generation} ${summary.state}` : null,
    () => {
      const params = { path: { id: run.id }, query: { generation } };
      return call(api.GET("/api/runs/{id}/rounds", { params }));
    },
  );
  const pastRound = isAsked
    ? closed.data?.find((round) => round.generation === generation)
    : undefined;
  const all = isOpen ? room.picks : (pastRound?.picks ?? []);
  const votes = isOpen ? tallyOf(room) : tally(all);
  const myStoredPick = all.find(({ person }) => person === me.value?.id);
  const mine = isOpen ? picks.mine : (myStoredPick?.designs ?? []);
  const canPick = isOpen && may(run, "vote");
  const isHost = may(run, "edit");
  useRoundNews(isOpen ? generation : null, tiles.data?.tiles ?? [], mine);
  useShortcuts((key) => {
    const tile = tiles.data?.tiles[Number(key) - 1];
    if (canPick && tile) picks.toggle(tile.index);
  });

  if (!tiles.data || !room) {
    return (
      <div class="generation-view empty held">
        {isHeld ? <MachineAtWork feed={feed} /> : <NoTiles run={summary} error={tiles.error} />}
      </div>
    );
  }
  const reopen = async () => {
    const options = { ...byId(run.id), body: { generation: last, to: wanted } };
    await feed.command(call(api.POST("/api/runs/{id}/return", options)));
    setQuery({ generation: null });
  };
  const isHidden = isOpen && room.hide_votes;
  const othersHaveVoted = room.turnout.voted > (myStoredPick?.designs.length ? 1 : 0);
  const byOthers = [...votes.keys()].filter(
    (index) => votes.get(index) !== Number(myStoredPick?.designs.includes(index) ?? false),
  );
  const seen = new Set([...mine, ...byOthers]).size;
  const picked = isHidden && othersHaveVoted ? null : seen;
  const isPast = wanted < last;
  const isWaiting = summary.state === "waiting";

  return (
    <>
      <div class="beside breeding">
        <div class={`held ${isHeld ? "stale" : ""}`}>
          <CandidateGrid
            runId={run.id}
            preset={preset}
            {...tiles.data}
            orbit={orbit}
            stresses={stresses}
            picks={all}
            votes={votes}
            mine={mine}
            pins={isOpen ? room.pins : []}
            onPick={canPick ? picks.toggle : undefined}
            onPin={isOpen && isHost ? picks.togglePin : undefined}
          />
          {isHeld && <MachineAtWork feed={feed} />}
        </div>
        <aside>
          {last > 0 && <div>{bar}</div>}
          {isPast && (
            <section class="panel">
              <h2>Generation {number(wanted)}</h2>
              {isHost && isWaiting && (
                <button type="button" class="primary" onClick={() => attempt(reopen)}>
                  Pick from these again
                </button>
              )}
              <button type="button" onClick={() => setQuery({ generation: null })}>
                To the present
              </button>
            </section>
          )}
          {!isPast && isWaiting && isHost && (
            <HostControls {...{ feed, run, preset, room, picks }} picked={isOpen ? picked : 0} />
          )}
          {!isPast && isWaiting && !isHost && (
            <p class="invitation">
              {may(run, "vote")
                ? "Pick the designs that you would like to see bred."
                : "You are watching. Open any design to breed from it yourself."}
            </p>
          )}
          {!isPast && isWaiting && room.closing === "timer" && <Countdown room={room} />}
          {canPick && room.closing === "everyone" && (
            <button
              type="button"
              class={isHost ? "" : "primary"}
              disabled={picks.done}
              onClick={picks.finish}
            >
              {picks.done ? "Waiting for the others" : "I am done"}
            </button>
          )}
          {preset.has_stresses && <CompareStresses {...stresses} />}
          {!isPast && last > 0 && <TastePanel run={summary} />}
          <section class="panel" aria-label="People">
            <h2>{isPast ? "Who picked what" : "Who is here"}</h2>
            <People
              people={isPast ? [] : room.people}
              present={isPast ? 0 : room.present}
              picks={all}
              tiles={tiles.data.tiles}
            />
            {isOpen && !isHidden && room.present > room.people.length && (
              <p class="soft">
                {number(room.present)} here. {turnoutText(room)}.
              </p>
            )}
            {isHidden && <p class="soft">{turnoutText(room)}. Others’ picks are hidden.</p>}
            {!isPast && isHost && <ClosingChoice feed={feed} room={room} />}
            {!isPast && isHost && <HidingChoice feed={feed} room={room} />}
          </section>
          {!isPast && may(run, "vote") && <ShortcutChoice isHost={isHost} />}
        </aside>
      </div>
      <History
        runId={run.id}
        rounds={rounds.data ?? []}
        shown={isHeld ? generation : wanted}
        last={isHeld ? generation : last}
      />
    </>
  );
}
