import { navigate } from "../address";
import { api, byId, call, type RunSummary } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { referenceTo } from "../compare/references";
import { CompareButton, Tick, type Ticks, useTicks } from "../compare/ticking";
import { RenameAndDelete } from "../controls/RenameAndDelete";
import { changes } from "../controls/Toast";
import { Page, PendingPage } from "../site/Page";
import { Studies } from "../study/Studies";
import { ImportRun } from "./ImportRun";
import { ProjectStars } from "./ProjectStars";
import { RunCard } from "./RunCard";
import { isBusy, useRefresh } from "./work";

const TRAIL = [{ title: "My projects", url: "/projects" }];

function RunActions({ run, ticks }: { run: RunSummary; ticks?: Ticks }) {
  const target = byId(run.id);
  return (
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
}

export function ProjectPage({ id }: { id: string }) {
  const loaded = useLoaded(`${id} ${changes.value}`, () =>
    call(api.GET("/api/projects/{id}", byId(id))),
  );
  const project = loaded.data;
  useRefresh(loaded, isBusy);
  const bests = new Map(
    project?.runs.flatMap(({ id, best }) =>
      best ? [[id, referenceTo(id, best.generation, best.index)]] : [],
    ),
  );
  const ticks = useTicks([...bests.keys()]);
  const canCompare = bests.size > 1;
  if (!project) return <PendingPage error={loaded.error} />;

  const newRun = `/start?project=${id}`;
  const remove = async () => {
    await call(api.DELETE("/api/projects/{id}", byId(id)));
    navigate("/projects");
  };
  return (
    <Page title={project.title} trail={TRAIL} class="gallery work">
      <div class="heading">
        <h1 dir="auto">{project.title}</h1>
        <div class="actions">
          <a class="button new-run" href={newRun}>
            New run
          </a>
          <ImportRun project={id} />
          <RenameAndDelete
            kind="project"
            title={project.title}
            rename={(title) =>
              call(api.PATCH("/api/projects/{id}", { ...byId(id), body: { title } }))
            }
            remove={remove}
            restore={() => call(api.POST("/api/projects/{id}/restore", byId(id)))}
          />
        </div>
      </div>
      <section aria-label="Runs">
        <div class="heading">
          <h2>Runs</h2>
          {canCompare && (
            <CompareButton references={ticks.ticked.flatMap((run) => bests.get(run) ?? [])} />
          )}
        </div>
        {project.runs.length === 0 ? (
          <p class="vacant">
            This project has no runs yet. <a href={newRun}>Start the first</a>.
          </p>
        ) : (
          <div class="cards">
            {project.runs.map((run) => (
              <RunCard
                key={run.id}
                run={run}
                footer={<RunActions run={run} ticks={canCompare ? ticks : undefined} />}
              />
            ))}
          </div>
        )}
      </section>
      <ProjectStars id={id} />
      <Studies project={project} />
    </Page>
  );
}
