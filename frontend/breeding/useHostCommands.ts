/** What a host asks of the server, one request at a time. */
import { useState } from "preact/hooks";
import { api, byId, call, type Room, type Run } from "../api/client";
import type { RunFeed } from "../api/feed";
import type { components } from "../api/schema";
import { attempt } from "../controls/Toast";

type Schemas = components["schemas"];
type Request = () => Promise<Run>;

/** Change how a room works, and say why if that fails. */
export function arrangeRoom(feed: RunFeed, body: Schemas["RoomIn"]): Promise<void> {
  const options = { ...byId(feed.run.value.id), body };
  return attempt(() => feed.command(call(api.PATCH("/api/runs/{id}/room", options))));
}

/** Requests that move a run on from its open round. Each waits for `settled` first. */
export function useHostCommands(feed: RunFeed, room: Room, settled?: () => Promise<void>) {
  const [busy, setBusy] = useState(false);
  const target = byId(feed.run.value.id);
  const { generation } = room;

  /** Send a request, and throw if it is refused. */
  const send = async (request: Request) => {
    await settled?.();
    await feed.command(request());
  };
  /** Send a request unless one is on its way, and say why if it is refused. */
  const act = async (request: Request) => {
    if (busy) return;
    setBusy(true);
    await attempt(() => send(request));
    setBusy(false);
  };
  const breed = (options: Omit<Schemas["BreedIn"], "generation"> = {}) => {
    const body = { generation, ...options };
    return () => call(api.POST("/api/runs/{id}/breed", { ...target, body }));
  };
  const reroll = (change?: number) => () =>
    call(api.POST("/api/runs/{id}/reroll", { ...target, body: { generation, change } }));
  const returnTo = (to: number) => () =>
    call(api.POST("/api/runs/{id}/return", { ...target, body: { generation, to } }));
  const resume = () => call(api.POST("/api/runs/{id}/resume", target));
  const stepIn = () => call(api.POST("/api/runs/{id}/step-in", target));
  return { busy, send, act, breed, reroll, returnTo, resume, stepIn };
}
