import { expect, test, vi } from "vitest";

const sockets = [];
vi.useFakeTimers();
vi.stubGlobal("addEventListener", () => {});
vi.stubGlobal("removeEventListener", () => {});
vi.stubGlobal("location", { origin: "https://garden.example" });
vi.stubGlobal(
  "WebSocket",
  class {
    constructor(url) {
      this.url = url;
      sockets.push(this);
    }
    close() {}
  },
);

const { RunFeed } = await import("../../frontend/api/feed");

function receive(message) {
  sockets.at(-1).onmessage({ data: JSON.stringify(message) });
}

test("after a break, the feed asks only for what it lacks", () => {
  const feed = new RunFeed({ id: "a", revision: 0 });
  feed.open();
  const generations = [0, 1].map((generation) => ({ generation, min: 1, mean: 2, max: 3 }));
  receive({ type: "generations", generations });
  sockets.at(-1).onclose({ code: 1006 });
  expect(feed.connection.value).toBe("reconnecting");
  vi.runAllTimers();
  expect(sockets.at(-1).url).toBe("wss://garden.example/ws/runs/a?after=1&room=abridged");
  expect(feed.history).toEqual([
    [0, 1],
    [3, 3],
    [2, 2],
    [1, 1],
  ]);
});

test("a late message does not undo a newer answer", () => {
  const feed = new RunFeed({ id: "a", revision: 0 });
  feed.open();
  feed.update({ state: "paused", revision: 9 });
  receive({ type: "run", run: { state: "running", revision: 8 } });
  expect(feed.run.value.state).toBe("paused");
});

test("a run that was refused is not asked for again", () => {
  const feed = new RunFeed({ id: "a", revision: 0 });
  feed.open();
  sockets.at(-1).onclose({ code: 4403, reason: "Revoked." });
  expect([feed.refusal.value, vi.getTimerCount()]).toEqual(["Revoked.", 0]);
});
