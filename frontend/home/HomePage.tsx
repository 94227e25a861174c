import { useEffect } from "preact/hooks";
import { loadPresets } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { Gallery } from "../gallery/Gallery";
import { PapersLink } from "../presets/PapersLink";
import { PluginCards } from "../presets/PresetCard";
import { ImportRun } from "../project/ImportRun";
import { useWork } from "../project/work";
import { Page, Waiting } from "../site/Page";
import { warmUpRenderer } from "../viewer/renderer";
import { hasWork, RecentWork } from "./RecentWork";
import { WaysIn } from "./WaysIn";

export function HomePage() {
  const work = useWork();
  const { data: presets, error } = useLoaded("presets", loadPresets);
  // Recent work comes first, so nothing is placed before it is known.
  const isReady = presets && (work.data || work.error);
  useEffect(() => {
    // Wait until the cards have been painted.
    if (isReady) requestAnimationFrame(() => setTimeout(warmUpRenderer));
  }, [Boolean(isReady)]);

  const mine = work.data && hasWork(work.data) ? work.data : null;
  const failure = error ?? work.error;
  return (
    <Page title="" class="gallery home">
      <div class="welcome">
        <h1>Grow forms by evolution</h1>
        <p>
          Choose by eye, set a goal, or rerun <a href="/papers">five research papers</a>.
        </p>
      </div>
      {failure && (
        <p class="error" role="alert">
          {failure.message}
        </p>
      )}
      {!isReady && !failure && <Waiting />}
      {isReady && (
        <>
          {mine && <RecentWork work={mine} />}
          <section aria-label="Ways in">
            <h2>{mine ? "Start something new" : "Start here"}</h2>
            <WaysIn presets={presets} />
          </section>
          <PluginCards presets={presets} />
          <Gallery />
          <PapersLink />
          <div class="heading foot">
            <p class="soft">
              Runs that you start are kept in <a href="/projects">My projects</a>, and go on when
              you close the tab.
            </p>
            <ImportRun />
          </div>
        </>
      )}
    </Page>
  );
}
