/** The choice between a run's shortlist, one generation and its stars, which the URL holds. */
import { query, setQuery } from "../address";
import type { Run } from "../api/client";
import { Choices } from "../controls/Choices";
import { StarredDesigns } from "../stars/StarredDesigns";

const VIEWS = ["shortlist", "generation", "starred"] as const;
type View = (typeof VIEWS)[number];

/** What each view shows, by its title. */
const HINTS: Partial<Record<string, string>> = {
  Shortlist: "The best designs of the whole run that look different. Tick some to breed from.",
  "One generation": "Good designs that look different, from the generation on the timeline below.",
  Atlas: "Each place holds the best design that was found with those two measures.",
  "Trade-offs": "A design is on the front if no other is as good in every goal and better in one.",
};

/** The view that the address asks for. An address that names a generation shows that. */
export function viewInAddress(byDefault: View): View {
  if (query("generation") !== null) return "generation";
  return VIEWS.find((view) => view === query("tiles")) ?? byDefault;
}

export function ViewBar({ view, generationTitle }: { view: View; generationTitle: string }) {
  const titles = { shortlist: "Shortlist", generation: generationTitle, starred: "Starred" };
  return (
    <>
      <Choices
        label="Tiles"
        choices={VIEWS}
        value={view}
        titleOf={(each) => titles[each]}
        onChoose={(tiles) => setQuery({ tiles, generation: null, design: null, chosen: null })}
      />
      {HINTS[titles[view]] && <span class="soft">{HINTS[titles[view]]}</span>}
    </>
  );
}

export function StarredView({ run, generationTitle }: { run: Run; generationTitle: string }) {
  return (
    <>
      <div class="view-bar">
        <ViewBar view="starred" generationTitle={generationTitle} />
      </div>
      <StarredDesigns run={run} />
    </>
  );
}
