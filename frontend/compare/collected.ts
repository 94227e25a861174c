/** The designs in the tray. The browser keeps their addresses, and its tabs share them. */
import { signal } from "@preact/signals";
import { MOST_COMPARED, readReference } from "./references";

const KEY = "formgarden.compare";

function stored(): string[] {
  try {
    const references = new Set(localStorage.getItem(KEY)?.split(","));
    return [...references].filter(readReference).slice(0, MOST_COMPARED);
  } catch {
    return []; // Storage is switched off.
  }
}

export const collected = signal(stored());

export function setCollected(references: string[]): void {
  collected.value = references;
  try {
    localStorage.setItem(KEY, references.join(","));
  } catch {
    // Without storage, the tray lasts until the page is loaded again.
  }
}

export function discard(reference: string): void {
  setCollected(collected.value.filter((each) => each !== reference));
}

addEventListener("storage", ({ key }) => {
  if (key === KEY || key === null) collected.value = stored();
});
