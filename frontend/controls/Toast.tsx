/** One passing message at the foot of the window. */
import { signal } from "@preact/signals";
import { asApiError } from "../api/client";
import { headline } from "../format";

const SHOWN_MS = 10_000;

const toast = signal<{ message: string; undo?: () => Promise<unknown> } | null>(null);
let timer: number | undefined;

/** Take the toast away after a while, but not from under the pointer or the focus. */
function hideLater(): void {
  clearTimeout(timer);
  timer = window.setTimeout(() => {
    if (document.querySelector(".toast:focus-within, .toast button:hover")) hideLater();
    else toast.value = null;
  }, SHOWN_MS);
}

export function showToast(message: string, undo?: () => Promise<unknown>): void {
  toast.value = { message, undo };
  hideLater();
}

/** Counts the actions that have succeeded. A list that has it in its key loads again after each. */
export const changes = signal(0);

/** Do what a button stands for, and say why if it fails. */
export async function attempt(action: () => Promise<unknown>): Promise<void> {
  try {
    await action();
    changes.value++;
  } catch (error) {
    showToast(headline(asApiError(error).message).first);
  }
}

export function Toast() {
  const { message, undo } = toast.value ?? {};
  return (
    <div aria-live="polite">
      {message && (
        <div class="toast">
          {message}
          {undo && (
            <button
              type="button"
              onClick={() => {
                toast.value = null;
                attempt(undo);
              }}
            >
              Undo
            </button>
          )}
        </div>
      )}
    </div>
  );
}
