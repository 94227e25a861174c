import { loadDesign } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import type { Place } from "../stresses/comparison";
import type { Shown } from "./ChosenDesign";

export type Placed = Shown & Place;

export function isAt(design: Place, place?: Place): boolean {
  return design.generation === place?.generation && design.index === place.index;
}

/** The design at `place`, loaded if no tile shows it. With no place, it is the first tile. */
export function useChosenDesign(runId: string, tiles: Placed[], place?: Place): Placed | undefined {
  const tile = tiles.find((each) => isAt(each, place));
  const missing = tile ? undefined : place;
  const design = useLoaded(missing ? `${missing.generation}/${missing.index}` : null, () =>
    loadDesign(runId, missing?.generation ?? 0, missing?.index ?? 0),
  );
  const isLoaded = missing && design.current && !design.error;
  return tile ?? (isLoaded ? design.data : undefined) ?? tiles[0];
}
