/** Follow a pressed pointer until it is let go. `onEnd` gets null if the drag is cancelled. */
export function followDrag(
  press: PointerEvent,
  onMove: (event: PointerEvent) => void,
  onEnd: (event: PointerEvent | null) => void,
): void {
  if (!press.isPrimary || press.button !== 0) return;
  press.stopPropagation();
  const listening = new AbortController();
  const follow = (event: PointerEvent) => {
    if (event.pointerId !== press.pointerId) return;
    if (event.type === "pointermove") return onMove(event);
    listening.abort();
    onEnd(event.type === "pointerup" ? event : null);
  };
  for (const name of ["pointermove", "pointerup", "pointercancel"] as const) {
    addEventListener(name, follow, { signal: listening.signal });
  }
}
