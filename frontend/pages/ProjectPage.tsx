import { useEffect, useState } from "preact/hooks";
import { navigate } from "../address";
import { api, byId, call, type RunSummary } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { Page, PendingPage } from "../components/Page";
import { PresetCards } from "../components/PresetCards";
import { RenameDialog } from "../components/RenameDialog";
import { RunThumbnail } from "../components/RunThumbnail";
import { isActive, State } from "../components/State";
import { attempt, changes, say } from "../components/Toast";
import { compact, date, number } from "../format";

const REFRESH_MS = 1500;

function RunCard({ run, onRenamed }: { run: RunSummary; onRenamed(): void }) {
  const [renaming, setRenaming] = useState(false);
  const rename = (title: string) =>
    call(api.PATCH("/api/runs/{id}", { ...byId(run.id), body: { title } })).then(onRenamed);
  const remove = async () => {
    await call(api.DELETE("/api/runs/{id}", byId(run.id)));
    say(`Deleted “${run.title}”.`, () => call(api.POST("/api/runs/{id}/restore", byId(run.id))));
  };
  return (
    <article class="card">
      <RunThumbnail run={run} />
      <h3>
        <a class="covers" href={run.url}>
          {run.title}
        </a>
      </h3>
      <p>
        <State state={run.state} />
        {run.best && ` · generation ${number(run.generation)}`}
        <br />
        {run.best && `Best fitness ${compact(run.best.fitness)}`}
        <br />
        <small>{date(run.created)}</small>
      </p>
      <div class="actions small">
        <button type="button" class="quiet" onClick={() => setRenaming(true)}>
          Rename
        </button>
        <button type="button" class="quiet" onClick={() => attempt(remove)}>
          Delete
        </button>
      </div>
      {renaming && (
        <RenameDialog
          heading="Rename the run"
          action="Rename"
          title={run.title}
          onSubmit={rename}
          onClose={() => setRenaming(false)}
        />
      )}
    </article>
  );
}

export function ProjectPage({ id }: { id: string }) {
  const loaded = useLoaded(`${id} ${changes.value}`, () =>
    call(api.GET("/api/projects/{id}", byId(id))),
  );
  const [renaming, setRenaming] = useState(false);
  const project = loaded.data;
  useEffect(() => {
    if (!project?.runs.some(isActive)) return;
    const timer = setTimeout(loaded.reload, REFRESH_MS);
    return () => clearTimeout(timer);
  }, [project]);
  if (!project) return <PendingPage error={loaded.error} />;

  const rename = (title: string) =>
    call(api.PATCH("/api/projects/{id}", { ...byId(id), body: { title } })).then(loaded.reload);
  const remove = async () => {
    await call(api.DELETE("/api/projects/{id}", byId(id)));
    navigate("/");
    say(`Deleted “${project.title}”.`, () =>
      call(api.POST("/api/projects/{id}/restore", byId(id))),
    );
  };
  return (
    <Page title={project.title} class="gallery">
      <div class="heading">
        <h1>{project.title}</h1>
        <div class="actions">
          <button type="button" onClick={() => setRenaming(true)}>
            Rename project
          </button>
          <button type="button" onClick={() => attempt(remove)}>
            Delete project
          </button>
        </div>
      </div>
      {project.runs.length === 0 && <p class="soft">No runs yet.</p>}
      <div class="cards">
        {project.runs.map((run) => (
          <RunCard key={run.id} run={run} onRenamed={loaded.reload} />
        ))}
      </div>
      <section>
        <div class="heading">
          <h2>Start a run in this project</h2>
        </div>
        <PresetCards project={id} />
      </section>
      {renaming && (
        <RenameDialog
          heading="Rename the project"
          action="Rename"
          title={project.title}
          onSubmit={rename}
          onClose={() => setRenaming(false)}
        />
      )}
    </Page>
  );
}
