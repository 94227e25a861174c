/** Who is here, what they picked, and how the round closes. */
import { useEffect, useMemo, useState } from "preact/hooks";
import { api, byId, call, me, type Pick, type Room, type Tile } from "../api/client";
import type { RunFeed } from "../api/feed";
import { attempt } from "../controls/Toast";

const TIMERS_S = [10, 20, 30, 60, 120];
const ROLE_LABELS = { owner: "host", edit: "host", vote: "", view: "watching" };

export function People({
  people,
  picks,
  tiles,
}: {
  people: Room["people"];
  picks: Pick[];
  tiles: Tile[];
}) {
  const absent = picks.filter((pick) => !people.some(({ person }) => person === pick.person));
  const numbered = (index: number) =>
    tiles.findIndex((tile) => tile.index === index) + 1 || "other";
  return (
    <ul class="people">
      {[...people, ...absent].map((each) => {
        const pick = picks.find(({ person }) => person === each.person);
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
              {pick?.done && <span title="Has finished picking"> ✓</span>}
            </span>
          </li>
        );
      })}
    </ul>
  );
}

export function Countdown({ room }: { room: Room }) {
  // Counted from when the message came, since this device's clock may be wrong.
  const end = useMemo(() => performance.now() + 1000 * (room.seconds_left ?? 0), [room]);
  const [, setTick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTick((tick) => tick + 1), 250);
    return () => clearInterval(timer);
  }, []);
  const left = Math.max(Math.ceil((end - performance.now()) / 1000), 0);
  return (
    <p class="countdown" role="timer">
      {room.seconds_left === null
        ? `${room.timer_s} s from the first pick`
        : `Breeding in ${left} s`}
    </p>
  );
}

export function ClosingChoice({ feed, room }: { feed: RunFeed; room: Room }) {
  const choose = (value: string) => {
    const seconds = Number(value);
    const body = seconds
      ? { closing: "timer" as const, timer_s: seconds }
      : { closing: value as Room["closing"] };
    const options = { ...byId(feed.run.value.id), body };
    attempt(() => feed.command(call(api.PATCH("/api/runs/{id}/room", options))));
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
