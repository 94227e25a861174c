import { useEffect, useMemo, useState } from "preact/hooks";

/** Whether a media query matches, kept current. */
export function useMedia(query: string): boolean {
  const media = useMemo(() => matchMedia(query), [query]);
  const [, setMatches] = useState(media.matches);
  useEffect(() => {
    const listener = () => setMatches(media.matches);
    media.addEventListener("change", listener);
    return () => media.removeEventListener("change", listener);
  }, [media]);
  return media.matches;
}
