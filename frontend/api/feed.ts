/** A run as it goes on: its state, its room and every generation's fitness, kept current. */
import { batch, signal } from "@preact/signals";
import {
  ApiError,
  api,
  byId,
  call,
  me,
  type Pick,
  type Room,
  type Run,
  type RunSummary,
  refreshMe,
  type SocketMessage,
  type Summary,
} from "./client";
import { setCrowd } from "./crowd";

const REFUSALS = [403, 404];
const CLOSE_CODES = 4000; // A socket is closed with this plus the status of the refusal.
const TRY_AGAIN = 1013; // Perhaps as another person, who has signed in in another tab.
const CONFLICT = 409;
const TOO_MANY = 429;
const NEW_COOKIE_MS = 1000; // Asking with the old one would make this browser a new guest.
const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 3000;
const SPREAD_MS_PER_PERSON = 3; // A crowd that has lost its server comes back over a few seconds.

/** Columns for a chart: generation, max, mean and min. */
export type History = [number[], Series, Series, Series];

/** Null for a generation in which no design has a fitness. */
type Series = (number | null)[];

export class RunFeed {
  readonly run;
  readonly room = signal<Room | null>(null);
  readonly connection = signal<"connecting" | "open" | "reconnecting">("connecting");
  /** Why the run can no longer be seen. */
  readonly refusal = signal<string | null>(null);
  /** Grows in place; `known` says how far. */
  readonly history: History = [[], [], [], []];
  readonly known = signal(0);
  private socket?: WebSocket;
  private retry?: ReturnType<typeof setTimeout>;
  private retryMs = FIRST_RETRY_MS;
  private isPresenting = false;

  constructor(run: RunSummary) {
    this.run = signal(run);
  }

  /** Take in a run or a room, unless it is older than ours: answers and messages can cross. */
  update(news: RunSummary | Room): void {
    if ("state" in news) {
      if (news.revision >= this.run.value.revision) this.run.value = news;
    } else if (news.revision >= (this.room.value?.revision ?? 0)) {
      this.room.value = news;
      setCrowd(news.present, ["owner", "edit"].includes(this.myRole() ?? ""));
    }
  }

  /** Take in a command's answer. */
  async command(answer: Promise<RunSummary | Room>): Promise<void> {
    this.update(await this.unlessStale(answer));
  }

  /** Pass an answer on. If the run had moved on, the socket may be stale: start afresh. */
  async unlessStale<Answer>(answer: Promise<Answer>): Promise<Answer> {
    try {
      return await answer;
    } catch (error) {
      if (error instanceof ApiError && error.status === CONFLICT) this.reconnect();
      throw error;
    }
  }

  /** My role as the room last gave it. */
  myRole(): Run["role"] | undefined {
    return this.room.value?.people.find(({ person }) => person === me.value?.id)?.role;
  }

  picksIn(generation: number): Pick[] {
    return this.room.value?.generation === generation ? this.room.value.picks : [];
  }

  /** Connect. No round waits for the vote of a feed that `isPresenting`. */
  open(isPresenting = false): void {
    this.isPresenting = isPresenting;
    // A socket whose network has gone can take minutes to notice.
    addEventListener("offline", this.reconnect);
    addEventListener("online", this.reconnect);
    this.connect();
  }

  close(): void {
    removeEventListener("offline", this.reconnect);
    removeEventListener("online", this.reconnect);
    setCrowd(0, false);
    this.hangUp();
  }

  private hangUp(): void {
    clearTimeout(this.retry);
    if (this.socket) Object.assign(this.socket, { onclose: null, onmessage: null }).close();
  }

  private readonly reconnect = (): void => {
    this.hangUp();
    if (navigator.onLine === false) this.connection.value = "reconnecting";
    this.connect();
  };

  private connect(): void {
    const base = location.origin.replace(/^http/, "ws");
    const after = this.known.value - 1;
    const screen = this.isPresenting ? "&screen=presenter" : "";
    const query = `after=${after}&room=abridged${screen}`;
    this.socket = new WebSocket(`${base}/ws/runs/${this.run.value.id}?${query}`);
    this.socket.onmessage = ({ data }) => batch(() => this.receive(JSON.parse(data)));
    this.socket.onclose = ({ code, reason }) => {
      if ([...REFUSALS, TOO_MANY].includes(code - CLOSE_CODES)) return this.refuse(reason);
      if (this.connection.value !== "open") void this.askWhy();
      this.connection.value = "reconnecting";
      const again = () => {
        if (code === TRY_AGAIN) void refreshMe();
        this.connect();
      };
      const spreadMs = Math.random() * SPREAD_MS_PER_PERSON * (this.room.value?.present ?? 0);
      const leastMs = code === TRY_AGAIN ? NEW_COOKIE_MS : this.retryMs;
      this.retry = setTimeout(again, leastMs + spreadMs);
      this.retryMs = Math.min(2 * this.retryMs, LAST_RETRY_MS);
    };
  }

  /** Ask over HTTP whether we are refused, since browsers do not say why a handshake failed. */
  private async askWhy(): Promise<void> {
    await call(api.GET("/api/runs/{id}", byId(this.run.value.id))).catch((error) => {
      if (REFUSALS.includes(error.status)) this.refuse(error.message);
    });
  }

  private refuse(reason: string): void {
    this.close();
    this.refusal.value = reason;
  }

  private receive(message: SocketMessage): void {
    this.connection.value = "open";
    this.retryMs = FIRST_RETRY_MS;
    if (message.type === "run") this.update(message.run);
    else if (message.type === "room") this.update(message.room);
    else if (message.type === "generations") this.append(message.generations);
  }

  private append(generations: Summary[]): void {
    for (const { generation, max, mean, min } of generations) {
      const [numbers, bests, means, worsts] = this.history;
      numbers.push(generation);
      bests.push(max);
      means.push(mean);
      worsts.push(min);
    }
    this.known.value = this.history[0].length;
  }
}
