/** My picks in the open round: shown at once, sent in order, and settled by what the server says. */
import { useRef, useState } from "preact/hooks";
import { api, byId, call, me } from "../../api/client";
import type { RunFeed } from "../../api/feed";
import { attempt } from "../../components/Toast";

export interface Picks {
  mine: number[];
  done: boolean;
  toggle(index: number): void;
  finish(): void;
  /** Resolves once the server has every pick made so far. */
  settled(): Promise<void>;
}

export function usePicks(feed: RunFeed, generation: number): Picks {
  const unconfirmed = useRef<{ generation: number; designs: number[]; done: boolean } | null>(null);
  const sending = useRef(Promise.resolve());
  const [, setTurn] = useState(0);
  const redraw = () => setTurn((turn) => turn + 1);

  const current = (): { designs: number[]; done: boolean } => {
    if (unconfirmed.current?.generation === generation) return unconfirmed.current;
    const stored = feed.picksIn(generation).find(({ person }) => person === me.value?.id);
    return stored ?? { designs: [], done: false };
  };
  const send = (designs: number[], done: boolean) => {
    const body = { generation, designs, done };
    unconfirmed.current = body;
    redraw();
    sending.current = sending.current.then(async () => {
      if (unconfirmed.current !== body) return; // A later click has replaced it.
      const options = { ...byId(feed.run.value.id), body };
      await attempt(() => feed.command(call(api.POST("/api/runs/{id}/votes", options))));
      if (unconfirmed.current === body) unconfirmed.current = null;
      redraw();
    });
  };
  return {
    mine: current().designs,
    done: current().done,
    toggle(index) {
      const { designs } = current();
      send(
        designs.includes(index) ? designs.filter((i) => i !== index) : [...designs, index],
        false,
      );
    },
    finish: () => send(current().designs, true),
    settled: () => sending.current,
  };
}
