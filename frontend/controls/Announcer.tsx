/** Telling a screen reader what others can see. */
import { signal } from "@preact/signals";

const said = signal({ words: "", serial: 0 });

/** Have a screen reader say some words, once it has finished what it is saying. */
export function announce(words: string): void {
  said.value = { words, serial: said.peek().serial + 1 };
}

/** The one place where those words are written. A new key makes the same words new again. */
export function Announcer() {
  const { words, serial } = said.value;
  return (
    <div class="spoken announcer" aria-live="polite">
      <span key={serial}>{words}</span>
    </div>
  );
}
