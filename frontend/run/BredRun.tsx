/** A run that people steer: its round, its shortlist or its stars. */
import type { Preset, Run } from "../api/client";
import type { RunFeed } from "../api/feed";
import { Breeding } from "../breeding/Breeding";
import { ShortlistView } from "../shortlist/ShortlistView";
import { StarredView, ViewBar, viewInAddress } from "./ViewBar";

export function BredRun({ feed, run, preset }: { feed: RunFeed; run: Run; preset: Preset }) {
  const view = viewInAddress("generation");
  const generationTitle = "This round";
  if (view === "starred") return <StarredView {...{ run, generationTitle }} />;
  const bar = <ViewBar {...{ view, generationTitle }} />;
  if (view === "shortlist")
    return <ShortlistView {...{ run, preset, bar }} summary={feed.run.value} />;
  return <Breeding {...{ feed, run, preset, bar }} />;
}
