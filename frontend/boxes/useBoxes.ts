/** The boxes in the URL, with a history to undo and redo. */
import { useEffect, useRef } from "preact/hooks";
import { query, setQuery } from "../address";
import { showToast } from "../controls/Toast";
import { type Box, boxesIn, flatAxis, MOST_BOXES, textOf } from "./boxes";

export interface BoxEditing {
  boxes: Box[];
  /** Replace the boxes, and return whether it did. A seventh or a flat one is refused. */
  change(boxes: Box[]): boolean;
  undo?(): void;
  redo?(): void;
}

function refusalOf(boxes: Box[]): string | undefined {
  if (boxes.length > MOST_BOXES) {
    return "A seventh box would make too many cells. Remove one first: six is the most.";
  }
  const flat = boxes.find((box) => flatAxis(box) >= 0);
  return (
    flat && `That box would be flat: both of its corners have the same ${"xyz"[flatAxis(flat)]}.`
  );
}

export function useBoxes(otherwise: string): BoxEditing {
  const text = query("boxes") ?? otherwise;
  const past = useRef<string[]>([]);
  const future = useRef<string[]>([]);
  const step = (from: string[], to: string[]) =>
    from.length
      ? () => {
          to.push(text);
          setQuery({ boxes: from.pop() ?? "" });
        }
      : undefined;
  const undo = step(past.current, future.current);
  const redo = step(future.current, past.current);
  useEffect(() => {
    const press = (event: KeyboardEvent) => {
      const isTyping = (event.target as Element).matches("input[type=text]");
      if (isTyping || !(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z") return;
      event.preventDefault();
      (event.shiftKey ? redo : undo)?.();
    };
    addEventListener("keydown", press);
    return () => removeEventListener("keydown", press);
  });
  const change = (boxes: Box[]) => {
    const refusal = refusalOf(boxes);
    if (refusal) showToast(refusal);
    else if (textOf(boxes) !== textOf(boxesIn(text))) {
      past.current.push(text);
      future.current = [];
      setQuery({ boxes: textOf(boxes) });
    }
    return !refusal;
  };
  return { boxes: boxesIn(text), change, undo, redo };
}
