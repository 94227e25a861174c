/** The choice between a run's shortlist and one of its generations, which the URL holds. */
import { query, setQuery } from "../address";
import { Choices } from "../controls/Choices";

const VIEWS = ["shortlist", "generation"] as const;

/** Whether to show the shortlist. An address that names a generation shows that. */
export function showsShortlist(byDefault: boolean): boolean {
  if (query("generation") !== null) return false;
  return query("tiles") === null ? byDefault : query("tiles") === "shortlist";
}

export function ViewBar({ isShortlist, other }: { isShortlist: boolean; other: string }) {
  return (
    <Choices
      label="Tiles"
      choices={VIEWS}
      value={isShortlist ? "shortlist" : "generation"}
      titleOf={(view) => (view === "shortlist" ? "Shortlist" : other)}
      onChoose={(tiles) => setQuery({ tiles, generation: null, design: null, chosen: null })}
    />
  );
}
