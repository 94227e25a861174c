import { useEffect, useRef } from "preact/hooks";

/** Hear single keys, in lower case, unless someone is typing or a dialog is open. */
export function useShortcuts(onKey: (key: string) => void): void {
  const latest = useRef(onKey);
  latest.current = onKey;
  useEffect(() => {
    const listener = (event: KeyboardEvent) => {
      const typing = (event.target as Element).closest("dialog, select, textarea, [type=text]");
      if (typing || event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
      latest.current(event.key.toLowerCase());
    };
    addEventListener("keydown", listener);
    return () => removeEventListener("keydown", listener);
  }, []);
}
