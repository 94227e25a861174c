/** A run as it goes on: its state and every generation's fitness, kept current over a socket. */
import { batch, signal } from "@preact/signals";
import type { RunSummary, SocketMessage, Summary } from "./client";

const GONE = 4404;
const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 3000;

/** Columns for a chart: generation, max, mean and min. */
export type History = [number[], number[], number[], number[]];

export class RunFeed {
  readonly run;
  readonly connection = signal<"connecting" | "open" | "reconnecting" | "gone">("connecting");
  /** Grows in place; `known` says how far. */
  readonly history: History = [[], [], [], []];
  readonly known = signal(0);
  private socket?: WebSocket;
  private retry?: ReturnType<typeof setTimeout>;
  private retryMs = FIRST_RETRY_MS;

  constructor(run: RunSummary) {
    this.run = signal(run);
  }

  /** Answers to commands and the socket's messages can overtake each other; the newer one wins. */
  update(run: RunSummary): void {
    if (run.revision >= this.run.value.revision) this.run.value = run;
  }

  open(): void {
    const base = location.origin.replace(/^http/, "ws");
    const after = this.known.value - 1;
    this.socket = new WebSocket(`${base}/ws/runs/${this.run.value.id}?after=${after}`);
    this.socket.onmessage = ({ data }) => batch(() => this.receive(JSON.parse(data)));
    this.socket.onclose = ({ code }) => {
      this.connection.value = code === GONE ? "gone" : "reconnecting";
      if (code === GONE) return;
      this.retry = setTimeout(() => this.open(), this.retryMs);
      this.retryMs = Math.min(2 * this.retryMs, LAST_RETRY_MS);
    };
  }

  close(): void {
    clearTimeout(this.retry);
    if (this.socket) this.socket.onclose = null;
    this.socket?.close();
  }

  private receive(message: SocketMessage): void {
    this.connection.value = "open";
    this.retryMs = FIRST_RETRY_MS;
    if (message.type === "run") this.update(message.run);
    else if (message.type === "generations") this.append(message.generations);
  }

  private append(generations: Summary[]): void {
    for (const { generation, max, mean, min } of generations) {
      [generation, max, mean, min].forEach((value, column) => {
        this.history[column].push(value);
      });
    }
    this.known.value = this.history[0].length;
  }
}
