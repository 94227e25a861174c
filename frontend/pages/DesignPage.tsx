import { useMemo } from "preact/hooks";
import { designUrl, query, setQuery, wholeQuery } from "../address";
import { api, call, type Design, loadDesign, loadRun, type Preset, type Run } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { ColourControls, colourModeInUrl } from "../components/ColourControls";
import { GrowthFacts, Notes } from "../components/Growth";
import { Page, PendingPage } from "../components/Page";
import { Scores } from "../components/Scores";
import { Player } from "../components/Slider";
import { number, operatorName } from "../format";
import { joined } from "../viewer/cells";
import { colouring, MARKED } from "../viewer/colours";
import { FormView, useCells } from "../viewer/FormView";
import type { Look } from "../viewer/model";
import { useOrbitInUrl } from "../viewer/orbit";
import { sideOf } from "../viewer/section";
import { DesignRules } from "./design/DesignRules";
import { cutInUrl, SectionPanel } from "./design/SectionPanel";

interface Props {
  run: Run;
  preset: Preset;
  design: Design;
}

/** The design after the number of rewrites that the URL names. */
function useStage(id: string, design: Design) {
  const { generation, index } = design;
  const rewrites = Math.min(Math.max(wholeQuery("rewrites") ?? Infinity, 0), design.rewrites);
  const isWhole = rewrites === design.rewrites;
  const route = "/api/runs/{id}/generations/{generation}/designs/{index}/stages/{rewrites}";
  const stage = useLoaded(isWhole ? null : `${generation}/${index}/${rewrites}`, () =>
    call(api.GET(route, { params: { path: { id, generation, index, rewrites } } })),
  );
  return { rewrites, grown: (!isWhole && stage.data) || design, ready: isWhole || stage.current };
}

function DesignInFull({ run, preset, design }: Props) {
  const orbit = useOrbitInUrl();
  const { rewrites, grown, ready } = useStage(run.id, design);
  const [whole, cells] = [useCells(design.form), useCells(grown.form)];
  const mode = colourModeInUrl(whole);
  const colours = useMemo(
    () => colouring(mode, cells, whole, design.rule_labels),
    [mode, cells, whole],
  );
  const cut = cutInUrl(whole);
  const [marked, opened] = [query("cut") !== null && mode === "plain", query("open") !== null];
  const look = useMemo(
    (): Look => ({
      colourOf: (cell) => (marked && sideOf(cells, cell, cut) === 0 ? MARKED : colours.of(cell)),
      shows: (cell) => !opened || sideOf(cells, cell, cut) <= 0,
      frame: joined(whole.bounds(), cells.bounds()),
    }),
    [colours, marked, opened, (marked || opened) && `${cut.axis}${cut.at}`],
  );

  const title = `Design ${design.index} of generation ${number(design.generation)}`;
  const back = `${run.url}?generation=${design.generation}&design=${design.index}`;
  const neighbour = (step: number, label: string) => {
    const index = design.index + step;
    if (index < 0 || index >= Number(run.settings.population)) return null;
    return (
      <a class="button" href={designUrl(run.id, design.generation, index) + location.search}>
        {label}
      </a>
    );
  };
  return (
    <Page title={title} trail={[{ title: run.title, url: back }]} class="design">
      <div class="heading">
        <div>
          <h1>{title}</h1>
          <p class="status">{operatorName(design.operator)}</p>
        </div>
        <div class="actions">
          {neighbour(-1, "Previous")}
          {neighbour(1, "Next")}
        </div>
      </div>
      <div class="beside">
        <div class="viewer">
          <div class="stage">
            <FormView cells={cells} look={look} orbit={orbit} label={title} focusable />
            <ColourControls mode={mode} colours={colours} />
          </div>
          <div class="replay">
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
            <GrowthFacts grown={grown} cells={cells} />
          </div>
        </div>
        <aside>
          <Notes notes={grown.notes} />
          <Scores {...design} preset={preset} optimum={run.optimum} explained />
          <SectionPanel cells={cells} whole={whole} cut={cut} mode={mode} colours={colours} />
        </aside>
      </div>
      <DesignRules runId={run.id} design={design} />
    </Page>
  );
}

export function DesignPage(props: { runId: string; generation: number; index: number }) {
  const { runId, generation, index } = props;
  const run = useLoaded(runId, () => loadRun(runId));
  const design = useLoaded(`${generation}/${index}`, () => loadDesign(runId, generation, index));
  const error = run.error ?? design.error;
  if (error || !run.data || !design.data) return <PendingPage error={error} />;
  return <DesignInFull {...run.data} design={design.data} />;
}
