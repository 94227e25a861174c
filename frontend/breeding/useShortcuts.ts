import { signal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";

const STORAGE_KEY = "formgarden.shortcuts";

function storedChoice(): boolean {
  try {
    return localStorage.getItem(STORAGE_KEY) !== "off";
  } catch {
    return true;
  }
}

/** Whether single letters and digits act. Dictation, for one, would set them off. */
export const hasShortcuts = signal(storedChoice());

export function chooseShortcuts(areOn: boolean): void {
  hasShortcuts.value = areOn;
  try {
    localStorage.setItem(STORAGE_KEY, areOn ? "on" : "off");
  } catch {
    // Storage is full or switched off; the choice lasts until the page is reloaded.
  }
}

/** Whether a key belongs to what has the focus. A list takes those that begin one of its options. */
function isTyping({ target, key }: KeyboardEvent): boolean {
  const options = target instanceof HTMLSelectElement ? [...target.options] : [];
  if (options.some(({ text }) => text.toLowerCase().startsWith(key.toLowerCase()))) return true;
  return (target as Element).closest("dialog, textarea, [type=text]") !== null;
}

/** Hear single keys, in lower case, unless someone is typing or a dialog is open. */
export function useShortcuts(onKey: (key: string) => void): void {
  const latest = useRef(onKey);
  latest.current = onKey;
  useEffect(() => {
    const listener = (event: KeyboardEvent) => {
      if (isTyping(event) || event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
      if (event.key.length === 1 && !hasShortcuts.value) return;
      latest.current(event.key.toLowerCase());
    };
    addEventListener("keydown", listener);
    return () => removeEventListener("keydown", listener);
  }, []);
}
