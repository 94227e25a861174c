import { useEffect, useMemo, useState } from "preact/hooks";
import { type ApiError, asApiError } from "./client";

const RETRY_MS = 1500;
const ANSWERS_AVERAGED = 3;
export const AWAY = [0, 502, 503]; // No answer, or a proxy or the server says that the next part is down.

export interface Loaded<Data> {
  /** The last answer, which stays while a newer one is on its way or has failed. */
  data?: Data;
  error?: ApiError;
  /** Whether `data` and `error` answer the present key. */
  current: boolean;
  reload(): void;
}

interface Wanted<Data> {
  key: string;
  load: () => Promise<Data>;
  restMs: number;
  waitMs: number;
}

let answerMs = 0;

/** How long the server has lately taken over loads that are repeated. */
export function typicalAnswerMs(): number {
  return answerMs;
}

/**
 * Keeps one request in flight. Keys that come and go meanwhile are skipped, so a fast run or a
 * dragged slider never piles requests up. While the server is away, it keeps trying.
 */
class Loader<Data> {
  data?: Data;
  error?: ApiError;
  answered?: string;
  private wanted?: Wanted<Data>;
  private staleSince?: number;
  private answeredAt?: number;
  private retryAt = 0;
  private busy = false;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly changed: () => void) {}

  want(wanted?: Wanted<Data>): void {
    this.wanted = wanted;
    this.reload();
  }

  reload = (): void => {
    this.staleSince ??= performance.now();
    this.schedule();
  };

  /** Load when the present key's waits are over, so that an earlier key's never hold it up. */
  private schedule(): void {
    clearTimeout(this.timer);
    const { wanted, staleSince, answeredAt } = this;
    if (this.busy || !wanted || staleSince === undefined) return;
    const due =
      answeredAt === undefined
        ? 0
        : Math.max(answeredAt + wanted.restMs, staleSince + wanted.waitMs, this.retryAt);
    const leftMs = due - performance.now();
    if (leftMs > 0) this.timer = setTimeout(() => this.work(wanted), leftMs);
    else void this.work(wanted);
  }

  private async work({ key, load, restMs }: Wanted<Data>): Promise<void> {
    this.busy = true;
    this.staleSince = undefined;
    const started = performance.now();
    try {
      this.data = await load();
      this.error = undefined;
      if (restMs) answerMs += (performance.now() - started - answerMs) / ANSWERS_AVERAGED;
    } catch (error) {
      this.error = asApiError(error);
      if (AWAY.includes(this.error.status)) {
        this.staleSince ??= started;
        this.retryAt = performance.now() + RETRY_MS;
      }
    }
    this.answered = key;
    this.answeredAt = performance.now();
    this.busy = false;
    this.changed();
    this.schedule();
  }
}

/**
 * Load whenever `key` changes, unless it is null. After the first, a load comes at least `restMs`
 * after the last answer, and `waitMs` after the change.
 */
export function useLoaded<Data>(
  key: string | null,
  load: () => Promise<Data>,
  restMs = 0,
  waitMs = 0,
): Loaded<Data> {
  const [, setRedraws] = useState(0);
  const loader = useMemo(() => new Loader<Data>(() => setRedraws((redraws) => redraws + 1)), []);
  useEffect(() => {
    if (key !== null) loader.want({ key, load, restMs, waitMs });
    return () => loader.want(undefined);
  }, [key]);
  const { data, error, reload } = loader;
  return { data, error, current: loader.answered === key, reload };
}
