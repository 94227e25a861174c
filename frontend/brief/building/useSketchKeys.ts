/** Drawing an outline by keyboard: arrows move a cursor, and Enter sets a corner. */
import type { RefObject } from "preact";
import { useEffect, useState } from "preact/hooks";
import { announce } from "../../controls/Announcer";
import { type Site, tidy } from "../content";
import { DIRECTIONS, placeText } from "../nudging";
import { type Corners, inUnit } from "./plan";

const LONG_STEP_M = 10;

export const SKETCHING_KEYS =
  "Arrows move the cursor by a metre, or with Shift by ten; Enter sets a corner, and twice finishes";

interface Sketching {
  site: Site;
  sketch: Corners | null;
  onSketch(corners: Corners): void;
  onClose(): void;
}

/** Keep the cursor of a drawing, which a pointer may also set. The plan takes the focus for it. */
export function useSketchKeys(plan: RefObject<HTMLElement | null>, sketching: Sketching) {
  const { site, sketch, onSketch, onClose } = sketching;
  const [cursor, setCursor] = useState<number[] | null>(null);
  useEffect(() => {
    if (sketch) plan.current?.focus({ preventScroll: true });
    setCursor(sketch && plan.current?.matches(":focus-visible") ? [0, 0] : null);
  }, [sketch === null]);

  function setCorner(corners: Corners, at: number[]) {
    const isAtAnEnd = [corners[0], corners.at(-1)].some((end) => String(end) === String(at));
    if (!isAtAnEnd) {
      onSketch([...corners, at]);
      announce(`Corner ${corners.length + 1}`);
    } else if (corners.length >= 3) {
      onClose();
      announce(`Finished, with ${corners.length} corners`);
    }
  }

  function onKey(event: KeyboardEvent) {
    if (!sketch || event.target !== event.currentTarget) return;
    const at = cursor ?? sketch.at(-1) ?? [0, 0];
    const direction = event.key.startsWith("Arrow") && DIRECTIONS[event.key];
    if (direction) {
      const step = inUnit(1, site) * (event.shiftKey ? LONG_STEP_M : 1);
      const to = at.map((length, axis) => tidy(length + direction[axis] * step));
      setCursor(to);
      announce(placeText(to, site));
    } else if (event.key === "Enter") {
      setCorner(sketch, at);
    } else {
      return;
    }
    event.preventDefault();
  }
  return { cursor, setCursor, onKey };
}
