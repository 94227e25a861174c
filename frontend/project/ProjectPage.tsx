import { useEffect } from "preact/hooks";
import { navigate } from "../address";
import { api, byId, call, isActive, type RunSummary } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { referenceTo } from "../compare/references";
import { CompareButton, Tick, type Ticks, useTicks } from "../compare/ticking";
import { Card } from "../controls/Card";
import { RenameAndDelete } from "../controls/RenameAndDelete";
import { StateBadge } from "../controls/StateBadge";
import { changes } from "../controls/Toast";
import { date, number } from "../format";
import { PresetCards } from "../presets/PresetCards";
import { Page, PendingPage } from "../site/Page";
import { Studies } from "../study/Studies";
import { meritText } from "../viewer/headline";
import { RunThumbnail } from "../viewer/Thumbnail";
import { ImportRun } from "./ImportRun";
import { ProjectStars } from "./ProjectStars";

const REFRESH_MS = 1500;

function RunCard({ run, ticks }: { run: RunSummary; ticks?: Ticks }) {
  const target = byId(run.id);
  const fitness = run.best?.feasible ? run.best.fitness : null;
  const footer = (
    <>
      <RenameAndDelete
        kind="run"
        title={run.title}
        rename={(title) => call(api.PATCH("/api/runs/{id}", { ...target, body: { title } }))}
        remove={() => call(api.DELETE("/api/runs/{id}", target))}
        restore={() => call(api.POST("/api/runs/{id}/restore", target))}
      />
      {ticks && run.best && <Tick ticks={ticks} name={run.id} label={run.title} />}
    </>
  );
  return (
    <Card {...run} picture={<RunThumbnail run={run} />} footer={footer}>
      <StateBadge state={run.state} />
      <br />
      {run.best && `Generation ${number(run.generation)}`}
      {fitness !== null && ` · best ${meritText(fitness, run.headline)}`}
      {run.best?.feasible === false && " · none feasible"}
      <br />
      <small>{date(run.created)}</small>
    </Card>
  );
}

export function ProjectPage({ id }: { id: string }) {
  const loaded = useLoaded(`${id} ${changes.value}`, () =>
    call(api.GET("/api/projects/{id}", byId(id))),
  );
  const project = loaded.data;
  useEffect(() => {
    if (!project?.runs.some(isActive) && !project?.studies.some(({ active }) => active)) return;
    const timer = setTimeout(loaded.reload, REFRESH_MS);
    return () => clearTimeout(timer);
  }, [project]);
  const bests = new Map(
    project?.runs.flatMap(({ id, best }) =>
      best ? [[id, referenceTo(id, best.generation, best.index)]] : [],
    ),
  );
  const ticks = useTicks([...bests.keys()]);
  const canCompare = bests.size > 1;
  if (!project) return <PendingPage error={loaded.error} />;

  return (
    <Page title={project.title} class="gallery">
      <div class="heading">
        <h1 dir="auto">{project.title}</h1>
        <RenameAndDelete
          kind="project"
          title={project.title}
          rename={(title) =>
            call(api.PATCH("/api/projects/{id}", { ...byId(id), body: { title } }))
          }
          remove={() => call(api.DELETE("/api/projects/{id}", byId(id))).then(() => navigate("/"))}
          restore={() => call(api.POST("/api/projects/{id}/restore", byId(id)))}
        />
      </div>
      {project.runs.length === 0 && <p class="soft">No runs yet.</p>}
      {canCompare && (
        <div class="heading">
          <h2>Runs</h2>
          <CompareButton references={ticks.ticked.flatMap((run) => bests.get(run) ?? [])} />
        </div>
      )}
      <div class="cards">
        {project.runs.map((run) => (
          <RunCard key={run.id} run={run} ticks={canCompare ? ticks : undefined} />
        ))}
      </div>
      <ProjectStars id={id} />
      <Studies project={project} />
      <section>
        <div class="heading">
          <h2>Start a run in this project</h2>
          <ImportRun project={id} />
        </div>
        <PresetCards project={id} />
      </section>
    </Page>
  );
}
