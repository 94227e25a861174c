import { designUrl, integerQuery, setQuery } from "../address";
import {
  api,
  byId,
  call,
  type Design,
  loadDesign,
  loadReadable,
  loadRun,
  loadStresses,
  loadSunlight,
  type Preset,
  type Run,
  setupPage,
} from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { Player } from "../controls/Slider";
import { number, operatorName } from "../format";
import { Page, PendingPage } from "../site/Page";
import { DesignMarks } from "../stars/DesignMarks";
import { useLiveStars } from "../stars/store";
import { ShownHeadline } from "../viewer/headline";
import { DesignRules } from "./DesignRules";
import { Download } from "./Download";
import { FamilyTree } from "./FamilyTree";
import { BreedFromThis } from "./forking";
import { Inspector } from "./Inspector";
import { Publish } from "./Publish";
import { StressInspector } from "./StressInspector";
import { SunlightInspector } from "./SunlightInspector";

interface Props {
  run: Run;
  preset: Preset;
  design: Design;
}

/** The design after the number of rewrites that the URL names. */
function useStage(id: string, design: Design) {
  const { generation, index } = design;
  const rewrites = Math.min(Math.max(integerQuery("rewrites") ?? Infinity, 0), design.rewrites);
  const isFinal = rewrites === design.rewrites;
  const route = "/api/runs/{id}/generations/{generation}/designs/{index}/stages/{rewrites}";
  const stage = useLoaded(isFinal ? null : `${generation}/${index}/${rewrites}`, () =>
    call(api.GET(route, { params: { path: { id, generation, index, rewrites } } })),
  );
  return { rewrites, grown: (!isFinal && stage.data) || design, ready: isFinal || stage.current };
}

function DesignInFull({ run, preset, design }: Props) {
  const { rewrites, grown, ready } = useStage(run.id, design);
  useLiveStars(run.id, run.stars_revision);
  const { generation, index } = design;
  const title = `Design ${index + 1} of generation ${number(generation)}`;
  const isOpenRound = run.state === "waiting" && generation === run.generation;
  const back = isOpenRound ? run.url : `${run.url}?generation=${generation}&design=${index}`;
  const neighbour = (other: number, label: string) =>
    other >= 0 &&
    other < design.siblings && (
      <a href={designUrl(run.id, generation, other) + location.search}>{label}</a>
    );
  const setup = setupPage(preset);
  const family = "/api/runs/{id}/generations/{generation}/designs/{index}/family";
  const path = { id: run.id, generation, index };
  return (
    <Page title={title} trail={[{ title: run.title, url: back }]} class="design">
      <div class="heading">
        <div>
          <h1>{title}</h1>
          <p class="status">
            <span>{operatorName(design.operator)}</span>
            {setup === "/brief" && <a href={`${setup}?run=${run.id}`}>Its brief</a>}
            {neighbour(index - 1, "Previous")}
            {neighbour(index + 1, "Next")}
          </p>
        </div>
        <div class="actions">
          {setup === "/boxes" && (
            <a
              class="button"
              href={`${setup}?run=${run.id}&generation=${generation}&design=${index}`}
            >
              Next round from its cells
            </a>
          )}
          <Download files={`/api${designUrl(run.id, generation, index)}/files`} design={design} />
          <Publish run={run} design={design} />
          <BreedFromThis
            preset={preset}
            fork={(options) => {
              const body = { ...options, generation, design: index };
              return call(api.POST("/api/runs/{id}/forks", { ...byId(run.id), body }));
            }}
          />
        </div>
      </div>
      <DesignMarks {...{ run, generation, index }} />
      {preset.has_stresses ? (
        <StressInspector
          {...{ title, preset, design }}
          load={() => loadStresses(run.id, generation, index)}
        />
      ) : preset.has_sunlight ? (
        <SunlightInspector
          {...{ title, preset, design }}
          load={() => loadSunlight(run.id, generation, index)}
        />
      ) : (
        <Inspector
          {...{ title, preset, design, grown }}
          optimum={run.optimum}
          replay={
            design.rewrites > 0 && (
              <>
                <span class="soft">Growth</span>
                <Player
                  label="Rewrites"
                  playLabel="Replay the growth"
                  max={design.rewrites}
                  value={rewrites}
                  onSlide={(to) => setQuery({ rewrites: to === design.rewrites ? null : to })}
                  ready={ready}
                  stepMs={450}
                  steps={40}
                />
              </>
            )
          }
        />
      )}
      <FamilyTree
        subject={`${generation}/${index}`}
        load={(limit) => call(api.GET(family, { params: { path, query: { limit } } }))}
      />
      <DesignRules
        design={design}
        load={() => loadReadable(run.id, generation, index)}
        editor={`/editor?run=${run.id}&generation=${generation}&design=${index}`}
      >
        <a class="button" download href={`/api${designUrl(run.id, generation, index)}/rules`}>
          Download the genome
        </a>
      </DesignRules>
    </Page>
  );
}

export function DesignPage(props: { runId: string; generation: number; index: number }) {
  const { runId, generation, index } = props;
  const run = useLoaded(runId, () => loadRun(runId));
  const design = useLoaded(`${generation}/${index}`, () => loadDesign(runId, generation, index));
  const error = run.error ?? design.error;
  if (error || !run.data || !design.data) return <PendingPage error={error} />;
  return (
    <ShownHeadline.Provider value={run.data.run.headline}>
      <DesignInFull {...run.data} design={design.data} />
    </ShownHeadline.Provider>
  );
}
