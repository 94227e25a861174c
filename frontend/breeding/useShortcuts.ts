import { useEffect, useRef } from "preact/hooks";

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
      latest.current(event.key.toLowerCase());
    };
    addEventListener("keydown", listener);
    return () => removeEventListener("keydown", listener);
  }, []);
}
