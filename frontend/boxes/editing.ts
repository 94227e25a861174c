/** The composition in the URL, with a history to undo and redo, as boxes or as polygons. */
import { useEffect, useRef } from "preact/hooks";
import { setQuery } from "../address";
import { showToast } from "../controls/Toast";
import { type Box, boxesIn, flatAxis, MOST_BOXES, textOf } from "./boxes";
import { type Polygon, polygonsIn, polygonsText } from "./polygons";
import { useQuery } from "./useQuery";

export interface History {
  text: string;
  write(text: string): void;
  undo?(): void;
  redo?(): void;
}

export interface BoxEditing {
  boxes: Box[];
  /** Replace the boxes, and return whether it did. A seventh or a flat one is refused. */
  change(boxes: Box[]): boolean;
}

export interface PolygonEditing {
  polygons: Polygon[];
  /** Replace the polygons, and return whether it did. A seventh is refused. */
  change(polygons: Polygon[]): boolean;
}

export function useHistory(otherwise: string): History {
  const text = useQuery("boxes") ?? otherwise;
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
  const write = (next: string) => {
    if (next === text) return;
    past.current.push(text);
    future.current = [];
    setQuery({ boxes: next });
  };
  return { text, write, undo, redo };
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

export function boxEditing({ text, write }: History): BoxEditing {
  const boxes = boxesIn(text);
  const change = (next: Box[]) => {
    const refusal = refusalOf(next);
    if (refusal) showToast(refusal);
    else if (textOf(next) !== textOf(boxes)) write(textOf(next));
    return !refusal;
  };
  return { boxes, change };
}

export function polygonEditing({ text, write }: History): PolygonEditing {
  const polygons = polygonsIn(text);
  const change = (next: Polygon[]) => {
    if (next.length > MOST_BOXES) {
      showToast("A seventh polygon would make too many cells. Remove one first: six is the most.");
      return false;
    }
    if (polygonsText(next) !== polygonsText(polygons)) write(polygonsText(next));
    return true;
  };
  return { polygons, change };
}
