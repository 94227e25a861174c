/** A run that people steer: its round, or its shortlist. */
import type { Preset, Run } from "../api/client";
import type { RunFeed } from "../api/feed";
import { Breeding } from "../breeding/Breeding";
import { ShortlistView } from "../shortlist/ShortlistView";
import { showsShortlist, ViewBar } from "./ViewBar";

export function BredRun({ feed, run, preset }: { feed: RunFeed; run: Run; preset: Preset }) {
  const isShortlist = showsShortlist(false);
  const bar = <ViewBar isShortlist={isShortlist} other="This round" />;
  if (isShortlist) return <ShortlistView {...{ run, preset, bar }} summary={feed.run.value} />;
  return <Breeding {...{ feed, run, preset, bar }} />;
}
