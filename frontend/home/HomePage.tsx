import { useState } from "preact/hooks";
import { navigate } from "../address";
import { api, call, isActive, type Project } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { Card } from "../controls/Card";
import { RenameDialog } from "../controls/RenameDialog";
import { StateBadge } from "../controls/StateBadge";
import { changes } from "../controls/Toast";
import { count } from "../format";
import { Gallery } from "../gallery/Gallery";
import { PresetCards } from "../presets/PresetCards";
import { ImportRun } from "../project/ImportRun";
import { Page } from "../site/Page";
import { RunThumbnail } from "../viewer/Thumbnail";
import { RecentlyDeleted } from "./RecentlyDeleted";

function ProjectCard({ project }: { project: Project }) {
  const active = project.runs.filter(isActive).length;
  return (
    <Card {...project} picture={<RunThumbnail run={project.runs.find((run) => run.best)} />}>
      {count(project.runs.length, "run")}
      {project.studies.length > 0 &&
        `, and ${project.studies.reduce((sum, { runs }) => sum + runs, 0)} in studies`}
      {active > 0 && `, ${active} going on`}
    </Card>
  );
}

function SharedWithMe() {
  const { data } = useLoaded("shared", () => call(api.GET("/api/shared")));
  if (!data?.length) return null;
  return (
    <section>
      <h2>Shared with me</h2>
      <div class="cards">
        {data.map((run) => (
          <Card key={run.id} {...run} picture={<RunThumbnail run={run} />}>
            <StateBadge state={run.state} />
          </Card>
        ))}
      </div>
    </section>
  );
}

export function HomePage() {
  const projects = useLoaded(`projects ${changes.value}`, () => call(api.GET("/api/projects")));
  const [naming, setNaming] = useState(false);
  const create = async (title: string) =>
    navigate((await call(api.POST("/api/projects", { body: { title } }))).url);

  return (
    <Page title="" class="gallery">
      <div class="welcome">
        <h1>Grow forms by evolution</h1>
        <p>
          Watch designs get better at a problem, breed them by eye with friends, or{" "}
          <a href="/editor">write the rules yourself</a>.
        </p>
      </div>
      <PresetCards />
      <section>
        <div class="heading">
          <h2>My projects</h2>
          <div class="actions">
            <ImportRun />
            <button type="button" onClick={() => setNaming(true)}>
              New project
            </button>
          </div>
        </div>
        {projects.data?.length === 0 && (
          <p class="soft">Runs that you start are kept here, and go on when you close the tab.</p>
        )}
        <div class="cards">
          {projects.data?.map((project) => (
            <ProjectCard key={project.id} project={project} />
          ))}
        </div>
        <RecentlyDeleted />
      </section>
      <SharedWithMe />
      <Gallery />
      {naming && (
        <RenameDialog
          heading="New project"
          action="Create"
          title=""
          onSubmit={create}
          onClose={() => setNaming(false)}
        />
      )}
    </Page>
  );
}
