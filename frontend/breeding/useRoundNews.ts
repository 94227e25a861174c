/** What someone who cannot see the tiles needs to hear of a round. */
import { useEffect, useRef } from "preact/hooks";
import type { Tile } from "../api/client";
import { announce } from "../controls/Announcer";
import { focusPlace, isFocusLost } from "../controls/focus";
import { count, number } from "../format";

/** Say which tiles are picked, by their numbers. */
export function picksText(tiles: Tile[], mine: number[]): string {
  const places = tiles.flatMap(({ index }, place) => (mine.includes(index) ? `${place + 1}` : []));
  return places.length ? `Picked ${new Intl.ListFormat("en-GB").format(places)}` : "Nothing picked";
}

/**
 * Announce each new round once, and each change to one's own picks. Others' votes stay silent.
 * The button that closed a round is gone by the next, so its focus passes to the new designs.
 */
export function useRoundNews(openGeneration: number | null, tiles: Tile[], mine: number[]): void {
  const picked = picksText(tiles, mine);
  const last = useRef<{ generation: number; picked: string } | null>(null);
  useEffect(() => {
    if (openGeneration === null) return;
    const before = last.current;
    last.current = { generation: openGeneration, picked };
    if (!before) return;
    if (before.generation !== openGeneration) {
      announce(
        `${count(tiles.length, "design")} to pick from, generation ${number(openGeneration)}`,
      );
      if (isFocusLost()) focusPlace(document.querySelector(".candidates"), { preventScroll: true });
    } else if (before.picked !== picked) {
      announce(picked);
    }
  }, [openGeneration, picked]);
}
