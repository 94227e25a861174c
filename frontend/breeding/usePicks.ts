/** My picks in the open round: shown at once, sent in order, and settled by what the server says. */
import { useRef, useState } from "preact/hooks";
import { api, byId, call, me } from "../api/client";
import type { RunFeed } from "../api/feed";
import { attempt } from "../controls/Toast";

export interface Picks {
  mine: number[];
  done: boolean;
  toggle(index: number): void;
  finish(): void;
  togglePin(index: number): void;
  /** Resolves once the server has every pick and pin made so far. */
  settled(): Promise<void>;
}

function toggled(indices: number[], index: number): number[] {
  return indices.includes(index) ? indices.filter((each) => each !== index) : [...indices, index];
}

interface Vote {
  generation: number;
  designs: number[];
  done: boolean;
}

/** Send a vote. Returns the first revision of the room that shows it. */
async function cast(feed: RunFeed, body: Vote): Promise<number> {
  const options = { ...byId(feed.run.value.id), body };
  const { revision } = await feed.unlessStale(call(api.PUT("/api/runs/{id}/votes/mine", options)));
  return revision;
}

export function usePicks(feed: RunFeed, generation: number): Picks {
  const unconfirmed = useRef<Vote | null>(null);
  const shownFrom = useRef(0); // The first revision of the room that has my last vote.
  const sending = useRef(Promise.resolve());
  const [, setRedraws] = useState(0);
  const redraw = () => setRedraws((redraws) => redraws + 1);

  const current = (): { designs: number[]; done: boolean } => {
    const isAhead = (feed.room.value?.revision ?? 0) < shownFrom.current;
    if (isAhead && unconfirmed.current?.generation === generation) return unconfirmed.current;
    const stored = feed.picksIn(generation).find(({ person }) => person === me.value?.id);
    return stored ?? { designs: [], done: false };
  };
  const send = (designs: number[], done: boolean) => {
    const body = { generation, designs, done };
    unconfirmed.current = body;
    shownFrom.current = Number.POSITIVE_INFINITY;
    redraw();
    sending.current = sending.current.then(async () => {
      if (unconfirmed.current !== body) return; // A later click has replaced it.
      let revision = 0; // If it is refused, what the room has stands.
      await attempt(async () => {
        revision = await cast(feed, body);
      });
      if (unconfirmed.current === body) shownFrom.current = revision;
      redraw();
    });
  };
  return {
    mine: current().designs,
    done: current().done,
    toggle: (index) => send(toggled(current().designs, index), false),
    finish: () => send(current().designs, true),
    togglePin(index) {
      sending.current = sending.current.then(() => {
        const body = { generation, designs: toggled(feed.room.value?.pins ?? [], index) };
        const options = { ...byId(feed.run.value.id), body };
        return attempt(() => feed.command(call(api.PUT("/api/runs/{id}/pins", options))));
      });
    },
    settled: () => sending.current,
  };
}
