/** The URL as state: it says which page is open and what that page is looking at. */
import { signal } from "@preact/signals";
import { useEffect } from "preact/hooks";

export const address = signal(new URL(location.href));

// Safari throws past 100 history writes in 30 seconds, which dragging a slider would reach.
const FREE_WRITES = 40;
const WINDOW_MS = 30_000;
const LATE_WRITE_MS = 600;
const SLIDER_REST_MS = 300;

let writes: number[] = [];
let lateWrite: number | undefined;

function writeAddress(): void {
  clearTimeout(lateWrite);
  lateWrite = undefined;
  history.replaceState(null, "", address.value);
}

export function navigate(url: string): void {
  if (lateWrite !== undefined) writeAddress();
  history.pushState(null, "", url);
  address.value = new URL(location.href);
  scrollTo(0, 0);
}

type QueryChanges = Record<string, string | number | null>;

/** Change the address as pages see it, and return whether it is now another. */
function changeQuery(changes: QueryChanges): boolean {
  const url = new URL(address.value);
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) url.searchParams.delete(name);
    else url.searchParams.set(name, String(value));
  }
  if (url.href === address.value.href) return false;
  address.value = url;
  return true;
}

/**
 * Change query parameters as a slider moves. The address bar follows once the slider rests, since
 * a browser's work on a new address would compete with drawing.
 */
export function slideQuery(changes: QueryChanges): void {
  if (!changeQuery(changes)) return;
  clearTimeout(lateWrite);
  lateWrite = window.setTimeout(writeAddress, SLIDER_REST_MS);
}

/** Change or remove query parameters, without a new entry in the browser's history. */
export function setQuery(changes: QueryChanges): void {
  if (!changeQuery(changes)) return;
  const now = performance.now();
  writes = writes.filter((time) => now - time < WINDOW_MS);
  if (writes.length < FREE_WRITES) {
    writes.push(now);
    writeAddress();
  } else {
    lateWrite ??= window.setTimeout(writeAddress, LATE_WRITE_MS);
  }
}

export function query(name: string): string | null {
  return address.value.searchParams.get(name);
}

export function integerQuery(name: string): number | null {
  const text = query(name);
  return text !== null && /^-?\d{1,9}$/.test(text) ? Number(text) : null;
}

export function choiceQuery<Choice extends string>(
  name: string,
  choices: readonly Choice[],
  otherwise: Choice,
): Choice {
  return choices.find((choice) => choice === query(name)) ?? otherwise;
}

/** The key of a link that someone was given. */
export function keyInAddress(): string | null {
  return new URLSearchParams(address.value.hash.slice(1)).get("key");
}

/** Remove a link's key from the address, so that it is not passed on by accident. */
export function forgetKey(): void {
  address.value = Object.assign(new URL(address.value), { hash: "" });
  writeAddress();
}

/** Scroll to the section that the address names after its `#`, once the page has drawn it. */
export function useScrollToFragment(isDrawn: boolean): void {
  useEffect(() => {
    if (isDrawn) document.getElementById(address.value.hash.slice(1))?.scrollIntoView();
  }, [isDrawn]);
}

/** Return a page's address, passing on the project that the present page starts runs in. */
export function inProject(path: string, parameters: Record<string, string> = {}): string {
  const project = query("project");
  const search = new URLSearchParams(project ? { ...parameters, project } : parameters);
  return search.size ? `${path}?${search}` : path;
}

export function designUrl(runId: string, generation: number, index: number): string {
  return `/runs/${runId}/generations/${generation}/designs/${index}`;
}

/** Open links to our own pages without loading the document again. */
export function followLinks(): void {
  addEventListener("popstate", () => {
    address.value = new URL(location.href);
  });
  addEventListener("click", (event) => {
    const link = (event.target as Element).closest("a");
    const modified = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
    if (!link || modified || link.origin !== location.origin) return;
    if (link.hasAttribute("download") || /^\/(api|static)\//.test(link.pathname)) return;
    if (link.getAttribute("href")?.startsWith("#")) return;
    event.preventDefault();
    navigate(link.href);
  });
}
