/** Moving the keyboard's focus, so that it is never left on something that has gone. */
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";

/** Whether the focus is on nothing, or on something that can no longer be used. */
export function isFocusLost(): boolean {
  const focused = document.activeElement;
  return !focused || focused === document.body || focused.matches(":disabled");
}

/** Focus a part of the page that is no control: a screen reader reads it, and Tab goes on from it. */
export function focusPlace(place: Element | null | undefined, options?: FocusOptions): void {
  if (!(place instanceof HTMLElement)) return;
  place.tabIndex = -1;
  place.dataset.place = "";
  // If it stayed focusable, a click anywhere in it would send Tab back to its start.
  place.addEventListener("blur", () => place.removeAttribute("tabindex"), { once: true });
  place.focus(options);
}

/** Focus the page's heading, or its main part while it has none. */
export function focusHeading(options?: FocusOptions): void {
  focusPlace(document.querySelector("main h1") ?? document.querySelector("main"), options);
}

/** Show a dialog as a modal. However it goes, the focus returns to what opened it. */
export function useModal() {
  const dialog = useRef<HTMLDialogElement>(null);
  const opener = useRef<Element | null>(null);
  useEffect(() => {
    opener.current = document.activeElement;
    dialog.current?.showModal();
  }, []);
  useLayoutEffect(() => {
    // A browser returns the focus from a dialog that is closed, but not from one that is removed.
    const returnFocus = () => {
      if (!isFocusLost()) return;
      if (opener.current instanceof HTMLElement) opener.current.focus();
      if (isFocusLost()) focusHeading({ preventScroll: true });
    };
    return () => queueMicrotask(returnFocus);
  }, []);
  return dialog;
}
