/** All of a person's work: projects, shared runs, and what can still be restored. */
import { useState } from "preact/hooks";
import { navigate, useScrollToFragment } from "../address";
import { api, call, isActive, type Project } from "../api/client";
import { Card } from "../controls/Card";
import { RenameDialog } from "../controls/RenameDialog";
import { count } from "../format";
import { Page, PendingPage } from "../site/Page";
import { RunThumbnail } from "../viewer/Thumbnail";
import { ImportRun } from "./ImportRun";
import { RecentlyDeleted } from "./RecentlyDeleted";
import { RunCard } from "./RunCard";
import { latestFirst, useWork } from "./work";

function ProjectCard({ project }: { project: Project }) {
  const active = project.runs.filter(isActive).length;
  return (
    <Card {...project} picture={<RunThumbnail run={project.runs.find((run) => run.best)} />}>
      {project.runs.length + project.studies.length
        ? count(project.runs.length, "run")
        : "No runs yet"}
      {project.studies.length > 0 &&
        `, and ${project.studies.reduce((sum, { runs }) => sum + runs, 0)} in studies`}
      {active > 0 && `, ${active} going on`}
    </Card>
  );
}

async function createProject(title: string): Promise<void> {
  navigate((await call(api.POST("/api/projects", { body: { title } }))).url);
}

export function ProjectsPage() {
  const [naming, setNaming] = useState(false);
  const { data, error } = useWork();
  useScrollToFragment(Boolean(data));
  if (!data) return <PendingPage error={error} />;
  const { projects, shared, deleted } = data;
  return (
    <Page title="My projects" class="gallery work">
      <div class="heading">
        <h1>My projects</h1>
        <div class="actions">
          <button type="button" class="primary" onClick={() => setNaming(true)}>
            New project
          </button>
          <ImportRun />
        </div>
      </div>
      {projects.length === 0 ? (
        <p class="vacant">
          A project keeps related runs together. Your first is made when you{" "}
          <a href="/start">start a run</a>.
        </p>
      ) : (
        <section>
          <h2>{count(projects.length, "project")}</h2>
          <div class="cards">
            {latestFirst(projects).map((project) => (
              <ProjectCard key={project.id} project={project} />
            ))}
          </div>
        </section>
      )}
      {shared.length > 0 && (
        <section id="shared">
          <h2>Shared with me</h2>
          <div class="cards">
            {shared.map((run) => (
              <RunCard key={run.id} run={run} />
            ))}
          </div>
        </section>
      )}
      <RecentlyDeleted deleted={deleted} />
      {naming && (
        <RenameDialog
          heading="New project"
          action="Create"
          title=""
          onSubmit={createProject}
          onClose={() => setNaming(false)}
        />
      )}
    </Page>
  );
}
