import { useEffect, useMemo, useState } from "preact/hooks";
import { type ApiError, asApiError } from "./client";

const RETRY_MS = 1500;
export const AWAY = [0, 502, 503]; // No answer, or a proxy or the server says that the next part is down.

export interface Loaded<Data> {
  /** The last answer, which stays while a newer one is on its way or has failed. */
  data?: Data;
  error?: ApiError;
  /** Whether `data` and `error` answer the present key. */
  current: boolean;
  reload(): void;
}

/**
 * Keeps one request in flight. Keys that come and go meanwhile are skipped, so a fast run or a
 * dragged slider never piles requests up. While the server is away, it keeps trying.
 */
class Loader<Data> {
  data?: Data;
  error?: ApiError;
  answered?: string;
  private wanted?: { key: string; load: () => Promise<Data>; restMs: number };
  private stale = false;
  private busy = false;

  constructor(private readonly changed: () => void) {}

  want(wanted: typeof this.wanted): void {
    this.wanted = wanted;
    this.reload();
  }

  reload = (): void => {
    this.stale = true;
    if (!this.busy) void this.work();
  };

  private async work(): Promise<void> {
    this.busy = true;
    while (this.stale && this.wanted) {
      let { key, load, restMs } = this.wanted;
      this.stale = false;
      try {
        this.data = await load();
        this.error = undefined;
      } catch (error) {
        this.error = asApiError(error);
        if (AWAY.includes(this.error.status)) {
          this.stale = true;
          restMs = RETRY_MS;
        }
      }
      this.answered = key;
      this.changed();
      if (restMs) await new Promise((resolve) => setTimeout(resolve, restMs));
    }
    this.busy = false;
  }
}

/** Load whenever `key` changes, unless it is null, and wait `restMs` between loads. */
export function useLoaded<Data>(
  key: string | null,
  load: () => Promise<Data>,
  restMs = 0,
): Loaded<Data> {
  const [, setRedraws] = useState(0);
  const loader = useMemo(() => new Loader<Data>(() => setRedraws((redraws) => redraws + 1)), []);
  useEffect(() => {
    if (key !== null) loader.want({ key, load, restMs });
    return () => loader.want(undefined);
  }, [key]);
  const { data, error, reload } = loader;
  return { data, error, current: loader.answered === key, reload };
}
