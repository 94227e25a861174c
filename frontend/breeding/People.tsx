/** Who is here, what they picked, and how the round closes. */
import { useEffect, useMemo, useState } from "preact/hooks";
import { me, type Pick, type Room, type Tile } from "../api/client";
import type { RunFeed } from "../api/feed";
import { number } from "../format";
import { arrangeRoom } from "./useHostCommands";

const TIMERS_S = [10, 20, 30, 60, 120];
const ROLE_LABELS = { owner: "host", edit: "host", vote: "", view: "watching" };

export function People({
  people,
  picks,
  tiles,
  present = people.length,
}: {
  people: Room["people"];
  picks: Pick[];
  tiles: Tile[];
  /** How many are here, of whom `people` may be only a few. */
  present?: number;
}) {
  const here = new Set(people.map(({ person }) => person));
  const absent = picks.filter(({ person }) => !here.has(person));
  const pickOf = new Map(picks.map((pick) => [pick.person, pick]));
  const numbered = (index: number) =>
    tiles.findIndex((tile) => tile.index === index) + 1 || "other";
  return (
    <ul class="people">
      {[...people, ...absent].map((each) => {
        const pick = pickOf.get(each.person);
        const absence = people.length ? "away" : "";
        const label = "role" in each ? ROLE_LABELS[each.role] : absence;
        return (
          <li key={each.person}>
            <span>
              <bdi>{each.name}</bdi>{" "}
              <span class="soft">{each.person === me.value?.id ? "you" : label}</span>
            </span>
            <span>
              {pick?.designs.map((index) => (
                <kbd key={index}>{numbered(index)}</kbd>
              ))}
              {pick?.done && (
                <span role="img" aria-label="done" title="Has finished picking">
                  {" "}
                  ✓
                </span>
              )}
            </span>
          </li>
        );
      })}
      {present > people.length && <li class="soft">and {number(present - people.length)} more</li>}
    </ul>
  );
}

/** How many have voted, in words. */
export function turnoutText({ turnout: { voters, voted, done } }: Room): string {
  if (!voters) return "Waiting for voters";
  const picked = `${number(voted)} of ${number(voters)} ${voted === 1 ? "has" : "have"} voted`;
  return done ? `${picked}, ${number(done)} done` : picked;
}

/** The whole seconds until a timed round closes, or null before its first pick. */
export function useSecondsLeft(room: Room): number | null {
  // Counted from when the message came, since this device's clock may be wrong.
  const end = useMemo(() => performance.now() + 1000 * (room.seconds_left ?? 0), [room]);
  const [, setTick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTick((tick) => tick + 1), 250);
    return () => clearInterval(timer);
  }, []);
  if (room.seconds_left === null) return null;
  return Math.max(Math.ceil((end - performance.now()) / 1000), 0);
}

export function Countdown({ room }: { room: Room }) {
  const left = useSecondsLeft(room);
  return (
    <p class="countdown" role="timer">
      {left === null ? `${room.timer_s} s from the first pick` : `Breeding in ${left} s`}
    </p>
  );
}

export function HidingChoice({ feed, room }: { feed: RunFeed; room: Room }) {
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={room.hide_votes}
        onChange={(event) => arrangeRoom(feed, { hide_votes: event.currentTarget.checked })}
      />
      Hide votes until the round closes
    </label>
  );
}

export function ClosingChoice({ feed, room }: { feed: RunFeed; room: Room }) {
  const choose = (value: string) => {
    const seconds = Number(value);
    const body = seconds
      ? { closing: "timer" as const, timer_s: seconds }
      : { closing: value as Room["closing"] };
    arrangeRoom(feed, body);
  };
  return (
    <label class="field">
      A round closes
      <select
        value={room.closing === "timer" ? `${room.timer_s}` : room.closing}
        onChange={(event) => choose(event.currentTarget.value)}
      >
        <option value="host">when a host presses Breed</option>
        <option value="everyone">when everyone here is done</option>
        {[...new Set([...TIMERS_S, room.timer_s])].map((seconds) => (
          <option key={seconds} value={`${seconds}`}>
            {seconds} s after the first pick
          </option>
        ))}
      </select>
    </label>
  );
}
