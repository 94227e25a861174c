import { useEffect, useMemo } from "preact/hooks";
import { designUrl, setQuery, wholeQuery } from "../address";
import { api, byId, call, loadRun, type Preset, type Run } from "../api/client";
import { RunFeed } from "../api/feed";
import { useLoaded } from "../api/useLoaded";
import { ChartKey, FitnessChart } from "../charts/FitnessChart";
import { Page, PendingPage, Refusal } from "../components/Page";
import { Player } from "../components/Slider";
import { isActive, State } from "../components/State";
import { compact, number } from "../format";
import { AllDesigns, ChangeLog } from "./run/Records";
import { RunControls } from "./run/RunControls";
import { Showcase, useTiles } from "./run/Showcase";

interface Props {
  run: Run;
  preset: Preset;
  reload(): void;
}

function Status({ feed, run }: { feed: RunFeed; run: Run }) {
  const { id, state, message, generation, best } = feed.run.value;
  const reconnecting = feed.connection.value === "reconnecting";
  return (
    <p class="status">
      <span role="status">
        <State state={reconnecting ? "reconnecting" : state} />
      </span>
      {best && (
        <>
          <span>
            Generation {number(generation)} of {number(Number(run.settings.generations))}
          </span>
          <a href={designUrl(id, best.generation, best.index)}>
            Best fitness {compact(best.fitness)}
          </a>
        </>
      )}
      <span>Seed {run.seed}</span>
      {reconnecting && <span>The server is not answering. Nothing is lost.</span>}
      {!reconnecting && best && message && <span>{message}</span>}
    </p>
  );
}

function LiveRun({ run, preset, reload }: Props) {
  const feed = useMemo(() => new RunFeed(run), []);
  useEffect(() => {
    feed.open();
    return () => feed.close();
  }, []);
  const summary = feed.run.value;
  useEffect(reload, [isActive(summary)]); // It may have been continued from another tab.
  const project = useLoaded(summary.project_id, () =>
    call(api.GET("/api/projects/{id}", byId(summary.project_id))),
  );

  const asked = wholeQuery("generation");
  const pinned = asked === null ? null : Math.min(Math.max(asked, 0), summary.generation);
  const generation = pinned ?? summary.generation;
  const tiles = useTiles(run.id, generation, pinned === null);
  const pin = (to: number | null) => setQuery({ generation: to, design: null });

  if (feed.connection.value === "gone") {
    return (
      <Page title={summary.title}>
        <Refusal message="This run was deleted. It can be restored from the start page." />
      </Page>
    );
  }
  return (
    <Page title={summary.title} trail={project.data && [project.data]} class="run">
      <div class="heading">
        <div>
          <h1>{summary.title}</h1>
          <Status feed={feed} run={run} />
        </div>
        <RunControls feed={feed} run={run} preset={preset} onChanged={reload} />
      </div>
      <Showcase run={summary} optimum={run.optimum} preset={preset} tiles={tiles} />
      <section class="timeline" aria-label="Timeline">
        <div class="heading">
          <h2>{generation < 0 ? "Fitness" : `Fitness in generation ${number(generation)}`}</h2>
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
          ready={tiles.current}
          stepMs={150}
          steps={80}
        />
      </section>
      {tiles.data && (
        <AllDesigns runId={run.id} preset={preset} generation={tiles.data.generation} />
      )}
      <ChangeLog run={run} preset={preset} />
    </Page>
  );
}

export function RunPage({ id }: { id: string }) {
  const { data, error, reload } = useLoaded(id, () => loadRun(id));
  return data ? <LiveRun {...data} reload={reload} /> : <PendingPage error={error} />;
}
