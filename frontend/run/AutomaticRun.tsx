/** A run that the machine steers: tiles, the chart and the timeline. */
import { integerQuery, setQuery } from "../address";
import type { Preset, Run } from "../api/client";
import { isActive } from "../api/client";
import type { RunFeed } from "../api/feed";
import { ChartKey, FitnessChart } from "../charts/FitnessChart";
import { Player } from "../controls/Slider";
import { number } from "../format";
import { AtlasView, useAtlas } from "../generation/AtlasView";
import { TilesView } from "../generation/TilesView";
import { useTiles } from "../generation/useTiles";
import { ShortlistView } from "../shortlist/ShortlistView";
import { meritLabel } from "../viewer/headline";
import { AllDesigns } from "./Records";
import { StarredView, ViewBar, viewInAddress } from "./ViewBar";

/** The searches whose result is a whole map of designs. Their runs open on that. */
const OVERVIEWS: Partial<Record<string, string>> = { atlas: "Atlas", "trade-offs": "Trade-offs" };

export function AutomaticRun({ feed, run, preset }: { feed: RunFeed; run: Run; preset: Preset }) {
  const summary = feed.run.value;
  const asked = integerQuery("generation");
  const pinned = asked === null ? null : Math.min(Math.max(asked, 0), summary.generation);
  const generation = pinned ?? summary.generation;
  const { search } = run.settings;
  const isAtlas = search === "atlas";
  const live = pinned === null;
  const overview = OVERVIEWS[String(search)];
  const view = viewInAddress(overview ? "generation" : "shortlist");
  const isGeneration = view === "generation";
  const tiles = useTiles(
    run.id,
    isGeneration && !isAtlas ? generation : -1,
    live,
    search === "trade-offs",
  );
  const atlas = useAtlas(run.id, isGeneration && isAtlas ? generation : -1, live);
  const shown = isAtlas ? atlas : tiles;
  const pin = (to: number | null) =>
    setQuery({
      generation: to,
      design: null,
      tiles: !overview && to === null ? "generation" : null,
    });
  const merit = meritLabel(run.headline);
  const generationTitle = overview ?? "One generation";
  if (view === "starred") return <StarredView {...{ run, generationTitle }} />;
  const bar = <ViewBar {...{ view, generationTitle }} />;
  return (
    <>
      {!isGeneration && <ShortlistView {...{ run, summary, preset, bar }} />}
      {isGeneration && !isAtlas && <TilesView {...{ run, summary, preset, tiles, bar }} />}
      {isGeneration && isAtlas && (
        <>
          <div class="view-bar">{bar}</div>
          <AtlasView {...{ run, summary, preset, atlas }} />
        </>
      )}
      <section class="timeline" aria-label="Timeline">
        <div class="heading">
          <h2>{generation < 0 ? merit : `${merit} in generation ${number(generation)}`}</h2>
          <ChartKey history={feed.history} generation={generation} />
          <button type="button" class="quiet" hidden={pinned === null} onClick={() => pin(null)}>
            {isActive(summary) ? "Follow live" : "Go to the end"}
          </button>
        </div>
        <FitnessChart
          history={feed.history}
          known={feed.known.value}
          marked={pinned}
          onPick={pin}
        />
        <Player
          label="Generation"
          playLabel="Play the run from here"
          max={Math.max(summary.generation, 0)}
          value={Math.max(generation, 0)}
          onSlide={pin}
          ready={shown.current}
          stepMs={150}
          steps={80}
        />
      </section>
      {shown.data && isGeneration && (
        <AllDesigns runId={run.id} preset={preset} generation={shown.data.generation} />
      )}
    </>
  );
}
